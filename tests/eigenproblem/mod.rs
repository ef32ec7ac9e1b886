//! The polynomial eigenvalue problem of a system: its stages, its exports, and the solver that runs QZ on it.

mod command;
mod qz;

use eliminant::generate::{Instance, Method, Options, Pep};
use eliminant::pep::{Mat, c64, polyeig};
use eliminant::problem::{Sample, System, Values};
use itertools::Itertools;

use crate::catalogue::entries;

fn system(text: &str) -> System {
    System::parse(&text.replace(" & ", "\n")).unwrap()
}

/// A sample's parameters by name.
fn values(system: &System, sample: &Sample) -> Values {
    let mut numbers = sample.params.iter().copied();
    system.parameters().iter().fold(Values::new(), |values, parameter| {
        let entries = numbers.by_ref().take(parameter.shape.iter().product()).collect_vec();
        let rows = entries.chunks(parameter.shape.get(1).copied().unwrap_or(1)).map(<[f64]>::to_vec);
        values.set(&parameter.name, rows.collect_vec())
    })
}

/// The hidden unknown and the monomial vector of a root.
fn eigenpair(system: &System, pep: &Pep, root: &[f64]) -> (f64, Vec<f64>) {
    let mut others = root.to_vec();
    let hidden =
        others.remove(system.unknowns().iter().position(|name| name == pep.selection().hidden()).unwrap());
    let monomial =
        |exponents: &Vec<i32>| others.iter().zip(exponents).map(|(x, &power)| x.powi(power)).product();
    (hidden, pep.selection().monomials().iter().map(monomial).collect())
}

/// The largest entry of (Σ λᵏCₖ)·v, each beside the sizes of its terms.
fn residual(matrices: &[Mat<f64>], value: f64, vector: &[f64]) -> f64 {
    let row = |i: usize| {
        let places = (0..).zip(matrices).cartesian_product(vector.iter().enumerate());
        let terms = places.map(|((k, c), (j, v))| value.powi(k) * c[(i, j)] * v).collect_vec();
        terms.iter().sum::<f64>().abs() / terms.iter().map(|term| term.abs()).sum::<f64>()
    };
    (0..matrices[0].nrows()).map(row).fold(0.0, |most, row| if row <= most { most } else { row })
}

/// The residuals of a true root in the matrices and in both pencils.
fn residuals(system: &System, pep: &Pep, instance: &Instance, root: &[f64]) -> [f64; 3] {
    let (value, v) = eigenpair(system, pep, root);
    let [before, after] = [&instance.companion, &instance.pencil].map(|pencil| {
        let u =
            pencil.entries.iter().map(|&(column, power)| v[column] * value.powi(power as i32)).collect_vec();
        residual(&[pencil.a.clone(), -&pencil.b], value, &u)
    });
    [residual(&instance.matrices, value, &v), before, after]
}

fn sparse() -> Options {
    Options::default().with_method(Method::Sparse)
}

#[test]
#[ignore = "slow"]
fn every_catalogue_problem_with_a_sparse_basis_is_annihilated_by_its_true_root() {
    let mut without = Vec::new();
    for entry in entries::all() {
        let system = entries::system(entry.name);
        let Ok(pep) = Pep::new(&system, &sparse()) else {
            without.push(entry.name);
            continue;
        };
        let sample = system.sample(1).unwrap();
        let given = values(&system, &sample);
        // Two problems have no scene, and so no planted root.
        let root = sample.root.unwrap_or_else(|| {
            let roots = eliminant::solve(&system, &given, &Default::default()).unwrap().roots;
            roots.iter().find(|root| root.real).unwrap().values.iter().map(|x| x.re).collect()
        });
        let found = residuals(&system, &pep, &pep.evaluate(&given).unwrap(), &root);
        assert!(found.iter().all(|&residual| residual < 1e-9), "{}: {found:?}", entry.name);
    }
    assert_eq!(without, ["tdoa_space_6_8", "axis_direct", "nine_lines"]);
}

