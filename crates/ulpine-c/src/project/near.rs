//! Suggests what a name that fits nothing may have been meant to be.

/// How many near names an error gives.
const SUGGESTIONS: usize = 5;

/// The end of a sentence that lists the nearest of the names, if there are any.
pub(super) fn near_names(text: &str, names: impl IntoIterator<Item = String>) -> String {
    // What lies beneath the text is nearest, however long its name.
    let distance = |name: &String| {
        let rest = name.strip_prefix(text).filter(|rest| rest.starts_with(['.', '-', '[']));
        rest.map_or_else(|| strsim::damerau_levenshtein(text, name), |_| 0)
    };
    let mut names = Vec::from_iter(indexmap::IndexSet::<_>::from_iter(names));
    names.sort_by_cached_key(distance);
    let nearest: Vec<_> = names.iter().take(SUGGESTIONS).map(|name| format!("`{name}`")).collect();
    match &nearest[..] {
        [] => String::new(),
        [only] => format!("; the nearest is {only}"),
        _ => format!("; the nearest are {}", nearest.join(", ")),
    }
}
