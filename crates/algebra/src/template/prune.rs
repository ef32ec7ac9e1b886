//! Greedy removal of rows and columns, by spending syzygies.
//!
//! Martyushev, Vrablikova and Pajdla, "Optimizing elimination templates by greedy parameter search", CVPR 2022.
//! The combinations of rows that give the goal are an affine space, whose directions are the syzygies. Asking
//! that a row have no coefficient costs one dimension. Asking it of all rows that contain a monomial removes a
//! column, and often more rows than were asked for.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::macaulay::MacaulayMatrix;
use super::monomials::{MonomialTable, Row};
use super::sparse_lu::{SparseLu, add_multiple, inverse};
use crate::algebra::Fp;
use crate::random::Rng;
use crate::sort::Sort;

/// The most columns compared before one is removed.
const MAX_COMPARED: usize = 16;

struct SyzygySpace {
    /// A random point, so that it is zero only for the rows that no point uses.
    point: Vec<Fp>,
    syzygies: Vec<Vec<Fp>>,
    work: usize,
}

fn used(point: &[Fp]) -> usize {
    point.iter().filter(|c| !c.is_zero()).count()
}

impl SyzygySpace {
    /// How many rows would be left without `rows`; `None` if the goal needs one of them.
    fn without(&mut self, rows: &[usize]) -> Option<usize> {
        let restricted = |vector: &[Fp]| rows.iter().map(|&row| vector[row]).collect::<Vec<Fp>>();
        let (mut lu, mut sources) = (SparseLu::default(), Vec::new());
        for syzygy in self.syzygies.iter().rev() {
            self.work += 2 * rows.len();
            if rows.iter().any(|&row| !syzygy[row].is_zero())
                && lu.insert(restricted(syzygy), &mut self.work).is_ok()
            {
                sources.push(syzygy);
                if lu.rank() == rows.len() {
                    break;
                }
            }
        }
        let factors = lu.express(restricted(&self.point), &mut self.work)?;
        let mut point = self.point.clone();
        for (factor, syzygy) in factors.into_iter().zip(sources) {
            add_multiple(&mut point, -factor, syzygy, &mut self.work);
        }
        self.work += point.len() / 2;
        Some(used(&point))
    }

    /// Removes a row, if a syzygy allows it.
    fn remove(&mut self, row: usize) {
        self.work += 2 * self.syzygies.len();
        let Some(k) = self.syzygies.iter().position(|syzygy| !syzygy[row].is_zero()) else { return };
        let pivot = self.syzygies.remove(k);
        let scale = -inverse(pivot[row], &mut self.work);
        for vector in self.syzygies[k..].iter_mut().chain([&mut self.point]) {
            if let entry @ Fp(1..) = vector[row] {
                add_multiple(vector, entry * scale, &pivot, &mut self.work);
            }
        }
    }
}

/// Independent rows of `macaulay` that span the same polynomial as `combination`. Each call makes other random
/// choices: of the direction from which monomials are removed, and of how greedy to be.
pub(super) fn prune(
    table: &mut MonomialTable,
    macaulay: &MacaulayMatrix,
    syzygies: &[Vec<Fp>],
    combination: Vec<Fp>,
    rng: &mut Rng,
) -> Vec<Row> {
    let incumbent: Vec<bool> = combination.iter().map(|c| !c.is_zero()).collect();
    let mut space = SyzygySpace { point: combination, syzygies: syzygies.to_vec(), work: 0 };
    for syzygy in syzygies {
        add_multiple(&mut space.point, Fp::random(rng), syzygy, &mut space.work);
    }
    let mut groups: Vec<Vec<usize>> = vec![Vec::new(); macaulay.columns.len()];
    for (index, &row) in macaulay.rows.iter().enumerate().filter(|&(index, _)| !space.point[index].is_zero())
    {
        table
            .support(row)
            .iter()
            .filter_map(|&id| macaulay.place(id))
            .for_each(|place| groups[place].push(index));
    }

    // Columns leave from the end of this list.
    let weights: Vec<f64> = (0..table.algebra.problem.unknowns).map(|_| rng.random_range(0.0..1.0)).collect();
    let (by_degree, loyalty) = (rng.random_bool(0.5), if rng.random_bool(0.5) { 1e3 } else { 0.0 });
    let mut columns: Vec<(f64, Vec<usize>)> = Vec::new();
    for (group, &id) in groups.into_iter().zip(&macaulay.columns) {
        let degree: f64 = table.monomial(id).0.iter().zip(&weights).map(|(&a, w)| f64::from(a) * w).sum();
        let key = if by_degree { degree } else { -(group.len() as f64) * rng.random_range(1.0..2.0) };
        columns.push((key - loyalty * f64::from(group.iter().any(|&row| incumbent[row])), group));
    }
    columns.order_by(|a, b| a.0.total_cmp(&b.0));
    let compared = if rng.random_bool(0.5) { 1 } else { rng.random_range(2..=MAX_COMPARED) };
    let mut open: Vec<Vec<usize>> = Vec::new();
    while !(space.syzygies.is_empty() || open.is_empty() && columns.is_empty()) {
        while let Some((_, group)) = (open.len() < compared).then(|| columns.pop()).flatten() {
            open.push(group);
        }
        let mut left = Vec::new();
        open.retain_mut(|group| {
            group.retain(|&row| !space.point[row].is_zero());
            !group.is_empty() && space.without(group).map(|count| left.push(count)).is_some()
        });
        if let Some(best) = (0..open.len()).min_by_key(|&k| left[k]) {
            open.remove(best).into_iter().for_each(|row| space.remove(row));
        }
    }

    let mut rows: Vec<usize> = (0..macaulay.rows.len()).filter(|&row| !space.point[row].is_zero()).collect();
    if rng.random_bool(0.5) {
        rows.shuffle(rng);
    } else {
        rows.order_by_key(|&row| std::cmp::Reverse(table.monomial(macaulay.rows[row].multiplier)));
    }
    rows.into_iter().for_each(|row| space.remove(row));
    table.work += space.work;
    macaulay.support(&space.point)
}