#[test]
fn the_published_problem_has_the_published_sizes() {
    let system = entries::system("focal_published");
    let pep = Pep::new(&system, &sparse()).unwrap();
    assert_eq!((pep.rows().len(), pep.kept_rows().len(), pep.normal_rank()), (23, 22, 20));
    assert_eq!((pep.companion_size(), pep.removed().len()), (Some(88), 6));
    insta::assert_snapshot!(pep);
}

/// A regular problem, a singular one, one of degree 1 with columns to eliminate, and one whose roots share eigenvalues.
const KINDS: [&str; 3] = ["five_point", "focal_published", "hybrid_3_4_uncalibrated"];
const SYMMETRIC: &str = "unknowns x, y & params a, b & x^2 + y^2 = a & x*y^2 + x = b & hide x & \
    scene & x = uniform(1, 2) & y = uniform(1, 2) & a = x^2 + y^2 & b = x*y^2 + x";

#[test]
fn an_eigenpair_of_the_pencil_leads_back_to_the_root() {
    for system in KINDS.map(entries::system).into_iter().chain([system(SYMMETRIC)]) {
        let (pep, sample) = (Pep::new(&system, &sparse()).unwrap(), system.sample(2).unwrap());
        let (instance, truth) = (pep.evaluate(&values(&system, &sample)).unwrap(), sample.root.unwrap());
        assert!(
            pep.doubt().is_none() && residuals(&system, &pep, &instance, &truth).iter().all(|&r| r < 1e-12)
        );
        let hidden = eigenpair(&system, &pep, &truth).0;
        let is_true = |value: c64| (value - hidden).norm() < 1e-9;
        assert!(instance.pencil.eigenvalues().into_iter().any(is_true), "{}", system.source());

        let spectrum = polyeig(&[instance.pencil.a.clone(), -&instance.pencil.b]).unwrap();
        let pair = spectrum.eigenvalues.iter().find(|e| is_true(e.value)).unwrap();
        let point = pep.unknowns(pair.value, &instance.lift(pair.value, &pair.vector).unwrap()).unwrap();
        assert!(
            point.iter().zip(&truth).all(|(x, truth)| (x - truth).norm() < 1e-7),
            "{point:?} for {truth:?}"
        );
        assert!(pep.unknowns(pair.value, &[]).is_err() && instance.lift(pair.value, &[]).is_err());
    }
}

#[test]
fn formulas_read_back_as_the_same_matrices() {
    let text = "unknowns x, y & params a, c1, M[2,2] & let d = 1/(a - c1) - 2/3 & \
        d*x^2 - (a*M[1,2] - d)^2*y^2 = -det(M)/d & -a*x*y - (1 - a)*y/(a*c1) = -(a + c1)*trace(M*M*M) & hide x";
    let (system, sample) = (system(text), system(text).sample(0).unwrap());
    let (pep, given) = (Pep::new(&system, &sparse()).unwrap(), values(&system, &sample));
    let (matrices, (formulas, definitions)) = (pep.evaluate(&given).unwrap().matrices, pep.formulas());
    assert!(definitions.is_empty());
    let named = pep.export(eliminant::generate::Notation::Text, None).replace("let v =", "# ");
    assert!(named.contains("let c1_ ="), "{named}");
    for [power, i, j] in pep.pattern() {
        for (head, entry) in
            [("", formulas[power][i][j].clone()), (&named[..], format!("C{power}[{},{}]", i + 1, j + 1))]
        {
            let equation =
                System::parse(&format!("unknowns z\nparams a, c1, M[2,2]\n{head}z = {entry}")).unwrap();
            let value =
                eliminant::solve(&equation, &given, &Default::default()).unwrap().roots[0].values[0].re;
            assert!((value / matrices[power][(i, j)] - 1.0).abs() < 1e-12, "{entry}");
        }
    }
}
