//! Gröbner bases and quotient algebras over a prime field.

use std::io::Write;
use std::process::{Command, Stdio};

use eliminant_algebra::algebra::field::PRIME;
use eliminant_algebra::algebra::groebner::Trace;
use eliminant_algebra::algebra::{Budget, Field, Fp, Ideal, Modulus, Monomial, Polynomial};
use eliminant_core::random::{Rng, seeded};
use rand::RngExt;

fn polynomial(terms: &[(i64, &[i32])]) -> Polynomial<Fp> {
    let mut terms: Vec<_> = terms.iter().map(|(c, a)| (Monomial(a.to_vec()), Fp::new(*c))).collect();
    terms.sort_by(|a, b| b.0.cmp(&a.0));
    terms.dedup_by(|a, b| a.0 == b.0);
    Polynomial { terms }
}

fn budget() -> Budget {
    Budget::new(10 * Budget::SECOND)
}

fn sparse(unknowns: usize, rng: &mut Rng) -> Polynomial<Fp> {
    let exponents: Vec<Vec<i32>> = (0..rng.random_range(2..5))
        .map(|_| (0..unknowns).map(|_| rng.random_range(0..3)).collect())
        .collect();
    polynomial(&exponents.iter().map(|a| (rng.random_range(1..4), a.as_slice())).collect::<Vec<_>>())
}

fn dense_quadratics(unknowns: usize, rng: &mut Rng) -> Vec<Polynomial<Fp>> {
    let factor = |i| Monomial::variable(unknowns, i);
    let mut monomials: Vec<_> =
        (0..=unknowns).flat_map(|i| (0..=i).map(move |j| &factor(i) * &factor(j))).collect();
    monomials.sort_by(|a, b| b.cmp(a));
    let mut draw = |_| Polynomial { terms: monomials.iter().map(|m| (m.clone(), Fp::random(rng))).collect() };
    (0..unknowns).map(&mut draw).collect()
}

#[test]
fn dense_quadratics_reach_the_bezout_bound_and_vanish_in_their_quotient() {
    let mut rng = seeded(1);
    for unknowns in 1..=7 {
        let equations = dense_quadratics(unknowns, &mut rng);
        let ideal = Ideal::new(unknowns, &equations, &[], &mut budget()).unwrap();
        assert_eq!((ideal.dimension(), ideal.root_count()), (0, Some(1 << unknowns)));
        let quotient = ideal.quotient(&mut budget()).unwrap();
        assert_eq!(quotient.root_counts(&mut rng, &mut budget()).unwrap().distinct, 1 << unknowns);
        let element: Vec<Fp> = (0..quotient.len()).map(|_| Fp::random(&mut rng)).collect();
        for f in &equations {
            let mut sum = vec![Fp::ZERO; quotient.len()];
            for (monomial, c) in &f.terms {
                Modulus::STANDARD.add_multiple(&mut sum, c, &quotient.multiply_by(monomial, &element));
            }
            assert!(sum.iter().all(|a| a.is_zero()));
        }
    }
}

#[test]
fn saturation_removes_a_line_of_roots() {
    // x·(y − 1) and x·(x² − 4): the line x = 0 and two points.
    let equations = [polynomial(&[(1, &[1, 1]), (-1, &[1, 0])]), polynomial(&[(1, &[3, 0]), (-4, &[1, 0])])];
    let count = |nonzero: &[Polynomial<Fp>]| {
        let ideal = Ideal::new(2, &equations, nonzero, &mut budget()).unwrap();
        (ideal.dimension(), ideal.root_count())
    };
    assert_eq!(count(&[]), (1, None));
    assert_eq!(count(&[polynomial(&[(1, &[1, 0])])]), (0, Some(2)));
    assert_eq!(count(&[polynomial(&[(1, &[2, 0]), (-2, &[1, 0])])]), (0, Some(1)));
    assert_eq!(count(&[Polynomial { terms: Vec::new() }]), (-1, Some(0)));
    assert_eq!(Ideal::new(3, &[], &[], &mut budget()).unwrap().dimension(), 3);
}

