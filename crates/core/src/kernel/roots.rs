//! Fixed-capacity lists of roots, for one instance and for a lane of them.

use super::careful::Found;
use super::fast::Slots;
use super::lane::{Lane, MAX_WIDTH, Mask};
use super::number::Complex;

/// Up to `M` roots in `U` unknowns. It dereferences to a slice of them.
#[derive(Clone, Copy, Debug)]
pub struct Roots<T, const U: usize, const M: usize> {
    len: usize,
    values: [[T; U]; M],
    residuals: [f64; M],
}

impl<T: Copy + Default, const U: usize, const M: usize> Default for Roots<T, U, M> {
    fn default() -> Self {
        Self { len: 0, values: [[T::default(); U]; M], residuals: [0.0; M] }
    }
}

impl<T, const U: usize, const M: usize> std::ops::Deref for Roots<T, U, M> {
    type Target = [[T; U]];
    fn deref(&self) -> &[[T; U]] {
        &self.values[..self.len]
    }
}

impl<T, const U: usize, const M: usize> Roots<T, U, M> {
    /// The residual of each root: the largest, over the equations, of |f(x)| over the size of its terms.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals[..self.len]
    }
}

impl<const U: usize, const M: usize> Roots<f64, U, M> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn slots<'a>(&'a mut self, valid: &'a mut [bool; M]) -> Slots<'a, f64> {
        Slots { values: self.values.as_flattened_mut(), residuals: &mut self.residuals, valid }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn with_len(self, len: usize) -> Self {
        Self { len, ..self }
    }
}

impl<T, const U: usize, const M: usize> IntoIterator for Roots<T, U, M> {
    type Item = [T; U];
    type IntoIter = std::iter::Take<std::array::IntoIter<[T; U], M>>;
    fn into_iter(self) -> Self::IntoIter {
        IntoIterator::into_iter(self.values).take(self.len)
    }
}

impl<'a, T, const U: usize, const M: usize> IntoIterator for &'a Roots<T, U, M> {
    type Item = &'a [T; U];
    type IntoIter = std::slice::Iter<'a, [T; U]>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The roots that `solve` finds.
pub fn collect<const U: usize, const M: usize>(solve: impl FnOnce(&mut Found)) -> Roots<Complex, U, M> {
    let mut roots = Roots::default();
    let mut found = Found::new(roots.values.as_flattened_mut(), &mut roots.residuals);
    solve(&mut found);
    roots.len = found.len;
    roots
}

pub fn real_parts<const U: usize, const M: usize>(roots: &Roots<Complex, U, M>) -> Roots<f64, U, M> {
    Roots {
        len: roots.len,
        values: roots.values.map(|root| root.map(|value| value.re)),
        residuals: roots.residuals,
    }
}

/// The real roots of a lane of instances. Slot j < `len` holds one for the instances in `valid[j]`.
pub struct LaneRoots<L: Lane, const U: usize, const M: usize> {
    pub len: usize,
    pub values: [[L; U]; M],
    pub residuals: [L; M],
    pub valid: [L::Mask; M],
}

/// `lane` with one instance replaced.
#[inline(always)]
fn replaced<L: Lane>(lane: L, instance: usize, value: f64) -> L {
    let mut values = lane.to_array();
    values[instance] = value;
    L::load(&values)
}

impl<L: Lane, const U: usize, const M: usize> LaneRoots<L, U, M> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { len: 0, values: [[L::zero(); U]; M], residuals: [L::zero(); M], valid: [L::mask(false); M] }
    }

    #[inline(always)]
    pub fn slots(&mut self) -> Slots<'_, L> {
        Slots {
            values: self.values.as_flattened_mut(),
            residuals: &mut self.residuals,
            valid: &mut self.valid,
        }
    }

    /// Solves the `doubtful` instances one at a time, in place of what the slots hold for them.
    #[inline(always)]
    pub fn redo<const P: usize>(
        &mut self,
        doubtful: L::Mask,
        params: &[L; P],
        solve: fn(&[f64; P]) -> Roots<f64, U, M>,
    ) {
        if !doubtful.any() {
            return;
        }
        for slot in 0..M {
            self.valid[slot] = self.valid[slot] & !doubtful & L::mask(slot < self.len);
        }
        for instance in 0..L::WIDTH {
            if !doubtful.has(instance) {
                continue;
            }
            let mut own = [0.0; P];
            for (own, param) in own.iter_mut().zip(params) {
                *own = param.to_array()[instance];
            }
            let roots = solve(&own);
            self.len = self.len.max(roots.len);
            for slot in 0..roots.len {
                for i in 0..U {
                    self.values[slot][i] = replaced(self.values[slot][i], instance, roots.values[slot][i]);
                }
                self.residuals[slot] = replaced(self.residuals[slot], instance, roots.residuals[slot]);
                self.valid[slot] = self.valid[slot] | replaced(L::zero(), instance, 1.0).eq(L::one());
            }
        }
    }

    /// Deals the roots out to as many instances as `lists` has.
    #[inline(always)]
    pub fn deal(&self, lists: &mut [Roots<f64, U, M>]) {
        for list in lists.iter_mut() {
            list.len = 0;
        }
        for slot in 0..self.len {
            let (mut values, residuals) = ([[0.0; MAX_WIDTH]; U], self.residuals[slot].to_array());
            for i in 0..U {
                values[i] = self.values[slot][i].to_array();
            }
            // Every list is written and only the valid ones grow, which spares a branch.
            for (instance, list) in lists.iter_mut().enumerate() {
                for i in 0..U {
                    list.values[list.len][i] = values[i][instance];
                }
                list.residuals[list.len] = residuals[instance];
                list.len += usize::from(self.valid[slot].has(instance));
            }
        }
    }
}

/// Up to a lane's width of instances as lanes. The first instance fills any places left over.
#[inline(always)]
pub fn gather<L: Lane, const P: usize>(instances: &[[f64; P]]) -> [L; P] {
    let mut values = [[0.0; MAX_WIDTH]; P];
    for place in 0..L::WIDTH {
        for (values, &value) in values.iter_mut().zip(instances.get(place).unwrap_or(&instances[0])) {
            values[place] = value;
        }
    }
    let mut lanes = [L::zero(); P];
    for (lane, values) in lanes.iter_mut().zip(&values) {
        *lane = L::load(values);
    }
    lanes
}
