//! Running a plan as it is: the evaluator runs the IR that emitted solvers are printed from.

use std::time::{Duration, Instant};

use eliminant_ir::Value::{Input, Int, Output};
use eliminant_ir::{LANES, Value};
use eliminant_roots::{simple_root, sort_roots};
use num_complex::Complex64;

use super::Plan;
use crate::lower::{ESTIMATES, GROUP, SEARCH, TRACE, column_length, turn};
use crate::problem::System;
use crate::{Error, Result, Root};

/// Roots of one instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roots {
    unknowns: usize,
    /// The unknowns of each, and then any other outputs.
    rows: Vec<Vec<Complex64>>,
    pub residuals: Vec<f64>,
    /// The smallest pivot of the elimination, after a search.
    pub pivot: f64,
}

/// What the careful path makes of an instance.
pub(crate) struct Search {
    /// Those that meet the conditions.
    pub answers: Roots,
    pub all: Roots,
    pub operations: u64,
}

/// The real answers of some instances.
#[derive(Default)]
pub(crate) struct Group {
    pub answers: Vec<Roots>,
    /// Those of the path that is tried first, and those of its fall-backs.
    pub operations: [u64; 2],
    /// The number of instances that fell back.
    pub doubted: usize,
}

impl Roots {
    pub fn points(&self) -> impl Iterator<Item = &[Complex64]> {
        self.rows.iter().map(|row| &row[..self.unknowns])
    }

    pub fn outputs(&self) -> impl Iterator<Item = &[Complex64]> {
        self.rows.iter().map(|row| if row.len() > self.unknowns { &row[self.unknowns..] } else { row })
    }

    pub(super) fn unsorted(&self) -> Vec<Root> {
        let root = |(row, &residual): (&Vec<Complex64>, &f64)| {
            let (values, outputs) = row.split_at(self.unknowns);
            let mut root = simple_root(values.to_vec(), residual, values.iter().all(|value| value.im == 0.0));
            root.outputs = if outputs.is_empty() { values } else { outputs }.to_vec();
            root
        };
        self.rows.iter().zip(&self.residuals).map(root).collect()
    }

    fn listed(&self) -> Vec<Root> {
        let mut roots = self.unsorted();
        sort_roots(&mut roots);
        roots
    }
}

impl Plan {
    /// `count` rows whose numbers have so many `parts`.
    fn rows(&self, numbers: &[f64], residuals: &[f64], count: f64, parts: usize) -> Roots {
        let number = |parts: &[f64]| Complex64::new(parts[0], parts.get(1).map_or(0.0, |im| im + 0.0));
        let rows = numbers
            .chunks(self.row() * parts)
            .take(count as usize)
            .map(|row| row.chunks(parts).map(number).collect());
        Roots {
            unknowns: self.contents.unknowns.len(),
            rows: rows.collect(),
            residuals: residuals[..count as usize].to_vec(),
            pivot: 0.0,
        }
    }

    /// The first `count` of some points that stand in columns, without those whose radius is negative.
    fn points(&self, columns: &[f64], count: f64) -> Roots {
        let (n, mut roots) = (
            self.contents.unknowns.len(),
            Roots { unknowns: self.contents.unknowns.len(), ..Roots::default() },
        );
        let columns: Vec<&[f64]> = columns.chunks(columns.len() / (2 + 2 * n)).collect();
        for k in (0..count as usize).filter(|&k| columns[0][k] >= 0.0) {
            roots.rows.push(
                columns[2..].chunks(2).map(|parts| Complex64::new(parts[0][k], parts[1][k] + 0.0)).collect(),
            );
            roots.residuals.push(columns[1][k]);
        }
        roots
    }

    fn columns(&self, most: usize) -> Vec<f64> {
        vec![0.0; column_length(most) * (2 + 2 * self.contents.unknowns.len())]
    }

    /// Runs an entry point whose first argument holds the parameters of `count` instances.
    ///
    /// # Safety
    /// The other arguments must be as `lower` describes them.
    unsafe fn call(&self, entry: &str, params: &[f64], count: usize, others: Vec<Value>) -> u64 {
        assert_eq!(params.len(), count * self.contents.inputs());
        let mut arguments: Vec<Value> = [Input(params)].into_iter().chain(others).collect();
        unsafe { self.machine(entry).run(entry, ![SEARCH, ESTIMATES].contains(&entry), &mut arguments) }
    }

    /// The careful path, for real answers or for all.
    pub(crate) fn search(&self, params: &[f64], real_only: bool) -> Search {
        let (most, parts) = (self.contents.distinct_roots, if real_only { 1 } else { 2 });
        let (mut rows, mut residuals) = (vec![0.0; most * self.row() * parts], vec![0.0; most]);
        let (mut count, mut found, mut trace) = ([0.0], self.columns(most), [0.0; TRACE]);
        let answers = [Int(parts), Output(&mut rows), Output(&mut residuals), Int(0), Output(&mut count)];
        let arguments = answers.into_iter().chain([Output(&mut found), Output(&mut trace)]).collect();
        // SAFETY: each array has room for the most roots that the plan returns.
        let operations = unsafe { self.call(SEARCH, params, 1, arguments) };
        let all = Roots { pivot: trace[1], ..self.points(&found, trace[0]) };
        Search { answers: self.rows(&rows, &residuals, count[0], parts), all, operations }
    }

