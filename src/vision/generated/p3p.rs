use crate::kernel;
use self::kernel::lane::Lane;
use self::kernel::layout::*;
use self::kernel::roots::{self, LaneRoots};
pub use self::kernel::{lane::InstructionSet, number::Complex};

/// The number of parameter entries.
pub const PARAMS: usize = 5;
/// The number of unknowns.
pub const UNKNOWNS: usize = 2;
/// The most roots that an instance has.
pub const MAX_ROOTS: usize = 4;

/// The roots of one instance. It dereferences to a slice of them, and has their `residuals()`.
pub type Roots<T = f64> = roots::Roots<T, UNKNOWNS, MAX_ROOTS>;

/// All roots. The imaginary parts of a real one are exactly zero.
pub fn solve_complex(params: &[f64; PARAMS]) -> Roots<Complex> {
    careful(params, false)
}

/// Writes the real roots of `params[i]` to `roots[i]`, on the widest instructions of this processor.
///
/// # Panics
/// If the slices differ in length.
pub fn solve_batch(params: &[[f64; PARAMS]], roots: &mut [Roots]) {
    solve_batch_on(InstructionSet::widest(), params, roots);
}

fn careful(params: &[f64; PARAMS], real_only: bool) -> Roots<Complex> {
    let job = kernel::careful::Job {
        layout: &LAYOUT,
        params,
        coefficients: &mut scalar_coefficients,
        eigenvalues: None,
        reals: &mut [0.0; LAYOUT.careful_work()],
        complexes: &mut [Complex::default(); LAYOUT.complex_work()],
    };
    roots::collect(|found| kernel::careful::solve(job, real_only, found))
}

#[inline(never)]
fn scalar_coefficients(params: &[f64], values: &mut [f64]) {
    coefficients(params, values);
}

fn careful_real(params: &[f64; PARAMS]) -> Roots {
    roots::real_parts(&careful(params, true))
}

/// The real roots.
#[inline(never)]
pub fn solve(params: &[f64; PARAMS]) -> Roots {
    let mut work = [0.0; LAYOUT.fast_work()];
    scalar_coefficients(params, &mut work);
    let (mut found, mut valid) = (Roots::default(), [false; MAX_ROOTS]);
    match kernel::fast::solve(&LAYOUT, &mut work, found.slots(&mut valid)) {
        (len, false) => found.with_len(len),
        _ => careful_real(params),
    }
}

/// The real roots of a lane of instances.
#[inline(always)]
pub fn solve_lanes<L: Lane>(params: &[L; PARAMS], found: &mut LaneRoots<L, UNKNOWNS, MAX_ROOTS>) {
    if L::WIDTH == 1 {
        found.len = 0;
        return found.redo(L::mask(true), params, solve);
    }
    let mut work = [L::zero(); LAYOUT.fast_work()];
    coefficients(params, &mut work);
    let (len, doubtful) = kernel::fast::solve(&LAYOUT, &mut work, found.slots());
    found.len = len;
    found.redo(doubtful, params, careful_real);
}

/// `solve_batch` on the given instructions, or on the portable path if this processor lacks them.
pub fn solve_batch_on(set: InstructionSet, params: &[[f64; PARAMS]], roots: &mut [Roots]) {
    struct Batch<'a>(&'a [[f64; PARAMS]], &'a mut [Roots]);

    impl kernel::lane::Task for Batch<'_> {
        type Output = ();

        #[inline(always)]
        fn run<L: Lane>(self) {
            let mut found = LaneRoots::<L, UNKNOWNS, MAX_ROOTS>::new();
            for (params, lists) in self.0.chunks(L::WIDTH).zip(self.1.chunks_mut(L::WIDTH)) {
                solve_lanes(&roots::gather(params), &mut found);
                found.deal(lists);
            }
        }
    }

    assert_eq!(params.len(), roots.len(), "each instance needs one list of roots");
    kernel::lane::dispatch(set, Batch(params, roots));
}

