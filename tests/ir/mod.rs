//! The IR's passes and its evaluator, against plain arithmetic.

use eliminant_ir::{
    Array, LANES, Lanes, Machine, Op, Program, Real, Value, Variable, briefly, define, each, lanes, record,
    scalars,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn program(body: impl Fn(Array, Array)) -> Program {
    record(|| define("f", Lanes::Same, &body, (scalars("input", 0), scalars("output", 0))))
}

fn count(program: &Program, is_counted: impl Fn(Op) -> bool) -> usize {
    program.functions[0].code.iter().filter(|instruction| is_counted(instruction.op)).count()
}

/// The first `length` outputs, and the operations that were run.
fn run(program: Program, input: &[f64], length: usize, is_wide: bool) -> (Vec<f64>, u64) {
    let mut output = vec![0.0; length];
    // SAFETY: each test's function keeps within the lengths that the test gives.
    let operations = unsafe {
        Machine::new(program, true).run("f", is_wide, &mut [Value::Input(input), Value::Output(&mut output)])
    };
    (output, operations)
}

#[test]
fn zeros_repeats_and_dead_values_cost_nothing_and_products_fuse() {
    let program = program(|input, output| {
        let ([a, b, c], work) = ([0, 1, 2].map(|at| input.get(at)), lanes("work", 2));
        work.set(0, 0.0);
        work.set(1, a.sqrt() / b);
        output.set(0, (a - b) * 1.0 + work.get(0) * c);
        output.set(1, c + (b - a) * (a - b));
    });
    assert_eq!(count(&program, |op| matches!(op, Op::Sub | Op::SubMul)), 2);
    let (output, operations) = run(program, &[5.0, 2.0, 10.0], 2, false);
    assert_eq!((output, operations), (vec![3.0, 1.0], 3 + 2 + 2));
}

#[test]
fn a_loop_unrolls_only_within_its_budget_and_gives_the_same() {
    let horner = |budget: usize| {
        program(move |input, output| {
            let sum = Variable::new("sum", Real::zero());
            briefly(budget, || each(0, 20, |k| sum.update(|sum| sum * 0.5 + input.get(k))));
            output.set(0, sum.get());
        })
    };
    let input: Vec<f64> = (0..20).map(f64::from).collect();
    for (budget, loops) in [(1000, 0), (30, 1)] {
        assert_eq!(count(&horner(budget), |op| matches!(op, Op::For(_))), loops);
        assert_eq!(run(horner(budget), &input, 1, false).0, [input.iter().fold(0.0, |sum, x| sum * 0.5 + x)]);
    }
}

#[test]
fn random_expressions_keep_their_exact_values_in_every_lane() {
    for seed in 0..200 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let input: Vec<f64> = (0..3 * LANES).map(|_| rng.random_range(0.5..2.0)).collect();
        let steps: Vec<[usize; 3]> =
            (6..40).map(|known| [7, known, known].map(|end| rng.random_range(0..end))).collect();
        macro_rules! evaluate {
            ($values:ident, $select:expr) => {
                for &[op, a, b] in &steps {
                    let (a, b) = ($values[a], $values[b]);
                    $values.push(match op {
                        0 => a + b,
                        1 => a - b,
                        2 => a * b,
                        3 => -a,
                        4 => a / (b.abs() + 1.0),
                        5 => a.abs().sqrt(),
                        _ => $select(a, b),
                    });
                }
            };
        }
        let program = program(|input, output| {
            let mut values: Vec<Real> = (0..3).map(|k| input.get_lanes(k * LANES)).collect();
            values.extend([0.0, 1.0, -2.5].map(Real::from));
            evaluate!(values, |a: Real, b: Real| a.lt(b).select(-a, b));
            values[30..].iter().enumerate().for_each(|(k, &value)| output.set_lanes(k * LANES, value));
        });
        let output = run(program, &input, 10 * LANES, true).0;
        for lane in 0..LANES {
            let mut values: Vec<f64> =
                (0..3).map(|k| input[k * LANES + lane]).chain([0.0, 1.0, -2.5]).collect();
            evaluate!(values, |a: f64, b: f64| if a < b { -a } else { b });
            assert!((0..10).all(|k| output[k * LANES + lane] == values[30 + k]), "seed {seed}");
        }
    }
}
