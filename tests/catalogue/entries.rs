//! The rows of `expected.csv`, and the problems that they name.

use std::path::{Path, PathBuf};

use eliminant::generate::{Method, Options, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;

pub struct Entry {
    pub name: &'static str,
    pub roots: usize,
    /// The rows and columns of the published template.
    pub paper: Option<[usize; 2]>,
    pub tier: &'static str,
    effort: f64,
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
        let [name, roots, paper, _smallest, tier, effort] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("six fields are expected: {line}")
        };
        assert!(["quick", "slow", "large", "count"].contains(&tier), "{line}");
        let paper = paper.split_once('x').map(|(rows, columns)| [rows, columns].map(|n| n.parse().unwrap()));
        Entry { name, roots: roots.parse().unwrap(), paper, tier, effort: effort.parse().unwrap() }
    };
    include_str!("expected.csv").lines().skip(1).map(entry).collect()
}

pub fn named(name: &str) -> Entry {
    all().into_iter().find(|entry| entry.name == name).unwrap_or_else(|| panic!("no entry {name}"))
}

impl Entry {
    /// A template where the literature has one to compare with; otherwise the generator's own choice.
    pub fn plan(&self) -> Plan {
        let method = if self.paper.is_some() { Method::Template } else { Method::Auto };
        let options = Options::default().with_method(method).with_effort(self.effort);
        generate(&system(self.name), &options)
            .unwrap_or_else(|error| panic!("{}: {error}", self.name))
            .best
            .plan
    }
}