#[inline(always)]
fn coefficients<L: Lane>(p: &[L], c: &mut [L]) {
    let (p, c) = (&p[..PARAMS], &mut c[..12]);
    c[0] = L::splat(1.0) - p[3];
    let t0 = p[0] * p[0] - L::splat(2.0);
    c[1] = -(t0 * p[3]);
    c[2] = -p[3];
    let t1 = p[0] * p[3];
    c[3] = p[1] * p[0] - t1;
    c[4] = -t1;
    c[5] = p[1] - p[3];
    c[6] = -p[4];
    c[7] = -(t0 * p[4]);
    c[8] = L::splat(1.0) - p[4];
    let t2 = p[0] * p[4];
    c[9] = -t2;
    c[10] = p[2] * p[0] - t2;
    c[11] = p[2] - p[4];
}

const LAYOUT: Layout<'static> = Layout {
    params: PARAMS,
    unknowns: UNKNOWNS,
    roots: MAX_ROOTS,
    equations: 2,
    nonzero: 0,
    rows: 5,
    combined: [2, 6],
    weighted: false,
    choice: Choice::Chains,
    relations: 0,
    adaptive: false,
    matched: false,
    multiples: &[],
    readouts: 0,
    size: 4,
    shift: None,
    parasitic: 0,
    period: 1,
    simple: true,
    real_recovery: true,
    positive: false,
    fast: true,
    chains: &[
        3, 1,
    ],
    turns: &[
        0, 0,
    ],
    steps: &[
        Step { unknown: 0, order: 1, power: 0, readings: [1, 1] },
        Step { unknown: 1, order: 1, power: 1, readings: [0, 0] },
    ],
    readings: &[
        Reading { weight: 1.0, slot: 1, power: 0 }, Reading { weight: 1.0, slot: 0, power: 0 },
    ],
    earlier: &[
        0, 0, 0, 0,
    ],
    products: &[
        [0, 0], [1, 0], [1, 1], [0, 1], [4, 1],
    ],
    polynomials: &[
        0, 6, 12,
    ],
    terms: &[
        2, 3, 5, 1, 4, 0, 2, 3, 5, 1, 4, 0,
    ],
    derivatives: &[
        0, 3, 6, 9, 12,
    ],
    slopes: &[
        slope(0, 1, 2.0), slope(1, 4, 1.0), slope(3, 0, 1.0), slope(1, 1, 1.0), slope(2, 4, 2.0),
        slope(4, 0, 1.0), slope(6, 1, 2.0), slope(7, 4, 1.0), slope(9, 0, 1.0), slope(7, 1, 1.0),
        slope(8, 4, 2.0), slope(10, 0, 1.0),
    ],
    sources: &[
        entry(0, 0, 1.0), entry(1, 1, 1.0), entry(2, 2, 1.0), entry(3, 3, 1.0), entry(4, 4, 1.0),
        entry(5, 5, 1.0), entry(6, 6, 1.0), entry(7, 7, 1.0), entry(8, 8, 1.0), entry(9, 9, 1.0),
        entry(10, 10, 1.0), entry(11, 11, 1.0),
    ],
    entries: &[
        entry(2, 12, 1.0), entry(7, 14, 1.0), entry(8, 15, 1.0), entry(6, 16, 1.0), entry(5, 17, 1.0),
        entry(9, 12, 1.0), entry(12, 14, 1.0), entry(13, 15, 1.0), entry(16, 16, 1.0), entry(15, 17, 1.0),
        entry(22, 19, 1.0), entry(25, 20, 1.0), entry(26, 21, 1.0), entry(24, 22, 1.0), entry(23, 23, 1.0),
        entry(28, 19, 1.0), entry(30, 20, 1.0), entry(31, 21, 1.0), entry(34, 22, 1.0), entry(33, 23, 1.0),
        entry(36, 19, 1.0), entry(37, 20, 1.0), entry(38, 21, 1.0), entry(40, 22, 1.0), entry(44, 23, 1.0),
    ],
};
