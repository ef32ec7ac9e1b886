//! Straight-line code from one array to another: in place if it is short, a function if it is long, and a table if
//! compiling it would take long and gain little.

use std::sync::OnceLock;

use eliminant_ir::{
    Array, Int, Lanes, Op, Real, Straight, Table, Tabulated, Variable, define_on_lanes, each, either,
    entrywise, lanes, repeat, routine, sum, when,
};

/// Code of up to this many operations stands in its caller, on the fast path and on the careful one.
const IN_PLACE: [usize; 2] = [300, 60];

/// Runs the program of a [`Tabulated`] on registers that hold its inputs and constants.
pub(super) fn run_table(words: Table, registers: Array, first: Int, end: Int) {
    let cursor = Variable::new("cursor", Int::from(0));
    repeat(first, end, |result| {
        let (at, code) = (cursor.get() + 1, words.get(cursor.get()));
        let operand = |index: Int| registers.get(words.get(at + index));
        let products = |sum: Real, k: Int| sum + operand(2 * k + 2) * operand(2 * k + 3);
        either(
            code.equals(0),
            || {
                let (added, all) = (words.get(at), words.get(at) + words.get(at + 1));
                registers.set(result, sum(0, added, products) - sum(added, all, products));
                cursor.set(at + 2 * all + 2);
            },
            || {
                for (position, (op, count)) in Tabulated::OTHERS.into_iter().enumerate() {
                    when(code.equals(position + 1), || {
                        let operands: Vec<Real> = (0..count).map(|index| operand(index.into())).collect();
                        registers.set(result, other(op, &operands));
                        cursor.set(at + count);
                    });
                }
            },
        );
    });
}

fn other(op: Op, x: &[Real]) -> Real {
    match op {
        Op::Abs => x[0].abs(),
        Op::Sqrt => x[0].sqrt(),
        Op::Div => x[0] / x[1],
        Op::Larger => x[0].larger(x[1]),
        Op::Smaller => x[0].smaller(x[1]),
        Op::Select => x[0].lt(x[1]).select(x[2], x[3]),
        Op::Cos => x[0].cos(),
        Op::Sin => x[0].sin(),
        Op::Exp => x[0].exp(),
        Op::Ln => x[0].ln(),
        _ => x[0].atan2(x[1]),
    }
}

/// One function of a problem. It is recorded once, however many plans of that problem call it.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    recorded: OnceLock<Straight>,
    tabulated: OnceLock<Tabulated>,
}

/// A call of such a function.
pub(super) struct Call<'a> {
    pub name: &'a str,
    pub inputs: usize,
    pub body: &'a dyn Fn(Array) -> Vec<Real>,
    /// Whether the fast path calls it.
    pub is_hot: bool,
    /// With more operations than this it is a table.
    pub longest: usize,
}

impl Code {
    /// Arrays of scalars go to one lane.
    pub fn run(&self, call: Call, input: Array, output: Array) {
        let Call { name, inputs, body, is_hot, longest } = call;
        let code = self.recorded.get_or_init(|| Straight::new(inputs, body));
        let on = if input.has_lanes() { Lanes::Same } else { Lanes::One };
        if code.operations() <= IN_PLACE[usize::from(!is_hot)] {
            body(input).into_iter().enumerate().for_each(|(index, value)| output.set(index, value));
        } else if code.operations() <= longest {
            code.call(name, on, input, output);
        } else {
            let table = self.tabulated.get_or_init(|| code.tabulated());
            define_on_lanes(name, on, &|input, output| look_up(table, inputs, input, output), input, output);
        }
    }
}

pub(super) fn copy(from: Array, to: Array, count: Int) {
    entrywise(0, count, |index| to.set(index, from.get(index)));
}

pub(super) fn select_entries(from: Array, indices: Table, to: Array, count: Int) {
    each(0, count, |index| to.set(index, from.get(indices.get(index))));
}

fn look_up(table: &Tabulated, inputs: usize, input: Array, output: Array) {
    let first = inputs + table.constants.len();
    let registers = lanes("registers", first + table.results);
    copy(input, registers, inputs.into());
    copy(
        Array::constant("constants", table.constants.clone()),
        registers.from(inputs),
        table.constants.len().into(),
    );
    let words = Table::new("program", table.words.clone());
    routine(
        "run_table",
        Lanes::Same,
        run_table,
        (words, registers, first.into(), (first + table.results).into()),
    );
    let (outputs, count) = (Table::new("results", table.outputs.clone()), Int::from(table.outputs.len()));
    routine("select_entries", Lanes::Same, select_entries, (registers, outputs, output, count));
}
