//! Generates the solver whenever the problem file changes.

fn main() -> eliminant::Result<()> {
    eliminant::emit::build("ranges.poly").map(drop)
}
