//! Elimination templates, each checked by plain elimination on another instance.

use std::collections::BTreeSet;

use eliminant::problem::System;
use eliminant_algebra::algebra::echelon::Echelon;
use eliminant_algebra::algebra::{Budget, Fp, Monomial, Polynomial, Symmetry};
use eliminant_algebra::template::{Options, Outcome, Problem, Ratio, Reduction, Template, search};
use eliminant_core::random::seeded;
use itertools::Itertools;

fn outcome(system: &System, symmetries: &[Symmetry], options: &Options) -> eliminant::Result<Outcome> {
    let instance = system.modular(&mut seeded(1))?;
    let (equations, nonzero) = (&instance.equations, &instance.nonzero);
    search(
        &Problem { unknowns: system.unknowns().len(), equations, nonzero, symmetries },
        options,
        &mut |_| {},
    )
}

fn quick() -> Options {
    Options { work: Budget::SECOND / 5, ..Options::default() }
}

/// Checks what a template promises by plain elimination, on another instance than the search saw.
fn verify(equations: &[Polynomial<Fp>], symmetries: &[Symmetry], template: &Template) {
    let rows: Vec<_> =
        template.rows.iter().map(|(k, multiplier)| equations[*k].shifted(multiplier)).collect();
    let basis = &template.basis[..template.rank];
    let products = template.basis.iter().map(|b| b * &template.action);
    let known: BTreeSet<Monomial> =
        products.chain(template.basis.clone()).chain(template.readouts.clone()).collect();
    let others = rows.iter().flat_map(|row| row.monomials()).chain(&known).filter(|m| !basis.contains(m));
    let columns: Vec<&Monomial> = others.unique().collect();
    let place = |m: &Monomial| columns.iter().position(|other| *other == m);
    let dense = |terms: &[(Monomial, Fp)]| {
        let mut row = vec![Fp::ZERO; columns.len()];
        terms.iter().for_each(|(m, c)| place(m).into_iter().for_each(|place| row[place] = *c));
        row
    };
    let mut echelon = Echelon::of(columns.len(), rows.iter().map(|row| dense(&row.terms)));
    assert_eq!(echelon.rank(), rows.len(), "the rows are independent outside the basis");
    for monomial in &known {
        assert_eq!(echelon.insert(dense(&[(monomial.clone(), Fp::ONE)])), None, "{monomial:?} is reduced");
    }
    let mut solved = vec![false; template.action.0.len()];
    for Ratio { unknown, numerator, denominator } in &template.ratios {
        assert!(known.contains(numerator) && known.contains(denominator));
        let quotient = numerator / denominator;
        assert!(symmetries.iter().all(|symmetry| symmetry.class(&quotient) == 0));
        assert!(quotient.0[*unknown] == 1 || quotient.0[*unknown] > 1 && !symmetries.is_empty());
        solved[*unknown] = true;
        assert!(quotient.0.iter().zip(&solved).all(|(&a, &solved)| a == 0 || solved));
    }
    assert!(solved.iter().all(|&solved| solved));
}

fn templates(text: &str, symmetries: &[Symmetry], options: &Options) -> Vec<Template> {
    let system = System::parse(text).unwrap();
    let Outcome::Templates(templates) = outcome(&system, symmetries, options).unwrap() else {
        panic!("no template for {text}")
    };
    let equations = system.modular(&mut seeded(2)).unwrap().equations;
    templates.iter().for_each(|template| verify(&equations, symmetries, template));
    assert!(!templates.is_empty() && templates.is_sorted_by_key(|template| template.rows.len()));
    templates
}

/// Six points with a shared focal length, in a basis of the null space where only F1 has a corner entry.
const SHARED_FOCAL: &str = "unknowns x, y, w\nparams F1[3,3], F2[3,3], F3[3,3]
let F = x*F1 + y*(F2 - diag(0, 0, F2[3,3])) + F3 - diag(0, 0, F3[3,3])
let G = F * diag(1, 1, w) * F' * diag(1, 1, w)
det(F)
(G - trace(G)/2 * eye(3)) * F";

#[test]
fn reduced_equations_give_a_smaller_template() {
    // With a general basis the published template has 31 rows.
    let general = SHARED_FOCAL.replace(" - diag(0, 0, F2[3,3])", "").replace(" - diag(0, 0, F3[3,3])", "");
    let system = System::parse(&general).unwrap();
    let [equations, other] = [1, 2].map(|seed| system.modular(&mut seeded(seed)).unwrap().equations);
    let rows = |(reduction, again): (Reduction, Reduction)| {
        assert_eq!((&reduction.sources, &reduction.pivots), (&again.sources, &again.pivots));
        let problem = Problem { unknowns: 3, equations: &reduction.equations, nonzero: &[], symmetries: &[] };
        let Ok(Outcome::Templates(found)) = search(&problem, &quick(), &mut |_| {}) else { panic!() };
        verify(&again.equations, &[], &found[0]);
        found[0].rows.len()
    };
    assert!(
        Reduction::all(3, &equations).into_iter().zip(Reduction::all(3, &other)).map(rows).min().unwrap()
            <= 14
    );
}

