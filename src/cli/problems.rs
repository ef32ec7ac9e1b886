//! `eliminant problems`.

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Common, output};
use crate::problem::System;
use crate::{Error, Result, io};

/// The name and the text of each file of `problems/`, as `build.rs` lists them.
const CATALOGUE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));

/// The columns that the list may fill.
const WIDTH: usize = 100;

/// List the catalogue of problems, or print one as a starting point
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant problems stitching -o my_problem.poly")]
pub(super) struct Arguments {
    /// The problem to print; without it, all are listed
    name: Option<String>,
    /// Print random values of its parameters instead, for `solve --data`; --seed picks others
    #[arg(long, requires = "name")]
    sample: bool,
    /// Write to this file instead of printing
    #[arg(short, long, value_name = "OUT", requires = "name")]
    output: Option<PathBuf>,
}

/// The first sentence of the comment that opens a problem file.
fn summary(text: &str) -> String {
    let comment = text.lines().map_while(|line| line.strip_prefix("# ")).join(" ") + " ";
    comment.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}

fn list() -> String {
    let indent = CATALOGUE.iter().map(|(name, _)| name.len() + 1).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (name, text) in CATALOGUE {
        let mut line = format!("{name:indent$}");
        for word in summary(text).split(' ') {
            if line.chars().count() + word.chars().count() >= WIDTH {
                lines.push(std::mem::replace(&mut line, " ".repeat(indent)));
            }
            line = format!("{line} {word}");
        }
        lines.push(line);
    }
    lines.join("\n") + "\n\nPrint one with `eliminant problems NAME`."
}

fn find(wanted: &str) -> Result<(&'static str, &'static str)> {
    let stem =
        wanted.trim_start_matches("problems/").trim_end_matches(".poly").replace('-', "_").to_lowercase();
    CATALOGUE.iter().copied().find(|&(name, _)| name == stem).ok_or_else(|| {
        let near = |name: &&str| name.contains(&stem) || strsim::levenshtein(name, &stem) <= 2;
        let help = match CATALOGUE.iter().map(|&(name, _)| name).filter(near).join("`, `") {
            names if names.is_empty() => "`eliminant problems` lists them".to_owned(),
            names => format!("did you mean `{names}`?"),
        };
        Error::input(format!("the catalogue has no problem `{wanted}`")).with_help(help)
    })
}

/// An instance from the problem's scene, as `--data` takes it. Its true root goes to standard error.
fn sample(text: &str, seed: u64) -> Result<Value> {
    let system = System::parse(text)?;
    let sample = system.sample(seed)?;
    if let Some(root) = &sample.root {
        let values = system.unknowns().iter().zip(root).map(|(name, value)| format!("{name} = {value}"));
        output::note("true root", &values.format(", ").to_string());
    }
    let mut numbers = sample.params.iter().copied();
    let mut take = |count: usize| numbers.by_ref().take(count).collect_vec();
    let values = system.parameters().iter().map(|parameter| {
        let value = match parameter.shape[..] {
            [rows, columns] => (0..rows).map(|_| take(columns)).collect(),
            [rows] => take(rows).into(),
            _ => take(1)[0].into(),
        };
        (parameter.name.clone(), value)
    });
    Ok(Value::Object(values.collect()))
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let Some(wanted) = &arguments.name else {
        let entries = CATALOGUE.iter().map(|(name, text)| json!({ "name": name, "summary": summary(text) }));
        return output::result(common, &json!({ "problems": entries.collect_vec() }), list);
    };
    let (name, text) = find(wanted)?;
    let (json, contents) = if arguments.sample {
        let values = sample(text, common.seed)?;
        let contents = format!("{values}\n");
        (values, contents)
    } else {
        (json!({ "name": name, "summary": summary(text), "text": text }), text.to_owned())
    };
    let Some(target) = &arguments.output else { return output::result(common, &json, || contents) };
    io::file::write(target, contents)?;
    output::result(common, &json, || format!("Wrote {}.", target.display()))
}
