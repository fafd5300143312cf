//! The kinds of argument that several commands take.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use crate::failure::Failure;

/// Parses a time limit.
pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    (text.parse().ok().filter(|&seconds| seconds > 0.0))
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a positive number of seconds, such as 10 or 0.5")
}

/// Parses a limit on work. One beyond the greatest `u64` is as good as that.
pub(crate) fn work(text: &str) -> Result<u64, &'static str> {
    let units = text.parse::<f64>().ok().filter(|units| *units >= 1.0 && units.fract() == 0.0);
    units.map(|units| units as u64).ok_or("give a positive whole number of units, such as 2e9")
}

/// Opens a file or, for `-`, standard input.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    let unreadable = |cause| Failure::Input { path: path.into(), cause };
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.is_dir() {
        return Err(unreadable(io::ErrorKind::IsADirectory.into()));
    }
    Ok(Box::new(file))
}
