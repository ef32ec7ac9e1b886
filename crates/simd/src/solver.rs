//! The safe entry points around the printed functions of a solver: its memory, its instructions and its lists of roots.

use std::marker::PhantomData;
use std::mem::{MaybeUninit, size_of};

use super::dispatch::{InstructionSet, Task, dispatch, dispatch_narrow};
use super::lane::{Lane, MAX_WIDTH};

/// A complex number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Complex {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

/// Up to `M` roots of `U` numbers each. It dereferences to a slice of them.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub struct Roots<T, const U: usize, const M: usize> {
    values: [[T; U]; M],
    residuals: [f64; M],
    len: usize,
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

/// A unit of working memory, aligned for any lanes.
#[repr(align(64))]
pub struct Block(pub [f64; MAX_WIDTH]);

/// Calls `body` with `BLOCKS` blocks on the stack. It must write each number before it reads it.
#[inline(never)]
pub fn on_stack<const BLOCKS: usize>(body: &mut dyn FnMut(*mut f64)) {
    body(MaybeUninit::<[Block; BLOCKS]>::uninit().as_mut_ptr().cast());
}

/// The same on the heap.
pub fn on_heap<const BLOCKS: usize>(body: &mut dyn FnMut(*mut f64)) {
    body(Vec::<Block>::with_capacity(BLOCKS).as_mut_ptr().cast());
}

/// What a printed function reads and writes for `count` instances. The rows and the residuals of consecutive
/// instances are `stride` numbers apart.
#[derive(Clone, Copy)]
pub struct Group {
    pub params: *mut f64,
    pub count: isize,
    pub rows: *mut f64,
    pub residuals: *mut f64,
    pub stride: isize,
    pub counts: *mut f64,
    pub work: *mut f64,
}

/// A printed function that solves instances of `P` parameters, with up to `M` rows of `U` numbers of type `T` each.
///
/// # Safety
/// `T` consists of `f64`s. `solve` keeps within those sizes and the memory that `provide` gives, and writes each count.
pub unsafe trait Solver<T, const P: usize, const U: usize, const M: usize> {
    /// The most lanes that its memory has room for: 1, 4 or 8.
    const LANES: usize;
    /// Whether each lane takes an instance. If not, `count` must be 1.
    const GROUPS: bool;

    fn provide(body: &mut dyn FnMut(*mut f64));

    /// # Safety
    /// The group must be as described there, with at most a lane of instances.
    unsafe fn solve<L: Lane>(group: Group);
}

struct Batch<'a, S, T, const P: usize, const U: usize, const M: usize> {
    params: &'a [[f64; P]],
    roots: &'a mut [Roots<T, U, M>],
    work: *mut f64,
    solver: PhantomData<S>,
}

impl<S: Solver<T, P, U, M>, T, const P: usize, const U: usize, const M: usize> Task
    for Batch<'_, S, T, P, U, M>
{
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        let (size, mut counts) = (if S::GROUPS { L::WIDTH } else { 1 }, [0.0; MAX_WIDTH]);
        for (params, roots) in self.params.chunks(size).zip(self.roots.chunks_mut(size)) {
            let rows = roots.as_mut_ptr().cast::<f64>();
            let group = Group {
                params: params.as_ptr().cast_mut().cast(),
                count: params.len() as isize,
                rows,
                residuals: rows.wrapping_add(size_of::<[[T; U]; M]>() / 8),
                stride: (size_of::<Roots<T, U, M>>() / 8) as isize,
                counts: counts.as_mut_ptr(),
                work: self.work,
            };
            // SAFETY: `Roots` has the layout of C, and the two slices are of one length.
            unsafe { S::solve::<L>(group) };
            for (roots, &count) in roots.iter_mut().zip(&counts) {
                roots.len = count as usize;
            }
        }
    }
}

/// Writes the roots of `params[i]` to `roots[i]`.
pub fn solve<S: Solver<T, P, U, M>, T, const P: usize, const U: usize, const M: usize>(
    set: InstructionSet,
    params: &[[f64; P]],
    roots: &mut [Roots<T, U, M>],
) {
    assert_eq!(params.len(), roots.len(), "each instance needs one list of roots");
    S::provide(&mut |work| {
        let batch = Batch { params, roots: &mut *roots, work, solver: PhantomData::<S> };
        if const { S::LANES == 1 } {
            batch.run::<f64>();
        } else if const { S::LANES < MAX_WIDTH } {
            dispatch_narrow(set, batch);
        } else {
            dispatch(set, batch);
        }
    });
}
