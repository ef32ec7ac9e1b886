//! Budgets of counted work. They stop a computation at the same point on every machine, which a clock cannot.

use crate::interrupt::checkpoint;
use crate::{Error, Result};

/// An allowance of work, in units of roughly a nanosecond of one core.
#[derive(Clone, Debug)]
pub struct Budget {
    limit: u64,
    spent: u64,
}

impl Budget {
    /// The work of roughly one second.
    pub const SECOND: u64 = 1_000_000_000;

    pub fn new(limit: u64) -> Self {
        Self { limit, spent: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Counts `work`, and fails once the total is past the limit.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        checkpoint();
        self.spent = self.spent.saturating_add(work as u64);
        if self.spent > self.limit {
            return Err(Error::limit("the exact algebra on this system is past the limit of work"));
        }
        Ok(())
    }

    /// Runs `job` on at most `limit` of what remains, and counts what it used.
    pub fn share<T>(&mut self, limit: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = Self::new(limit.min(self.remaining()));
        let result = job(&mut part);
        self.spent += part.spent.min(part.limit);
        result
    }
}
