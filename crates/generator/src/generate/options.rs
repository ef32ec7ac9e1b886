//! The choices that a user has in generating a solver.

use std::fmt;

use super::Notation;
use crate::problem::System;
use crate::{DEFAULT_SEED, Error, Result};

/// How a system is turned into an eigenproblem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Try the others and keep the cheapest that is stable
    #[default]
    Auto,
    /// A polynomial eigenvalue problem on the lattice points of a Minkowski sum
    Sparse,
    /// A polynomial eigenvalue problem from Macaulay's resultant matrix
    Macaulay,
    /// The same with every multiple of every equation to choose from
    ModifiedMacaulay,
    /// An elimination template and an action matrix
    Template,
}

/// How a template's solver gets the basis of its action matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Basis {
    /// The standard one, or an adaptive one if that is not stable
    #[default]
    Auto,
    /// The same monomials for every instance
    Standard,
    /// A redundant set of monomials, whose surplus eigenvalues are rejected
    Truncated,
    /// Monomials chosen for each instance, by QR with column pivoting
    Qr,
    /// Polynomials chosen for each instance, by a singular value decomposition
    Svd,
    /// As `qr`, but left redundant where the choice is badly conditioned
    Adaptive,
    /// As `svd`, but left redundant where the choice is badly conditioned
    AdaptiveSvd,
}

/// Where a template's solver reads the unknowns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Reading {
    /// Ratios of an eigenvector's entries
    #[default]
    Eigenvectors,
    /// The eigenvalues of one action matrix for each unknown
    Eigenvalues,
    /// The same eigenvalues, from the eigenvectors that all those matrices share
    FastEigenvalues,
}

/// How the eigenvalues are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Eigensolver {
    /// The fastest way that is stable, after a reduction to a standard eigenproblem
    #[default]
    Auto,
    /// QZ on the companion pencil without its zero columns, as Heikkilä published it
    Qz,
}

/// Each displays as its name on the command line, and is parsed from it.
macro_rules! named {
    ($($type:ty as $noun:literal: $($variant:ident $name:literal),*;)*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(Error::input(format!("there is no {} `{name}`", $noun))
                        .with_help(format!("use {}", [$($name),*].join(", ")))),
                }
            }
        }
    )*};
}

named! {
    Method as "method": Auto "auto", Sparse "sparse", Macaulay "macaulay", ModifiedMacaulay "modified-macaulay",
        Template "template";
    Basis as "basis": Auto "auto", Standard "standard", Truncated "truncated", Qr "qr", Svd "svd",
        Adaptive "adaptive", AdaptiveSvd "adaptive-svd";
    Reading as "reading": Eigenvectors "eigenvectors", Eigenvalues "eigenvalues", FastEigenvalues "fast-eigenvalues";
    Eigensolver as "eigensolver": Auto "auto", Qz "qz";
    Notation as "notation": Text "text", Latex "latex", Sympy "sympy", Numpy "numpy";
}

/// The choices of [`generate`](super::generate).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method. With `Auto`, a problem that says `hide` gets a template only if no basis works.
    pub method: Method,
    /// The seed of every random choice.
    pub seed: u64,
    /// A factor on every budget of counted work; 1 by default.
    pub effort: f64,
    /// The basis of a template. Any but `Auto` and `Standard` rules out the other methods.
    pub basis: Basis,
    /// Where a template's unknowns are read. Any but `Eigenvectors` rules out the other methods.
    pub reading: Reading,
    /// How many monomials a redundant basis has beyond a true one; by default as many again.
    pub redundant: Option<usize>,
    /// The share of its trials that a plan may miss and still be returned; 0.1 by default.
    pub most_missed: f64,
    /// The eigensolver. `Qz` needs a polynomial eigenvalue problem, and so rules out templates.
    pub eigensolver: Eigensolver,
}

impl Default for Options {
    fn default() -> Self {
        let (method, basis, reading, eigensolver) = Default::default();
        Self {
            method,
            seed: DEFAULT_SEED,
            effort: 1.0,
            basis,
            reading,
            redundant: None,
            most_missed: 0.1,
            eigensolver,
        }
    }
}

impl Options {
    /// These options with another method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// These options with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// These options with another effort.
    #[must_use]
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// These options with another basis.
    #[must_use]
    pub fn with_basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    /// These options with another way to read the unknowns.
    #[must_use]
    pub fn with_reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// These options with another eigensolver.
    #[must_use]
    pub fn with_eigensolver(self, eigensolver: Eigensolver) -> Self {
        Self { eigensolver, ..self }
    }

    pub(crate) fn runs_qz(&self) -> bool {
        self.eigensolver == Eigensolver::Qz
    }

    pub(super) fn is_redundant(&self) -> bool {
        !matches!(self.basis, Basis::Auto | Basis::Standard)
    }

    /// Whether the action matrix is formed in full for each instance, which only templates allow.
    pub(crate) fn is_dense(&self) -> bool {
        self.is_redundant() || self.reading != Reading::Eigenvectors
    }

    pub(super) fn check(&self) -> Result<()> {
        if !(self.effort > 0.0 && self.effort.is_finite()) {
            return Err(Error::input("the effort must be a positive number"));
        }
        if self.runs_qz() && (self.is_dense() || self.method == Method::Template) {
            return Err(Error::input("a template gives an action matrix, and no pencil for QZ")
                .with_help("leave the method, the basis and the reading at their defaults")
                .with_command_help("use `--method sparse`, without `--basis` and `--reading`"));
        }
        if self.is_dense() && !matches!(self.method, Method::Auto | Method::Template) {
            return Err(Error::input(format!(
                "the method `{}` has no choice of basis or reading",
                self.method
            ))
            .with_help("use the method `template`")
            .with_command_help("use `--method template`"));
        }
        Ok(())
    }

    pub(super) fn methods(&self, system: &System) -> Vec<Method> {
        let bases = [Method::Sparse, Method::ModifiedMacaulay, Method::Macaulay];
        match self.method {
            Method::Auto if self.runs_qz() => bases.to_vec(),
            Method::Auto if self.is_dense() => vec![Method::Template],
            Method::Auto if system.hidden.is_some() => [&bases[..], &[Method::Template]].concat(),
            Method::Auto => [&[Method::Template][..], &bases].concat(),
            method => vec![method],
        }
    }
}
