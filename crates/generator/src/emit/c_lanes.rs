//! The operations on lanes in C: for one lane, for AVX2 and for NEON. A header has those that its code uses.

use itertools::Itertools;

/// Those that differ between instructions: the name, the result, the parameters, and the expression for each.
/// `V` is the type of the lanes and `M` that of their masks.
#[rustfmt::skip]
const SPECIFIC: [(&str, &str, &str, [&str; 3]); 13] = [
    ("splat", "V", "double a", ["a", "_mm256_set1_pd(a)", "vdupq_n_f64(a)"]),
    ("abs", "V", "V a", ["fabs(a)", "_mm256_andnot_pd(_mm256_set1_pd(-0.0), a)", "vabsq_f64(a)"]),
    ("sqrt", "V", "V a", ["sqrt(a)", "_mm256_sqrt_pd(a)", "vsqrtq_f64(a)"]),
    ("larger", "V", "V a, V b", ["a > b ? a : b", "_mm256_max_pd(a, b)", "vbslq_f64(vcgtq_f64(a, b), a, b)"]),
    ("smaller", "V", "V a, V b", ["a < b ? a : b", "_mm256_min_pd(a, b)", "vbslq_f64(vcltq_f64(a, b), a, b)"]),
    ("pick", "V", "M m, V a, V b", ["m ? a : b", "_mm256_blendv_pd(b, a, (__m256d)m)", "vbslq_f64((uint64x2_t)m, a, b)"]),
    ("fma", "V", "V a, V b, V c", ["a * b + c", "_mm256_fmadd_pd(a, b, c)", "vfmaq_f64(c, a, b)"]),
    ("fms", "V", "V a, V b, V c", ["a * b - c", "_mm256_fmsub_pd(a, b, c)", "vfmaq_f64(-c, a, b)"]),
    ("fnma", "V", "V a, V b, V c", ["c - a * b", "_mm256_fnmadd_pd(a, b, c)", "vfmsq_f64(c, a, b)"]),
    ("bits", "int", "M m", ["m", "_mm256_movemask_pd((__m256d)m)", "(int)((m[0] & 1) | (m[1] & 2))"]),
    ("permute", "V", "V a, V b", [
        "(void)b, a",
        // Place i has the 32-bit halves 2i and 2i + 1, which this sum leaves in the low bits of each half.
        "(__m256d)_mm256_permutevar8x32_ps((__m256)a, (__m256i)(b * 8589934594.0 + 4503603922337792.0))",
        "vbslq_f64(vceqzq_f64(b), vdupq_laneq_f64(a, 0), vdupq_laneq_f64(a, 1))",
    ]),
    ("compress", "V", "V a, M m", [
        "(void)m, a",
        "(__m256d)_mm256_permutevar8x32_ps((__m256)a, _mm256_srlv_epi32(_mm256_set1_epi32(solver_packed[_mm256_movemask_pd((__m256d)m)]), _mm256_set_epi32(28, 24, 20, 16, 12, 8, 4, 0)))",
        "m[0] ? (float64x2_t)a : vdupq_laneq_f64(a, 1)",
    ]),
    ("gather", "V", "const double *p, ptrdiff_t s, ptrdiff_t n", [
        "(void)s, (void)n, p[0]",
        "_mm256_set_pd(p[s * (n - 1)], p[s * (n > 2 ? 2 : n - 1)], p[s * (n > 1)], p[0])",
        "vsetq_lane_f64(p[s * (n - 1)], vdupq_n_f64(p[0]), 1)",
    ]),
];

