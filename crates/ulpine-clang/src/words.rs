//! Lists of words, written as text.

/// Whether a word is in a list. Spaces part its items, and `stem*` stands for any ending.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|item| match item.strip_suffix('*') {
        Some(stem) if !stem.is_empty() => word.starts_with(stem),
        _ => item == word,
    })
}
