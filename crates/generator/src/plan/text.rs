//! The stable text form of a plan: its rows, its columns, and how the unknowns are read.

use std::fmt;

use eliminant_core::words::counted;
use itertools::Itertools;

use super::scheme::{Form, Recovery};
use super::{Plan, Scheme};
use crate::algebra::Monomial;
use crate::basis::write_list;
use crate::sort::Sorted;

/// A sum of multiples of monomials, each of which `name` writes.
fn sum(form: &Form, name: &dyn Fn(&Monomial) -> String) -> String {
    let term = |(weight, monomial): &(f64, Monomial)| match weight.abs() {
        1.0 => format!("{} {}", if *weight < 0.0 { '-' } else { '+' }, name(monomial)),
        size => format!("{} {size}*{}", if *weight < 0.0 { '-' } else { '+' }, name(monomial)),
    };
    let text = form.iter().map(term).join(" ");
    match text.split_once(' ') {
        Some(("+", rest)) => rest.to_owned(),
        Some((_, rest)) => format!("-{rest}"),
        None => "0".to_owned(),
    }
}

impl Recovery {
    /// As an equation. The action monomial is called `eigenvalue`, and `entry` names a monomial's entry in the null
    /// vector.
    pub(crate) fn text(
        &self,
        names: &[String],
        eigenvalue: &str,
        entry: &dyn Fn(&Monomial) -> String,
    ) -> String {
        let raised =
            |name: &str, power: i32| if power == 1 { name.to_owned() } else { format!("{name}^{power}") };
        let enclosed = |form: &Form| match &form[..] {
            [(1.0, _)] => sum(form, entry),
            _ => format!("({})", sum(form, entry)),
        };
        let factors = [
            (self.power != 0).then(|| raised(eigenvalue, self.power)),
            (!self.earlier.is_one()).then(|| self.earlier.text(names)),
            (!self.numerator.is_empty())
                .then(|| format!("{} / {}", enclosed(&self.numerator), enclosed(&self.denominator))),
        ];
        format!(
            "{} = {}",
            raised(&names[self.unknown], self.order as i32),
            factors.into_iter().flatten().join(" * ")
        )
    }
}

fn write_rows(f: &mut fmt::Formatter<'_>, scheme: &Scheme, names: &[String]) -> fmt::Result {
    if let Some(combination) = &scheme.combination {
        let sources = combination.sources.iter().map(|source| source + 1).join(", ");
        writeln!(f, "equations {sources} in reduced row echelon form, with the pivots")?;
        write_list(f, combination.pivots.iter().map(|pivot| pivot.text(names)))?;
    }
    for (monomial, equal) in &scheme.substitutions {
        writeln!(f, "substituted {} = {}", monomial.text(names), sum(equal, &|other| other.text(names)))?;
    }
    for equation in scheme.rows.iter().map(|row| row.0).ordered().dedup() {
        let multipliers =
            scheme.rows.iter().filter(|row| row.0 == equation).map(|row| row.1.text(names)).collect_vec();
        writeln!(f, "{} from equation {}, times", counted(multipliers.len(), "row(s)"), equation + 1)?;
        write_list(f, multipliers.into_iter())?;
    }
    Ok(())
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (contents, scheme, [rows, columns]) = (&self.contents, &self.contents.scheme, self.matrix());
        let auxiliary = (contents.unknowns.len()..scheme.action.0.len()).map(|index| format!("_t{index}"));
        let names = &contents.unknowns.iter().cloned().chain(auxiliary).collect_vec();
        writeln!(
            f,
            "{} in {}, {} at a time",
            counted(contents.root_count, "root(s)"),
            contents.unknowns.join(", "),
            contents.turns.len()
        )?;
        writeln!(
            f,
            "matrix {rows}×{columns}, eigenproblem of order {}, path {}",
            self.eigen_size(),
            self.path()
        )?;
        write!(f, "λ = {}", scheme.action.text(names))?;
        scheme.shift.iter().try_for_each(|shift| write!(f, ", inverted at {shift}"))?;
        match scheme.qz {
            true => writeln!(f, ", normal rank {}", rows - scheme.nullity)?,
            false => writeln!(f, ", {}", counted(scheme.parasitic, "parasitic eigenvalue(s)"))?,
        }
        write_rows(f, scheme, names)?;
        let mut list = |title: &str, items: Vec<String>| match items.len() {
            0 => Ok(()),
            count => writeln!(f, "{}", counted(count, title)).and_then(|()| write_list(f, items.into_iter())),
        };
        let texts =
            |monomials: &[Monomial]| monomials.iter().map(|monomial| monomial.text(names)).collect_vec();
        list("column(s) eliminated", texts(&scheme.eliminated))?;
        list("column(s) eliminated and read", texts(&scheme.readouts))?;
        let chains =
            scheme.chains.iter().map(|chain| format!("{} ({})", chain.head.text(names), chain.length));
        list("chain(s) under λ, by head and length", chains.collect())?;
        if let Some(redundant) = &scheme.redundant {
            let adaptive = if redundant.adaptive { "adaptive " } else { "" };
            let choice = format!("{:?}", redundant.choice).to_lowercase();
            let title = format!(
                "monomials with {} relations, for the {adaptive}basis `{choice}`",
                redundant.relations
            );
            list(&title, texts(&redundant.monomials))?;
            list("further actions", texts(&redundant.actions))?;
        }
        writeln!(f, "unknowns, from the null vector v")?;
        let entry = |monomial: &Monomial| format!("v({})", monomial.text(names));
        scheme.recovery.iter().try_for_each(|step| writeln!(f, "  {}", step.text(names, "λ", &entry)))
    }
}