#[test]
fn the_relative_pose_problems_reach_the_smallest_known_sizes() {
    for (text, size) in [
        (include_str!("../../problems/five_point.poly"), [10, 20]),
        (include_str!("../../problems/six_point_one_focal.poly"), [11, 20]),
        (SHARED_FOCAL, [11, 26]),
        (include_str!("../../problems/eight_point_radial.poly"), [31, 47]),
    ] {
        let found = templates(text, &[], &quick());
        assert!(found[0].size() <= size && found[0].rank == size[1] - size[0], "{:?}", found[0].size());
        assert!(found.iter().map(|template| &template.action).unique().count() > 2);
    }
}

const CONICS: &str = "unknowns x, y\nparams A[3,3], B[3,3]\nlet p = [x; y; 1]\np'*A*p\np'*B*p";

#[test]
fn a_search_repeats_exactly() {
    assert_eq!(templates(CONICS, &[], &quick()), templates(CONICS, &[], &quick()));
}

#[test]
fn a_redundant_basis_has_the_monomials_asked_for() {
    for template in templates(CONICS, &[], &Options { redundant: 3, ..quick() }) {
        assert_eq!((template.rank, template.basis.iter().unique().count()), (4, 7));
    }
}

#[test]
fn symmetries_of_any_order_divide_the_basis() {
    let even = "unknowns x, y\nparams a[4], b[4]\nlet m = [x^2; x*y; y^2; 1]\ndot(a, m)\ndot(b, m)";
    assert_eq!(templates(even, &[Symmetry { order: 2, weights: vec![1, 1] }], &quick())[0].rank, 2);
    let thirds = "unknowns x, y\nparams a[4], b[4]\nlet m = [x^3; x*y; y^3; 1]\ndot(a, m)\ndot(b, m)";
    assert_eq!(templates(thirds, &[Symmetry { order: 3, weights: vec![1, 2] }], &quick())[0].rank, 3);
    let signs = [Symmetry { order: 2, weights: vec![1, 0] }, Symmetry { order: 2, weights: vec![0, 1] }];
    let both = "unknowns x, y\nparams a[4], b[4]\nlet m = [x^2*y^2; x^2; y^2; 1]\ndot(a, m)\ndot(b, m)";
    assert_eq!(templates(both, &signs, &quick())[0].rank, 2);
}

#[test]
fn saturation_discards_a_line_of_roots() {
    let text =
        "unknowns x, y\nparams a[4], b[4]\nlet m = x * [x*y; x; y; 1]\ndot(a, m)\ndot(b, m)\nnonzero x";
    assert_eq!(templates(text, &[], &quick())[0].rank, 2);
}

#[test]
fn a_denominator_is_never_an_unknown_that_vanishes_at_a_root() {
    for template in templates("unknowns x, y\nparams a, b, c\ny*(y - a)\nx^2 + b*y + c*x - 1", &[], &quick())
    {
        assert!(template.ratios.iter().all(|ratio| ratio.denominator.0[1] == 0));
    }
}

#[test]
fn the_smallest_systems_have_templates() {
    assert_eq!(templates("unknowns x\nparams a\na*x", &[], &quick())[0].size(), [1, 2]);
    assert_eq!(templates("unknowns x, y\nparams a\nx + y = a\nx - y = 1", &[], &quick())[0].size(), [2, 3]);
    assert_eq!(templates("unknowns x\nparams a, b\nx^5 + a*x + b", &[], &quick())[0].size(), [1, 6]);
}

#[test]
fn a_problem_without_a_template_says_what_it_needs() {
    let of = |text: &str| outcome(&System::parse(text).unwrap(), &[], &quick());
    assert!(matches!(of("unknowns x, y\nparams a, b\nx^2 = a\ny^2 = b"), Ok(Outcome::NeedsLinearForm)));
    let line = "unknowns x, y\nparams a, b\n(x - y)*(x - a)\n(x - y)*(y - b)\n";
    assert!(matches!(of(&format!("{line}nonzero x - y")), Ok(Outcome::NeedsUnknownFor(0))));
    assert_eq!(of(line).unwrap_err().message(), "the roots form a set of dimension 1");
}
