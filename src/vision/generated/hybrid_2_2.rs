use crate::kernel;
use self::kernel::lane::Lane;
use self::kernel::layout::*;
use self::kernel::roots::{self, LaneRoots};
pub use self::kernel::{lane::InstructionSet, number::Complex};

/// The number of parameter entries.
pub const PARAMS: usize = 19;
/// The number of unknowns.
pub const UNKNOWNS: usize = 2;
/// The most roots that an instance has.
pub const MAX_ROOTS: usize = 16;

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
    let (p, c) = (&p[..PARAMS], &mut c[..30]);
    let t0 = p[0] * p[13];
    let t1 = p[1] * (t0 + p[9]);
    let t2 = p[0] * p[15];
    let t3 = p[3] * (p[7] - t2);
    let t4 = p[5] * (p[0] * p[17]);
    c[0] = t3 - t1 + t4;
    let t5 = L::splat(2.0) * p[0];
    let t6 = t5 * p[17];
    let t7 = p[1] * t6;
    let t8 = L::splat(2.0) * p[11];
    let t9 = (p[0] * p[0]) * L::splat(2.0);
    let t10 = p[3] * t8.plus_mul(t9, p[11]);
    let t11 = t7 - t10;
    let t12 = t5 * p[13];
    let t13 = t9 * p[9];
    let t14 = p[5] * (t13 - t12);
    c[1] = t14 - t11;
    let t15 = p[1] * t8;
    let t16 = p[3] * t6;
    let t17 = t5 * p[15];
    let t18 = p[5] * t17;
    c[2] = -(t15 + t16 + t18);
    let t19 = L::splat(2.0) * p[7];
    let t20 = t19.plus_mul(t9, t19);
    c[3] = -(p[3] * (t17 + t20));
    let t21 = t5 * L::splat(2.0);
    let t22 = p[1] * (t21 * p[15]);
    let t23 = p[3] * (L::splat(4.0) * p[9]).plus_mul(t9, L::splat(2.0) * p[9]);
    let t24 = p[5] * (t9 * t8);
    c[4] = t22 - t23 + t24;
    let t25 = p[1] * (t0 - p[9]);
    let t26 = p[3] * (t2 + p[7]);
    c[5] = t26 - t25 - t4;
    let t27 = t7 + t10;
    c[6] = t14 - t27;
    c[7] = -(p[3] * (t21 * p[17]));
    let t28 = p[5] * (t12 + t13);
    c[8] = t11 - t28;
    c[9] = t1 + t3 - t4;
    c[10] = t22 + t23 + t24;
    c[11] = p[3] * (t17 - t20);
    c[12] = t15 - t16 + t18;
    c[13] = t27 - t28;
    c[14] = t25 + t26 + t4;
    let t29 = p[0] * p[14];
    let t30 = p[2] * (t29 + p[10]);
    let t31 = p[0] * p[16];
    let t32 = p[4] * (p[8] - t31);
    let t33 = p[6] * (p[0] * p[18]);
    c[15] = t32 - t30 + t33;
    let t34 = t5 * p[18];
    let t35 = p[2] * t34;
    let t36 = L::splat(2.0) * p[12];
    let t37 = p[4] * t36.plus_mul(t9, p[12]);
    let t38 = t35 - t37;
    let t39 = t5 * p[14];
    let t40 = t9 * p[10];
    let t41 = p[6] * (t40 - t39);
    c[16] = t41 - t38;
    let t42 = p[2] * t36;
    let t43 = p[4] * t34;
    let t44 = t5 * p[16];
    let t45 = p[6] * t44;
    c[17] = -(t42 + t43 + t45);
    let t46 = L::splat(2.0) * p[8];
    let t47 = t46.plus_mul(t9, t46);
    c[18] = -(p[4] * (t44 + t47));
    let t48 = p[2] * (t21 * p[16]);
    let t49 = p[4] * (L::splat(4.0) * p[10]).plus_mul(t9, L::splat(2.0) * p[10]);
    let t50 = p[6] * (t9 * t36);
    c[19] = t48 - t49 + t50;
    let t51 = p[2] * (t29 - p[10]);
    let t52 = p[4] * (t31 + p[8]);
    c[20] = t52 - t51 - t33;
    let t53 = t35 + t37;
    c[21] = t41 - t53;
    c[22] = -(p[4] * (t21 * p[18]));
    let t54 = p[6] * (t39 + t40);
    c[23] = t38 - t54;
    c[24] = t30 + t32 - t33;
    c[25] = t48 + t49 + t50;
    c[26] = p[4] * (t44 - t47);
    c[27] = t42 - t43 + t45;
    c[28] = t53 - t54;
    c[29] = t51 + t52 + t33;
}

