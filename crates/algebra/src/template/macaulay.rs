//! A Macaulay matrix: the multiples of the equations from which a template is picked.
//!
//! Rows enter in order, and one that depends on earlier rows gives a syzygy. A polynomial of the span has one
//! expression in the other rows. When the order is a monomial order on the module of multipliers, that
//! expression is the normal form modulo the syzygies, which is the reduction of Larsson and others.

use itertools::Itertools;
use rand::RngExt;

use super::algebra::class;
use super::monomials::{Id, MonomialTable, Row};
use super::sparse_lu::{SparseLu, add_multiple};
use crate::algebra::{Budget, Fp, Monomial};
use crate::random::Rng;
use crate::sort::{Sort, Sorted};
use crate::{Error, Result};

/// The most entries of a factorised matrix: 1 GB.
const MAX_ENTRIES: usize = 250_000_000;
/// The most multipliers of one equation.
const MAX_MULTIPLIERS: usize = 200_000;

/// A polynomial, as its monomials and their coefficients. A monomial may occur more than once.
pub(super) type Terms = Vec<(Id, Fp)>;

pub(super) struct MacaulayMatrix {
    /// The independent rows, and then the others.
    pub rows: Vec<Row>,
    /// The monomials that occur, in increasing order.
    pub columns: Vec<Id>,
    places: Vec<Option<usize>>,
    lu: SparseLu,
    /// Each dependent row, in terms of the pivots.
    dependent: Vec<Vec<Fp>>,
    /// A random linear form that vanishes on the rows, and so tests for membership.
    test: Vec<Fp>,
    /// By column, the projection of its monomial on the rows.
    projections: Vec<Option<Vec<Fp>>>,
}

/// The multiples of the equations in one class, up to a weighted degree, in a monomial order.
pub(super) fn multiples(
    table: &mut MonomialTable,
    weights: &[i32],
    degree: i32,
    wanted: &[u32],
) -> Result<Vec<Row>> {
    let problem = table.algebra.problem;
    let weigh = |m: &Monomial| m.0.iter().zip(weights).map(|(a, w)| a * w).sum::<i32>();
    let mut rows = Vec::new();
    for (equation, f) in problem.equations.iter().enumerate() {
        let Some(lead) = f.monomials().max_by_key(|&m| (weigh(m), m)) else { continue };
        let mut products = vec![lead.clone()];
        products.retain(|m| weigh(m) <= degree);
        for (i, weight) in weights.iter().enumerate() {
            let x = &Monomial::variable(problem.unknowns, i);
            let powers =
                products.iter().flat_map(|m| (0..=(degree - weigh(m)) / weight).map(move |k| m * &x.pow(k)));
            products = powers.take(MAX_MULTIPLIERS + 1).collect();
            table.work += 100 * products.len();
        }
        if products.len() > MAX_MULTIPLIERS {
            return Err(too_large());
        }
        for product in products.into_iter().filter(|m| class(problem.symmetries, m) == wanted) {
            rows.push((weigh(&product), &product / lead, equation));
        }
    }
    rows.sort();
    Ok(rows
        .into_iter()
        .map(|(_, multiplier, equation)| Row { equation, multiplier: table.id(multiplier) })
        .collect())
}

fn too_large() -> Error {
    Error::limit("the elimination template of this system is past the limit of memory")
}

impl MacaulayMatrix {
    /// Factorises `rows`. With `syzygies` the dependent rows are kept. Without, the rows must be those of
    /// [`multiples`], and a multiple of a dependent row is passed over since it is dependent too.
    pub fn new(
        table: &mut MonomialTable,
        rows: &[Row],
        syzygies: bool,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut places = Vec::new();
        for &row in rows {
            table.support(row).iter().for_each(|&id| {
                places.resize(places.len().max(id + 1), None);
                places[id] = Some(0);
            });
            budget.spend(std::mem::take(&mut table.work))?;
        }
        let present = places.iter().positions(Option::is_some);
        let columns: Vec<Id> =
            present.ordered_by(|&a, &b| table.monomial(a).cmp(table.monomial(b))).collect();
        columns.iter().enumerate().for_each(|(place, &id)| places[id] = Some(place));
        table.work += places.len() + 150 * columns.len();

        let equations = table.algebra.problem.equations;
        let (mut lu, mut kept, mut others, mut dependent) =
            (SparseLu::default(), Vec::new(), Vec::new(), Vec::new());
        for &row in rows {
            let divides = |other: &Row| {
                other.equation == row.equation
                    && table.monomial(other.multiplier).divides(table.monomial(row.multiplier))
            };
            if !syzygies && others.iter().any(divides) {
                continue;
            }
            let mut values = vec![Fp::ZERO; columns.len()];
            for (&id, (_, value)) in table.support(row).iter().zip(&equations[row.equation].terms) {
                values[places[id].unwrap_or_default()] = *value;
            }
            match lu.insert(values, &mut table.work) {
                Ok(()) => kept.push(row),
                Err(factors) => {
                    others.push(row);
                    dependent.extend(syzygies.then_some(factors));
                }
            }
            budget.spend(std::mem::take(&mut table.work))?;
            if (lu.rank() + dependent.len()) * columns.len() > MAX_ENTRIES {
                return Err(too_large());
            }
        }
        kept.extend(&others[..dependent.len()]);
        let test = lu.annihilator(columns.iter().map(|_| Fp::random(rng)).collect(), &mut table.work);
        Ok(Self { rows: kept, projections: vec![None; columns.len()], columns, places, lu, dependent, test })
    }

