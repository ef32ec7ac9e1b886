//! A plan as a C header, which is C++ too.

use eliminant_ir::{Lanes, Program};
use itertools::Itertools;

use super::c_syntax::C;
use super::printer::{reachable, tables};
use super::{STACK_NUMBERS, c_lanes, header, with_lf};
use crate::lower::{CAREFUL, GROUP};
use crate::plan::Plan;

const CALLING: &str = "
Include it in C99 or C++, and link the math library. The functions are safe to call from many threads:
    int solver_solve(const double *params, double *roots)
        returns the number of real roots, and writes up to SOLVER_MAX_ROOTS rows of SOLVER_OUTPUTS numbers
    int solver_solve_complex(const double *params, double *roots)
        the same for all roots, with a real and an imaginary part in place of each number
    void solver_solve_batch(size_t n, const double *params, double *roots, int *counts)
        solver_solve on n instances, several at a time; each has SOLVER_PARAMS numbers and SOLVER_MAX_ROOTS rows";

/// The most lanes that C has.
const WIDTH: usize = 4;

/// The plan as one C99 header, also valid as C++, whose identifiers start with `name`. `command` is quoted in it as
/// the way to make it again.
///
/// It has `NAME_solve`, `NAME_solve_complex` and `NAME_solve_batch`. In `name`, punctuation becomes `_`, and a letter
/// outside ASCII becomes `u` and its code; `solver_` goes before a name that would not start with a letter. The solver
/// allocates nothing unless it needs more than 256 KiB to work in.
pub fn c(plan: &Plan, name: &str, command: &str) -> String {
    let name = identifier(name);
    let named = |text: &str| {
        text.split("solver_")
            .map(|part| part.replace("SOLVER_", &format!("{}_", name.to_uppercase())))
            .join(&format!("{name}_"))
    };
    let (lowered, l) = (plan.lowered(true, false), plan.layout());
    let (program, [many, one]) = (&lowered.program, lowered.entries.unwrap_or([CAREFUL; 2]));
    let opening = with_lf(include_str!("templates/opening.h.in"))
        .replace("$PARAMS", &l.params.to_string())
        .replace("$UNKNOWNS", &l.unknowns.to_string())
        .replace("$OUTPUTS", &lowered.row.to_string())
        .replace("$ROOTS", &l.roots.to_string());
    let entries =
        [Entry::new(program, one, "1"), Entry::new(program, CAREFUL, "2"), Entry::new(program, many, "1")];
    let [single, complex, batch] = &entries;
    let public = [single.one("solve"), complex.one("solve_complex"), batch.many()].join("\n");
    let failure =
        if entries.iter().any(Entry::is_on_heap) { " Without that memory a count is -1." } else { "" };
    let calling = format!("{CALLING}\n{}{failure}", header::memory(single.numbers, batch.numbers));
    let head = header::comment(plan, command, &named(&calling), "//");
    head + &named(&format!("\n{opening}{}\n{public}\n#endif\n", functions(program, &[many, one, CAREFUL])))
}

fn identifier(name: &str) -> String {
    let spelt = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_alphanumeric() => format!("u{:04x}", u32::from(c)),
        _ => "_".to_owned(),
    };
    let name: String = name.chars().map(spelt).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("solver_{name}") }
}

/// The functions that `entries` reach, once for one lane and once for vector instructions.
fn functions(program: &Program, entries: &[&str]) -> String {
    let (syntax, functions) = (C { program }, reachable(program, entries, &|_| false));
    let calls = || functions.iter().flat_map(|&function| &program.functions[function].calls);
    let on_vectors =
        calls().filter(|call| call.lanes == Lanes::Vector).map(|call| call.function).unique().collect_vec();
    let is_wide = entries[0] != CAREFUL || !on_vectors.is_empty();
    let code = functions.iter().map(|&function| syntax.function(function)).join("");
    let code = c_lanes::general(&code) + &code;
    let prototype = |&function: &usize| {
        let parameters = syntax.parameters(function).iter().map(|parameter| &parameter.1).join(", ");
        let name = &program.functions[function].name;
        format!(
            "#ifdef SOLVER_WIDTH\nSOLVER_FUNCTION SOLVER_TARGET void solver_wide_{name}({parameters});\n#endif\n"
        )
    };
    let wide = "#ifdef SOLVER_WIDTH\nSOLVER_CODE(solver_wide, solver_lanes, solver_mask, SOLVER_WIDTH, SOLVER_TARGET)\n#endif\n";
    format!(
        "{}{}{}#define SOLVER_CODE(L, V, M, W, T) \\\n{}\nSOLVER_CODE(solver_one, double, int, 1, )\n{}",
        c_lanes::specific(&code, is_wide),
        tables(program, &functions).into_iter().map(|table| syntax.table(table)).join(""),
        on_vectors.iter().map(prototype).join(""),
        code.lines().join(" \\\n"),
        if is_wide { wide } else { "" },
    )
}

/// A public function around an entry point of the program.
struct Entry<'a> {
    name: &'a str,
    /// The number of parts of a number.
    parts: &'a str,
    /// The memory that it works in.
    numbers: usize,
}

impl<'a> Entry<'a> {
    fn new(program: &Program, name: &'a str, parts: &'a str) -> Self {
        let function = program.find(name).expect("the program has its entry points");
        Self {
            name,
            parts,
            numbers: program.memory(function, if name == CAREFUL { 1 } else { WIDTH }, WIDTH) + 8,
        }
    }

    fn is_on_heap(&self) -> bool {
        self.numbers > STACK_NUMBERS
    }

    /// The statements that get and that release its memory. `failure` runs if there is none.
    fn memory(&self, failure: &str) -> [String; 2] {
        let aligned = "double found[8], *work = memory + (8 - (uintptr_t)memory / 8 % 8) % 8;";
        if !self.is_on_heap() {
            return [format!("double memory[{}]; {aligned}", self.numbers), String::new()];
        }
        let allocation = format!("double *memory = (double *)malloc({} * sizeof(double));", self.numbers);
        [
            format!("{allocation}\n    if (!memory) {{ {failure} }}\n    {aligned}"),
            "    free(memory);\n".into(),
        ]
    }

    fn callee(&self) -> String {
        if self.name == CAREFUL {
            format!("solver_one_{CAREFUL}")
        } else {
            format!("SOLVER_ON_LANES({})", self.name)
        }
    }

    fn one(&self, public: &str) -> String {
        let ([get, release], callee, parts) = (self.memory("return -1;"), self.callee(), self.parts);
        format!(
            "static inline int solver_{public}(const double *params, double *roots) {{\n    {get}\n    \
             {callee}(params, {parts}, roots, 0, found, work);\n{release}    return (int)found[0];\n}}\n"
        )
    }

    fn many(&self) -> String {
        let ([get, release], callee) =
            (self.memory("while (n) { counts[--n] = -1; } return;"), self.callee());
        let width = if self.name == GROUP { "SOLVER_LANES" } else { "1" };
        format!(
            "static inline void solver_solve_batch(size_t n, const double *params, double *roots, int *counts) {{\n    {get}\n    \
             for (size_t i = 0, width = {width}, stride = SOLVER_MAX_ROOTS * SOLVER_OUTPUTS; i < n; i += width) {{\n        \
             size_t count = n - i < width ? n - i : width;\n        \
             {callee}(params + i * SOLVER_PARAMS, (ptrdiff_t)count, roots + i * stride, (ptrdiff_t)stride, found, work);\n        \
             for (size_t k = 0; k < count; k++) counts[i + k] = (int)found[k];\n    }}\n{release}}}\n"
        )
    }
}
