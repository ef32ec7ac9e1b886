//! Pins the basis of a problem with `insta`, so that a change to the equations or to Eliminant shows in review.
//!
//! ```text
//! cargo run --example snapshot
//! ```
//!
//! In a project of your own, put the body of `main` in a test. `cargo insta review` accepts a new snapshot.

use eliminant::problem::Builder;

fn main() -> eliminant::Result<()> {
    let builder = Builder::new();
    let [x, y] = builder.unknowns(["x", "y"]);
    let [radius, area] = ["radius", "area"].map(|name| builder.param(name, &[]));
    builder.equation(x.pow(2) + y.pow(2) - radius.pow(2));
    builder.equation(x * y + x - area);
    builder.hide(x);

    let selection = &eliminant::basis::sparse(&builder.build()?)?.selections[0];
    print!("{selection}");
    insta::assert_snapshot!(selection, @r"
    hidden x, degree 2
    3 monomials from the lattice points of P1 + (0)
      1, y, y^2
    3 rows
    1 from equation 1, times
      1
    2 from equation 2, times
      1, y
    ");
    Ok(())
}
