//! Branches and loops. Every loop runs over a range, and so has a bound.

use crate::builder::draft;
use crate::memory::Variable;
use crate::program::{Id, Kind, Op, Order};
use crate::value::{Bool, Int, Mask, Real};

fn block(op: Op, kind: Kind, operands: &[Id], body: &mut dyn FnMut(Int)) {
    let start = draft(|d| {
        if op != Op::If {
            d.forget();
        }
        d.push(op, kind, operands)
    });
    body(Int(start));
    draft(|d| d.close(start));
}

fn end() {
    draft(|d| d.push(Op::End, Kind::Nothing, &[]));
}

pub fn when(condition: Bool, mut body: impl FnMut()) {
    branch(condition, &mut body, None);
}

pub fn either(condition: Bool, mut yes: impl FnMut(), mut no: impl FnMut()) {
    branch(condition, &mut yes, Some(&mut no));
}

fn branch(condition: Bool, yes: &mut dyn FnMut(), no: Option<&mut dyn FnMut()>) {
    match draft(|d| d.as_truth(condition.0)) {
        Some(true) => yes(),
        Some(false) => no.into_iter().for_each(|no| no()),
        None => {
            block(Op::If, Kind::Nothing, &[condition.0], &mut |_| yes());
            no.into_iter().for_each(|no| block(Op::Else, Kind::Nothing, &[], &mut |_| no()));
            end();
        }
    }
}

/// Work that changes nothing outside the mask. A loop skips it where the mask is empty; unrolled code does not ask.
pub fn guarded(mask: Mask, mut body: impl FnMut()) {
    let is_unrolled = draft(|d| d.limit.is_some() && d.as_truth(mask.0).is_none());
    if is_unrolled { body() } else { when(mask.any(), body) }
}

/// Leaves the innermost loop, which must be one that never unrolls.
pub fn break_if(condition: Bool) {
    draft(|d| {
        (d.as_truth(condition.0) != Some(false)).then(|| d.push(Op::Break, Kind::Nothing, &[condition.0]))
    });
}

fn rolled(order: Order, [first, last, step]: [Int; 3], body: &mut dyn FnMut(Int)) {
    block(Op::For(order), Kind::Int, &[first.0, last.0, step.0], body);
    end();
}

fn range(order: Order, first: Int, end: Int, body: &mut dyn FnMut(Int)) {
    let is_unrolling = draft(|d| d.limit.is_some());
    let bounds = first.constant().zip(end.constant()).filter(|(first, end)| is_unrolling || end - first <= 1);
    let Some((first, end)) = bounds else { return rolled(order, [first, end, 1.into()], body) };
    for index in first..end {
        if draft(|d| d.is_over_budget()) {
            break;
        }
        body(Int(draft(|d| d.integer(if order == Order::Down { first + end - 1 - index } else { index }))));
    }
}

/// A loop from `first` to before `end`. Within [`unrolled`], it unrolls if they are constants.
pub fn each(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    range(Order::Up, first.into(), end.into(), &mut body);
}

/// [`each`], from the last index to the first.
pub fn each_down(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    range(Order::Down, first.into(), end.into(), &mut body);
}

/// [`each`], where the rounds only load, compute and store, and none reads what another writes.
pub fn entrywise(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    range(Order::Any(None), first.into(), end.into(), &mut body);
}

/// [`each`] with four indices at a time, and then one at a time. Four share their loads, and hide each other's latency.
pub fn by_fours(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(&[Int])) {
    let (first, end) = (first.into(), end.into());
    let blocks = (end - first) / 4;
    each(0, blocks, |block| body(&[0, 1, 2, 3].map(|offset| first + 4 * block + offset)));
    each(first + 4 * blocks, end, |index| body(&[index]));
}

/// A sum, under the conditions of [`entrywise`]. `add` gets the sum so far, and adds one term to it.
pub fn sum(first: impl Into<Int>, end: impl Into<Int>, mut add: impl FnMut(Real, Int) -> Real) -> Real {
    let sum = Variable::new("sum", Real::zero());
    range(Order::Any(Some(sum.0)), first.into(), end.into(), &mut |index| sum.set(add(sum.get(), index)));
    sum.get()
}

/// A loop that never unrolls, and may be left by [`break_if`].
pub fn repeat(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    rolled(Order::Up, [first.into(), end.into(), 1.into()], &mut body);
}

/// [`repeat`], from the last index to the first.
pub fn repeat_down(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    rolled(Order::Down, [first.into(), end.into(), 1.into()], &mut body);
}

/// Takes the first `count` items a lane at a time. `body` gets the index of the first, and the lanes that have one.
pub fn chunks(count: Int, mut body: impl FnMut(Int, Mask)) {
    let bounds = [0.into(), count, Int::width()];
    rolled(Order::Up, bounds, &mut |first| body(first, Real::places().lt(count - first)));
}

fn aligned(first: Int, end: Int) -> [Int; 3] {
    [first / Int::width() * Int::width(), end, Int::width()]
}

/// [`entrywise`] on a row of scalars, a lane at a time. The range grows to whole lanes on both sides.
pub fn across(first: impl Into<Int>, end: impl Into<Int>, mut body: impl FnMut(Int)) {
    rolled(Order::Any(None), aligned(first.into(), end.into()), &mut body);
}

/// The sum of the terms, in the way of [`across`].
pub fn sum_across(first: impl Into<Int>, end: impl Into<Int>, mut term: impl FnMut(Int) -> Real) -> Real {
    let sum = Variable::new("sum", Real::zero());
    let bounds = aligned(first.into(), end.into());
    rolled(Order::Any(Some(sum.0)), bounds, &mut |index| sum.set(sum.get() + term(index)));
    sum.get().total()
}

/// Records `body` with its loops unrolled, if that takes at most `budget` instructions. Otherwise it records
/// nothing, and returns `None`.
pub fn unrolled<R>(budget: usize, body: impl FnOnce() -> R) -> Option<R> {
    let (start, outer, entries, contents) = draft(|d| {
        let start = d.function.code.len();
        (start, d.limit.replace(start + budget), d.entries.clone(), d.contents.clone())
    });
    let result = body();
    draft(|d| {
        let fits = !d.is_over_budget();
        d.limit = outer;
        if !fits {
            d.undo(start as Id);
            entries.into_iter().enumerate().for_each(|(array, known)| d.entries[array] = known);
            d.contents[..contents.len()].copy_from_slice(&contents);
        }
        fits.then_some(result)
    })
}

/// Records `body` unrolled if that fits the budget, and with its loops if not.
pub fn briefly<R>(budget: usize, mut body: impl FnMut() -> R) -> R {
    unrolled(budget, &mut body).unwrap_or_else(|| {
        let outer = draft(|d| d.limit.take());
        let result = body();
        draft(|d| d.limit = outer);
        result
    })
}
