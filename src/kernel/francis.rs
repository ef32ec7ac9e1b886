//! All eigenvalues of a real matrix: balancing (Parlett and Reinsch 1969), Hessenberg form, and the
//! double-shift QR iteration of Francis (1961), with a bound on its steps.

use super::characteristic::hessenberg;
use super::number::{Complex, Number};

/// Sweeps allowed for each deflation; a few is the rule.
const MAX_SWEEPS: usize = 60;
/// After this many sweeps without progress, one uses an unrelated shift to break a cycle.
const STUCK: usize = 10;
const MAX_BALANCING_PASSES: usize = 12;
/// The entries of a row that are updated together.
const BLOCK: usize = 4;

/// Brings the norm of each row near that of its column, by powers of two so that nothing is rounded.
#[inline(always)]
fn balance(a: &mut [f64], n: usize) {
    for _ in 0..MAX_BALANCING_PASSES {
        let mut changed = false;
        for i in 0..n {
            let (mut column, mut row) = (0.0, 0.0);
            for j in 0..n {
                if j != i {
                    column += a[j * n + i].abs();
                    row += a[i * n + j].abs();
                }
            }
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
fn pair(a: f64, b: f64, c: f64, d: f64) -> [Complex; 2] {
    let half = 0.5 * (a - d);
    let discriminant = half * half + b * c;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        return [Complex { re: d + half, im: root }, Complex { re: d + half, im: -root }];
    }
    let far = half + root.copysign(half);
    [Complex::lift(d + far), Complex::lift(if far == 0.0 { d } else { d - b * c / far })]
}

/// One sweep over rows and columns `low..end`, with the two shifts that have this sum and product about the
/// block's first diagonal entry.
#[inline(always)]
fn sweep(h: &mut [f64], n: usize, low: usize, end: usize, sum: f64, product: f64) {
    let (first, below) = (h[low * n + low], h[(low + 1) * n + low]);
    let mut bulge = [
        product / below + h[low * n + low + 1],
        h[(low + 1) * n + low + 1] - first - sum,
        h[(low + 2) * n + low + 1],
    ];
    for k in low..end - 1 {
        let three = k + 2 < end;
        if k > low {
            bulge =
                [h[k * n + k - 1], h[(k + 1) * n + k - 1], if three { h[(k + 2) * n + k - 1] } else { 0.0 }];
        }
        let [x, y, z] = bulge;
        let norm = (x * x + y * y + z * z).sqrt().copysign(x);
        if norm == 0.0 {
            continue;
        }
        // The reflector I − (t0, t1, t2)·(1, v1, v2)ᵀ takes the bulge to (−norm, 0, 0).
        let (by_norm, by_lead) = (1.0 / norm, 1.0 / (x + norm));
        let (t0, t1, t2, v1, v2) = ((x + norm) * by_norm, y * by_norm, z * by_norm, y * by_lead, z * by_lead);
        let (top, rest) = h[k * n..].split_at_mut(n);
        let (middle, bottom) = rest.split_at_mut(n);
        if three {
            // Whole blocks are faster than the exact range, and the entries before it are zeros or are set below.
            let start = end.saturating_sub((end - k).next_multiple_of(BLOCK));
            let [a, b, c] = [top, middle, bottom].map(|row| row[start..end].as_rchunks_mut::<BLOCK>());
            for ((a, b), c) in a.1.iter_mut().zip(b.1).zip(c.1) {
                let (old_a, old_b, old_c) = (*a, *b, *c);
                let along: [f64; BLOCK] = std::array::from_fn(|i| old_a[i] + v1 * old_b[i] + v2 * old_c[i]);
                *a = std::array::from_fn(|i| old_a[i] - along[i] * t0);
                *b = std::array::from_fn(|i| old_b[i] - along[i] * t1);
                *c = std::array::from_fn(|i| old_c[i] - along[i] * t2);
            }
            for ((a, b), c) in a.0.iter_mut().zip(b.0).zip(c.0) {
                let along = *a + v1 * *b + v2 * *c;
                (*a, *b, *c) = (*a - along * t0, *b - along * t1, *c - along * t2);
            }
            // The rows that make the next bulge go first, so that its square root and divisions overlap the others.
            for row in h[low * n..end.min(k + 4) * n].chunks_exact_mut(n).rev() {
                let row = &mut row[k..k + 3];
                let along = row[0] * t0 + row[1] * t1 + row[2] * t2;
                (row[0], row[1], row[2]) = (row[0] - along, row[1] - along * v1, row[2] - along * v2);
            }
        } else {
            for (a, b) in top[k..end].iter_mut().zip(&mut middle[k..end]) {
                let along = *a + v1 * *b;
                (*a, *b) = (*a - along * t0, *b - along * t1);
            }
            for row in h[low * n..end * n].chunks_exact_mut(n) {
                let along = row[k] * t0 + row[k + 1] * t1;
                (row[k], row[k + 1]) = (row[k] - along, row[k + 1] - along * v1);
            }
        }
        if k > low {
            h[k * n + k - 1] = -norm;
            h[(k + 1) * n + k - 1] = 0.0;
            if three {
                h[(k + 2) * n + k - 1] = 0.0;
            }
        }
    }
}

/// Balances the leading n×n matrix and brings it to Hessenberg form. Any further rows follow the change of basis.
#[inline(always)]
pub fn condense(matrix: &mut [f64], n: usize, work: &mut [f64]) {
    balance(matrix, n);
    hessenberg(matrix, n, 0, work);
}

/// Writes the eigenvalues of the Hessenberg matrix `h`, which is destroyed. Those that do not converge are NaN.
#[inline(always)]
pub fn eigenvalues(h: &mut [f64], values: &mut [Complex]) {
    let n = values.len();
    values.fill(Complex::lift(f64::NAN));
    if !h.iter().all(|entry| entry.is_finite()) {
        return;
    }

    let (mut end, mut sweeps) = (n, 0);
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
            sweep(h, n, low, end, 2.0 * centre, centre * centre + 0.4375 * size * size);
        } else {
            sweep(h, n, low, end, (a - origin) + (d - origin), (a - origin) * (d - origin) - b * c);
        }
    }
}
