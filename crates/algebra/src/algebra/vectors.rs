//! Vectors and 3×3 matrices whose entries are nodes of a graph. Matrices are listed by rows.

use std::array::from_fn;

use super::graph::{Graph, Value};

pub type Vector = [Value; 3];
pub type Matrix = [Value; 9];

pub fn transposed(m: &Matrix) -> Matrix {
    from_fn(|at| m[at % 3 * 3 + at / 3])
}

pub fn column(m: &Matrix, j: usize) -> Vector {
    from_fn(|i| m[3 * i + j])
}

impl Graph {
    pub fn product(&mut self, factors: &[Value]) -> Value {
        factors.iter().fold(Value::ONE, |product, &factor| self.mul(product, factor))
    }

    /// `None` if `b` is identically zero.
    pub fn div(&mut self, a: Value, b: Value) -> Option<Value> {
        let inverse = self.reciprocal(b)?;
        Some(self.mul(a, inverse))
    }

    /// `sum` + `a`·`b`.
    pub fn mul_add(&mut self, a: Value, b: Value, sum: Value) -> Value {
        let product = self.mul(a, b);
        self.add(sum, product)
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        a.iter().zip(b).fold(Value::ZERO, |sum, (&a, &b)| self.mul_add(a, b, sum))
    }

    pub fn cross(&mut self, a: &Vector, b: &Vector) -> Vector {
        [[1, 2], [2, 0], [0, 1]].map(|[i, j]| self.dot(&[a[i], -a[j]], &[b[j], b[i]]))
    }

    pub fn apply(&mut self, m: &Matrix, v: &Vector) -> Vector {
        from_fn(|i| self.dot(&m[3 * i..3 * i + 3], v))
    }

    pub fn compose(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        from_fn(|at| self.dot(&a[at / 3 * 3..][..3], &column(b, at % 3)))
    }

    /// One over the length of `v`; `None` if that is identically zero.
    pub fn inverse_norm(&mut self, v: &[Value]) -> Option<Value> {
        let square = self.dot(v, v);
        let norm = self.sqrt(square)?;
        self.reciprocal(norm)
    }

    fn unit(&mut self, v: &Vector) -> Option<Vector> {
        let factor = self.inverse_norm(v)?;
        Some(v.map(|entry| self.mul(entry, factor)))
    }

    /// The rotation whose first column is along `a`, and whose second is towards `b`.
    pub fn axes(&mut self, a: &Vector, b: &Vector) -> Option<Matrix> {
        let normal = self.cross(a, b);
        let (first, third) = (self.unit(a)?, self.unit(&normal)?);
        let columns = [first, self.cross(&third, &first), third];
        Some(from_fn(|at| columns[at % 3][at / 3]))
    }

    /// The unit baseline t of an essential matrix, up to sign, and the two terms whose difference and sum are its
    /// rotations. For E = \[t\]ₓR, R = cof E − \[t\]ₓE (Horn, Recovering Baseline and Orientation from the
    /// Essential Matrix, 1990).
    pub fn essential_parts(&mut self, essential: &Matrix) -> Option<(Vector, [Matrix; 2])> {
        let columns: [Vector; 3] = from_fn(|j| column(essential, j));
        let cofactors: [Vector; 3] = from_fn(|j| self.cross(&columns[(j + 1) % 3], &columns[(j + 2) % 3]));
        let (mut baseline, mut longest) = (cofactors[0], self.dot(&cofactors[0], &cofactors[0]));
        for other in &cofactors[1..] {
            let length = self.dot(other, other);
            let excess = self.add(length, -longest);
            baseline = from_fn(|i| self.select(excess, other[i], baseline[i]));
            longest = self.select(excess, length, longest);
        }
        let length = self.sqrt(longest)?;
        let factor = self.reciprocal(length)?;
        let t = baseline.map(|entry| self.mul(entry, factor));
        let (two, size) = (self.integer(2), self.dot(essential, essential));
        let square = self.div(two, size)?;
        let scale = self.sqrt(square)?;
        let scaled = t.map(|entry| self.mul(entry, scale));
        let turned = columns.map(|column| self.cross(&scaled, &column));
        Some((
            t,
            [from_fn(|at| self.mul(cofactors[at % 3][at / 3], square)), from_fn(|at| turned[at % 3][at / 3])],
        ))
    }

    /// Positive multiples of the depths a and b with b·`second` = a·R·`first` + t.
    pub fn depth_signs(
        &mut self,
        rotation: &Matrix,
        t: &Vector,
        first: &Vector,
        second: &Vector,
    ) -> [Value; 2] {
        let turned = self.apply(rotation, first);
        let (along, between) = ([self.dot(t, second), -self.dot(t, &turned)], self.dot(&turned, second));
        let squares = [self.dot(first, first), self.dot(second, second)];
        [self.dot(&along, &[between, squares[1]]), self.dot(&along, &[squares[0], between])]
    }

    /// The rotation and unit translation of an essential matrix that put one match in front of both cameras.
    pub fn pose(&mut self, essential: &Matrix, first: &Vector, second: &Vector) -> Option<(Matrix, Vector)> {
        let (t, [cofactors, turned]) = self.essential_parts(essential)?;
        // The two depths have one sign if (t × x₂)·(t × R·x₁) > 0, and t × R·x₁ = ±E·x₁.
        let (normal, line) = (self.cross(&t, second), self.apply(essential, first));
        let side = self.dot(&normal, &line);
        let twist = self.sign(side);
        let rotation = from_fn(|at| self.mul_add(-twist, turned[at], cofactors[at]));
        let [depth, _] = self.depth_signs(&rotation, &t, first, second);
        let sign = self.sign(depth);
        Some((rotation, t.map(|entry| self.mul(entry, sign))))
    }
}