#[test]
fn the_census_counts_multiple_roots_once() {
    // x³·(x − 1) and y².
    let equations = [polynomial(&[(1, &[4, 0]), (-1, &[3, 0])]), polynomial(&[(1, &[0, 2])])];
    let quotient = Ideal::new(2, &equations, &[], &mut budget()).unwrap().quotient(&mut budget()).unwrap();
    let root_counts = quotient.root_counts(&mut seeded(0), &mut budget()).unwrap();
    assert_eq!((quotient.len(), root_counts.distinct, root_counts.zeros), (8, 2, vec![1, 2]));
}

#[test]
fn a_spent_budget_is_a_limit() {
    let equations = dense_quadratics(12, &mut seeded(2));
    let error = Ideal::new(12, &equations, &[], &mut Budget::new(1_000_000)).unwrap_err();
    assert_eq!(error.kind(), eliminant::ErrorKind::Limit);
}

#[test]
fn a_replay_gives_the_same_basis() {
    let mut rng = seeded(3);
    for _ in 0..50 {
        let equations: Vec<_> = (0..3).map(|_| sparse(3, &mut rng)).collect();
        let (field, mut trace) = (Modulus::STANDARD, Trace::default());
        let ideal = Ideal::modulo(field, 3, &equations, Some(&mut trace), &mut budget()).unwrap();
        let values = |list: &[Polynomial<Fp>]| -> Vec<Vec<Fp>> {
            list.iter().map(|f| f.terms.iter().map(|term| term.1).collect()).collect()
        };
        assert_eq!(
            trace.replay(field, values(&equations), |a| a.0.into(), &mut budget()).unwrap(),
            Some(values(ideal.basis()))
        );
    }
}

#[test]
#[ignore = "needs Singular"]
fn singular_agrees_on_random_sparse_ideals() {
    let mut rng = seeded(4);
    let mut script = String::from("LIB \"primdec.lib\";\n");
    let mut expected = Vec::new();
    for case in 0..150 {
        let unknowns = rng.random_range(2..4);
        let names: Vec<String> = (0..unknowns).map(|i| format!("x{i}")).collect();
        let equations: Vec<_> =
            (0..unknowns + usize::from(case % 7 == 0)).map(|_| sparse(unknowns, &mut rng)).collect();
        let nonzero: Vec<_> = (0..case % 2).map(|_| sparse(unknowns, &mut rng)).collect();
        let text = |f: &Polynomial<Fp>| {
            f.terms.iter().map(|(m, c)| format!("{}*{}", c.0, m.text(&names))).collect::<Vec<_>>().join("+")
        };
        let list = equations.iter().map(text).collect::<Vec<_>>().join(",");
        script += &format!("ring r{case}={PRIME},({}),dp; ideal i={list};\n", names.join(","));
        for g in &nonzero {
            script += &format!("for(int k=0;k<30;k++){{i=quotient(i,ideal({}));}} kill k;\n", text(g));
        }
        script += "i=std(i); print(dim(i)); if(dim(i)==0){print(vdim(i)); print(vdim(std(radical(i))));}\n";
        let ideal = Ideal::new(unknowns, &equations, &nonzero, &mut budget()).unwrap();
        expected.push(i64::from(ideal.dimension()));
        if let Ok(quotient) = ideal.quotient(&mut budget()) {
            assert_eq!(ideal.root_count(), Some(quotient.len()));
            expected.extend(
                [quotient.len(), quotient.root_counts(&mut rng, &mut budget()).unwrap().distinct]
                    .map(|n| n as i64),
            );
        }
    }
    let mut singular =
        Command::new("Singular").arg("-q").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    singular.stdin.take().unwrap().write_all((script + "quit;\n").as_bytes()).unwrap();
    let output = String::from_utf8(singular.wait_with_output().unwrap().stdout).unwrap();
    let found: Vec<i64> = output.lines().map(|line| line.trim().parse().expect(line)).collect();
    assert_eq!(found, expected);
}
