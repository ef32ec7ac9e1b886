"""Problems and values from Python objects, SymPy's among them, in the words of the problem language."""

import cmath
import math
import numbers
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._arrays import whole
from ._errors import InputError, ResultWarning

RESERVED = {"unknowns", "params", "let", "nonzero", "hide", "scene", "I"}
#: Digits to which an irrational constant is rounded.
DIGITS = 40


def constant(value: Any) -> str:
    """A number, exactly. A float is the shortest decimal that rounds to it."""
    if isinstance(value, numbers.Rational):
        return f"{int(value.numerator)}/{int(value.denominator)}"
    if hasattr(value, "as_real_imag") and value.is_number and value.is_finite:
        if value.is_Float:
            return repr(float(value)) if float(value) == value else str(value)
        if value.is_real:
            note = f"{value} is rounded to {DIGITS} digits, which may split a multiple root or remove a root"
            warnings.warn(note, ResultWarning, stacklevel=2)
            return str(value.evalf(DIGITS))
        return "({}) + ({})*I".format(*map(constant, value.as_real_imag()))
    if isinstance(value, complex | np.complexfloating):
        return f"({constant(value.real)}) + ({constant(value.imag)})*I"
    if isinstance(value, float | np.floating | Decimal) and math.isfinite(value):
        return str(value)
    raise InputError(f"{value!r} is not a finite number")


def plain(value: Any) -> Any:
    """A float, a complex number, a constant of the problem language, or nested lists of those."""
    if (type(value) is float or type(value) is complex) and cmath.isfinite(value):
        return value
    if hasattr(value, "tolist") or hasattr(value, "__array__"):
        entries = value.tolist() if hasattr(value, "tolist") else np.asarray(value).tolist()
        # A long double has no plainer form.
        if not isinstance(entries, np.generic):
            return plain(entries)
    if isinstance(value, list | tuple | range):
        return [plain(entry) for entry in value]
    return value if isinstance(value, str) else constant(value)


def values(given: Mapping[str, Any], aliases: Mapping[str, str]) -> dict[str, Any]:
    named = {}
    for name, value in given.items():
        try:
            named[aliases.get(name, name)] = plain(value)
        except InputError as error:
            raise InputError(f"the value of `{name}`: {error}") from None
    return named


def take_options(text: str, params: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Takes the options with these `names` out of `params`, unless the problem has such a parameter."""
    given = [key for key in names if key in params]
    declared = _native.parameters(text) if given else []
    options = {key: params.pop(key) for key in given if key not in declared}
    return {
        key: whole(value, key) if key in ("seed", "max_roots") else value
        for key, value in options.items()
        if value is not None
    }


def restored(names: Iterable[str], aliases: Mapping[str, str]) -> list[str]:
    """The symbols' own names in place of their aliases."""
    own = {alias: name for name, alias in aliases.items()}
    return [own.get(name, name) for name in names]


def listed(items: Any) -> list[Any]:
    """The entries of nested lists and matrices."""
    if getattr(items, "is_Matrix", False):
        items = items.as_explicit().tolist() if hasattr(items, "as_explicit") else items.tolist()
    if isinstance(items, str) or not isinstance(items, Iterable) or getattr(items, "is_Poly", False):
        return [items]
    return [entry for item in items for entry in listed(item)]


def written(expression: Any, aliases: Mapping[str, str]) -> str:
    if expression.is_Symbol:
        return aliases.get(expression.name, str(expression.name))
    if expression.is_Equality:
        return " = ".join(written(side, aliases) for side in expression.args)
    if expression.is_Add or expression.is_Mul:
        joint = " + " if expression.is_Add else "*"
        return f"({joint.join(written(part, aliases) for part in expression.args)})"
    if expression.is_number:
        return f"({constant(expression)})"
    if expression.is_Pow and expression.exp.is_number and (expression.exp % 1).is_zero:
        return f"({written(expression.base, aliases)}^({int(expression.exp)}))"
    raise InputError(f"{expression} is not a polynomial, a quotient of polynomials, or an equation of those")


def source(
    problem: Any, unknowns: Any, nonzero: Any, parameters: Iterable[str] = ()
) -> tuple[str, dict[str, str]]:
    """The text of a problem, and the names that it has for symbols whose own it cannot use.

    Without `unknowns`, they are all the symbols but `parameters`, in natural order.
    """
    if isinstance(problem, str | os.PathLike):
        if unknowns is not None or nonzero is not None:
            raise InputError("a problem given as text declares `unknowns` and `nonzero` itself")
        return (problem if isinstance(problem, str) else Path(problem).read_text("utf-8-sig")), {}
    equations, conditions = (
        [item.as_expr() if getattr(item, "is_Poly", False) else item for item in listed(items)]
        for items in (problem, [] if nonzero is None else nonzero)
    )
    for item in equations + conditions:
        if not hasattr(item, "free_symbols"):
            hint = "; write an equation as Eq(a, b) or a - b" if isinstance(item, bool) else ""
            raise InputError(f"expected the text of a problem or SymPy expressions, not {item!r}{hint}")
    symbols = {symbol for item in equations + conditions for symbol in item.free_symbols}
    names = sorted((s.name for s in symbols), key=lambda n: re.sub(r"\d+", lambda m: m[0].zfill(20), n))
    if len(set(names)) < len(names):
        raise InputError("two different symbols have the same name")
    if unknowns is None:
        sought = [name for name in names if name not in parameters]
    else:
        sought = [str(getattr(symbol, "name", symbol)) for symbol in listed(unknowns)]
    given = [name for name in names if name not in sought]
    aliases = {
        name: f"_symbol_{index}"
        for index, name in enumerate(sought + given)
        if name in RESERVED or not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)
    }
    declared = {"unknowns": sought, "params": given}
    lines = [f"{key} {', '.join(aliases.get(n, n) for n in some)}" for key, some in declared.items() if some]
    lines += [written(equation, aliases) for equation in equations]
    lines += [f"nonzero {written(condition, aliases)}" for condition in conditions]
    return "\n".join(lines) + "\n", aliases
