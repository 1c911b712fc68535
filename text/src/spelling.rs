//! Which known word a mistyped one stands for.

/// The one of `known` that `word` most likely stands for. Letter case, and `_` for `-`, make no difference.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |word: &str| word.to_lowercase().replace('_', "-");
    let word = plain(word);
    let likeness = |name: &str| strsim::jaro_winkler(&word, &plain(name));
    let best = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) > 0.8 || strsim::osa_distance(&word, &plain(best)) <= 1).then_some(best)
}
