//! Safe forms of the routines that other parts of the library use on matrices of their own. All are by rows.

use eliminant_simd::{InstructionSet, Lane, Task, dispatch_narrow};

use crate::generated as routine;

/// Rows that are padded as the routines need: with zeros to whole lanes, and by two more rows.
struct Padded {
    entries: Vec<f64>,
    stride: usize,
}

impl Padded {
    fn new(entries: &[f64], width: usize) -> Self {
        let (rows, stride) = (entries.len() / width.max(1), stride(width + 1));
        let mut padded = vec![0.0; (rows + 2) * stride];
        for (row, given) in padded.chunks_exact_mut(stride).zip(entries.chunks_exact(width.max(1))) {
            row[..width].copy_from_slice(given);
        }
        Self { entries: padded, stride }
    }

    fn copy_to(&self, entries: &mut [f64], width: usize) {
        for (row, own) in entries.chunks_exact_mut(width.max(1)).zip(self.entries.chunks_exact(self.stride)) {
            row.copy_from_slice(&own[..width]);
        }
    }

    fn parts(&mut self) -> (*mut f64, isize) {
        (self.entries.as_mut_ptr(), self.stride as isize)
    }
}

/// The stride of rows that hold `width` entries. An odd number of cache lines keeps the entries of a column from
/// competing for one place in the cache.
pub fn stride(width: usize) -> usize {
    8 * (width.div_ceil(8) | 1)
}

/// Makes the first `columns` columns unit upper triangular, by Gaussian elimination with partial pivoting. Anything
/// may stand in place of the ones and the zeros.
pub fn forward_elimination(matrix: &mut [f64], width: usize, columns: usize) {
    let (rows, mut padded) = (matrix.len() / width.max(1), Padded::new(matrix, width));
    assert!(columns <= rows.min(width));
    let ((entries, stride), lead) = (padded.parts(), columns as isize);
    // SAFETY: the matrix has that shape.
    unsafe { routine::reduce::<f64>(entries, stride, rows as isize, width as isize, lead, lead, &mut 1.0) };
    padded.copy_to(matrix, width);
}

/// The real and imaginary parts of the eigenvalues of A − θB, by QZ. Infinite ones are NaN or huge.
pub fn generalised_eigenvalues(a: &[f64], b: &[f64], order: usize) -> Vec<[f64; 2]> {
    assert!(a.len() == order * order && b.len() == order * order);
    let (mut a, mut b, [mut re, mut im]) =
        (Padded::new(a, order), Padded::new(b, order), [0; 2].map(|_| vec![0.0; order]));
    let ((a, stride), (b, _)) = (a.parts(), b.parts());
    // SAFETY: all have that order.
    unsafe {
        routine::pencil_eigenvalues::<f64>(
            a,
            stride,
            b,
            stride,
            order as isize,
            re.as_mut_ptr(),
            im.as_mut_ptr(),
        )
    };
    re.into_iter().zip(im).map(Into::into).collect()
}

struct Eigenvalues<'a>(&'a mut [f64], usize);

impl Task for Eigenvalues<'_> {
    type Output = Vec<[f64; 2]>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Self::Output {
        let Self(matrix, order) = self;
        let (rows, n, mut whole) =
            ((matrix.len() / order) as isize, order as isize, Padded::new(matrix, order));
        let [mut re, mut im, mut work] = [0; 3].map(|_| vec![0.0; whole.stride]);
        let (entries, stride) = whole.parts();
        // SAFETY: the matrix has that shape, and the other arrays have room for a row.
        unsafe {
            routine::balance::<L>(entries, stride, n, rows);
            routine::hessenberg::<L>(entries, stride, n, rows, work.as_mut_ptr());
            whole.copy_to(matrix, order);
            let mut square = Padded::new(&matrix[..order * order], order);
            routine::francis::<L>(square.parts().0, stride, n, re.as_mut_ptr(), im.as_mut_ptr());
        }
        re.into_iter().zip(im).take(order).map(Into::into).collect()
    }
}

/// The eigenvalues of the leading block of this order, by the QR iteration; NaN for any that do not converge. The
/// block is left balanced and in Hessenberg form, and any further rows follow that change of basis.
pub fn hessenberg_and_eigenvalues(matrix: &mut [f64], order: usize) -> Vec<[f64; 2]> {
    assert!(order > 0 && matrix.len() >= order * order);
    dispatch_narrow(InstructionSet::narrow(), Eigenvalues(matrix, order))
}
