//! The steps of a straight-line program.

/// An operation on earlier registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Neg(u32),
    Reciprocal(u32),
    Sqrt(u32),
    Cos(u32),
    Sin(u32),
    /// The angle of the point with these coordinates y and x.
    Atan2(u32, u32),
    /// The second where the first is positive, and else the third.
    Select(u32, u32, u32),
}

impl Operation {
    /// The same on other registers.
    pub fn renamed(self, new: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Sub(a, b) => Self::Sub(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Neg(a) => Self::Neg(new(a)),
            Self::Reciprocal(a) => Self::Reciprocal(new(a)),
            Self::Sqrt(a) => Self::Sqrt(new(a)),
            Self::Cos(a) => Self::Cos(new(a)),
            Self::Sin(a) => Self::Sin(new(a)),
            Self::Atan2(y, x) => Self::Atan2(new(y), new(x)),
            Self::Select(condition, a, b) => Self::Select(new(condition), new(a), new(b)),
        }
    }

    pub fn operands(self) -> impl Iterator<Item = u32> {
        let (operands, count) = match self {
            Self::Neg(a) | Self::Reciprocal(a) | Self::Sqrt(a) | Self::Cos(a) | Self::Sin(a) => {
                ([a, a, a], 1)
            }
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Atan2(a, b) => ([a, b, b], 2),
            Self::Select(condition, a, b) => ([condition, a, b], 3),
        };
        operands.into_iter().take(count)
    }
}
