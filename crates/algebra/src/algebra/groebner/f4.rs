//! Reduced Gröbner bases in the graded reverse lexicographic order, modulo a prime.
//!
//! Faugère, "A new efficient algorithm for computing Gröbner bases (F4)", J. Pure Appl. Algebra 139, 1999:
//! all critical pairs of the least degree are reduced at once, as the rows of one matrix.

use super::matrix::{Matrix, Row};
use super::pairs::{Member, Pairs};
use super::table::{Id, Table};
use super::trace::Trace;
use crate::algebra::{Budget, Fp, Modulus, Polynomial};
use crate::{Error, Result};

/// The most entries in one matrix, and exponents in the table: 400 MB of each.
const MAX_ENTRIES: usize = 100_000_000;
/// Degrees stay far enough below the range of an exponent that products cannot overflow.
const MAX_DEGREE: u32 = 1 << 24;

const UNSEEN: u32 = u32::MAX;

struct Engine<'a> {
    field: Modulus,
    table: Table,
    /// The generators, and then every polynomial found.
    supports: Vec<Vec<Id>>,
    coefficients: Vec<Vec<Fp>>,
    pairs: Pairs,
    trace: Option<&'a mut Trace>,
    budget: &'a mut Budget,
}

/// The monomials of a matrix in the making, numbered as they are met.
#[derive(Default)]
struct Columns {
    numbers: Vec<u32>,
    monomials: Vec<Id>,
    entries: usize,
}

/// The reduced basis of the ideal of `generators`, none of which is zero, by decreasing leading monomial.
pub(super) fn reduced_basis(
    unknowns: usize,
    generators: &[Polynomial<Fp>],
    field: Modulus,
    trace: Option<&mut Trace>,
    budget: &mut Budget,
) -> Result<Vec<Polynomial<Fp>>> {
    let mut table = Table::new(unknowns);
    let supports = generators.iter().map(|f| f.monomials().map(|m| table.insert(m)).collect()).collect();
    let coefficients = generators.iter().map(|f| f.terms.iter().map(|term| term.1).collect()).collect();
    let mut engine = Engine { field, table, supports, coefficients, pairs: Pairs::default(), trace, budget };
    engine.complete(generators.len())?;

    let minimal: Vec<(usize, Id)> = engine.pairs.minimal.iter().map(|m| (m.polynomial, m.lead)).collect();
    let reduced = engine.step(&[], &minimal, false)?;
    let polynomial = |index: usize| {
        let monomials = engine.supports[index].iter().map(|&id| engine.table.monomial(id));
        Polynomial { terms: monomials.zip(engine.coefficients[index].iter().copied()).collect() }
    };
    Ok(reduced.map(polynomial).collect())
}

