//! The names of compilers, and their versions.

/// These run the compiler that follows them.
pub(crate) const LAUNCHERS: &str = "ccache sccache distcc icecc env";

pub(crate) fn name_of(word: &str) -> String {
    let name = word.rsplit(['/', '\\']).next().unwrap_or(word).to_lowercase();
    name.trim_end_matches(".exe").to_owned()
}

pub(crate) fn numbers(version: &str) -> Vec<u32> {
    version.split(['.', '-']).map_while(|number| number.parse().ok()).take(3).collect()
}
