//! All eigenvalues of a real matrix: balancing (Parlett and Reinsch 1969), Hessenberg form, and the
//! double-shift QR iteration of Francis (1961), with a bound on its steps.

use super::characteristic::hessenberg;
use super::eliminate::{BLOCK, block_start, end_block};
use super::lane::Lane;
use super::number::{Complex, Number};

/// Sweeps allowed for each deflation; a few is the rule.
pub const MAX_SWEEPS: usize = 60;
/// After this many sweeps without progress, one uses an unrelated shift to break a cycle.
pub const STUCK: usize = 10;
const MAX_BALANCING_PASSES: usize = 12;

/// The sum of the sizes of `count` entries that are `stride` apart, in four running sums.
#[inline(always)]
fn norm(entries: &[f64], stride: usize, count: usize) -> f64 {
    let mut sums = [0.0; 4];
    for block in 0..count / 4 {
        (0..4).for_each(|k| sums[k] += entries[(4 * block + k) * stride].abs());
    }
    (count / 4 * 4..count).for_each(|k| sums[0] += entries[k * stride].abs());
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// Brings the norm of each row near that of its column, by powers of two so that nothing is rounded.
#[inline(always)]
fn balance(a: &mut [f64], n: usize) {
    for _ in 0..MAX_BALANCING_PASSES {
        let mut changed = false;
        for i in 0..n {
            let diagonal = std::mem::take(&mut a[i * n + i]);
            let (column, row) = (norm(&a[i..], n, n), norm(&a[i * n..], 1, n));
            a[i * n + i] = diagonal;
            let ratio = row / column;
            if !ratio.is_normal() {
                continue;
            }
            // The power of two nearest the square root of the ratio.
            let factor = f64::from_bits((((ratio.to_bits() >> 52) + 1024) / 2) << 52);
            if column * factor + row / factor < 0.9 * (column + row) {
                changed = true;
                let inverse = 1.0 / factor;
                a[i * n..][..n].iter_mut().for_each(|entry| *entry *= inverse);
                a.chunks_exact_mut(n).for_each(|row| row[i] *= factor);
            }
        }
        if !changed {
            break;
        }
    }
}

/// The eigenvalues of the matrix \[a, b; c, d\].
pub fn pair(a: f64, b: f64, c: f64, d: f64) -> [Complex; 2] {
    let half = 0.5 * (a - d);
    let discriminant = half * half + b * c;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        return [Complex { re: d + half, im: root }, Complex { re: d + half, im: -root }];
    }
    let far = half + root.copysign(half);
    [Complex::lift(d + far), Complex::lift(if far == 0.0 { d } else { d - b * c / far })]
}

/// The reflector I − t·vᵀ with v₀ = 1, and the multiple of the first axis that it makes of a vector.
#[derive(Clone, Copy)]
struct Reflector {
    t: [f64; 3],
    v: [f64; 3],
    image: f64,
}

impl Reflector {
    #[inline(always)]
    fn new([x, y, z]: [f64; 3]) -> Self {
        let norm = (x * x + y * y + z * z).sqrt().copysign(x);
        let (by_norm, by_lead) = if norm == 0.0 { (0.0, 0.0) } else { (1.0 / norm, 1.0 / (x + norm)) };
        Self {
            t: [(x + norm) * by_norm, y * by_norm, z * by_norm],
            v: [1.0, y * by_lead, z * by_lead],
            image: -norm,
        }
    }

    #[inline(always)]
    fn apply(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let along = a + self.v[1] * b + self.v[2] * c;
        [a - along * self.t[0], b - along * self.t[1], c - along * self.t[2]]
    }

    /// Reflects the first three entries.
    #[inline(always)]
    fn on_row(&self, row: &mut [f64]) {
        let row = &mut row[..3];
        [row[0], row[1], row[2]] = self.apply([row[0], row[1], row[2]]);
    }

