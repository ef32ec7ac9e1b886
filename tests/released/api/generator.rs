//! Systems, solvers, polytopes and eigenvalue problems.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::str::FromStr;

use eliminant::pep::{Mat, c64};
use eliminant::{basis, emit, generate, pep, plan, polytope, problem};
use num_complex::Complex64;
use num_rational::BigRational;

functions! {
    basis::Selection::hidden(&basis::Selection) -> &str;
    basis::Selection::degree(&basis::Selection) -> u32;
    basis::Selection::monomials(&basis::Selection) -> &[Vec<i32>];
    basis::Selection::multipliers(&basis::Selection) -> &[Vec<Vec<i32>>];
    basis::Selection::rows(&basis::Selection) -> usize;
    basis::sparse(&problem::System) -> eliminant::Result<basis::Search>;
    emit::build(&str) -> eliminant::Result<PathBuf>;
    emit::build_with(&str, &generate::Options) -> eliminant::Result<PathBuf>;
    emit::c(&plan::Plan, &str, &str) -> String;
    emit::python(&plan::Plan, &str) -> String;
    emit::rust(&plan::Plan, &str) -> String;
    generate::analyze(&problem::System, &generate::Options) -> eliminant::Result<generate::Analysis>;
    generate::Options::with_method(generate::Options, generate::Method) -> generate::Options;
    generate::Options::with_seed(generate::Options, u64) -> generate::Options;
    generate::Options::with_effort(generate::Options, f64) -> generate::Options;
    generate::Options::with_basis(generate::Options, generate::Basis) -> generate::Options;
    generate::Options::with_reading(generate::Options, generate::Reading) -> generate::Options;
    generate::generate(&problem::System, &generate::Options) -> eliminant::Result<generate::Generated>;
    generate::generate_with_progress(&problem::System, &generate::Options, &mut dyn FnMut(&str))
        -> eliminant::Result<generate::Generated>;
    pep::Options::with_tolerance(pep::Options, f64) -> pep::Options;
    pep::Options::with_seed(pep::Options, u64) -> pep::Options;
    pep::Spectrum::shortfall(&pep::Spectrum) -> Option<eliminant::Error>;
    pep::polyeig(&[Mat<f64>]) -> eliminant::Result<pep::Spectrum>;
    pep::polyeig_with(&[Mat<f64>], &pep::Options) -> eliminant::Result<pep::Spectrum>;
    plan::Plan::real_roots(&plan::Plan, &[f64]) -> eliminant::Result<Vec<eliminant::Root>>;
    plan::Plan::complex_roots(&plan::Plan, &[f64]) -> eliminant::Result<Vec<eliminant::Root>>;
    plan::Plan::estimates(&plan::Plan, &[f64]) -> eliminant::Result<Vec<eliminant::Root>>;
    plan::Plan::solve(&plan::Plan, &problem::Values) -> eliminant::Result<eliminant::Solution>;
    plan::Plan::to_json(&plan::Plan) -> String;
    plan::Plan::from_json(&str) -> eliminant::Result<plan::Plan>;
    plan::Plan::source(&plan::Plan) -> &str;
    plan::Plan::unknowns(&plan::Plan) -> &[String];
    plan::Plan::parameters(&plan::Plan) -> &[problem::Parameter];
    plan::Plan::root_count(&plan::Plan) -> usize;
    plan::Plan::matrix(&plan::Plan) -> [usize; 2];
    plan::Plan::eigen_size(&plan::Plan) -> usize;
    polytope::mixed_volume_by_inclusion_exclusion(&[Vec<Vec<i32>>]) -> eliminant::Result<u128>;
    polytope::affine_root_bound(&[Vec<Vec<i32>>]) -> eliminant::Result<u128>;
    polytope::mixed_volume(&[Vec<Vec<i32>>]) -> eliminant::Result<u128>;
    polytope::Polytope::hull(&[Vec<i32>]) -> eliminant::Result<polytope::Polytope>;
    polytope::Polytope::vertices(&polytope::Polytope) -> &[Vec<i32>];
    polytope::Polytope::edges(&polytope::Polytope) -> Vec<[usize; 2]>;
    polytope::Polytope::dimension(&polytope::Polytope) -> usize;
    polytope::Polytope::ambient_dimension(&polytope::Polytope) -> usize;
    polytope::Polytope::minkowski_sum(&polytope::Polytope, &polytope::Polytope)
        -> eliminant::Result<polytope::Polytope>;
    polytope::Polytope::volume(&polytope::Polytope) -> eliminant::Result<BigRational>;
    polytope::Polytope::lattice_points(&polytope::Polytope) -> eliminant::Result<Vec<Vec<i32>>>;
    problem::Builder::new() -> problem::Builder;
    problem::Builder::unknowns(&problem::Builder, [&str; 2]) -> [problem::Expr; 2];
    problem::Builder::param(&problem::Builder, &str, &[usize]) -> problem::Expr;
    problem::Builder::number(&problem::Builder, f64) -> problem::Expr;
    problem::Builder::matrix(&problem::Builder, &[&[problem::Expr]]) -> problem::Expr;
    problem::Builder::call(&problem::Builder, &str, &[problem::Expr]) -> problem::Expr;
    problem::Builder::equation(&problem::Builder, problem::Expr) -> ();
    problem::Builder::nonzero(&problem::Builder, problem::Expr) -> ();
    problem::Builder::hide(&problem::Builder, problem::Expr) -> ();
    problem::Builder::build(&problem::Builder) -> eliminant::Result<problem::System>;
    problem::Builder::build_with(&problem::Builder, &str) -> eliminant::Result<problem::System>;
    problem::Expr::pow(problem::Expr, i32) -> problem::Expr;
    problem::Expr::transpose(problem::Expr) -> problem::Expr;
    problem::Expr::at(problem::Expr, usize, usize) -> problem::Expr;
    problem::Values::new() -> problem::Values;
    problem::Values::set(problem::Values, &str, f64) -> problem::Values;
    problem::Values::from_json(&str) -> eliminant::Result<problem::Values>;
    problem::System::parse(&str) -> eliminant::Result<problem::System>;
    problem::System::source(&problem::System) -> &str;
    problem::System::unknowns(&problem::System) -> &[String];
    problem::System::parameters(&problem::System) -> &[problem::Parameter];
    problem::System::degrees(&problem::System) -> Vec<u32>;
    problem::System::supports(&problem::System) -> Vec<Vec<Vec<i32>>>;
    problem::System::sample(&problem::System, u64) -> eliminant::Result<problem::Sample>;
    eliminant::Error::in_file(eliminant::Error, &str) -> eliminant::Error;
    eliminant::Error::kind(&eliminant::Error) -> eliminant::ErrorKind;
    eliminant::Error::message(&eliminant::Error) -> &str;
    eliminant::Error::line(&eliminant::Error) -> Option<usize>;
    eliminant::Error::help(&eliminant::Error) -> Option<&str>;
    eliminant::Solution::shortfall(&eliminant::Solution) -> Option<eliminant::Error>;
    eliminant::SolveOptions::with_seed(eliminant::SolveOptions, u64) -> eliminant::SolveOptions;
    eliminant::SolveOptions::with_effort(eliminant::SolveOptions, f64) -> eliminant::SolveOptions;
    eliminant::SolveOptions::with_max_roots(eliminant::SolveOptions, usize) -> eliminant::SolveOptions;
    eliminant::solve(&problem::System, &problem::Values, &eliminant::SolveOptions)
        -> eliminant::Result<eliminant::Solution>;
}

