use crate::kernel;
use self::kernel::lane::Lane;
use self::kernel::layout::*;
use self::kernel::roots::{self, LaneRoots};
pub use self::kernel::{lane::InstructionSet, number::Complex};

/// The number of parameter entries.
pub const PARAMS: usize = 17;
/// The number of unknowns.
pub const UNKNOWNS: usize = 5;
/// The most roots that an instance has.
pub const MAX_ROOTS: usize = 12;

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
    let (p, c) = (&p[..PARAMS], &mut c[..254]);
    c[105] = p[0];
    c[200] = p[1];
    c[106] = p[3];
    c[201] = p[4];
    c[153] = p[6];
    c[215] = p[6];
    c[154] = p[7];
    c[216] = p[7];
    c[3] = L::splat(1.0);
    c[10] = L::splat(1.0);
    c[17] = L::splat(1.0);
    c[24] = L::splat(1.0);
    c[96] = L::splat(1.0);
    c[97] = L::splat(1.0);
    c[139] = L::splat(1.0);
    c[205] = L::splat(1.0);
    c[231] = L::splat(1.0);
    c[253] = L::splat(1.0);
    let t0 = p[1] * p[6];
    c[67] = t0;
    c[115] = t0;
    let t1 = p[4] * p[6];
    c[69] = t1;
    c[117] = t1;
    c[0] = (p[1] * p[4]).plus_mul(t0, t1);
    let t2 = p[2] * p[7];
    c[68] = t2;
    c[188] = t2;
    let t3 = p[5] * p[7];
    c[70] = t3;
    c[190] = t3;
    c[1] = (t2 * t1).plus_mul(t0, t3);
    c[2] = t2 * t3;
    let t4 = p[0] * p[6];
    let t5 = p[0] * p[7];
    let t6 = t4 + t5;
    c[127] = t6;
    c[163] = t6;
    let t7 = p[3] * p[6];
    let t8 = p[3] * p[7];
    let t9 = t7 + t8;
    c[128] = t9;
    c[164] = t9;
    c[4] = -((p[0] * p[4]).plus_mul(p[1], p[3]) + (t6 * t1).plus_mul(t0, t9));
    c[5] = -(t6 * t3).plus_mul(t2, t9);
    c[6] = (p[0] * p[3]).plus_mul(t6, t9);
    let t10 = t0 * p[6];
    c[130] = t10;
    c[7] = p[1] + t10;
    let t11 = (t2 * p[6]).plus_mul(t0, p[7]);
    c[8] = t11;
    c[131] = t11;
    let t12 = t2 * p[7];
    c[9] = t12;
    c[132] = t12;
    let t13 = p[0] + p[1];
    c[174] = t13;
    let t14 = p[6] + p[7];
    c[73] = t14;
    c[74] = t14;
    let t15 = (t6 * p[6]).plus_mul(t0, t14);
    c[11] = -(t13 + t15);
    let t16 = (t6 * p[7]).plus_mul(t2, t14);
    c[54] = t16;
    c[12] = -t16;
    let t17 = t6 * t14;
    c[146] = t17;
    c[13] = p[0] + t17;
    let t18 = t1 * p[6];
    c[133] = t18;
    c[14] = p[4] + t18;
    let t19 = (t3 * p[6]).plus_mul(t1, p[7]);
    c[15] = t19;
    c[134] = t19;
    let t20 = t3 * p[7];
    c[16] = t20;
    c[135] = t20;
    let t21 = p[3] + p[4];
    c[175] = t21;
    let t22 = (t9 * p[6]).plus_mul(t1, t14);
    c[18] = -(t21 + t22);
    let t23 = (t9 * p[7]).plus_mul(t3, t14);
    c[56] = t23;
    c[19] = -t23;
    let t24 = t9 * t14;
    c[147] = t24;
    c[20] = p[3] + t24;
    let t25 = p[1] * p[1];
    let t26 = t0 * t0;
    let t27 = t25 + t26;
    c[196] = t27;
    let t28 = p[4] * p[4];
    let t29 = t1 * t1;
    c[21] = t27 - (t28 + t29);
    let t30 = t2 * t0;
    let t31 = t30 + t30;
    c[197] = t31;
    let t32 = t3 * t1;
    let t33 = t32 + t32;
    c[22] = t31 - t33;
    let t34 = t2 * t2;
    c[198] = t34;
    let t35 = t3 * t3;
    c[23] = t34 - t35;
    c[25] = -L::splat(1.0);
    let t36 = p[0] * p[1];
    let t37 = t36 + t36;
    let t38 = t6 * t0;
    let t39 = t38 + t38;
    let t40 = t37 + t39;
    let t41 = p[3] * p[4];
    let t42 = t41 + t41;
    let t43 = t9 * t1;
    let t44 = t43 + t43;
    c[26] = t42 + t44 - t40;
    let t45 = t6 * t2;
    let t46 = t45 + t45;
    c[177] = t46;
    c[209] = t46;
    let t47 = t9 * t3;
    let t48 = t47 + t47;
    c[145] = t48;
    c[27] = t48 - t46;
    let t49 = p[0] * p[0];
    let t50 = t6 * t6;
    let t51 = t49 + t50;
    c[234] = t51;
    let t52 = p[3] * p[3];
    let t53 = t9 * t9;
    c[28] = t51 - (t52 + t53);
    let t54 = t0 + t0;
    c[79] = t54;
    c[29] = -t54;
    let t55 = p[1] * p[7];
    c[116] = t55;
    c[30] = -(t55 + t55);
    let t56 = t1 + t1;
    c[81] = t56;
    c[31] = -t56;
    let t57 = p[4] * p[7];
    c[118] = t57;
    c[32] = -(t57 + t57);
    let t58 = (p[1] * t0).plus_mul(p[4], t1);
    c[185] = t58;
    let t59 = t58 + t58;
    c[33] = t59;
    let t60 = (p[1] * t2).plus_mul(p[4], t3);
    c[186] = t60;
    let t61 = t60 + t60;
    c[34] = t61;
    let t62 = t4.plus_mul(p[1], t14);
    c[35] = t62 + t62;
    c[36] = t5 + t5;
    let t63 = t7.plus_mul(p[4], t14);
    c[37] = t63 + t63;
    c[38] = t8 + t8;
    let t64 = (p[0] * t0).plus_mul(p[1], t6) + (p[3] * t1).plus_mul(p[4], t9);
    c[125] = t64;
    let t65 = t64 + t64;
    c[89] = t65;
    c[39] = -t65;
    let t66 = (p[0] * t2).plus_mul(p[3], t3);
    c[126] = t66;
    let t67 = t66 + t66;
    c[90] = t67;
    c[40] = -t67;
    let t68 = t6 + t6;
    c[91] = t68;
    c[41] = -t68;
    let t69 = t9 + t9;
    c[92] = t69;
    c[42] = -t69;
    let t70 = (p[0] * t6).plus_mul(p[3], t9);
    c[195] = t70;
    let t71 = t70 + t70;
    c[43] = t71;
    c[44] = p[1] - t10;
    c[45] = -t11;
    c[46] = -t12;
    c[47] = p[4] - t18;
    c[48] = -t19;
    c[49] = -t20;
    let t72 = t25 + t28;
    let t73 = t26 + t29;
    c[50] = t73 - t72;
    let t74 = t31 + t33;
    c[51] = t74;
    let t75 = t34 + t35;
    c[52] = t75;
    c[53] = t15 - t13;
    c[55] = t22 - t21;
    let t76 = t37 + t42;
    let t77 = t39 + t44;
    c[57] = t76 - t77;
    let t78 = t46 + t48;
    c[58] = -t78;
    c[59] = p[0] - t17;
    c[60] = p[3] - t24;
    let t79 = t49 + t52;
    let t80 = t50 + t53;
    c[61] = t80 - t79;
    let t81 = t72 * p[7] - t60;
    c[62] = t81;
    c[63] = -p[6];
    c[64] = -p[7];
    c[65] = -p[6];
    c[66] = -p[7];
    let t82 = t64 + t58 - (t76 * p[6]).plus_mul(t72, t14);
    c[71] = t82;
    let t83 = (t66 + t60).minus_mul(t76, p[7]);
    c[72] = t83;
    c[75] = -t6;
    c[76] = -t9;
    let t84 = (t79 * p[6]).plus_mul(t76, t14) - (t70 + t64);
    c[77] = t84;
    let t85 = t79 * p[7] - t66;
    c[78] = t85;
    let t86 = t2 + t2;
    c[80] = t86;
    let t87 = t3 + t3;
    c[82] = t87;
    c[83] = -t59;
    c[84] = -t61;
    let t88 = t6 + t0;
    c[187] = t88;
    c[85] = -(t88 + t88);
    c[86] = -t86;
    let t89 = t9 + t1;
    c[189] = t89;
    c[87] = -(t89 + t89);
    c[88] = -t87;
    c[93] = -t71;
    let t90 = (t60 * p[6]).plus_mul(t58, p[7]) - t74;
    c[94] = t90;
    let t91 = t60 * p[7] - t75;
    c[95] = t91;
    c[98] = -p[1];
    c[99] = -p[4];
    let t92 = t77 + t73 - (t64 * p[6]).plus_mul(t58, t14);
    c[100] = t92;
    let t93 = t78 + t74 - (t66 * p[6]).plus_mul(t64, p[7]).plus_mul(t60, t14);
    c[101] = t93;
    let t94 = t75.minus_mul(t66, p[7]);
    c[102] = t94;
    c[103] = -L::splat(1.0);
    c[104] = -L::splat(1.0);
    let t95 = (t70 * p[6]).plus_mul(t64, t14) - (t80 + t77);
    c[107] = t95;
    let t96 = (t70 * p[7]).plus_mul(t66, t14) - t78;
    c[108] = t96;
    let t97 = t55 - t2;
    c[109] = t97 + t97;
    let t98 = t57 - t3;
    c[110] = t98 + t98;
    let t99 = t88 - t62;
    c[111] = t99 + t99;
    let t100 = t2 - t5;
    c[112] = t100 + t100;
    let t101 = t89 - t63;
    c[113] = t101 + t101;
    let t102 = t3 - t8;
    c[114] = t102 + t102;
    c[119] = -t58;
    c[120] = -t60;
    c[121] = -t62;
    c[122] = -t5;
    c[123] = -t63;
    c[124] = -t8;
    c[129] = -t70;
    c[136] = t27 - t73;
    c[137] = -t33;
    c[138] = -t35;
    c[140] = -t15;
    c[141] = -t16;
    c[142] = -t22;
    c[143] = -t23;
    c[144] = t77 - t40;
    c[148] = t51 - t80;
    let t103 = p[6] * t27;
    c[211] = t103;
    c[149] = -t103;
    let t104 = (p[7] * t27).plus_mul(p[6], t31);
    c[150] = -t104;
    let t105 = (p[7] * t31).plus_mul(p[6], t34);
    c[213] = t105;
    c[151] = -t105;
    let t106 = p[7] * t34;
    c[214] = t106;
    c[152] = -t106;
    c[155] = -t0;
    c[156] = -t2;
    c[157] = -t1;
    c[158] = -t3;
    let t107 = (t14 * t27).plus_mul(p[6], t40);
    c[159] = t107;
    let t108 = (t14 * t31).plus_mul(p[7], t40).plus_mul(p[6], t46);
    c[160] = t108;
    let t109 = (t14 * t34).plus_mul(p[7], t46);
    c[161] = t109;
    c[162] = -t14;
    let t110 = (t14 * t40).plus_mul(p[6], t51);
    c[165] = -t110;
    let t111 = (t14 * t46).plus_mul(p[7], t51);
    c[166] = -t111;
    let t112 = t14 * t51;
    c[167] = t112;
    c[168] = -p[1];
    c[169] = -p[4];
    c[170] = t72 - t27;
    c[171] = -t31;
    c[172] = -t34;
    c[173] = -L::splat(1.0);
    c[176] = t40 - t76;
    c[178] = -p[0];
    c[179] = -p[3];
    c[180] = t79 - t51;
    c[181] = -t0;
    c[182] = -t2;
    c[183] = -t1;
    c[184] = -t3;
    c[191] = -t64;
    c[192] = -t66;
    c[193] = -t6;
    c[194] = -t9;
    c[199] = -L::splat(1.0);
    let t113 = t27 + t40;
    c[202] = -t113;
    let t114 = t31 + t46;
    c[203] = -t114;
    c[204] = -t34;
    c[206] = -p[0];
    c[207] = -p[3];
    let t115 = t40 + t51;
    c[208] = t115;
    c[210] = -t51;
    c[212] = t104 - t81;
    c[217] = -(t82 + t107);
    c[218] = -(t83 + t108);
    c[219] = -t109;
    c[220] = -t14;
    c[221] = t110 - t84;
    c[222] = t111 - t85;
    c[223] = -t112;
    c[224] = -t27;
    c[225] = -(t90 + t31);
    c[226] = -(t91 + t34);
    c[227] = -L::splat(1.0);
    c[228] = t113 - t92;
    c[229] = t114 - t93;
    c[230] = t34 - t94;
    c[232] = -(t95 + t115);
    c[233] = -(t96 + t46);
    c[235] = -t97;
    c[236] = -t98;
    c[237] = -t99;
    c[238] = -t100;
    c[239] = -t101;
    c[240] = -t102;
    c[241] = (p[8] * (t98 * p[16])).minus_mul(p[9], t97 * p[16]).plus_mul(p[10], (p[1] * t3).minus_mul(t2, p[4]) * p[16]);
    let t116 = p[15].minus_mul(p[6], p[14]);
    let t117 = (t1 * p[14]).minus_mul(p[4], p[15]);
    c[242] = -(p[9] * t116).plus_mul(p[10], t117);
    let t118 = p[7] * p[14];
    let t119 = t3 * p[14];
    c[243] = (p[9] * t118).minus_mul(p[10], t119);
    let t120 = (p[1] * p[15]).minus_mul(t0, p[14]);
    c[244] = (p[8] * t116).minus_mul(p[10], t120);
    let t121 = t2 * p[14];
    c[245] = (p[10] * t121).minus_mul(p[8], t118);
    c[246] = (p[8] * t117).plus_mul(p[9], t120);
    c[247] = (p[8] * t119).minus_mul(p[9], t121);
    let t122 = (p[4] * p[11]).plus_mul(t1, p[12]);
    let t123 = p[11].plus_mul(p[6], p[12]);
    let t124 = (p[1] * p[11]).plus_mul(t0, p[12]);
    let t125 = (p[8] * (p[3] * t123 - t122).plus_mul(t101, p[16])).plus_mul(p[9], t124.minus_mul(p[0], t123).minus_mul(t99, p[16]));
    let t126 = ((t6 * p[4]).plus_mul(t0, p[3]) - (p[0] * t1).plus_mul(p[1], t9)) * p[16];
    c[248] = t125.plus_mul(p[10], t126 + (p[0] * t122).minus_mul(p[3], t124));
    let t127 = t3 * p[12];
    let t128 = p[7] * p[12];
    let t129 = t2 * p[12];
    let t130 = (p[8] * (p[3] * t128 - t127).plus_mul(t102, p[16])).plus_mul(p[9], t129.minus_mul(p[0], t128).minus_mul(t100, p[16]));
    let t131 = (p[0] * t127).minus_mul(p[3], t129).plus_mul((t2 * p[3]).minus_mul(p[0], t3), p[16]);
    c[249] = t130.plus_mul(p[10], t131);
    let t132 = t14 * p[14] - p[15] - p[13];
    let t133 = (p[3] * p[15]).minus_mul(t9, p[14]).plus_mul(p[3], p[13]);
    c[250] = -(p[9] * t132).plus_mul(p[10], t133);
    let t134 = (t6 * p[14]).minus_mul(p[0], p[15]).minus_mul(p[0], p[13]);
    c[251] = (p[8] * t132).minus_mul(p[10], t134);
    c[252] = (p[8] * t133).plus_mul(p[9], t134);
}

