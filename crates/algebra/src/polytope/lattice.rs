//! Lattice points of a polytope, one coordinate at a time.
//!
//! The projection of the polytope on the first k coordinates gives the exact range of the k-th once the
//! earlier ones are fixed, so no point of the bounding box is tried in vain.

use num_bigint::BigInt;

use super::hull::Hull;
use super::integer::{Exact, Form, Stop, Work};

/// Displacements are multiples of one over this: ε of Heikkilä's Algorithm 1.
const STEPS_PER_UNIT: i128 = 10;

/// For each coordinate, the inequalities of the projection that ends with it and in which it occurs.
#[derive(Clone, Debug)]
pub(super) struct Projections(Vec<Vec<Form<i64>>>);

impl Projections {
    pub fn of(hull: &Hull) -> Result<Self, Stop> {
        let mut work = Work::standard();
        let mut levels = Vec::new();
        let mut projection = hull.clone();
        for axis in (0..hull.vertices[0].len()).rev() {
            let opposite: Vec<Form<BigInt>> =
                projection.equations.iter().map(|form| form.iter().map(|a| -a).collect()).collect();
            let forms =
                projection.facets.iter().map(|f| &f.form).chain(&projection.equations).chain(&opposite);
            let forms = forms.filter(|form| form[axis + 1] != BigInt::ZERO);
            levels
                .push(forms.map(|form| form.iter().map(i64::narrowed).collect()).collect::<Result<_, _>>()?);
            projection =
                Hull::of(projection.vertices.iter().map(|v| v[..axis].to_vec()).collect(), &mut work)?;
        }
        levels.reverse();
        Ok(Self(levels))
    }

    /// The lattice points of the polytope moved by `steps`/10, in lexicographic order.
    pub fn points(&self, steps: &[i8], limit: usize, work: Work) -> Result<Vec<Vec<i32>>, Stop> {
        let displaced = |form: &Form<i64>| {
            let shift: i128 = form[1..].iter().zip(steps).map(|(&a, &s)| i128::from(a) * i128::from(s)).sum();
            i128::from(form[0]) + (-shift).div_euclid(STEPS_PER_UNIT)
        };
        let constants = self.0.iter().map(|forms| forms.iter().map(displaced).collect()).collect();
        let mut scan =
            Scan { projections: self, constants, point: Vec::new(), found: Vec::new(), limit, work };
        scan.extend()?;
        Ok(scan.found)
    }
}

struct Scan<'a> {
    projections: &'a Projections,
    constants: Vec<Vec<i128>>,
    point: Vec<i32>,
    found: Vec<Vec<i32>>,
    limit: usize,
    work: Work,
}

impl Scan<'_> {
    fn extend(&mut self) -> Result<(), Stop> {
        let axis = self.point.len();
        let Some(forms) = self.projections.0.get(axis) else {
            self.found.push(self.point.clone());
            return if self.found.len() > self.limit { Err(Stop::Exhausted) } else { Ok(()) };
        };
        self.work.spend(forms.len() * (axis + 8))?;
        let (mut low, mut high) = (i128::from(i32::MIN), i128::from(i32::MAX));
        for (form, constant) in forms.iter().zip(&self.constants[axis]) {
            let terms = form[1..].iter().zip(&self.point).map(|(&a, &x)| i128::from(a) * i128::from(x));
            let (rest, slope) = (constant + terms.sum::<i128>(), i128::from(form[axis + 1]));
            if slope > 0 && rest + slope * low < 0 {
                low = -rest.div_euclid(slope);
            } else if slope < 0 && rest + slope * high < 0 {
                high = rest.div_euclid(-slope);
            }
            if low > high {
                return Ok(());
            }
        }
        for x in low as i32..=high as i32 {
            self.point.push(x);
            self.extend()?;
            self.point.pop();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::RngExt;

    use crate::polytope::Polytope;
    use crate::random::seeded;

    /// x is in P + s/10 exactly if adding 10x − s to the vertices of 10P leaves the hull as it is.
    #[test]
    fn displaced_points_agree_with_membership() {
        let mut rng = seeded(4);
        for trial in 0..60 {
            let n = 1 + trial % 3;
            let point = |_| (0..n).map(|_| rng.random_range(-2..=2)).collect_vec();
            let points = (0..=trial % 7).map(point).collect_vec();
            let signs = (0..n).map(|_| rng.random_range(-1..=1)).collect::<Vec<i8>>();
            let tenfold = points.iter().map(|p| p.iter().map(|x| 10 * x).collect_vec()).collect_vec();
            let inside = |x: &Vec<i32>| {
                let moved = x.iter().zip(&signs).map(|(x, &s)| 10 * x - i32::from(s)).collect_vec();
                Polytope::hull(&[tenfold.clone(), vec![moved]].concat()) == Polytope::hull(&tenfold)
            };
            let expected = (0..n).map(|_| -3..=3).multi_cartesian_product().filter(inside).collect_vec();
            let polytope = Polytope::hull(&points).unwrap();
            assert_eq!(polytope.displaced_lattice_points(&signs, expected.len()).as_ref(), Some(&expected));
            if let Some(fewer) = expected.len().checked_sub(1) {
                assert_eq!(polytope.displaced_lattice_points(&signs, fewer), None);
            }
        }
    }
}