fields! {
    basis::Search { tried: usize, selections: Vec<basis::Selection> }
    generate::Analysis {
        bezout: Option<u128>, volumes: Vec<Option<BigRational>>, mixed_volume: Option<u128>,
        dimension: Option<i32>, root_count: Option<usize>, symmetries: usize, bases_tried: usize,
        methods: Vec<generate::Comparison>
    }
    generate::Comparison {
        method: generate::Method, selection: Option<basis::Selection>, pencil: Option<usize>,
        sizes: Option<([usize; 2], usize)>
    }
    generate::Options {
        method: generate::Method, seed: u64, effort: f64, basis: generate::Basis, reading: generate::Reading,
        redundant: Option<usize>, most_missed: f64
    }
    generate::Candidate {
        method: generate::Method, plan: plan::Plan, selection: Option<basis::Selection>, trials: usize,
        missed: f64, incomplete: f64, median_error: f64, cost: f64
    }
    generate::Generated { best: generate::Candidate, others: Vec<generate::Candidate>, warnings: Vec<String> }
    pep::Options { tolerance: f64, seed: u64 }
    pep::Eigenvalue { value: c64, vector: Vec<c64>, left_vector: Vec<c64>, backward_error: f64, condition: f64 }
    pep::Spectrum {
        eigenvalues: Vec<pep::Eigenvalue>, infinite: usize, normal_rank: usize, missing: usize, inaccurate: usize
    }
    problem::Parameter { name: String, shape: Vec<usize> }
    problem::Sample { params: Vec<f64>, root: Option<Vec<f64>> }
    eliminant::Root { values: Vec<Complex64>, residual: f64, real: bool, multiplicity: usize }
    eliminant::Solution {
        unknowns: Vec<String>, dimension: i32, root_count: Option<usize>, distinct_count: Option<usize>,
        roots: Vec<eliminant::Root>, complete: bool
    }
    eliminant::SolveOptions { seed: u64, effort: f64, max_roots: usize }
}

