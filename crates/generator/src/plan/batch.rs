//! The real answers of many instances, as the batch of an emitted solver gives them.

use super::Plan;
use crate::interrupt::checkpoint;
use crate::problem::Parameter;
use crate::{Error, Result};

/// What [`Plan::batch`] returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch {
    /// The instances, the most answers that one can have, and the entries of the outputs.
    pub shape: [usize; 3],
    /// An array of that shape, with NaN past the answers of each instance.
    pub rows: Vec<f64>,
    /// The number of answers of each instance.
    pub counts: Vec<usize>,
}

impl Plan {
    /// The names and shapes of the outputs, in order.
    ///
    /// # Errors
    /// None for a plan that was generated or loaded, whose problem has been read before.
    pub fn output_shapes(&self) -> Result<&[Parameter]> {
        Ok(self.problem()?.system.outputs())
    }

    /// The outputs of the real roots that meet the conditions, for so many `instances`. `params` holds the parameters
    /// of one after another, each as for [`Plan::real_roots`]. Nothing is proved, and nothing is solved from scratch.
    ///
    /// ```
    /// let system = "unknowns x\nparams a\nx^2 = a\nrequire x > 0".parse()?;
    /// let plan = eliminant::generate::generate(&system, &Default::default())?.best.plan;
    /// let batch = plan.batch(&[4.0, -1.0], 2)?;
    /// assert_eq!((batch.counts, batch.rows[0]), (vec![1, 0], 2.0));
    /// # Ok::<(), eliminant::Error>(())
    /// ```
    pub fn batch(&self, params: &[f64], instances: usize) -> Result<Batch> {
        let (inputs, most) = (self.contents.inputs(), self.contents.distinct_roots);
        if instances.checked_mul(inputs) != Some(params.len()) {
            let message =
                format!("{instances} instances of {inputs} parameters are not {} numbers", params.len());
            return Err(Error::input(message));
        }
        let width: usize = self.output_shapes()?.iter().map(Parameter::len).sum();
        let (mut rows, mut counts, size) = (Vec::new(), Vec::new(), self.group_size());
        let length = instances.saturating_mul(most * width);
        rows.try_reserve_exact(length)
            .map_err(|_| Error::limit("the answers of so many instances do not fit in memory"))?;
        for first in (0..instances).step_by(size) {
            checkpoint();
            let count = size.min(instances - first);
            for answers in self.real_group(&params[first * inputs..][..count * inputs], count).answers {
                rows.extend(answers.outputs().flatten().map(|entry| entry.re));
                counts.push(answers.residuals.len());
                rows.resize(counts.len() * most * width, f64::NAN);
            }
        }
        Ok(Batch { shape: [instances, most, width], rows, counts })
    }
}