    /// Reflects each column of three rows.
    #[inline(always)]
    fn on_columns(&self, rows: [&mut [f64]; 3]) {
        let ([t0, t1, t2], [_, v1, v2]) = (self.t, self.v);
        let [a, b, c] = rows.map(|row| row.as_rchunks_mut::<BLOCK>());
        for ((a, b), c) in a.0.iter_mut().zip(b.0).zip(c.0) {
            [*a, *b, *c] = self.apply([*a, *b, *c]);
        }
        for ((a, b), c) in a.1.iter_mut().zip(b.1).zip(c.1) {
            end_block();
            let (mut new_a, mut new_b, mut new_c) = (*a, *b, *c);
            for i in 0..BLOCK {
                let along = new_a[i] + v1 * new_b[i] + v2 * new_c[i];
                new_a[i] -= along * t0;
                new_b[i] -= along * t1;
                new_c[i] -= along * t2;
            }
            (*a, *b, *c) = (new_a, new_b, new_c);
        }
    }

    /// Reflects each row of the columns from `k` on, and then does so with `next` one column further.
    #[inline(always)]
    fn on_rows_with<L: Lane>(&self, next: &Self, rows: &mut [f64], n: usize, k: usize) {
        let [t, v] = [self.t, self.v].map(|[a, b, c]| [a, b, c, 0.0]);
        let [s, w] = [next.t, next.v].map(|[a, b, c]| [0.0, a, b, c]);
        let (overlap, mut q) = (v[1] * s[1] + v[2] * s[2], [[0.0; 4]; 4]);
        for i in 0..4 {
            for j in 0..4 {
                q[i][j] = f64::from(u8::from(i == j)) - t[i] * v[j] - (s[i] - t[i] * overlap) * w[j];
            }
        }
        for row in rows.chunks_exact_mut(n) {
            let row = &mut row[k..k + 4];
            let old = [L::splat(row[0]), L::splat(row[1]), L::splat(row[2]), L::splat(row[3])];
            for j in (0..4).step_by(L::WIDTH) {
                let first = old[0] * L::load(&q[0][j..]) + old[1] * L::load(&q[1][j..]);
                (first + (old[2] * L::load(&q[2][j..]) + old[3] * L::load(&q[3][j..]))).store(&mut row[j..]);
            }
        }
    }
}

/// Moves the bulge past row `k`. The caller reflects the rows above it, and unless `whole` that one too. Returns the
/// reflector that `next` held, and puts the following one there.
#[inline(always)]
fn chase(h: &mut [f64], n: usize, [low, k, end]: [usize; 3], whole: bool, next: &mut Reflector) -> Reflector {
    let reflector = *next;
    let (top, rest) = h[k * n..].split_at_mut(n);
    let (middle, rest) = rest.split_at_mut(n);
    let (bottom, rest) = rest.split_at_mut(n);
    let (top, middle, bottom) = (&mut top[..end], &mut middle[..end], &mut bottom[..end]);
    // The corner with the next bulge goes first, so that its square root and divisions overlap the other updates.
    let a = reflector.apply([top[k], middle[k], bottom[k]]);
    let b = reflector.apply([top[k + 1], middle[k + 1], bottom[k + 1]]);
    let c = reflector.apply([top[k + 2], middle[k + 2], bottom[k + 2]]);
    let (second, third) = (reflector.apply([a[1], b[1], c[1]]), reflector.apply([a[2], b[2], c[2]]));
    let mut under = 0.0;
    if k + 3 < end {
        let last = rest[k + 2];
        let along = last * reflector.v[2];
        under = -along * reflector.t[0];
        rest[k..k + 3].copy_from_slice(&[under, -along * reflector.t[1], last - along * reflector.t[2]]);
    }
    *next = Reflector::new([second[0], third[0], under]);

    // The entries before column k are zeros or are set next.
    let start = block_start(k, end);
    reflector.on_columns([&mut top[start..], &mut middle[start..], &mut bottom[start..]]);
    if k > low {
        (top[k - 1], middle[k - 1], bottom[k - 1]) = (reflector.image, 0.0, 0.0);
    }
    if whole {
        top[k..k + 3].copy_from_slice(&reflector.apply([a[0], b[0], c[0]]));
    }
    middle[k..k + 3].copy_from_slice(&second);
    bottom[k..k + 3].copy_from_slice(&third);
    reflector
}