const LAYOUT: Layout<'static> = Layout {
    params: PARAMS,
    unknowns: UNKNOWNS,
    roots: MAX_ROOTS,
    equations: 2,
    nonzero: 0,
    rows: 4,
    combined: [0, 0],
    weighted: false,
    choice: Choice::Chains,
    relations: 0,
    adaptive: false,
    matched: false,
    multiples: &[],
    readouts: 0,
    size: 16,
    shift: None,
    parasitic: 0,
    period: 1,
    simple: true,
    real_recovery: true,
    positive: false,
    fast: true,
    chains: &[
        4, 4, 4, 4,
    ],
    turns: &[
        0, 0,
    ],
    steps: &[
        Step { unknown: 1, order: 1, power: -1, readings: [0, 0] },
        Step { unknown: 0, order: 1, power: 0, readings: [1, 1] },
    ],
    readings: &[
        Reading { weight: 1.0, slot: 1, power: 0 }, Reading { weight: 1.0, slot: 0, power: 0 },
    ],
    earlier: &[
        0, 0, 0, 0,
    ],
    products: &[
        [0, 0], [1, 0], [2, 1], [3, 1], [4, 1], [5, 1], [1, 1], [7, 1], [8, 1], [9, 1], [0, 1], [11, 1],
        [12, 1], [13, 1],
    ],
    polynomials: &[
        0, 15, 30,
    ],
    terms: &[
        6, 5, 10, 4, 9, 14, 3, 8, 13, 2, 7, 12, 1, 11, 0, 6, 5, 10, 4, 9, 14, 3, 8, 13, 2, 7, 12, 1, 11, 0,
    ],
    derivatives: &[
        0, 10, 22, 32, 44,
    ],
    slopes: &[
        slope(0, 10, 2.0), slope(1, 9, 2.0), slope(2, 14, 1.0), slope(3, 8, 2.0), slope(4, 13, 1.0),
        slope(6, 7, 2.0), slope(7, 12, 1.0), slope(9, 1, 2.0), slope(10, 11, 1.0), slope(12, 0, 1.0),
        slope(0, 5, 4.0), slope(1, 4, 3.0), slope(2, 9, 4.0), slope(3, 3, 2.0), slope(4, 8, 3.0),
        slope(5, 13, 4.0), slope(6, 2, 1.0), slope(7, 7, 2.0), slope(8, 12, 3.0), slope(10, 1, 1.0),
        slope(11, 11, 2.0), slope(13, 0, 1.0), slope(15, 10, 2.0), slope(16, 9, 2.0), slope(17, 14, 1.0),
        slope(18, 8, 2.0), slope(19, 13, 1.0), slope(21, 7, 2.0), slope(22, 12, 1.0), slope(24, 1, 2.0),
        slope(25, 11, 1.0), slope(27, 0, 1.0), slope(15, 5, 4.0), slope(16, 4, 3.0), slope(17, 9, 4.0),
        slope(18, 3, 2.0), slope(19, 8, 3.0), slope(20, 13, 4.0), slope(21, 2, 1.0), slope(22, 7, 2.0),
        slope(23, 12, 3.0), slope(25, 1, 1.0), slope(26, 11, 2.0), slope(28, 0, 1.0),
    ],
    sources: &[],
    entries: &[
        entry(12, 0, 1.0), entry(13, 1, 1.0), entry(8, 2, 1.0), entry(14, 3, 1.0), entry(9, 4, 1.0),
        entry(4, 5, 1.0), entry(15, 6, 1.0), entry(10, 7, 1.0), entry(5, 8, 1.0), entry(2, 9, 1.0),
        entry(11, 10, 1.0), entry(6, 11, 1.0), entry(1, 12, 1.0), entry(7, 13, 1.0), entry(0, 14, 1.0),
        entry(36, 0, 1.0), entry(37, 1, 1.0), entry(32, 2, 1.0), entry(38, 3, 1.0), entry(33, 4, 1.0),
        entry(28, 5, 1.0), entry(39, 6, 1.0), entry(34, 7, 1.0), entry(29, 8, 1.0), entry(23, 9, 1.0),
        entry(35, 10, 1.0), entry(30, 11, 1.0), entry(22, 12, 1.0), entry(31, 13, 1.0), entry(21, 14, 1.0),
        entry(52, 15, 1.0), entry(53, 16, 1.0), entry(48, 17, 1.0), entry(54, 18, 1.0), entry(49, 19, 1.0),
        entry(44, 20, 1.0), entry(55, 21, 1.0), entry(50, 22, 1.0), entry(45, 23, 1.0), entry(42, 24, 1.0),
        entry(51, 25, 1.0), entry(46, 26, 1.0), entry(41, 27, 1.0), entry(47, 28, 1.0), entry(40, 29, 1.0),
        entry(76, 15, 1.0), entry(77, 16, 1.0), entry(72, 17, 1.0), entry(78, 18, 1.0), entry(73, 19, 1.0),
        entry(68, 20, 1.0), entry(79, 21, 1.0), entry(74, 22, 1.0), entry(69, 23, 1.0), entry(63, 24, 1.0),
        entry(75, 25, 1.0), entry(70, 26, 1.0), entry(62, 27, 1.0), entry(71, 28, 1.0), entry(61, 29, 1.0),
    ],
};
