mod emitted;

use emitted::{Complex, InstructionSet, MAX_ROOTS, PARAMS, Roots, UNKNOWNS};

fn main() {
    assert_eq!([PARAMS, UNKNOWNS, MAX_ROOTS], [3_usize, 2, 2]);
    let params: [f64; PARAMS] = [4.0, 3.0, 1.0];
    let is_right = |roots: &Roots| {
        let (points, residuals): (&[[f64; UNKNOWNS]], &[f64]) = (roots, roots.residuals());
        let has = |x: f64, y: f64| points.iter().any(|root| (root[0] - x).hypot(root[1] - y) < 1e-12);
        points.len() == 2 && residuals.len() == 2 && has(2.0, 7.0) && has(-2.0, -5.0)
    };
    assert!(is_right(&emitted::solve(&params)));

    let mut many = vec![Roots::default(); 9];
    emitted::solve_batch(&[params; 9], &mut many);
    assert!(many.iter().all(is_right));
    for set in [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512, InstructionSet::widest()] {
        let (_, mut many): (bool, _) = (set.is_available(), [Roots::default(); 9]);
        emitted::solve_batch_on(set, &[params; 9], &mut many);
        assert!(many.iter().all(is_right));
    }

    let all: Roots<Complex> = emitted::solve_complex(&[-4.0, 3.0, 1.0]);
    assert!(all.len() == 2 && all.iter().all(|&[Complex { re, im }, _]| re.hypot(im.abs() - 2.0) < 1e-12));
    println!("right");
}
