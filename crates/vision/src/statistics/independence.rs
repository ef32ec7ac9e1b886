//! Which matches are independent evidence. A match that nearly repeats another fits whatever that one fits, and
//! matches that nearly share a point in one image all fit a model that is singular there. So of the matches
//! near one point, in either image, only one counts.

/// Points within this many thresholds are one feature: both can be within the threshold of one prediction.
pub(crate) const SAME_FEATURE: f64 = 2.0;
/// The most points of a bucket that are looked at, the latest first. It bounds the work on one point matched to many.
const CROWD: usize = 64;

/// For each match x₁, y₁, x₂, y₂, whether it counts: whether, in both images, it is `radius` or more from every
/// earlier match that does. So every match is near one that counts, and a dense field is thinned, not lost.
pub(crate) fn independent(matches: &[[f64; 4]], radius: f64) -> Vec<bool> {
    let [mut first, mut second] = [(); 2].map(|()| Grid::new(matches.len(), radius));
    let counts = |&[x, y, u, v]: &[f64; 4]| {
        let is_new = first.is_free([x, y]) && second.is_free([u, v]);
        if is_new {
            first.insert([x, y]);
            second.insert([u, v]);
        }
        is_new
    };
    matches.iter().map(counts).collect()
}

/// The matches that are not within `radius`, in both images, of an earlier one that is kept. Unlike [`independent`]
/// it keeps matches that share one point only, since any of those may be the true one.
pub(crate) fn unrepeated(matches: &[[f64; 4]], radius: f64) -> Vec<[f64; 4]> {
    let (mut grid, mut kept) =
        (Grid::new(matches.len(), radius), Vec::<[f64; 4]>::with_capacity(matches.len()));
    for &[x, y, u, v] in matches {
        let is_same =
            |index: usize| (kept[index][2] - u).powi(2) + (kept[index][3] - v).powi(2) < radius * radius;
        if !grid.any_near([x, y], is_same) {
            grid.insert([x, y]);
            kept.push([x, y, u, v]);
        }
    }
    kept
}

/// Points in a hash table of square cells, two radii wide.
struct Grid {
    radius: f64,
    /// The last point in each bucket.
    buckets: Vec<u32>,
    /// Each point, and the one before it in its bucket. An index past the end stands for none.
    points: Vec<([f64; 2], u32)>,
}

impl Grid {
    fn new(capacity: usize, radius: f64) -> Self {
        let buckets = vec![u32::MAX; (8 * capacity.max(1)).next_power_of_two()];
        Self { radius, buckets, points: Vec::with_capacity(capacity) }
    }

    fn cell(&self, coordinate: f64) -> u64 {
        (coordinate * (0.5 / self.radius)).floor() as i64 as u64
    }

    fn bucket(&self, i: u64, j: u64) -> usize {
        let hash = (i.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ j).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (hash >> (64 - self.buckets.len().ilog2())) as usize
    }

    fn is_free(&self, point: [f64; 2]) -> bool {
        !self.any_near(point, |_| true)
    }

    /// Whether a point within the radius has an index that `accept` takes.
    fn any_near(&self, [x, y]: [f64; 2], accept: impl Fn(usize) -> bool) -> bool {
        let (i, j) = (self.cell(x - self.radius), self.cell(y - self.radius));
        for (di, dj) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut next = self.buckets[self.bucket(i.wrapping_add(di), j.wrapping_add(dj))];
            for _ in 0..CROWD {
                let Some(&([u, v], before)) = self.points.get(next as usize) else { break };
                if (u - x).powi(2) + (v - y).powi(2) < self.radius * self.radius && accept(next as usize) {
                    return true;
                }
                next = before;
            }
        }
        false
    }

    fn insert(&mut self, point: [f64; 2]) {
        let bucket = self.bucket(self.cell(point[0]), self.cell(point[1]));
        let before = std::mem::replace(&mut self.buckets[bucket], self.points.len() as u32);
        self.points.push((point, before));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, seeded};

    #[test]
    fn agrees_with_comparing_every_pair() {
        let rng = &mut seeded(0);
        for radius in [1e-3, 0.05, 0.4, 10.0] {
            let matches: Vec<[f64; 4]> =
                (0..500).map(|_| [1.0, 1.0, 0.5, 3.0].map(|sd| sd * normal(rng))).collect();
            let counts = independent(&matches, radius);
            for (index, a) in matches.iter().enumerate() {
                let near =
                    |b: &[f64; 4]| [0, 2].iter().any(|&k| (a[k] - b[k]).hypot(a[k + 1] - b[k + 1]) < radius);
                assert_eq!(counts[index], !(0..index).any(|other| counts[other] && near(&matches[other])));
            }
        }
    }
}
