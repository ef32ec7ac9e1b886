//! A plan for a reduction of a model, as its users see it: in the model's own unknowns.

use num_complex::Complex64;

use super::Plan;
use crate::problem::{System, Values};
use crate::reformulate::Origin;
use crate::{Error, Result, Root, Solution};

/// No model has more roots for each one of its reduction.
const MOST_COPIES: usize = 1 << 16;

/// An [`Origin`] that has been read.
#[derive(Clone, Debug)]
pub(crate) struct Lifting {
    model: System,
    way_back: System,
    copies: usize,
}

impl Lifting {
    /// Fails unless `origin` fits the `reduced` system.
    pub fn new(origin: &Origin, reduced: &System) -> Result<Self> {
        let (model, way_back) = (System::parse(&origin.source)?, System::parse(&origin.lifting)?);
        let fits = [&model, &way_back].iter().all(|system| system.parameters() == reduced.parameters())
            && model.model.names == origin.unknowns
            && way_back.unknowns() == reduced.unknowns()
            && way_back.written.outputs.len() == model.model.names.len()
            && model.written.outputs.len() == reduced.written.outputs.len()
            && (1..=MOST_COPIES).contains(&origin.copies);
        let lifting = Self { model, way_back, copies: origin.copies };
        fits.then_some(lifting).ok_or_else(|| Error::input("the plan is not that of its model"))
    }

    /// Gives a root of the reduced system the values of the model's unknowns.
    fn lift_root(&self, params: &[Complex64], root: &mut Root) {
        root.values = self.way_back.answer(params, &root.values).unwrap_or_default();
        root.real &= root.values.iter().all(|value| value.im == 0.0);
    }

    /// The solution of the model, from the listed one of the reduced system.
    pub fn lift(&self, values: &Values, mut solution: Solution) -> Result<Solution> {
        self.model.check_values(values)?;
        let params = values.complex(self.model.parameters())?;
        solution.roots.iter_mut().for_each(|root| self.lift_root(&params, root));
        let all = |count: usize| count * self.copies;
        Ok(Solution {
            unknowns: self.model.model.names.clone(),
            outputs: self.model.outputs().to_vec(),
            root_count: solution.root_count.map(all),
            distinct_count: solution.distinct_count.map(all),
            unlisted: all(solution.roots.len() + solution.unlisted) - solution.roots.len(),
            out_of_range: all(solution.out_of_range),
            ..solution
        })
    }
}

impl Plan {
    /// Makes it the plan of the model that its problem was reduced from.
    pub(crate) fn set_origin(&mut self, origin: Origin) {
        (self.contents.origin, self.problem) = (Some(origin), Default::default());
    }

    /// Roots of its problem, in the unknowns of its model if it has one.
    pub(super) fn lifted(&self, params: &[f64], mut roots: Vec<Root>) -> Result<Vec<Root>> {
        if self.contents.origin.is_some()
            && let Some(lifting) = &self.problem()?.lifting
        {
            let params: Vec<Complex64> = params.iter().map(|&value| value.into()).collect();
            roots.iter_mut().for_each(|root| lifting.lift_root(&params, root));
        }
        Ok(roots)
    }

    /// How its model was reduced, one step a line. Empty if the problem is solved as it was written.
    pub fn story(&self) -> &[String] {
        self.contents.origin.as_ref().map_or(&[], |origin| &origin.story)
    }

    /// The text of the system that it solves once its model is reduced: a problem with the same parameters and outputs.
    pub fn reduced_source(&self) -> &str {
        &self.contents.source
    }
}
