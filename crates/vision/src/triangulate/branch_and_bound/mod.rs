//! Branch and bound (Josephson and Kahl 2008, section 4).
//!
//! The features that could cost less than a target, just under the best cost so far, are covered by regions.
//! Each is tightened, bounded by a cone program, and then dropped or split where the relaxation is furthest
//! from the truth. When none is left, the target is a lower bound.

mod forms;
mod plucker;
mod region;
mod relaxation;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use forms::Forms;
use nalgebra::{DVector, SVector};
use region::Region;

use super::Options;
use super::cost::Cost;
use super::local::{self, Fit};

/// The share of the gap that the target uses; the rest is for rounding.
const GAP_USED: f64 = 0.98;
/// Descent starts from the solution of a relaxation that costs less than this many times the best.
const PROMISING: f64 = 1.5;

pub(super) struct Proof {
    pub bound: f64,
    pub nodes: usize,
}

struct Node {
    bound: f64,
    region: Region,
}

/// The least bound first.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// Improves `best` to the global minimum in front of the cameras, and proves a bound.
pub(super) fn minimise<const N: usize, const R: usize>(
    cost: &Cost<N, R>,
    best: &mut Fit<N>,
    options: &Options,
) -> Proof {
    let forms = Forms::new(cost, best);
    search(&forms, best.cost, options, &mut |y| {
        let (x, direction) = forms.coordinates(y);
        let [x, direction] = [x, direction].map(|vector| SVector::from_column_slice(vector.as_slice()));
        let x = Cost::<N, R>::feature_along(&x, &direction);
        if cost.in_front(&x) < PROMISING * best.cost {
            let fit = local::descend(cost, Cost::<N, R>::feature_near(&x));
            if fit.cost < best.cost {
                *best = fit;
            }
        }
        best.cost
    })
}

/// `improve` tries a point as a start, and returns the best cost so far.
fn search(
    forms: &Forms,
    cost: f64,
    options: &Options,
    improve: &mut dyn FnMut(&DVector<f64>) -> f64,
) -> Proof {
    let target_for = |cost: f64| cost - GAP_USED * (options.gap * cost + Options::GAP_FLOOR);
    let (mut target, mut nodes) = (target_for(cost), 0);
    let Some(roots) = Region::cover(forms, target, options.max_nodes) else {
        return Proof { bound: 0.0, nodes };
    };
    let mut open: BinaryHeap<Node> = roots.into_iter().map(|region| Node { bound: 0.0, region }).collect();
    // The least bound of the regions that are too small to split.
    let mut abandoned = f64::INFINITY;
    while nodes < options.max_nodes && open.peek().is_some_and(|node| node.bound < target) {
        let Some(Node { bound, mut region }) = open.pop() else { break };
        nodes += 1;
        if !region.tighten(forms, target) {
            continue;
        }
        let relaxed = relaxation::solve(forms, &region, target);
        let bound = bound.max(relaxed.bound);
        if bound >= target {
            continue;
        }
        target = target.min(target_for(improve(&relaxed.point)));
        match region.split(forms, &relaxed.point, target) {
            Some(halves) => open.extend(halves.map(|region| Node { bound, region })),
            None => abandoned = abandoned.min(bound),
        }
    }
    Proof { bound: open.peek().map_or(target, |node| node.bound).min(target).min(abandoned).max(0.0), nodes }
}
