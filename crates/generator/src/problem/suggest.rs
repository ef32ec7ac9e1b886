//! The name that a misspelt one was most likely meant to be.

/// The candidate nearest to `word`, if it differs in case alone or in at most a third of its letters.
pub(super) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, letters) = (word.to_lowercase(), word.chars().count());
    let allowed = (letters + 1) / 3;
    (candidates.into_iter())
        .filter(|candidate| letters < 100 && candidate.chars().count().abs_diff(letters) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
