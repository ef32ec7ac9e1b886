//! A plan's layout as named numbers, tables and switches, for the languages that have their own kernels.

use itertools::Itertools;

use crate::kernel::layout::{Choice, Entry, Layout};
use crate::kernel::number::Complex;
use crate::kernel::polish::tolerance;
use crate::kernel::select::WEAKEST;

/// A list of numbers, or of records.
pub(super) struct Table {
    pub name: &'static str,
    pub about: &'static str,
    /// The name of each field, and whether it is real. A list of numbers has one field, without a name.
    pub fields: &'static [(&'static str, bool)],
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    pub fn list<T: Copy + Into<f64>>(name: &'static str, about: &'static str, items: &[T]) -> Self {
        Self {
            name,
            about,
            fields: &[("", false)],
            rows: items.iter().map(|&item| vec![item.into()]).collect(),
        }
    }

    /// The text of a row, with `real` writing the reals, and `brackets` around a record.
    pub fn written(&self, row: &[f64], real: fn(f64) -> String, [open, close]: [char; 2]) -> String {
        let field =
            |(&value, field): (&f64, &(&str, bool))| if field.1 { real(value) } else { value.to_string() };
        let text = row.iter().zip(self.fields).map(field).join(", ");
        if self.fields.len() > 1 { format!("{open}{text}{close}") } else { text }
    }
}

/// Sizes and tolerances: each name with its value and its meaning.
pub(super) fn numbers(l: &Layout) -> Vec<(&'static str, String, &'static str)> {
    let sizes = [
        ("EQUATIONS", l.equations, "The equations come first among the polynomials,"),
        ("NONZERO", l.nonzero, "then these, and then any that only the matrix uses."),
        ("COMBINED_ROWS", l.combined[0], "A small matrix of equations that is reduced first."),
        ("COMBINED_COLUMNS", l.combined[1], ""),
        ("ROWS", l.rows, "The matrix that is eliminated."),
        ("COLUMNS", l.columns(), ""),
        ("LEADING", l.leading(), "Its columns that are eliminated; the rest are the basis."),
        ("KEPT", l.kept(), "The last of those, which are written in the basis:"),
        ("READOUTS", l.readouts, "these, and then the monomial just past each chain."),
        ("SIZE", l.size, "The monomials in the basis."),
        ("RELATIONS", l.relations, "The last rows, which relate those of a redundant basis."),
        ("NULLITY", l.nullity, "By how much the normal rank falls short of the rows."),
        ("PARASITIC", l.parasitic, "Eigenvalues that are always zero and belong to no root."),
    ];
    let reals = [
        ("SHIFT", l.shift.unwrap_or(0.0), "The action monomial is this plus one over the eigenvalue."),
        (
            "WEAKEST",
            if l.adaptive { WEAKEST } else { 0.0 },
            "Relations this much weaker than the strongest go unused.",
        ),
        ("TOLERANCE", tolerance(l), "The largest residual of a root."),
    ];
    let sizes = sizes.into_iter().map(|(name, size, about)| (name, size.to_string(), about));
    sizes.chain(reals.map(|(name, value, about)| (name, format!("{value:?}"), about))).collect()
}

