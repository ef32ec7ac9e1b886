//! The polynomial eigenvalue problem of a system, eliminants, and eigenvalues near a target.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use eliminant::elimination::{self, Eliminant};
use eliminant::generate::{self, Eigensolver, Instance, Notation, Pep};
use eliminant::pep::{self, Mat, SparseMatrix, c64};
use eliminant::problem::{System, Values};
use eliminant::{Error, Result, SolveOptions};
use num_bigint::BigInt;

functions! {
    elimination::eliminant(&System, &str, &Values, &elimination::Options) -> Result<Eliminant>;
    elimination::resultant(&System, &Values, &elimination::Options) -> Result<Eliminant>;
    elimination::Options::with_seed(elimination::Options, u64) -> elimination::Options;
    elimination::Options::with_effort(elimination::Options, f64) -> elimination::Options;
    Eliminant::degree(&Eliminant) -> u32;
    Eliminant::remark(&Eliminant) -> Option<&str>;
    generate::Options::with_eigensolver(generate::Options, Eigensolver) -> generate::Options;
    SolveOptions::with_eigensolver(SolveOptions, Eigensolver) -> SolveOptions;
    Pep::new(&System, &generate::Options) -> Result<Pep>;
    Pep::method(&Pep) -> generate::Method;
    Pep::selection(&Pep) -> &eliminant::basis::Selection;
    Pep::variables(&Pep) -> Vec<&str>;
    Pep::rows(&Pep) -> &[generate::Row];
    Pep::factors(&Pep) -> &[Vec<i32>];
    Pep::kept_rows(&Pep) -> &[usize];
    Pep::kept_columns(&Pep) -> &[usize];
    Pep::normal_rank(&Pep) -> usize;
    Pep::companion_size(&Pep) -> Option<usize>;
    Pep::removed(&Pep) -> Vec<usize>;
    Pep::doubt(&Pep) -> Option<&Error>;
    Pep::pattern(&Pep) -> Vec<[usize; 3]>;
    Pep::recovery(&Pep) -> Vec<String>;
    Pep::unknowns(&Pep, c64, &[c64]) -> Result<Vec<c64>>;
    Pep::formulas(&Pep) -> (Vec<generate::Formulas>, Vec<(String, String)>);
    Pep::export(&Pep, Notation, Option<&Instance>) -> String;
    Pep::evaluate(&Pep, &Values) -> Result<Instance>;
    Instance::lift(&Instance, c64, &[c64]) -> Result<Vec<c64>>;
    generate::Pencil::eigenvalues(&generate::Pencil) -> Vec<c64>;
    SparseMatrix::from_triplets((usize, usize), &[(usize, usize, f64)]) -> Result<SparseMatrix>;
    SparseMatrix::from_dense(&Mat<c64>) -> Result<SparseMatrix>;
    SparseMatrix::shape(&SparseMatrix) -> (usize, usize);
    pep::polyeig_near(&[SparseMatrix], c64, usize, &pep::Options) -> Result<pep::PartialSpectrum>;
    pep::PartialSpectrum::shortfall(&pep::PartialSpectrum) -> Option<Error>;
}

fields! {
    elimination::Options { seed: u64, effort: f64 }
    elimination::Term { exponents: Vec<u32>, coefficient: BigInt, imaginary: BigInt }
    Eliminant { kept: Option<String>, variables: Vec<String>, terms: Vec<elimination::Term>, primes: usize }
    generate::Comparison { normal_rank: Option<usize>, plan: Option<eliminant::plan::Plan> }
    generate::Options { eigensolver: Eigensolver }
    SolveOptions { eigensolver: Eigensolver }
    generate::Row { equation: usize, multiplier: Vec<i32> }
    generate::Pencil { a: Mat<f64>, b: Mat<f64>, entries: Vec<(usize, usize)> }
    Instance { matrices: Vec<Mat<f64>>, companion: generate::Pencil, pencil: generate::Pencil }
    pep::Spectrum { undecided: usize, precision: f64 }
    pep::PartialSpectrum { undecided: usize, precision: f64 }
    pep::PartialSpectrum { eigenvalues: Vec<pep::Eigenvalue>, normal_rank: usize, missing: usize, inaccurate: usize }
}

variants! {
    Eigensolver { Auto, Qz }
    Notation { Text, Latex, Sympy, Numpy }
}

traits! {
    Eliminant: Clone + Debug + Display + Eq + Send + Sync;
    Eigensolver: Copy + Debug + Default + Display + Eq + FromStr + Send + Sync;
    Notation: Copy + Debug + Default + Display + Eq + FromStr + Send + Sync;
    Pep: Clone + Debug + Display + Send + Sync;
    Instance: Clone + Debug + Send + Sync;
    SparseMatrix: Clone + Debug + PartialEq + Send + Sync;
    eliminant::plan::Plan: Display;
}
