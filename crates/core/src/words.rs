//! Wording that messages share.

/// A count with its phrase, in which `(s)` marks the endings of plurals: "1 row", "2 rows".
pub fn counted(count: usize, phrase: &str) -> String {
    format!("{count} {}", phrase.replace("(s)", if count == 1 { "" } else { "s" }))
}