/// One sweep over rows and columns `low..end`, with the two shifts that have this sum and product about the
/// block's first diagonal entry.
#[inline(always)]
fn sweep<L: Lane>(h: &mut [f64], n: usize, low: usize, end: usize, sum: f64, product: f64) {
    let (first, below) = (h[low * n + low], h[(low + 1) * n + low]);
    let mut next = Reflector::new([
        product / below + h[low * n + low + 1],
        h[(low + 1) * n + low + 1] - first - sum,
        h[(low + 2) * n + low + 1],
    ]);
    // The rows above the bulge take the reflectors two at a time.
    let mut k = low;
    while k + 3 < end {
        let first = chase(h, n, [low, k, end], false, &mut next);
        let second = chase(h, n, [low, k + 1, end], true, &mut next);
        first.on_rows_with::<L>(&second, &mut h[low * n..(k + 1) * n], n, k);
        k += 2;
    }
    if k + 2 < end {
        let reflector = chase(h, n, [low, k, end], true, &mut next);
        (low..k).for_each(|i| reflector.on_row(&mut h[i * n + k..]));
    }
    let k = end - 2;
    let (top, bottom) = h[k * n..].split_at_mut(n);
    (top[k - 1], bottom[k - 1]) = (next.image, 0.0);
    for j in k..end {
        [top[j], bottom[j], _] = next.apply([top[j], bottom[j], 0.0]);
    }
    for i in low..end {
        [h[i * n + k], h[i * n + k + 1], _] = next.apply([h[i * n + k], h[i * n + k + 1], 0.0]);
    }
}

/// Balances the leading n×n matrix and brings it to Hessenberg form. Any further rows follow the change of basis.
#[inline(always)]
pub fn condense(matrix: &mut [f64], n: usize, work: &mut [f64]) {
    balance(matrix, n);
    hessenberg(matrix, n, 0, work);
}

/// Writes the eigenvalues of the Hessenberg matrix that opens `h`, all of which is overwritten. Those that do not
/// converge are NaN. Lanes of at most a block hold parts of rows here.
#[inline(always)]
pub fn eigenvalues<L: Lane>(h: &mut [f64], values: &mut [Complex]) {
    let (mut end, mut sweeps) = (values.len(), 0);
    values.fill(Complex::lift(f64::NAN));
    if !h[..end * end].iter().all(|entry| entry.is_finite()) {
        return;
    }
    // Rows of odd length keep the entries of a column from competing for one place in the cache.
    let n = if h.len() >= end * (end | 1) { end | 1 } else { end };
    (1..end).rev().for_each(|row| h.copy_within(row * end..(row + 1) * end, row * n));

    while end > 0 && sweeps < MAX_SWEEPS {
        let mut low = end - 1;
        while low > 0 {
            let mut scale = h[(low - 1) * n + low - 1].abs() + h[low * n + low].abs();
            if scale == 0.0 || sweeps > 2 * STUCK {
                scale += h[(low - 1) * n + low].abs();
            }
            if h[low * n + low - 1].abs() <= f64::EPSILON * scale {
                h[low * n + low - 1] = 0.0;
                break;
            }
            low -= 1;
        }
        let last = end - 1;
        if low == last {
            values[last] = Complex::lift(h[last * n + last]);
            (end, sweeps) = (low, 0);
            continue;
        }
        let (a, b, c, d) = (
            h[(last - 1) * n + last - 1],
            h[(last - 1) * n + last],
            h[last * n + last - 1],
            h[last * n + last],
        );
        if low + 1 == last {
            values[low..end].copy_from_slice(&pair(a, b, c, d));
            (end, sweeps) = (low, 0);
            continue;
        }
        sweeps += 1;
        let origin = h[low * n + low];
        if sweeps % STUCK == 0 {
            let size = c.abs() + h[(last - 1) * n + last - 2].abs();
            let centre = d + 0.75 * size - origin;
            sweep::<L>(h, n, low, end, 2.0 * centre, centre * centre + 0.4375 * size * size);
        } else {
            sweep::<L>(h, n, low, end, (a - origin) + (d - origin), (a - origin) * (d - origin) - b * c);
        }
    }
}