/// Those that are the same for all, in the terms of the macro that holds the code.
#[rustfmt::skip]
const GENERAL: [(&str, &str); 12] = [
    ("read", "V L##_read(const double *p) { V a; memcpy(&a, p, sizeof a); return a; }"),
    ("write", "void L##_write(double *p, V a) { memcpy(p, &a, sizeof a); }"),
    ("first", "double L##_first(V a) { double x; memcpy(&x, &a, sizeof x); return x; }"),
    ("places", "V L##_places(void) { const double p[] = {0, 1, 2, 3}; V a; memcpy(&a, p, sizeof a); return a; }"),
    ("count", "ptrdiff_t L##_count(M m) { return (ptrdiff_t)(0x4332322132212110 >> 4 * L##_bits(m) & 7); }"),
    ("total", "V L##_total(V a) { double x[4] = {0}; memcpy(x, &a, sizeof a); return L##_splat(W == 1 ? x[0] : W == 2 ? x[0] + x[1] : (x[0] + x[2]) + (x[1] + x[3])); }"),
    ("cos", "V L##_cos(V a) { double x[W]; memcpy(x, &a, sizeof a); for (int k = 0; k < W; k++) x[k] = cos(x[k]); memcpy(&a, x, sizeof a); return a; }"),
    ("sin", "V L##_sin(V a) { double x[W]; memcpy(x, &a, sizeof a); for (int k = 0; k < W; k++) x[k] = sin(x[k]); memcpy(&a, x, sizeof a); return a; }"),
    ("exp", "V L##_exp(V a) { double x[W]; memcpy(x, &a, sizeof a); for (int k = 0; k < W; k++) x[k] = exp(x[k]); memcpy(&a, x, sizeof a); return a; }"),
    ("log", "V L##_log(V a) { double x[W]; memcpy(x, &a, sizeof a); for (int k = 0; k < W; k++) x[k] = log(x[k]); memcpy(&a, x, sizeof a); return a; }"),
    ("atan2", "V L##_atan2(V a, V b) { double y[W], x[W]; memcpy(y, &a, sizeof a); memcpy(x, &b, sizeof b); for (int k = 0; k < W; k++) y[k] = atan2(y[k], x[k]); memcpy(&a, y, sizeof a); return a; }"),
    ("last", "ptrdiff_t L##_last(ptrdiff_t a, ptrdiff_t b, int larger) { return (a > b) == larger ? a : b; }"),
];

fn uses(code: &str, name: &str) -> bool {
    code.contains(&format!("L##_{name}("))
}

/// The general operations that `code` uses, as lines of its macro.
pub(super) fn general(code: &str) -> String {
    GENERAL
        .iter()
        .filter(|(name, _)| uses(code, name))
        .map(|(_, definition)| format!("SOLVER_INLINE T {definition}\n"))
        .collect()
}

/// The types and the specific operations that `code` uses: with one lane, and with several if `is_wide`.
pub(super) fn specific(code: &str, is_wide: bool) -> String {
    let flavour = |index: usize| {
        let (lanes, target) = if index == 0 { ("one", "") } else { ("wide", "SOLVER_TARGET ") };
        let [lane, mask] = if index == 0 { ["double", "int"] } else { ["solver_lanes", "solver_mask"] };
        let typed = |text: &str| text.replace('V', lane).replace('M', mask);
        let used = SPECIFIC.iter().filter(|operation| uses(code, operation.0));
        used.map(|(name, result, parameters, bodies)| {
            format!(
                "SOLVER_INLINE {target}{} solver_{lanes}_{name}({}) {{ return {}; }}\n",
                typed(result),
                typed(parameters),
                bodies[index]
            )
        })
        .join("")
    };
    if !is_wide {
        return flavour(0);
    }
    // For each mask of four, the halves of its places in order, in four bits each.
    let halves = |mask: u32| {
        (0..8).filter(|half| mask >> (half / 2) & 1 == 1).rev().fold(0_u32, |packed, half| packed << 4 | half)
    };
    let packed = (0..16)
        .map(|mask| {
            format!("{:#x}", halves(mask) | 0x1010_1010_u32.checked_shl(8 * mask.count_ones()).unwrap_or(0))
        })
        .join(", ");
    let packed = if uses(code, "compress") {
        format!("static const int solver_packed[] = {{{packed}}};\n")
    } else {
        String::new()
    };
    let opening = super::with_lf(include_str!("templates/lanes.h.in"));
    flavour(0) + &opening.replace("$AVX2\n", &(packed + &flavour(1))).replace("$NEON\n", &flavour(2))
}