variants! {
    generate::Basis { Auto, Standard, Truncated, Qr, Svd, Adaptive, AdaptiveSvd }
    generate::Method { Auto, Sparse, Macaulay, ModifiedMacaulay, Template }
    generate::Reading { Eigenvectors, Eigenvalues, FastEigenvalues }
    eliminant::ErrorKind { Input, Limit, Undetermined }
}

traits! {
    basis::Selection: Clone + Debug + Display + Eq + PartialEq + Send + Sync;
    basis::Search: Clone + Debug + Send + Sync;
    generate::Analysis: Clone + Debug + Send + Sync;
    generate::Comparison: Clone + Debug + Send + Sync;
    generate::Basis: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync;
    generate::Method: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync;
    generate::Options: Clone + Debug + Default + Send + Sync;
    generate::Reading: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync;
    generate::Candidate: Clone + Debug + Send + Sync;
    generate::Generated: Clone + Debug + Send + Sync;
    pep::Options: Clone + Debug + Default + PartialEq + Send + Sync;
    pep::Eigenvalue: Clone + Debug + PartialEq + Send + Sync;
    pep::Spectrum: Clone + Debug + PartialEq + Send + Sync;
    plan::Plan: Clone + Debug + Send + Sync;
    polytope::Polytope: Clone + Debug + Eq + PartialEq + Send + Sync;
    problem::Builder: Debug + Default + Send;
    problem::Expr: Clone + Copy + Debug;
    problem::Array: Clone + Debug + Send + Sync;
    problem::Values: Clone + Debug + Default + Send + Sync;
    problem::Parameter: Clone + Debug + Eq + PartialEq + Send + Sync;
    problem::Sample: Clone + Debug + Send + Sync;
    problem::System: Clone + Debug + FromStr + Send + Sync;
    eliminant::Error: Clone + Debug + Display + Eq + Error + PartialEq + Send + Sync;
    eliminant::ErrorKind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync;
    eliminant::Root: Clone + Debug + PartialEq + Send + Sync;
    eliminant::Solution: Clone + Debug + PartialEq + Send + Sync;
    eliminant::SolveOptions: Clone + Debug + Default + Send + Sync;
}

const _: fn() = || {
    use super::any;
    let _: u64 = eliminant::DEFAULT_SEED;
    let _: Result<(), eliminant::Error> = any::<eliminant::Result<()>>();
    let _: [eliminant::Result<pep::Spectrum>; 2] =
        [pep::polyeig(&[pep::mat![[c64::ONE]]]), pep::polyeig_with(any::<&[Mat<c64>]>(), any())];
    let _: Option<&[usize]> = any::<&polytope::Polytope>().facets().next();

    let [x, y] = any::<[problem::Expr; 2]>();
    let _: [problem::Expr; 13] = [
        -x,
        x + x,
        x - y,
        x * x,
        x / y,
        x + 1.0,
        x - 1.0,
        x * 2.0,
        x / 2.0,
        1.0 + x,
        1.0 - x,
        2.0 * x,
        2.0 / x,
    ];
    let _: [problem::Array; 4] = [1.0.into(), Complex64::ONE.into(), vec![1.0].into(), [[1.0]].into()];
    let _: problem::Parameter =
        serde_json::from_value(serde_json::json!(any::<problem::Parameter>())).unwrap();
    let _ = (value_enum::<generate::Basis>, value_enum::<generate::Method>, value_enum::<generate::Reading>);
};

pub fn value_enum<T: clap::ValueEnum>() {}
