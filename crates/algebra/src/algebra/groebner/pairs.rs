//! Critical pairs, thinned by the criteria of Gebauer and Möller, "On an installation of Buchberger's
//! algorithm", J. Symbolic Computation 6, 1988.

use super::table::{Id, Table};
use crate::Result;
use crate::algebra::Budget;
use crate::sort::Sort;

/// A polynomial of the basis: its number, and its leading monomial.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub polynomial: usize,
    pub lead: Id,
}

pub(super) struct Pair {
    pub members: [Member; 2],
    pub lcm: Id,
}

#[derive(Default)]
pub(super) struct Pairs {
    pending: Vec<Pair>,
    /// The members whose leading monomial no other divides.
    pub minimal: Vec<Member>,
}

impl Pairs {
    pub fn least_degree(&self, table: &Table) -> Option<u32> {
        self.pending.iter().map(|pair| table.degree(pair.lcm)).min()
    }

    pub fn take(&mut self, degree: u32, table: &Table) -> Vec<Pair> {
        self.pending.extract_if(.., |pair| table.degree(pair.lcm) == degree).collect()
    }

    /// Adds a member whose leading monomial is not a multiple of an earlier one.
    pub fn insert(&mut self, new: Member, table: &mut Table, budget: &mut Budget) -> Result<()> {
        budget.spend(4 * self.pending.len() + (60 + 4 * table.unknowns()) * self.minimal.len())?;
        self.pending.retain(|pair| {
            !table.divides(new.lead, pair.lcm)
                || pair.members.iter().any(|old| table.lcm(old.lead, new.lead) == pair.lcm)
        });
        let pair = |&old: &Member| Pair { members: [old, new], lcm: table.lcm(old.lead, new.lead) };
        let mut fresh: Vec<Pair> = self.minimal.iter().map(pair).collect();
        let coprime = |pair: &Pair| {
            table.degree(pair.lcm) == table.degree(pair.members[0].lead) + table.degree(new.lead)
        };
        fresh.order_by_key(|pair| (table.degree(pair.lcm), !coprime(pair)));
        let mut kept: Vec<Id> = Vec::new();
        for pair in fresh {
            if !kept.iter().any(|&lcm| table.divides(lcm, pair.lcm)) {
                kept.push(pair.lcm);
                if !coprime(&pair) {
                    self.pending.push(pair);
                }
            }
        }
        budget.spend(kept.len() * self.minimal.len())?;
        self.minimal.retain(|old| !table.divides(new.lead, old.lead));
        self.minimal.push(new);
        Ok(())
    }
}
