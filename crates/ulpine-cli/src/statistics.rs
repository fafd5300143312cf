//! What `--stats` prints, in one form for every command: that of SMT-LIB's `:all-statistics`.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Instant;

/// Prints the counts to standard error, and then what the process has used since `start`.
pub(crate) fn print(
    counts: impl IntoIterator<Item = (impl Display, u64)>,
    start: Instant,
) -> io::Result<()> {
    let mut lines: Vec<_> =
        counts.into_iter().map(|(name, count)| format!(":{name} {count}")).collect();
    lines.push(format!(":elapsed-ms {}", start.elapsed().as_millis()));
    lines.extend(peak_memory_kib().map(|kib| format!(":peak-memory-kib {kib}")));
    writeln!(io::stderr(), "({})", lines.join("\n "))
}

/// Only Linux tells.
fn peak_memory_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}
