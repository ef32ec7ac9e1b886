//! The names that R, pandas, MATLAB and spreadsheets give to rows and columns that have none of their own.

use std::borrow::Cow;

use itertools::Itertools;

/// The stem and the first number of names that count from 0 or 1: `0, 1, 2`, `V1, V2` or `[,1], [,2]`.
pub(super) fn numbering<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, usize)> {
    let split = |name: &'a str| {
        let name = name.strip_suffix(']').unwrap_or(name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_word = stem.is_empty() || stem.starts_with(|c: char| c.is_alphabetic() || c == '[');
        Some((stem, name[stem.len()..].parse::<usize>().ok().filter(|_| is_word)?))
    };
    let mut names = names.into_iter().map(split);
    let (stem, first) = names.next()?.filter(|&(_, first)| first <= 1)?;
    (first + 1..).zip(names).all(|(number, name)| name == Some((stem, number))).then_some((stem, first))
}

/// The first of these fields, if they are the bare numbers 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn count_start<'a>(fields: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    numbering(fields).and_then(|(stem, first)| stem.is_empty().then_some(first))
}

pub(super) fn texts<'a>(fields: &'a [Cow<str>]) -> impl Iterator<Item = &'a str> + Clone {
    fields.iter().map(|field| &**field)
}

/// Whether a header's name is one that a column of row labels gets.
pub(super) fn names_labels(name: &str) -> bool {
    let name = name.to_lowercase();
    ["", "index", "id", "row", "rowname", "rownames", "row.names", "label", "name", "...1"].contains(&&*name)
        || name.starts_with("unnamed:")
}

/// Whether these fields are distinct whole numbers, as the labels of rows that were filtered or sorted are.
pub(super) fn are_indices<'a>(mut fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    fields.clone().all(|field| field.parse::<usize>().is_ok()) && fields.all_unique()
}

/// Whether a field is a word or R's `[1,]`, and not a number that is missing.
pub(super) fn is_word(field: &str) -> bool {
    let is_missing =
        ["na", "n/a", "nan", "inf", "infinity", "null", "none"].contains(&&*field.to_lowercase());
    (field.starts_with(char::is_alphabetic) && !is_missing)
        || (field.starts_with('[') && field.ends_with(",]"))
}