const LAYOUT: Layout<'static> = Layout {
    params: PARAMS,
    unknowns: UNKNOWNS,
    roots: MAX_ROOTS,
    equations: 20,
    nonzero: 1,
    rows: 67,
    combined: [0, 0],
    weighted: false,
    choice: Choice::Chains,
    relations: 0,
    adaptive: false,
    matched: false,
    multiples: &[],
    readouts: 0,
    size: 12,
    shift: None,
    parasitic: 0,
    period: 1,
    simple: true,
    real_recovery: true,
    positive: false,
    fast: true,
    chains: &[
        3, 2, 2, 2, 1, 1, 1,
    ],
    turns: &[
        0, 0, 0, 0, 0,
    ],
    steps: &[
        Step { unknown: 0, order: 1, power: -1, readings: [0, 0] },
        Step { unknown: 1, order: 1, power: 0, readings: [1, 1] },
        Step { unknown: 2, order: 1, power: 0, readings: [1, 1] },
        Step { unknown: 3, order: 1, power: 0, readings: [1, 1] },
        Step { unknown: 4, order: 1, power: 0, readings: [1, 1] },
    ],
    readings: &[
        Reading { weight: 1.0, slot: 0, power: 1 }, Reading { weight: 1.0, slot: 1, power: 1 },
        Reading { weight: 1.0, slot: 6, power: 0 }, Reading { weight: 1.0, slot: 0, power: 2 },
        Reading { weight: 1.0, slot: 5, power: 0 }, Reading { weight: 1.0, slot: 1, power: 1 },
        Reading { weight: 1.0, slot: 4, power: 0 }, Reading { weight: 1.0, slot: 0, power: 2 },
    ],
    earlier: &[
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ],
    products: &[
        [0, 0], [1, 0], [1, 1], [0, 1], [4, 1], [0, 2], [6, 3], [0, 3], [6, 4], [0, 4], [8, 4], [6, 2],
        [8, 3], [2, 2], [3, 2], [2, 3], [3, 3], [2, 4], [3, 4], [1, 2], [4, 2], [1, 3], [4, 3], [1, 4],
        [4, 4], [5, 2], [5, 3], [5, 4], [2, 1], [20, 2], [21, 2], [22, 3], [23, 3], [20, 4], [21, 4],
        [22, 4], [23, 4], [3, 1], [12, 4], [2, 0], [5, 1],
    ],
    polynomials: &[
        0, 7, 14, 21, 29, 44, 62, 79, 94, 109, 115, 130, 149, 168, 181, 196, 211, 224, 235, 241, 253, 254,
    ],
    terms: &[
        2, 3, 5, 7, 1, 4, 0, 2, 3, 5, 9, 1, 4, 0, 2, 3, 5, 11, 1, 4, 0, 2, 3, 5, 12, 13, 1, 4, 0, 14, 15, 16,
        17, 18, 19, 20, 21, 22, 23, 24, 25, 6, 8, 10, 14, 15, 26, 16, 17, 27, 18, 19, 28, 20, 21, 22, 23, 24,
        25, 6, 8, 10, 29, 30, 31, 32, 33, 34, 35, 36, 37, 2, 3, 12, 13, 9, 11, 1, 4, 14, 15, 16, 17, 18, 19,
        20, 21, 22, 23, 24, 25, 6, 8, 10, 29, 38, 30, 32, 34, 36, 2, 3, 5, 12, 13, 9, 11, 1, 4, 15, 17, 20,
        21, 22, 23, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 6, 8, 10, 14, 15, 26, 16, 17, 27, 18, 19,
        28, 39, 20, 21, 22, 23, 24, 25, 6, 8, 10, 40, 29, 38, 41, 32, 33, 34, 35, 36, 37, 2, 3, 5, 13, 9, 11,
        1, 4, 0, 14, 16, 18, 19, 28, 39, 20, 22, 24, 25, 6, 8, 10, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
        24, 25, 6, 8, 10, 40, 29, 38, 32, 34, 36, 2, 3, 5, 13, 9, 11, 1, 4, 0, 40, 29, 38, 41, 30, 31, 2, 3,
        5, 12, 1, 4, 0, 40, 29, 38, 30, 2, 3, 5, 12, 1, 4, 0, 15, 17, 20, 21, 22, 23, 3, 20, 21, 22, 23, 24,
        25, 1, 4, 6, 8, 10, 1,
    ],
    derivatives: &[
        0, 3, 6, 7, 8, 8, 11, 14, 15, 15, 16, 19, 22, 22, 23, 24, 27, 30, 31, 32, 32, 41, 47, 52, 57, 62, 71,
        80, 86, 92, 98, 106, 113, 119, 125, 131, 140, 146, 151, 156, 161, 170, 175, 179, 183, 187, 191, 195,
        198, 201, 201, 210, 216, 221, 226, 231, 240, 249, 256, 262, 269, 278, 287, 290, 296, 302, 309, 312,
        316, 319, 326, 335, 341, 346, 351, 356, 365, 370, 372, 376, 380, 387, 394, 397, 397, 397, 404, 409,
        411, 411, 411, 415, 419, 422, 425, 425, 430, 435, 438, 441, 444,
    ],
    slopes: &[
        slope(0, 1, 2.0), slope(1, 4, 1.0), slope(4, 0, 1.0), slope(1, 1, 1.0), slope(2, 4, 2.0),
        slope(5, 0, 1.0), slope(3, 8, 1.0), slope(3, 6, 1.0), slope(7, 1, 2.0), slope(8, 4, 1.0),
        slope(11, 0, 1.0), slope(8, 1, 1.0), slope(9, 4, 2.0), slope(12, 0, 1.0), slope(10, 10, 1.0),
        slope(10, 6, 1.0), slope(14, 1, 2.0), slope(15, 4, 1.0), slope(18, 0, 1.0), slope(15, 1, 1.0),
        slope(16, 4, 2.0), slope(19, 0, 1.0), slope(17, 10, 1.0), slope(17, 8, 1.0), slope(21, 1, 2.0),
        slope(22, 4, 1.0), slope(26, 0, 1.0), slope(22, 1, 1.0), slope(23, 4, 2.0), slope(27, 0, 1.0),
        slope(24, 6, 2.0), slope(25, 8, 2.0), slope(29, 20, 2.0), slope(30, 21, 1.0), slope(31, 22, 2.0),
        slope(32, 23, 1.0), slope(33, 24, 2.0), slope(34, 25, 1.0), slope(35, 6, 1.0), slope(37, 8, 1.0),
        slope(39, 10, 1.0), slope(30, 20, 1.0), slope(32, 22, 1.0), slope(34, 24, 1.0), slope(36, 6, 1.0),
        slope(38, 8, 1.0), slope(40, 10, 1.0), slope(29, 2, 1.0), slope(30, 3, 1.0), slope(35, 1, 1.0),
        slope(36, 4, 1.0), slope(41, 0, 1.0), slope(31, 2, 1.0), slope(32, 3, 1.0), slope(37, 1, 1.0),
        slope(38, 4, 1.0), slope(42, 0, 1.0), slope(33, 2, 1.0), slope(34, 3, 1.0), slope(39, 1, 1.0),
        slope(40, 4, 1.0), slope(43, 0, 1.0), slope(44, 20, 2.0), slope(45, 21, 1.0), slope(47, 22, 2.0),
        slope(48, 23, 1.0), slope(50, 24, 2.0), slope(51, 25, 1.0), slope(53, 6, 1.0), slope(55, 8, 1.0),
        slope(57, 10, 1.0), slope(45, 20, 1.0), slope(46, 21, 2.0), slope(48, 22, 1.0), slope(49, 23, 2.0),
        slope(51, 24, 1.0), slope(52, 25, 2.0), slope(54, 6, 1.0), slope(56, 8, 1.0), slope(58, 10, 1.0),
        slope(44, 2, 1.0), slope(45, 3, 1.0), slope(46, 5, 1.0), slope(53, 1, 1.0), slope(54, 4, 1.0),
        slope(59, 0, 1.0), slope(47, 2, 1.0), slope(48, 3, 1.0), slope(49, 5, 1.0), slope(55, 1, 1.0),
        slope(56, 4, 1.0), slope(60, 0, 1.0), slope(50, 2, 1.0), slope(51, 3, 1.0), slope(52, 5, 1.0),
        slope(57, 1, 1.0), slope(58, 4, 1.0), slope(61, 0, 1.0), slope(62, 3, 2.0), slope(63, 12, 1.0),
        slope(65, 13, 1.0), slope(67, 9, 1.0), slope(69, 11, 1.0), slope(71, 1, 2.0), slope(72, 4, 1.0),
        slope(77, 0, 1.0), slope(62, 2, 1.0), slope(64, 12, 1.0), slope(66, 13, 1.0), slope(68, 9, 1.0),
        slope(70, 11, 1.0), slope(72, 1, 1.0), slope(78, 0, 1.0), slope(63, 20, 2.0), slope(64, 21, 2.0),
        slope(67, 24, 1.0), slope(68, 25, 1.0), slope(73, 6, 2.0), slope(75, 10, 1.0), slope(65, 22, 2.0),
        slope(66, 23, 2.0), slope(69, 24, 1.0), slope(70, 25, 1.0), slope(74, 8, 2.0), slope(76, 10, 1.0),
        slope(67, 20, 1.0), slope(68, 21, 1.0), slope(69, 22, 1.0), slope(70, 23, 1.0), slope(75, 6, 1.0),
        slope(76, 8, 1.0), slope(79, 20, 2.0), slope(80, 21, 1.0), slope(81, 22, 2.0), slope(82, 23, 1.0),
        slope(83, 24, 2.0), slope(84, 25, 1.0), slope(85, 6, 1.0), slope(87, 8, 1.0), slope(89, 10, 1.0),
        slope(80, 20, 1.0), slope(82, 22, 1.0), slope(84, 24, 1.0), slope(86, 6, 1.0), slope(88, 8, 1.0),
        slope(90, 10, 1.0), slope(79, 2, 1.0), slope(80, 3, 1.0), slope(85, 1, 1.0), slope(86, 4, 1.0),
        slope(91, 0, 1.0), slope(81, 2, 1.0), slope(82, 3, 1.0), slope(87, 1, 1.0), slope(88, 4, 1.0),
        slope(92, 0, 1.0), slope(83, 2, 1.0), slope(84, 3, 1.0), slope(89, 1, 1.0), slope(90, 4, 1.0),
        slope(93, 0, 1.0), slope(94, 3, 2.0), slope(95, 5, 1.0), slope(96, 12, 1.0), slope(97, 13, 1.0),
        slope(98, 9, 1.0), slope(99, 11, 1.0), slope(100, 1, 2.0), slope(101, 4, 1.0), slope(107, 0, 1.0),
        slope(94, 2, 1.0), slope(95, 3, 2.0), slope(101, 1, 1.0), slope(102, 4, 2.0), slope(108, 0, 1.0),
        slope(96, 20, 2.0), slope(98, 24, 1.0), slope(103, 6, 2.0), slope(105, 10, 1.0), slope(97, 22, 2.0),
        slope(99, 24, 1.0), slope(104, 8, 2.0), slope(106, 10, 1.0), slope(98, 20, 1.0), slope(99, 22, 1.0),
        slope(105, 6, 1.0), slope(106, 8, 1.0), slope(109, 21, 1.0), slope(110, 23, 1.0), slope(111, 6, 1.0),
        slope(113, 8, 1.0), slope(109, 20, 1.0), slope(110, 22, 1.0), slope(112, 6, 1.0), slope(114, 8, 1.0),
        slope(109, 3, 1.0), slope(111, 1, 1.0), slope(112, 4, 1.0), slope(110, 3, 1.0), slope(113, 1, 1.0),
        slope(114, 4, 1.0), slope(115, 20, 2.0), slope(116, 21, 1.0), slope(117, 22, 2.0),
        slope(118, 23, 1.0), slope(119, 24, 2.0), slope(120, 25, 1.0), slope(121, 6, 1.0),
        slope(123, 8, 1.0), slope(125, 10, 1.0), slope(116, 20, 1.0), slope(118, 22, 1.0),
        slope(120, 24, 1.0), slope(122, 6, 1.0), slope(124, 8, 1.0), slope(126, 10, 1.0), slope(115, 2, 1.0),
        slope(116, 3, 1.0), slope(121, 1, 1.0), slope(122, 4, 1.0), slope(127, 0, 1.0), slope(117, 2, 1.0),
        slope(118, 3, 1.0), slope(123, 1, 1.0), slope(124, 4, 1.0), slope(128, 0, 1.0), slope(119, 2, 1.0),
        slope(120, 3, 1.0), slope(125, 1, 1.0), slope(126, 4, 1.0), slope(129, 0, 1.0), slope(130, 20, 2.0),
        slope(131, 21, 1.0), slope(133, 22, 2.0), slope(134, 23, 1.0), slope(136, 24, 2.0),
        slope(137, 25, 1.0), slope(140, 6, 1.0), slope(142, 8, 1.0), slope(144, 10, 1.0),
        slope(131, 20, 1.0), slope(132, 21, 2.0), slope(134, 22, 1.0), slope(135, 23, 2.0),
        slope(137, 24, 1.0), slope(138, 25, 2.0), slope(141, 6, 1.0), slope(143, 8, 1.0),
        slope(145, 10, 1.0), slope(130, 2, 1.0), slope(131, 3, 1.0), slope(132, 5, 1.0), slope(139, 9, 2.0),
        slope(140, 1, 1.0), slope(141, 4, 1.0), slope(146, 0, 1.0), slope(133, 2, 1.0), slope(134, 3, 1.0),
        slope(135, 5, 1.0), slope(142, 1, 1.0), slope(143, 4, 1.0), slope(147, 0, 1.0), slope(136, 2, 1.0),
        slope(137, 3, 1.0), slope(138, 5, 1.0), slope(139, 12, 1.0), slope(144, 1, 1.0), slope(145, 4, 1.0),
        slope(148, 0, 1.0), slope(149, 2, 3.0), slope(150, 3, 2.0), slope(151, 5, 1.0), slope(153, 13, 1.0),
        slope(155, 9, 1.0), slope(157, 11, 1.0), slope(159, 1, 2.0), slope(160, 4, 1.0), slope(165, 0, 1.0),
        slope(150, 2, 1.0), slope(151, 3, 2.0), slope(152, 5, 3.0), slope(154, 13, 1.0), slope(156, 9, 1.0),
        slope(158, 11, 1.0), slope(160, 1, 1.0), slope(161, 4, 2.0), slope(166, 0, 1.0), slope(155, 24, 1.0),
        slope(156, 25, 1.0), slope(163, 10, 1.0), slope(153, 22, 2.0), slope(154, 23, 2.0),
        slope(157, 24, 1.0), slope(158, 25, 1.0), slope(162, 8, 2.0), slope(164, 10, 1.0),
        slope(155, 20, 1.0), slope(156, 21, 1.0), slope(157, 22, 1.0), slope(158, 23, 1.0),
        slope(163, 6, 1.0), slope(164, 8, 1.0), slope(168, 20, 2.0), slope(169, 22, 2.0),
        slope(170, 24, 2.0), slope(171, 25, 1.0), slope(174, 6, 1.0), slope(175, 8, 1.0),
        slope(176, 10, 1.0), slope(171, 24, 1.0), slope(172, 25, 2.0), slope(177, 10, 1.0),
        slope(168, 2, 1.0), slope(173, 9, 2.0), slope(174, 1, 1.0), slope(178, 0, 1.0), slope(169, 2, 1.0),
        slope(175, 1, 1.0), slope(179, 0, 1.0), slope(170, 2, 1.0), slope(171, 3, 1.0), slope(172, 5, 1.0),
        slope(173, 12, 1.0), slope(176, 1, 1.0), slope(177, 4, 1.0), slope(180, 0, 1.0), slope(181, 20, 2.0),
        slope(182, 21, 1.0), slope(183, 22, 2.0), slope(184, 23, 1.0), slope(185, 24, 2.0),
        slope(186, 25, 1.0), slope(187, 6, 1.0), slope(189, 8, 1.0), slope(191, 10, 1.0),
        slope(182, 20, 1.0), slope(184, 22, 1.0), slope(186, 24, 1.0), slope(188, 6, 1.0),
        slope(190, 8, 1.0), slope(192, 10, 1.0), slope(181, 2, 1.0), slope(182, 3, 1.0), slope(187, 1, 1.0),
        slope(188, 4, 1.0), slope(193, 0, 1.0), slope(183, 2, 1.0), slope(184, 3, 1.0), slope(189, 1, 1.0),
        slope(190, 4, 1.0), slope(194, 0, 1.0), slope(185, 2, 1.0), slope(186, 3, 1.0), slope(191, 1, 1.0),
        slope(192, 4, 1.0), slope(195, 0, 1.0), slope(196, 2, 3.0), slope(197, 3, 2.0), slope(198, 5, 1.0),
        slope(199, 13, 1.0), slope(200, 9, 1.0), slope(201, 11, 1.0), slope(202, 1, 2.0), slope(203, 4, 1.0),
        slope(208, 0, 1.0), slope(197, 2, 1.0), slope(198, 3, 2.0), slope(203, 1, 1.0), slope(204, 4, 2.0),
        slope(209, 0, 1.0), slope(200, 24, 1.0), slope(206, 10, 1.0), slope(199, 22, 2.0),
        slope(201, 24, 1.0), slope(205, 8, 2.0), slope(207, 10, 1.0), slope(200, 20, 1.0),
        slope(201, 22, 1.0), slope(206, 6, 1.0), slope(207, 8, 1.0), slope(211, 2, 3.0), slope(212, 3, 2.0),
        slope(213, 5, 1.0), slope(215, 12, 1.0), slope(217, 1, 2.0), slope(218, 4, 1.0), slope(221, 0, 1.0),
        slope(212, 2, 1.0), slope(213, 3, 2.0), slope(214, 5, 3.0), slope(216, 12, 1.0), slope(218, 1, 1.0),
        slope(219, 4, 2.0), slope(222, 0, 1.0), slope(215, 20, 2.0), slope(216, 21, 2.0), slope(220, 6, 2.0),
        slope(224, 2, 3.0), slope(225, 3, 2.0), slope(226, 5, 1.0), slope(227, 12, 1.0), slope(228, 1, 2.0),
        slope(229, 4, 1.0), slope(232, 0, 1.0), slope(225, 2, 1.0), slope(226, 3, 2.0), slope(229, 1, 1.0),
        slope(230, 4, 2.0), slope(233, 0, 1.0), slope(227, 20, 2.0), slope(231, 6, 2.0), slope(235, 21, 1.0),
        slope(236, 23, 1.0), slope(237, 6, 1.0), slope(239, 8, 1.0), slope(235, 20, 1.0),
        slope(236, 22, 1.0), slope(238, 6, 1.0), slope(240, 8, 1.0), slope(235, 3, 1.0), slope(237, 1, 1.0),
        slope(238, 4, 1.0), slope(236, 3, 1.0), slope(239, 1, 1.0), slope(240, 4, 1.0), slope(241, 4, 1.0),
        slope(242, 6, 1.0), slope(244, 8, 1.0), slope(246, 10, 1.0), slope(248, 0, 1.0), slope(241, 1, 1.0),
        slope(243, 6, 1.0), slope(245, 8, 1.0), slope(247, 10, 1.0), slope(249, 0, 1.0), slope(242, 1, 1.0),
        slope(243, 4, 1.0), slope(250, 0, 1.0), slope(244, 1, 1.0), slope(245, 4, 1.0), slope(251, 0, 1.0),
        slope(246, 1, 1.0), slope(247, 4, 1.0), slope(252, 0, 1.0),
    ],
    sources: &[],
    entries: &[
        entry(71, 0, 1.0), entry(69, 1, 1.0), entry(63, 2, 1.0), entry(53, 3, 1.0), entry(61, 4, 1.0),
        entry(60, 5, 1.0), entry(123, 0, 1.0), entry(155, 1, 1.0), entry(124, 2, 1.0), entry(129, 3, 1.0),
        entry(134, 4, 1.0), entry(143, 5, 1.0), entry(235, 0, 1.0), entry(231, 1, 1.0), entry(194, 2, 1.0),
        entry(200, 3, 1.0), entry(223, 4, 1.0), entry(220, 5, 1.0), entry(217, 6, 1.0), entry(269, 0, 1.0),
        entry(315, 1, 1.0), entry(270, 2, 1.0), entry(276, 3, 1.0), entry(288, 4, 1.0), entry(303, 5, 1.0),
        entry(295, 6, 1.0), entry(386, 0, 1.0), entry(384, 1, 1.0), entry(391, 2, 1.0), entry(353, 3, 1.0),
        entry(387, 4, 1.0), entry(385, 5, 1.0), entry(377, 6, 1.0), entry(418, 0, 1.0), entry(419, 1, 1.0),
        entry(420, 2, 1.0), entry(425, 3, 1.0), entry(439, 4, 1.0), entry(471, 5, 1.0), entry(450, 6, 1.0),
        entry(546, 0, 1.0), entry(483, 1, 1.0), entry(484, 2, 1.0), entry(494, 3, 1.0), entry(547, 4, 1.0),
        entry(510, 5, 1.0), entry(536, 6, 1.0), entry(561, 0, 1.0), entry(625, 1, 1.0), entry(562, 2, 1.0),
        entry(572, 3, 1.0), entry(630, 4, 1.0), entry(626, 5, 1.0), entry(618, 6, 1.0), entry(634, 0, 1.0),
        entry(635, 1, 1.0), entry(636, 2, 1.0), entry(646, 3, 1.0), entry(664, 4, 1.0), entry(710, 5, 1.0),
        entry(683, 6, 1.0), entry(778, 0, 1.0), entry(785, 1, 1.0), entry(712, 2, 1.0), entry(723, 3, 1.0),
        entry(779, 4, 1.0), entry(786, 5, 1.0), entry(780, 6, 1.0), entry(790, 0, 1.0), entry(857, 1, 1.0),
        entry(864, 2, 1.0), entry(801, 3, 1.0), entry(860, 4, 1.0), entry(858, 5, 1.0), entry(861, 6, 1.0),
        entry(940, 7, 1.0), entry(938, 8, 1.0), entry(932, 9, 1.0), entry(925, 10, 1.0), entry(930, 11, 1.0),
        entry(929, 12, 1.0), entry(1025, 7, 1.0), entry(1021, 8, 1.0), entry(984, 9, 1.0),
        entry(998, 10, 1.0), entry(1013, 11, 1.0), entry(1010, 12, 1.0), entry(1007, 13, 1.0),
        entry(1097, 7, 1.0), entry(1095, 8, 1.0), entry(1102, 9, 1.0), entry(1073, 10, 1.0),
        entry(1098, 11, 1.0), entry(1096, 12, 1.0), entry(1088, 13, 1.0), entry(1114, 7, 1.0),
        entry(1178, 8, 1.0), entry(1115, 9, 1.0), entry(1136, 10, 1.0), entry(1183, 11, 1.0),
        entry(1179, 12, 1.0), entry(1171, 13, 1.0), entry(1252, 7, 1.0), entry(1259, 8, 1.0),
        entry(1186, 9, 1.0), entry(1212, 10, 1.0), entry(1253, 11, 1.0), entry(1260, 12, 1.0),
        entry(1254, 13, 1.0), entry(1335, 14, 1.0), entry(1333, 15, 1.0), entry(1327, 16, 1.0),
        entry(1321, 17, 1.0), entry(1325, 18, 1.0), entry(1324, 19, 1.0), entry(1420, 14, 1.0),
        entry(1416, 15, 1.0), entry(1379, 16, 1.0), entry(1408, 18, 1.0), entry(1405, 19, 1.0),
        entry(1402, 20, 1.0), entry(1454, 14, 1.0), entry(1500, 15, 1.0), entry(1455, 16, 1.0),
        entry(1472, 17, 1.0), entry(1473, 18, 1.0), entry(1488, 19, 1.0), entry(1480, 20, 1.0),
        entry(1573, 14, 1.0), entry(1510, 15, 1.0), entry(1511, 16, 1.0), entry(1574, 18, 1.0),
        entry(1537, 19, 1.0), entry(1563, 20, 1.0), entry(1588, 14, 1.0), entry(1652, 15, 1.0),
        entry(1589, 16, 1.0), entry(1657, 18, 1.0), entry(1653, 19, 1.0), entry(1645, 20, 1.0),
        entry(1726, 14, 1.0), entry(1733, 15, 1.0), entry(1660, 16, 1.0), entry(1688, 17, 1.0),
        entry(1727, 18, 1.0), entry(1734, 19, 1.0), entry(1728, 20, 1.0), entry(1738, 14, 1.0),
        entry(1805, 15, 1.0), entry(1812, 16, 1.0), entry(1808, 18, 1.0), entry(1806, 19, 1.0),
        entry(1809, 20, 1.0), entry(1888, 21, 1.0), entry(1886, 22, 1.0), entry(1880, 23, 1.0),
        entry(1869, 24, 1.0), entry(1871, 25, 1.0), entry(1878, 26, 1.0), entry(1877, 27, 1.0),
        entry(1973, 21, 1.0), entry(1969, 22, 1.0), entry(1932, 23, 1.0), entry(1935, 24, 1.0),
        entry(1939, 25, 1.0), entry(1961, 26, 1.0), entry(1958, 27, 1.0), entry(1955, 28, 1.0),
        entry(2045, 21, 1.0), entry(2043, 22, 1.0), entry(2050, 23, 1.0), entry(2009, 24, 1.0),
        entry(2015, 25, 1.0), entry(2046, 26, 1.0), entry(2044, 27, 1.0), entry(2036, 28, 1.0),
        entry(2126, 21, 1.0), entry(2063, 22, 1.0), entry(2064, 23, 1.0), entry(2069, 24, 1.0),
        entry(2076, 25, 1.0), entry(2127, 26, 1.0), entry(2090, 27, 1.0), entry(2116, 28, 1.0),
        entry(2165, 44, 1.0), entry(2211, 45, 1.0), entry(2166, 46, 1.0), entry(2210, 47, 1.0),
        entry(2206, 48, 1.0), entry(2169, 49, 1.0), entry(2177, 50, 1.0), entry(2209, 51, 1.0),
        entry(2178, 52, 1.0), entry(2184, 53, 1.0), entry(2199, 54, 1.0), entry(2198, 55, 1.0),
        entry(2195, 56, 1.0), entry(2188, 57, 1.0), entry(2197, 58, 1.0), entry(2191, 59, 1.0),
        entry(2192, 60, 1.0), entry(2223, 44, 1.0), entry(2224, 45, 1.0), entry(2225, 46, 1.0),
        entry(2228, 47, 1.0), entry(2229, 48, 1.0), entry(2230, 49, 1.0), entry(2241, 51, 1.0),
        entry(2249, 53, 1.0), entry(2250, 54, 1.0), entry(2252, 55, 1.0), entry(2253, 56, 1.0),
        entry(2260, 57, 1.0), entry(2261, 58, 1.0), entry(2265, 59, 1.0), entry(2266, 60, 1.0),
        entry(2269, 61, 1.0), entry(2296, 44, 1.0), entry(2297, 45, 1.0), entry(2298, 46, 1.0),
        entry(2302, 47, 1.0), entry(2303, 48, 1.0), entry(2304, 49, 1.0), entry(2317, 50, 1.0),
        entry(2318, 51, 1.0), entry(2319, 52, 1.0), entry(2325, 53, 1.0), entry(2326, 54, 1.0),
        entry(2328, 55, 1.0), entry(2329, 56, 1.0), entry(2337, 57, 1.0), entry(2338, 58, 1.0),
        entry(2343, 59, 1.0), entry(2344, 60, 1.0), entry(2347, 61, 1.0), entry(2372, 44, 1.0),
        entry(2373, 45, 1.0), entry(2374, 46, 1.0), entry(2378, 47, 1.0), entry(2442, 48, 1.0),
        entry(2379, 49, 1.0), entry(2393, 50, 1.0), entry(2394, 51, 1.0), entry(2395, 52, 1.0),
        entry(2402, 53, 1.0), entry(2448, 54, 1.0), entry(2447, 55, 1.0), entry(2443, 56, 1.0),
        entry(2414, 57, 1.0), entry(2446, 58, 1.0), entry(2421, 59, 1.0), entry(2435, 60, 1.0),
        entry(2425, 61, 1.0), entry(2517, 62, 1.0), entry(2483, 63, 1.0), entry(2484, 64, 1.0),
        entry(2489, 65, 1.0), entry(2490, 66, 1.0), entry(2495, 67, 1.0), entry(2496, 68, 1.0),
        entry(2497, 69, 1.0), entry(2498, 70, 1.0), entry(2520, 71, 1.0), entry(2518, 72, 1.0),
        entry(2501, 73, 1.0), entry(2503, 74, 1.0), entry(2505, 75, 1.0), entry(2506, 76, 1.0),
        entry(2510, 77, 1.0), entry(2509, 78, 1.0), entry(2600, 62, 1.0), entry(2542, 63, 1.0),
        entry(2543, 64, 1.0), entry(2549, 65, 1.0), entry(2550, 66, 1.0), entry(2558, 67, 1.0),
        entry(2559, 68, 1.0), entry(2605, 71, 1.0), entry(2601, 72, 1.0), entry(2567, 73, 1.0),
        entry(2571, 74, 1.0), entry(2578, 75, 1.0), entry(2593, 77, 1.0), entry(2590, 78, 1.0),
        entry(2681, 62, 1.0), entry(2613, 63, 1.0), entry(2614, 64, 1.0), entry(2624, 65, 1.0),
        entry(2625, 66, 1.0), entry(2634, 67, 1.0), entry(2635, 68, 1.0), entry(2636, 69, 1.0),
        entry(2675, 71, 1.0), entry(2682, 72, 1.0), entry(2642, 73, 1.0), entry(2648, 74, 1.0),
        entry(2654, 75, 1.0), entry(2656, 76, 1.0), entry(2676, 77, 1.0), entry(2670, 78, 1.0),
        entry(2753, 62, 1.0), entry(2691, 63, 1.0), entry(2692, 64, 1.0), entry(2702, 65, 1.0),
        entry(2703, 66, 1.0), entry(2712, 67, 1.0), entry(2713, 68, 1.0), entry(2715, 70, 1.0),
        entry(2756, 71, 1.0), entry(2754, 72, 1.0), entry(2720, 73, 1.0), entry(2726, 74, 1.0),
        entry(2732, 75, 1.0), entry(2734, 76, 1.0), entry(2757, 77, 1.0), entry(2755, 78, 1.0),
        entry(2797, 79, 1.0), entry(2843, 80, 1.0), entry(2842, 81, 1.0), entry(2838, 82, 1.0),
        entry(2809, 83, 1.0), entry(2841, 84, 1.0), entry(2816, 85, 1.0), entry(2831, 86, 1.0),
        entry(2830, 87, 1.0), entry(2827, 88, 1.0), entry(2820, 89, 1.0), entry(2829, 90, 1.0),
        entry(2823, 91, 1.0), entry(2824, 92, 1.0), entry(2849, 79, 1.0), entry(2850, 80, 1.0),
        entry(2855, 81, 1.0), entry(2856, 82, 1.0), entry(2870, 83, 1.0), entry(2871, 84, 1.0),
        entry(2878, 85, 1.0), entry(2879, 86, 1.0), entry(2881, 87, 1.0), entry(2882, 88, 1.0),
        entry(2890, 89, 1.0), entry(2891, 90, 1.0), entry(2896, 91, 1.0), entry(2897, 92, 1.0),
        entry(2900, 93, 1.0), entry(2926, 79, 1.0), entry(2927, 80, 1.0), entry(2995, 81, 1.0),
        entry(2932, 82, 1.0), entry(2947, 83, 1.0), entry(2948, 84, 1.0), entry(3001, 85, 1.0),
        entry(2956, 86, 1.0), entry(2996, 87, 1.0), entry(2959, 88, 1.0), entry(2999, 89, 1.0),
        entry(2968, 90, 1.0), entry(2989, 91, 1.0), entry(2985, 92, 1.0), entry(2987, 93, 1.0),
        entry(3074, 94, 1.0), entry(3011, 95, 1.0), entry(3016, 96, 1.0), entry(3023, 97, 1.0),
        entry(3032, 98, 1.0), entry(3079, 100, 1.0), entry(3075, 101, 1.0), entry(3038, 102, 1.0),
        entry(3041, 103, 1.0), entry(3045, 104, 1.0), entry(3052, 105, 1.0), entry(3067, 107, 1.0),
        entry(3064, 108, 1.0), entry(3148, 94, 1.0), entry(3155, 95, 1.0), entry(3086, 96, 1.0),
        entry(3097, 97, 1.0), entry(3107, 98, 1.0), entry(3151, 100, 1.0), entry(3149, 101, 1.0),
        entry(3156, 102, 1.0), entry(3115, 103, 1.0), entry(3121, 104, 1.0), entry(3127, 105, 1.0),
        entry(3129, 106, 1.0), entry(3152, 107, 1.0), entry(3150, 108, 1.0), entry(3187, 109, 1.0),
        entry(3189, 110, 1.0), entry(3206, 111, 1.0), entry(3207, 112, 1.0), entry(3208, 113, 1.0),
        entry(3209, 114, 1.0), entry(3251, 109, 1.0), entry(3256, 110, 1.0), entry(3276, 111, 1.0),
        entry(3277, 112, 1.0), entry(3279, 113, 1.0), entry(3280, 114, 1.0), entry(3321, 115, 1.0),
        entry(3322, 116, 1.0), entry(3390, 117, 1.0), entry(3327, 118, 1.0), entry(3342, 119, 1.0),
        entry(3343, 120, 1.0), entry(3396, 121, 1.0), entry(3351, 122, 1.0), entry(3391, 123, 1.0),
        entry(3354, 124, 1.0), entry(3394, 125, 1.0), entry(3363, 126, 1.0), entry(3384, 127, 1.0),
        entry(3380, 128, 1.0), entry(3382, 129, 1.0), entry(3399, 115, 1.0), entry(3400, 116, 1.0),
        entry(3405, 117, 1.0), entry(3469, 118, 1.0), entry(3420, 119, 1.0), entry(3421, 120, 1.0),
        entry(3429, 121, 1.0), entry(3475, 122, 1.0), entry(3474, 123, 1.0), entry(3470, 124, 1.0),
        entry(3441, 125, 1.0), entry(3473, 126, 1.0), entry(3448, 127, 1.0), entry(3462, 128, 1.0),
        entry(3452, 129, 1.0), entry(3484, 149, 1.0), entry(3548, 150, 1.0), entry(3485, 151, 1.0),
        entry(3486, 152, 1.0), entry(3497, 153, 1.0), entry(3498, 154, 1.0), entry(3506, 155, 1.0),
        entry(3507, 156, 1.0), entry(3553, 159, 1.0), entry(3549, 160, 1.0), entry(3512, 161, 1.0),
        entry(3519, 162, 1.0), entry(3526, 163, 1.0), entry(3541, 165, 1.0), entry(3538, 166, 1.0),
        entry(3535, 167, 1.0), entry(3566, 181, 1.0), entry(3567, 182, 1.0), entry(3571, 183, 1.0),
        entry(3572, 184, 1.0), entry(3584, 186, 1.0), entry(3592, 187, 1.0), entry(3593, 188, 1.0),
        entry(3595, 189, 1.0), entry(3596, 190, 1.0), entry(3603, 191, 1.0), entry(3604, 192, 1.0),
        entry(3608, 193, 1.0), entry(3609, 194, 1.0), entry(3612, 195, 1.0), entry(3704, 196, 1.0),
        entry(3702, 197, 1.0), entry(3709, 198, 1.0), entry(3674, 199, 1.0), entry(3680, 200, 1.0),
        entry(3682, 201, 1.0), entry(3705, 202, 1.0), entry(3703, 203, 1.0), entry(3697, 204, 1.0),
        entry(3688, 205, 1.0), entry(3690, 206, 1.0), entry(3691, 207, 1.0), entry(3695, 208, 1.0),
        entry(3694, 209, 1.0), entry(3721, 196, 1.0), entry(3785, 197, 1.0), entry(3722, 198, 1.0),
        entry(3734, 199, 1.0), entry(3743, 200, 1.0), entry(3790, 202, 1.0), entry(3786, 203, 1.0),
        entry(3749, 204, 1.0), entry(3756, 205, 1.0), entry(3763, 206, 1.0), entry(3778, 208, 1.0),
        entry(3775, 209, 1.0), entry(3772, 210, 1.0), entry(3792, 196, 1.0), entry(3859, 197, 1.0),
        entry(3866, 198, 1.0), entry(3808, 199, 1.0), entry(3818, 200, 1.0), entry(3862, 202, 1.0),
        entry(3860, 203, 1.0), entry(3867, 204, 1.0), entry(3832, 205, 1.0), entry(3838, 206, 1.0),
        entry(3840, 207, 1.0), entry(3863, 208, 1.0), entry(3861, 209, 1.0), entry(3853, 210, 1.0),
        entry(3871, 211, 1.0), entry(3938, 212, 1.0), entry(3945, 213, 1.0), entry(3872, 214, 1.0),
        entry(3876, 215, 1.0), entry(3877, 216, 1.0), entry(3941, 217, 1.0), entry(3939, 218, 1.0),
        entry(3946, 219, 1.0), entry(3905, 220, 1.0), entry(3942, 221, 1.0), entry(3940, 222, 1.0),
        entry(3932, 223, 1.0), entry(4020, 224, 1.0), entry(4018, 225, 1.0), entry(4025, 226, 1.0),
        entry(3984, 227, 1.0), entry(4021, 228, 1.0), entry(4019, 229, 1.0), entry(4013, 230, 1.0),
        entry(4002, 231, 1.0), entry(4011, 232, 1.0), entry(4010, 233, 1.0), entry(4107, 235, 1.0),
        entry(4102, 236, 1.0), entry(4080, 237, 1.0), entry(4095, 238, 1.0), entry(4094, 239, 1.0),
        entry(4091, 240, 1.0), entry(4114, 235, 1.0), entry(4120, 236, 1.0), entry(4142, 237, 1.0),
        entry(4143, 238, 1.0), entry(4145, 239, 1.0), entry(4146, 240, 1.0), entry(4190, 235, 1.0),
        entry(4259, 236, 1.0), entry(4219, 237, 1.0), entry(4265, 238, 1.0), entry(4264, 239, 1.0),
        entry(4260, 240, 1.0), entry(4335, 241, 1.0), entry(4317, 242, 1.0), entry(4332, 243, 1.0),
        entry(4331, 244, 1.0), entry(4328, 245, 1.0), entry(4321, 246, 1.0), entry(4330, 247, 1.0),
        entry(4327, 248, 1.0), entry(4326, 249, 1.0), entry(4324, 250, 1.0), entry(4325, 251, 1.0),
        entry(4418, 241, 1.0), entry(4382, 242, 1.0), entry(4383, 243, 1.0), entry(4385, 244, 1.0),
        entry(4386, 245, 1.0), entry(4393, 246, 1.0), entry(4394, 247, 1.0), entry(4410, 248, 1.0),
        entry(4407, 249, 1.0), entry(4398, 250, 1.0), entry(4399, 251, 1.0), entry(4402, 252, 1.0),
        entry(4502, 241, 1.0), entry(4458, 242, 1.0), entry(4459, 243, 1.0), entry(4461, 244, 1.0),
        entry(4462, 245, 1.0), entry(4470, 246, 1.0), entry(4471, 247, 1.0), entry(4475, 248, 1.0),
        entry(4490, 249, 1.0), entry(4476, 250, 1.0), entry(4477, 251, 1.0), entry(4480, 252, 1.0),
        entry(4578, 241, 1.0), entry(4581, 242, 1.0), entry(4536, 243, 1.0), entry(4576, 244, 1.0),
        entry(4539, 245, 1.0), entry(4579, 246, 1.0), entry(4548, 247, 1.0), entry(4572, 248, 1.0),
        entry(4566, 249, 1.0), entry(4569, 250, 1.0), entry(4565, 251, 1.0), entry(4567, 252, 1.0),
        entry(4650, 241, 1.0), entry(4614, 242, 1.0), entry(4660, 243, 1.0), entry(4659, 244, 1.0),
        entry(4655, 245, 1.0), entry(4626, 246, 1.0), entry(4658, 247, 1.0), entry(4653, 248, 1.0),
        entry(4651, 249, 1.0), entry(4633, 250, 1.0), entry(4647, 251, 1.0), entry(4637, 252, 1.0),
        entry(4678, 241, 1.0), entry(4680, 242, 1.0), entry(4681, 243, 1.0), entry(4682, 244, 1.0),
        entry(4683, 245, 1.0), entry(4701, 248, 1.0), entry(4702, 249, 1.0), entry(4703, 250, 1.0),
        entry(4704, 251, 1.0), entry(4752, 241, 1.0), entry(4754, 242, 1.0), entry(4755, 243, 1.0),
        entry(4759, 244, 1.0), entry(4760, 245, 1.0), entry(4770, 246, 1.0), entry(4771, 247, 1.0),
        entry(4777, 248, 1.0), entry(4778, 249, 1.0), entry(4779, 250, 1.0), entry(4782, 251, 1.0),
        entry(4790, 252, 1.0), entry(4828, 241, 1.0), entry(4831, 242, 1.0), entry(4832, 243, 1.0),
        entry(4836, 244, 1.0), entry(4837, 245, 1.0), entry(4848, 246, 1.0), entry(4892, 248, 1.0),
        entry(4855, 249, 1.0), entry(4857, 250, 1.0), entry(4860, 251, 1.0), entry(4868, 252, 1.0),
        entry(4970, 241, 1.0), entry(4909, 242, 1.0), entry(4910, 243, 1.0), entry(4914, 244, 1.0),
        entry(4915, 245, 1.0), entry(4927, 247, 1.0), entry(4975, 248, 1.0), entry(4971, 249, 1.0),
        entry(4935, 250, 1.0), entry(4938, 251, 1.0), entry(4946, 252, 1.0), entry(4981, 241, 1.0),
        entry(4983, 242, 1.0), entry(4984, 243, 1.0), entry(4989, 244, 1.0), entry(4990, 245, 1.0),
        entry(5004, 246, 1.0), entry(5005, 247, 1.0), entry(5055, 248, 1.0), entry(5010, 249, 1.0),
        entry(5012, 250, 1.0), entry(5015, 251, 1.0), entry(5024, 252, 1.0), entry(5059, 241, 1.0),
        entry(5061, 242, 1.0), entry(5062, 243, 1.0), entry(5067, 244, 1.0), entry(5068, 245, 1.0),
        entry(5082, 246, 1.0), entry(5083, 247, 1.0), entry(5088, 248, 1.0), entry(5134, 249, 1.0),
        entry(5090, 250, 1.0), entry(5093, 251, 1.0), entry(5102, 252, 1.0), entry(5209, 241, 1.0),
        entry(5138, 242, 1.0), entry(5139, 243, 1.0), entry(5207, 244, 1.0), entry(5144, 245, 1.0),
        entry(5159, 246, 1.0), entry(5160, 247, 1.0), entry(5203, 248, 1.0), entry(5210, 249, 1.0),
        entry(5213, 250, 1.0), entry(5208, 251, 1.0), entry(5211, 252, 1.0), entry(5281, 241, 1.0),
        entry(5216, 242, 1.0), entry(5217, 243, 1.0), entry(5222, 244, 1.0), entry(5286, 245, 1.0),
        entry(5237, 246, 1.0), entry(5238, 247, 1.0), entry(5284, 248, 1.0), entry(5282, 249, 1.0),
        entry(5246, 250, 1.0), entry(5291, 251, 1.0), entry(5258, 252, 1.0),
    ],
};
