//! The published accuracy, on the scenes of the example `stability`.

#[allow(dead_code)]
#[path = "../../examples/stability/problems.rs"]
mod problems;

use eliminant::generate::{Basis, Method, Options, generate};
use eliminant::problem::System;
use rand::SeedableRng;

#[test]
#[ignore = "slow"]
fn generated_solvers_reach_the_published_95th_percentiles() {
    for (experiment, basis) in
        problems::EXPERIMENTS.iter().zip([Basis::Adaptive, Basis::Standard, Basis::Standard])
    {
        let path = format!("{}/problems/{}.poly", env!("CARGO_MANIFEST_DIR"), experiment.name);
        let system = System::parse(&std::fs::read_to_string(path).unwrap()).unwrap();
        let options = Options::default().with_method(Method::Template).with_basis(basis).with_effort(0.3);
        let (plan, rng) =
            (generate(&system, &options).unwrap().best.plan, &mut problems::Rng::seed_from_u64(7));
        let is_accurate = |_: &usize| {
            let (params, error) = (experiment.draw)(rng);
            let error =
                |root: &eliminant::Root| error(&root.values.iter().map(|value| value.re).collect::<Vec<_>>());
            plan.real_roots(&params).unwrap().iter().any(|root| error(root) <= experiment.published.unwrap())
        };
        let accurate = (0..400).filter(is_accurate).count();
        assert!(accurate >= 380, "{}: {accurate} of 400", experiment.name);
    }
}
