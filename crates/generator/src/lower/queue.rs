//! Packing the roots of a lane of instances into full lanes, and handing their answers back.

use eliminant_ir::{
    Arguments, Array, Int, Mask, Passed, Real, Variable, briefly, chunks, entrywise, per_lane, repeat, when,
};

use super::Solver;

/// Records of a few numbers, in the order in which they were added. The first number is the lane of the instance.
#[derive(Clone, Copy)]
pub(super) struct Queue {
    columns: Array,
    fields: usize,
    /// The length of a column, in lanes.
    length: usize,
    count: Variable<Int>,
}

impl Queue {
    /// With room for `most` records from each lane.
    pub fn new(fields: usize, most: usize) -> Self {
        let (length, count) = (most + 1, Variable::new("queued", Int::from(0)));
        Self { columns: per_lane("queue", 0, fields * length), fields, length, count }
    }

    fn column(self, field: usize) -> Array {
        self.columns.from(Int::width() * (field * self.length))
    }

    pub fn push(self, mask: Mask, record: &[Real]) {
        let count = self.count.get();
        record
            .iter()
            .enumerate()
            .for_each(|(field, value)| self.column(field).set_lanes(count, value.compress(mask)));
        self.count.set(count + mask.count());
    }

    /// Runs `body` on a lane of records at a time, with the mask of the lanes that have one.
    pub fn drain(self, mut body: impl FnMut(&[Real], Mask)) {
        let count = self.count.get();
        (0..self.fields).for_each(|field| self.column(field).set_lanes(count, 0.0));
        chunks(count, |first, is_used| {
            body(
                &(0..self.fields).map(|field| self.column(field).get_lanes(first)).collect::<Vec<_>>(),
                is_used,
            )
        });
    }
}

/// Where the answers of a group of instances go. Those of consecutive instances are `stride` numbers apart.
#[derive(Clone, Copy)]
pub(super) struct Answers {
    pub rows: Array,
    pub residuals: Option<Array>,
    pub stride: Int,
    /// A lane of them; −1 stands for doubt.
    pub counts: Array,
}

impl Arguments for Answers {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        let (rows, residuals, stride, counts) =
            (self.rows, self.residuals, self.stride, self.counts).map(replace);
        Self { rows, residuals, stride, counts }
    }
}

impl Answers {
    /// Those of one instance of the group.
    pub fn of(self, instance: Int) -> Self {
        let (rows, residuals) = (
            self.rows.from(instance * self.stride),
            self.residuals.map(|all| all.from(instance * self.stride)),
        );
        Self { rows, residuals, stride: self.stride, counts: self.counts.from(instance) }
    }

    /// Gives up the instances that own the lanes of the mask.
    pub fn doubt(self, owners: Real, mask: Mask) {
        when(mask.any(), || {
            let listed = per_lane("doubted", 0, 1);
            listed.set_lanes(0, owners.compress(mask));
            repeat(0, mask.count(), |at| self.counts.set(listed.get(at).to_int(), -1.0));
        });
    }

    /// Gives up the instances with two keys that are relatively this near: two eigenvalues that end on one root may
    /// have lost another. If the eigenvalues were in order, only neighbours are compared; if not, there is one instance.
    pub fn doubt_repeats(self, keys: Queue, are_ordered: bool, near: f64) {
        let previous = per_lane("previous", 0, 1);
        previous.set_lanes(0, f64::NAN);
        repeat(0, keys.count.get(), |at| {
            let (owner, key) = (keys.column(0).get(at).to_int(), keys.column(1).get(at));
            let compare = |other: Real| {
                when((key - other).abs().le(near * key.abs()).any(), || self.counts.set(owner, -1.0))
            };
            if are_ordered {
                compare(previous.get(owner));
                previous.set(owner, key);
            } else {
                repeat(0, at, |earlier| compare(keys.column(1).get(earlier)));
            }
        });
    }

    /// Adds the row and the residual of each lane of the mask to the answers of its owner.
    pub fn deal(self, solver: &Solver, owners: Real, mask: Mask, row: Array, residual: Real) {
        const SHORT: usize = 150;
        let (length, most) = (solver.formulas.row(), solver.layout.roots as f64);
        let staged = per_lane("staged", 0, length + 3);
        let column = |field: Int| staged.from(field * Int::width());
        briefly(SHORT, || entrywise(0, length, |j| column(j + 3).set_lanes(0, row.get(j))));
        [Real::places().compress(mask), owners, residual]
            .into_iter()
            .enumerate()
            .for_each(|(j, lanes)| column(j.into()).set_lanes(0, lanes));
        repeat(0, mask.count(), |at| {
            let lane = staged.get(at).to_int();
            let own = self.of(column(1.into()).get(lane).to_int());
            let count = own.counts.get(0);
            let has_room = count.ge(0.0) & count.lt(most);
            own.counts.set(0, has_room.select(count + 1.0, -1.0));
            when(has_room.any(), || {
                own.residuals.into_iter().for_each(|all| all.set(count.to_int(), column(2.into()).get(lane)));
                let target = own.rows.from(count.to_int() * length);
                briefly(SHORT, || entrywise(0, length, |j| target.set(j, column(j + 3).get(lane))));
            });
        });
    }
}