    pub fn place(&self, id: Id) -> Option<usize> {
        *self.places.get(id)?
    }

    /// The value at a column of a random linear form that vanishes on the rows.
    pub fn test(&self, id: Id) -> Option<Fp> {
        Some(self.test[self.place(id)?])
    }

    /// Whether the rows span a polynomial.
    pub fn contains(&self, terms: &Terms) -> bool {
        let add = |sum: Fp, &(id, value): &(Id, Fp)| Some(sum + value * self.test(id)?);
        terms.iter().try_fold(Fp::ZERO, add) == Some(Fp::ZERO)
    }

    /// A polynomial as a combination of the independent rows, if they span it.
    pub fn express(&mut self, terms: &Terms, work: &mut usize) -> Option<Vec<Fp>> {
        *work += 5 * terms.len();
        if !self.contains(terms) {
            return None;
        }
        let mut sum = vec![Fp::ZERO; self.rows.len()];
        for &(id, value) in terms {
            let place = self.place(id)?;
            let projection = self.projections[place].get_or_insert_with(|| {
                let mut monomial = vec![Fp::ZERO; place + 1];
                monomial[place] = Fp::ONE;
                let mut projection = self.lu.project(monomial, work);
                super::sparse_lu::trim(&mut projection);
                projection
            });
            add_multiple(&mut sum, value, projection, work);
        }
        Some(sum)
    }

    /// A basis of the combinations of the rows that vanish.
    pub fn syzygies(&self, work: &mut usize) -> Vec<Vec<Fp>> {
        let syzygy = |(k, factors): (usize, &Vec<Fp>)| {
            let mut combination = self.lu.substitute(factors.clone(), work);
            combination.resize(self.rows.len(), Fp::ZERO);
            combination[self.lu.rank() + k] = -Fp::ONE;
            combination
        };
        self.dependent.iter().enumerate().map(syzygy).collect()
    }

    /// The rows with a coefficient in `combination`.
    pub fn support(&self, combination: &[Fp]) -> Vec<Row> {
        self.rows.iter().zip(combination).filter(|(_, c)| !c.is_zero()).map(|(&row, _)| row).collect()
    }
}

/// `rows`, and then up to `extra` other multiples: those near them that bring the fewest new monomials.
pub(super) fn neighbourhood(
    table: &mut MonomialTable,
    rows: &[Row],
    extra: usize,
    rng: &mut Rng,
) -> Vec<Row> {
    let equations = table.algebra.problem.equations;
    let columns: Vec<Id> =
        rows.iter().flat_map(|&row| table.support(row).to_vec()).sorted().dedup().collect();
    let mut present = vec![false; table.len()];
    columns.iter().for_each(|&id| present[id] = true);

    // Every row that fits in the columns has its first term among them.
    let mut near = Vec::new();
    for (first, group) in (0..equations.len())
        .filter(|&k| !equations[k].is_zero())
        .into_group_map_by(|&k| &equations[k].terms[0].0)
        .into_iter()
        .sorted()
    {
        for &id in &columns {
            table.work += 10;
            if first.divides(table.monomial(id)) {
                let multiplier = table.monomial(id) / first;
                let multiplier = table.id(multiplier);
                near.extend(group.iter().map(|&equation| Row { equation, multiplier }));
            }
        }
    }
    for row in near.clone() {
        for k in 0..table.moves.len() {
            let multiplier = table.times(row.multiplier, table.moves[k]);
            near.extend(multiplier.map(|multiplier| Row { multiplier, ..row }));
        }
    }
    table.work += 40 * near.len();
    let own: Vec<Row> = rows.iter().copied().sorted().collect();
    let noise = rng.random_range(0.0..0.3);
    let mut scored: Vec<(f64, Row)> = Vec::new();
    for row in near.into_iter().sorted().dedup().filter(|row| own.binary_search(row).is_err()) {
        let support = table.support(row);
        let new = support.iter().filter(|&&id| present.get(id) != Some(&true)).count();
        scored.push((new as f64 / support.len() as f64 + noise * rng.random::<f64>(), row));
    }
    scored.order_by(|a, b| a.0.total_cmp(&b.0));
    rows.iter().copied().chain(scored.into_iter().take(extra).map(|(_, row)| row)).collect()
}