impl Engine<'_> {
    /// Reduces generators and pairs, by degree, until none is left or the ideal contains 1.
    fn complete(&mut self, generators: usize) -> Result<()> {
        let mut waiting: Vec<(usize, Id)> = (0..generators).map(|i| (i, self.supports[i][0])).collect();
        loop {
            let degrees = waiting.iter().map(|&(_, lead)| self.table.degree(lead));
            let Some(degree) = degrees.chain(self.pairs.least_degree(&self.table)).min() else {
                return Ok(());
            };
            if degree > MAX_DEGREE {
                return Err(Error::limit(format!("a degree is past the limit of {MAX_DEGREE}")));
            }
            let pairs = self.pairs.take(degree, &self.table);
            let mut halves: Vec<(usize, Id)> =
                pairs.iter().flat_map(|pair| pair.members.map(|m| (m.polynomial, pair.lcm))).collect();
            halves.sort_by_key(|&(polynomial, lcm)| (lcm, self.supports[polynomial].len(), polynomial));
            halves.dedup();
            let (mut reducers, mut rows) = (Vec::new(), Vec::new());
            for group in halves.chunk_by(|a, b| a.1 == b.1) {
                reducers.push(group[0]);
                rows.extend(&group[1..]);
            }
            rows.extend(waiting.extract_if(.., |(_, lead)| self.table.degree(*lead) == degree));
            rows.sort_by(|a, b| self.table.compare(a.1, b.1));
            for polynomial in self.step(&reducers, &rows, true)? {
                let lead = self.supports[polynomial][0];
                self.pairs.insert(Member { polynomial, lead }, &mut self.table, self.budget)?;
                if self.table.degree(lead) == 0 {
                    return Ok(());
                }
            }
        }
    }

    /// Reduces `rows`, each a polynomial and the leading monomial of its multiple. Returns the numbers of
    /// the new polynomials. Without `reduce_leads`, only the tails are reduced.
    fn step(
        &mut self,
        reducers: &[(usize, Id)],
        rows: &[(usize, Id)],
        reduce_leads: bool,
    ) -> Result<std::ops::Range<usize>> {
        let (matrix, monomials) = self.preprocess(reducers, rows, reduce_leads)?;
        let reduced = matrix.reduce(&self.coefficients, self.field, self.budget)?;
        if let Some(trace) = &mut self.trace {
            trace.record(matrix, &reduced);
        }
        let first = self.supports.len();
        for row in reduced {
            self.supports.push(row.columns.iter().map(|&column| monomials[column as usize]).collect());
            self.coefficients.push(row.coefficients);
        }
        Ok(first..self.supports.len())
    }

    /// Symbolic preprocessing: adds a reducer for every monomial that a leading monomial divides.
    fn preprocess(
        &mut self,
        given: &[(usize, Id)],
        multiples: &[(usize, Id)],
        reduce_leads: bool,
    ) -> Result<(Matrix, Vec<Id>)> {
        let mut columns = Columns::default();
        for &(_, lead) in if reduce_leads { given } else { multiples } {
            columns.number(lead);
        }
        let mut next = columns.monomials.len();
        let mut expand = |list: &[(usize, Id)]| -> Result<Vec<Row>> {
            list.iter().map(|&(polynomial, lead)| self.multiple(polynomial, lead, &mut columns)).collect()
        };
        let (mut reducers, mut rows) = (expand(given)?, expand(multiples)?);

        let mut divisors = self.pairs.minimal.clone();
        divisors.sort_by_key(|member| self.supports[member.polynomial].len());
        while let Some(&monomial) = columns.monomials.get(next) {
            next += 1;
            self.budget.spend(200 + divisors.len())?;
            if let Some(member) = divisors.iter().find(|member| self.table.divides(member.lead, monomial)) {
                reducers.push(self.multiple(member.polynomial, monomial, &mut columns)?);
            }
        }

        let mut sorted = columns.monomials.clone();
        sorted.sort_unstable_by(|&a, &b| self.table.compare(b, a));
        let mut places = vec![0; sorted.len()];
        for (place, &monomial) in sorted.iter().enumerate() {
            places[columns.numbers[monomial as usize] as usize] = place as u32;
        }
        for row in reducers.iter_mut().chain(&mut rows) {
            row.columns.iter_mut().for_each(|column| *column = places[*column as usize]);
        }
        self.budget.spend(2000 + self.table.len() / 4)?;
        Ok((Matrix { width: sorted.len(), reducers, rows }, sorted))
    }

    fn multiple(&mut self, polynomial: usize, lead: Id, columns: &mut Columns) -> Result<Row> {
        let support = &self.supports[polynomial];
        self.budget.spend(support.len() * (12 + self.table.unknowns()))?;
        columns.entries += support.len();
        if columns.entries.max(self.table.len() * (self.table.unknowns() + 12)) > MAX_ENTRIES {
            return Err(Error::limit("the Gröbner basis of this system is past the limit of memory"));
        }
        let factor = self.table.quotient(lead, support[0]);
        let columns = support.iter().map(|&id| columns.number(self.table.product(factor, id))).collect();
        Ok(Row { polynomial, columns })
    }
}

impl Columns {
    fn number(&mut self, monomial: Id) -> u32 {
        let index = monomial as usize;
        if index >= self.numbers.len() {
            self.numbers.resize(index + 1, UNSEEN);
        }
        if self.numbers[index] == UNSEEN {
            self.numbers[index] = self.monomials.len() as u32;
            self.monomials.push(monomial);
        }
        self.numbers[index]
    }
}
