//! The rows of `expected.csv`, and the problems that they name.

use std::path::{Path, PathBuf};

use eliminant::generate::{Basis, Method, Options, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;

pub struct Entry {
    pub name: &'static str,
    pub roots: usize,
    /// The rows and columns of the smallest known template or, failing that, of the paper's.
    pub published: Option<[usize; 2]>,
    pub tier: &'static str,
    options: Options,
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("problems")
}

pub fn text(name: &str) -> String {
    std::fs::read_to_string(folder().join(format!("{name}.poly"))).unwrap()
}

pub fn system(name: &str) -> System {
    System::parse(&text(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

pub fn all() -> Vec<Entry> {
    let entry = |line: &'static str| {
        let fields: Vec<&str> = line.split(',').collect();
        let [name, roots, paper, smallest, tier, effort, method, basis] = fields[..] else {
            panic!("eight fields are expected: {line}")
        };
        assert!(["quick", "slow", "large", "count"].contains(&tier), "{line}");
        let published = smallest.split_once('x').or(paper.split_once('x'));
        let published = published.map(|(rows, columns)| [rows, columns].map(|n| n.parse().unwrap()));
        let method = match method {
            "template" => Method::Template,
            "auto" => Method::Auto,
            _ => panic!("{line}"),
        };
        let basis = match basis {
            "standard" => Basis::Standard,
            "adaptive" => Basis::Adaptive,
            "auto" => Basis::Auto,
            _ => panic!("{line}"),
        };
        let options =
            Options::default().with_effort(effort.parse().unwrap()).with_method(method).with_basis(basis);
        Entry { name, roots: roots.parse().unwrap(), published, tier, options }
    };
    include_str!("expected.csv").lines().skip(1).map(entry).collect()
}

pub fn named(name: &str) -> Entry {
    all().into_iter().find(|entry| entry.name == name).unwrap_or_else(|| panic!("no entry {name}"))
}

impl Entry {
    pub fn plan(&self) -> Plan {
        generate(&system(self.name), &self.options)
            .unwrap_or_else(|error| panic!("{}: {error}", self.name))
            .best
            .plan
    }
}
