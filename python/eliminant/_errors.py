"""Exceptions and warnings. Their messages name the same causes as the command does."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeVar

T = TypeVar("T")


class Error(Exception):
    """The base of Eliminant's exceptions."""


class InputError(Error, ValueError):
    """The input is malformed."""


class LimitError(InputError):
    """The input is past a stated limit."""


class UndeterminedError(Error):
    """The input is fine but has no determined answer."""

    #: Whatever was established, if anything.
    partial: Any = None
    #: The two parts of the message: what is not determined and why, and what would help, if that is known.
    undetermined: str | None = None
    advice: str | None = None


class ResultWarning(UserWarning):
    """Something to know before relying on a result."""


def outcome(result: T, notes: Iterable[str], error: Error | None = None) -> T:
    """Warns the caller of a public function, and returns the result unless it is only partial."""
    for note in notes:
        warnings.warn(note, ResultWarning, stacklevel=3)
    if isinstance(error, UndeterminedError):
        error.partial = result
    if error is not None:
        raise error
    return result