pub(super) fn tables(l: &Layout) -> Vec<Table> {
    let cells = |name, about, entries: &[Entry], weighted: bool| {
        let fields = &[("at", false), ("coefficient", false), ("weight", true)][..2 + usize::from(weighted)];
        let row = |e: &Entry| [e.at.into(), e.coefficient.into(), e.weight][..fields.len()].to_vec();
        Table { name, about, fields, rows: entries.iter().map(row).collect() }
    };
    let turns = l.turns.iter().map(|&turn| Complex::turn(turn, l.period));
    vec![
        Table {
            name: "products",
            about: "Monomial 0 is 1. Each further one is a lower one times an unknown.",
            fields: &[("lower", false), ("unknown", false)],
            rows: l.products.iter().map(|pair| pair.map(f64::from).to_vec()).collect(),
        },
        Table::list("terms", "The monomial of each coefficient.", l.terms),
        Table::list(
            "polynomials",
            "Where each polynomial's terms start, and where the last end.",
            l.polynomials,
        ),
        Table {
            name: "slopes",
            about: "The terms of the Jacobian.",
            fields: &[("coefficient", false), ("monomial", false), ("factor", true)],
            rows: l.slopes.iter().map(|s| vec![s.coefficient.into(), s.monomial.into(), s.factor]).collect(),
        },
        Table::list("derivatives", "Where the slopes of each equation by each unknown start.", l.derivatives),
        cells("sources", "The cells of the small matrix, counted by rows.", l.sources, false),
        cells("entries", "The cells of the matrix, counted by rows.", l.entries, l.weighted),
        Table::list("chains", "The basis is made of chains h, t*h, t*t*h, ... of these lengths.", l.chains),
        Table::list("multiples", "The slot of each monomial of the basis times each action.", l.multiples),
        Table {
            name: "steps",
            about: "unknown^order = action^power * a ratio of sums of so many readings * earlier unknowns.",
            fields: &[
                ("unknown", false),
                ("order", false),
                ("power", false),
                ("numerator", false),
                ("denominator", false),
            ],
            rows: (l.steps.iter())
                .map(|s| {
                    vec![
                        s.unknown.into(),
                        s.order.into(),
                        s.power.into(),
                        s.readings[0].into(),
                        s.readings[1].into(),
                    ]
                })
                .collect(),
        },
        Table {
            name: "readings",
            about: "Each is weight * slot * action^power.",
            fields: &[("weight", true), ("slot", false), ("power", false)],
            rows: l.readings.iter().map(|r| vec![r.weight, r.slot.into(), r.power.into()]).collect(),
        },
        Table::list("earlier", "For each step, the exponents of the earlier unknowns.", l.earlier),
        Table {
            name: "turns",
            about: "For each symmetry, the identity first, the factor on each unknown.",
            fields: &[("re", true), ("im", true)],
            rows: turns.map(|turn| vec![turn.re, turn.im]).collect(),
        },
    ]
}

/// The switches that templates may test.
pub(super) fn switches(l: &Layout) -> Vec<(&'static str, bool)> {
    vec![
        ("chains", l.choice == Choice::Chains),
        ("whole", l.choice == Choice::Whole),
        ("qr", l.choice == Choice::Qr),
        ("svd", l.choice == Choice::Svd),
        ("ranked", matches!(l.choice, Choice::Qr | Choice::Svd)),
        ("qz", l.qz),
        ("one_chain", l.chains.len() == 1),
        ("combined", !l.sources.is_empty()),
        ("pivoted", l.rows > 1 || !l.sources.is_empty()),
        ("weighted", l.weighted),
        ("matched", l.matched),
        ("shifted", l.shift.is_some()),
        ("readings", !l.readings.is_empty()),
        ("simple", l.simple),
        ("real_recovery", l.real_recovery),
        ("positive", l.positive),
        ("excludes_zero", l.positive && l.excludes_zero),
    ]
}

/// The template with each `#if $switch`, and its `#else` and `#endif`, resolved. Other directives stay.
pub(super) fn resolved(template: &str, switches: &[(&str, bool)]) -> String {
    // For each open `#if`, whether its present branch is taken; `None` for one that stays.
    let (mut open, mut text) = (Vec::<Option<bool>>::new(), String::new());
    for line in template.lines() {
        let switch = line.strip_prefix("#if $").map(|name| {
            switches.iter().find(|switch| switch.0 == name).expect("the templates test only known switches").1
        });
        let is_ours = match line {
            "#else" => open.last_mut().and_then(Option::as_mut).map(|taken| *taken = !*taken).is_some(),
            "#endif" => open.pop().flatten().is_some(),
            _ if line.starts_with("#if") => {
                open.push(switch);
                switch.is_some()
            }
            _ => false,
        };
        if !is_ours && !open.contains(&Some(false)) {
            text.extend([line, "\n"]);
        }
    }
    text
}

/// Whether `code` has this identifier, and not only longer ones that contain it.
pub(super) fn mentions(code: &str, name: &str) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    code.match_indices(name)
        .any(|(at, _)| !code[..at].ends_with(is_part) && !code[at + name.len()..].starts_with(is_part))
}
