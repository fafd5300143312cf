//! The table of the places where a library is known to do worse than it should.

use std::sync::LazyLock;

use ulpine_filter::Format;

use super::Library;

static FAULTS: LazyLock<Vec<Fault>> = LazyLock::new(|| {
    let rows = include_str!("faults.txt").lines();
    let rows = rows.filter(|row| !row.is_empty() && !row.starts_with('#'));
    rows.map(|row| Fault::read(row).expect("the table is well formed")).collect()
});

pub struct Fault {
    libraries: Vec<&'static str>,
    functions: Vec<&'static str>,
    pub allowed: Allowed,
    /// It applies where all of these hold.
    pub region: Vec<Bound>,
}

/// What a call may give, besides what it should. The table's header explains each.
#[derive(Clone, Copy, PartialEq)]
pub enum Allowed {
    Ulps(f64),
    Error(f64),
    Number,
    Anything,
    Unfused,
    Widened,
}

pub struct Bound {
    /// The number of the argument that it is on, or `None` for the true result.
    pub argument: Option<usize>,
    /// It is on the absolute value.
    pub is_on_size: bool,
    /// `None` asks for a NaN.
    pub ends: Option<[f64; 2]>,
}

impl Library {
    /// The name is that of the function for `double`.
    #[doc(hidden)]
    pub fn faults(self, name: &str, format: Format) -> Vec<&'static Fault> {
        let suffix = match format {
            Format::BINARY32 => "f",
            Format::BINARY64 => "",
            _ => "l",
        };
        let applies = |fault: &&Fault| {
            (self == Library::Other || fault.libraries.contains(&self.name()))
                && fault.functions.iter().any(|its| its.strip_prefix(name) == Some(suffix))
        };
        FAULTS.iter().filter(applies).collect()
    }
}

impl Fault {
    fn read(row: &'static str) -> Option<Fault> {
        let mut words = row.split_whitespace();
        let libraries = words.next()?.split(',').collect();
        let functions = words.next()?.split(',').collect();
        let allowed = match words.next()? {
            "number" => Allowed::Number,
            "anything" => Allowed::Anything,
            "unfused" => Allowed::Unfused,
            "widened" => Allowed::Widened,
            other => match other.split_once('=')? {
                ("ulps", amount) => Allowed::Ulps(amount.parse().ok()?),
                ("error", amount) => Allowed::Error(amount.parse().ok()?),
                _ => return None,
            },
        };
        let region = words.map(Bound::read).collect::<Option<_>>()?;
        Some(Fault { libraries, functions, allowed, region })
    }
}

impl Bound {
    fn read(text: &str) -> Option<Bound> {
        let (subject, ends) = text.split_once('=')?;
        let argument = match subject.trim_matches('|') {
            "x" => Some(0),
            "y" => Some(1),
            "r" => None,
            _ => return None,
        };
        let ends = match ends.split_once("..") {
            Some((low, high)) => Some([low.parse().ok()?, high.parse().ok()?]),
            None if ends == "nan" => None,
            None => return None,
        };
        Some(Bound { argument, is_on_size: subject.starts_with('|'), ends })
    }

    /// Whether it holds for some value between these two, which are both NaN or neither.
    pub(super) fn meets(&self, [least, greatest]: [f64; 2]) -> bool {
        let Some([low, high]) = self.ends else { return least.is_nan() };
        let overlaps = |low: f64, high: f64| low <= greatest && least <= high;
        overlaps(low, high) || (self.is_on_size && overlaps(-high, -low))
    }
}