    /// How many instances [`Plan::real_group`] takes at most.
    pub(crate) fn group_size(&self) -> usize {
        if self.fast_entry() == Some(GROUP) { LANES } else { 1 }
    }

    /// The real answers of `count` instances, as an emitted solver finds them.
    pub(crate) fn real_group(&self, params: &[f64], count: usize) -> Group {
        assert!((1..=self.group_size()).contains(&count));
        let (stride, inputs, mut group) =
            (self.contents.distinct_roots * self.row(), self.contents.inputs(), Group::default());
        let (mut rows, mut residuals, mut counts) =
            (vec![0.0; count * stride], vec![0.0; count * stride], [-1.0; LANES]);
        let entry = self.fast_entry();
        if let Some(entry) = entry {
            let arguments =
                vec![Int(count), Output(&mut rows), Output(&mut residuals), Int(stride), Output(&mut counts)];
            // SAFETY: each instance has room for the most roots that the plan returns, and there is a lane of counts.
            group.operations[0] = unsafe { self.call(entry, params, count, arguments) };
        }
        for instance in 0..count {
            group.answers.push(if counts[instance] >= 0.0 {
                self.rows(&rows[instance * stride..], &residuals[instance * stride..], counts[instance], 1)
            } else {
                let search = self.search(&params[instance * inputs..][..inputs], true);
                // An emitted solver does not solve the same eigenproblem twice.
                let repeated =
                    if self.layout().fast { 0 } else { group.operations[0].min(search.operations) };
                group.operations[usize::from(entry.is_some())] += search.operations - repeated;
                group.doubted += usize::from(entry.is_some());
                search.answers
            });
        }
        group
    }

    fn check(&self, params: &[f64]) -> Result<()> {
        let wanted = self.layout().params;
        if params.len() != wanted {
            return Err(Error::input(format!(
                "the plan takes {wanted} numbers as parameters, not {}",
                params.len()
            )));
        }
        Ok(())
    }

    /// The real roots that meet the conditions, as an emitted `solve` finds them. `params` holds the parameters in
    /// declared order, matrices by rows. Values that are not finite give no roots.
    pub fn real_roots(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params).and_then(|()| self.lifted(params, self.real_group(params, 1).answers[0].listed()))
    }

    /// All the roots that the plan finds, with `params` as for [`Plan::real_roots`]. Conditions leave only real ones.
    /// Each is checked, but only [`Plan::solve`] tells multiplicities and whether any root is missing.
    pub fn complex_roots(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params).and_then(|()| self.lifted(params, self.search(params, false).answers.listed()))
    }

    /// The point that each eigenvalue stands for, with its images under the symmetries, before any polish or
    /// check. These show the accuracy of the linear algebra alone. Some may be no roots, as their residuals tell.
    pub fn estimates(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params)?;
        let (layout, mut trace) = (self.layout(), [0.0]);
        let mut columns = self.columns(layout.size);
        // SAFETY: the columns have room for a point from each eigenvalue.
        unsafe { self.call(ESTIMATES, params, 1, vec![Output(&mut columns), Output(&mut trace)]) };
        let (points, mut images) =
            (self.points(&columns, trace[0]), Roots { unknowns: layout.unknowns, ..Roots::default() });
        for (x, &residual) in
            points.points().zip(&points.residuals).filter(|(_, residual)| residual.is_finite())
        {
            for turns in layout.turns.chunks_exact(layout.unknowns) {
                let factors = turns
                    .iter()
                    .map(|&share| turn(share, layout.period))
                    .map(|[re, im]| Complex64::new(re, im));
                images.rows.push(x.iter().zip(factors).map(|(x, factor)| x * factor).collect());
                images.residuals.push(residual);
            }
        }
        let mut roots = images.listed();
        roots.iter_mut().for_each(|root| root.outputs.clear());
        self.lifted(params, roots)
    }

    /// The time that the evaluator takes for the real roots of one instance of `system`, its problem, in a batch.
    #[doc(hidden)]
    pub fn microseconds(&self, system: &System) -> Result<f64> {
        const INSTANCES: usize = 200;
        const LONGEST: Duration = Duration::from_millis(200);
        let (size, mut spent, mut solved) = (self.group_size(), Duration::ZERO, 0);
        self.machine(self.fast_entry().unwrap_or(SEARCH));
        while solved < INSTANCES && spent < LONGEST {
            let mut params = Vec::new();
            for seed in solved..solved + size {
                let own = system.sample(seed as u64)?.params;
                self.check(&own)?;
                params.extend(own);
            }
            let start = Instant::now();
            std::hint::black_box(self.real_group(&params, size));
            (spent, solved) = (spent + start.elapsed(), solved + size);
        }
        Ok(spent.as_secs_f64() * 1e6 / solved as f64)
    }
}
