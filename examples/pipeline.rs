//! From equations to roots through a polynomial eigenvalue problem, with the size of each stage.
//!
//! ```text
//! cargo run --example pipeline
//! ```

use eliminant::generate::{Eigensolver, Options, Pep, generate};
use eliminant::problem::{System, Values};

fn main() -> eliminant::Result<()> {
    let system = System::parse(include_str!("data/cubic.poly"))?;
    let pep = Pep::new(&system, &Options::default())?;
    let (rows, columns) = (pep.rows().len(), pep.selection().monomials().len());
    println!(
        "matrices   {rows}×{columns}, of degree {} in {}",
        pep.selection().degree(),
        pep.selection().hidden()
    );

    let instance = pep.evaluate(&Values::new().set("a", 3.0).set("b", 2.0))?;
    println!("companion  {0}×{0}", instance.companion.entries.len());
    println!("deflated   {0}×{0}", instance.pencil.entries.len());

    let pencil = [instance.pencil.a.clone(), -&instance.pencil.b];
    for pair in eliminant::pep::polyeig(&pencil)?.eigenvalues {
        let point = pep.unknowns(pair.value, &instance.lift(pair.value, &pair.vector)?)?;
        println!("eigenpair  x = {:.3}, y = {:.3}", point[0], point[1]);
    }

    // A plan runs all these stages, and then polishes and checks each point.
    let plan = generate(&system, &Options::default().with_eigensolver(Eigensolver::Qz))?.best.plan;
    for root in plan.real_roots(&[3.0, 2.0])? {
        println!("root       x = {}, y = {}", root.values[0].re, root.values[1].re);
    }
    Ok(())
}
