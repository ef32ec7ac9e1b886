//! Exact volumes, by pyramids over faces (Lasserre, 1983), with each face measured once (Büeler, Enge and
//! Fukuda, 2000).
//!
//! A face of dimension k is measured by k! times the volume of its projection on the first k coordinates that
//! are independent on it. That is an integer, and does not depend on the way the face was reached.

use std::collections::HashMap;

use num_bigint::BigInt;

use super::hull::{Hull, boundary, facets_at};
use super::integer::{Exact, Form, Stop, Work, combine, evaluate};

/// The steps charged for remembering a face, which keeps the table to a few million entries.
const STEPS_PER_FACE: usize = 2000;

/// n! times the volume of a polytope in n dimensions.
pub(super) fn normalized(hull: &Hull, work: &mut Work) -> Result<BigInt, Stop> {
    if !hull.equations.is_empty() {
        return Ok(BigInt::ZERO);
    }
    match Pyramids::<i64>::total(hull, work) {
        Err(Stop::Overflow) => Pyramids::<BigInt>::total(hull, work),
        volume => volume,
    }
}

struct Pyramids<'a, T> {
    vertices: &'a [Vec<i32>],
    forms: Vec<Form<T>>,
    facets_at: Vec<Vec<usize>>,
    /// The equations of the current face, each with the coordinate that it eliminates.
    equations: Vec<(usize, Form<T>)>,
    measured: HashMap<Vec<usize>, T>,
}

impl<'a, T: Exact> Pyramids<'a, T> {
    fn total(hull: &'a Hull, work: &mut Work) -> Result<BigInt, Stop> {
        let forms = hull.facets.iter().map(|facet| facet.form.iter().map(T::narrowed).collect());
        let mut pyramids = Self {
            vertices: &hull.vertices,
            forms: forms.collect::<Result<_, _>>()?,
            facets_at: facets_at(&hull.facets, hull.vertices.len()),
            equations: Vec::new(),
            measured: HashMap::new(),
        };
        pyramids.measure((0..hull.vertices.len()).collect(), work).map(T::into)
    }

    fn measure(&mut self, face: Vec<usize>, work: &mut Work) -> Result<T, Stop> {
        if face.len() == 1 {
            return Ok(T::one());
        }
        if let Some(known) = self.measured.get(&face) {
            return Ok(known.clone());
        }
        work.spend(STEPS_PER_FACE)?;
        let apex = &self.vertices[face[0]];
        let mut sum = T::zero();
        for (facet, base) in boundary(&face, apex.len() - self.equations.len(), &self.facets_at, work)? {
            if base[0] == face[0] {
                continue;
            }
            let mut form = self.forms[facet].clone();
            for (axis, equation) in &self.equations {
                if !form[*axis].is_zero() {
                    form = combine(&equation[*axis], &form, &form[*axis], equation, work)?;
                }
            }
            let axis = form.iter().rposition(|a| !a.is_zero()).expect("a facet's form is not constant");
            let (slack, slope) = (evaluate(&form, apex)?.abs(), form[axis].abs());
            self.equations.push((axis, form));
            let base = self.measure(base, work)?;
            self.equations.pop();
            sum = T::symmetric(base.checked_mul(&slack).and_then(|prism| sum.checked_add(&(prism / slope))))?;
        }
        self.measured.insert(face, sum.clone());
        Ok(sum)
    }
}
