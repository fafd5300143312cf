//! What to analyse, and how hard to try.

pub(crate) mod range;
mod settings;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use settings::Settings;
use ulpine_analysis::{Budget, Work};
use ulpine_clang::Build;
use ulpine_ir::libm::LIBM_ULPS;

use crate::{Contract, Error, Kind, Library, Param, Subnormals};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

type Counter = dyn Fn(&str, u64) + Send + Sync;

/// Start from [`Options::new`] or [`Options::from_config`], and set the fields that matter.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The C files, which are linked to one another. With a database, those of its files to take.
    pub files: Vec<PathBuf>,
    /// A `compile_commands.json`, or the folder that holds it, to take files and flags from.
    pub database: Option<PathBuf>,
    /// The functions to start from. Default: each function that the files define.
    pub functions: Vec<String>,
    /// Preconditions, as C expressions over parameters, globals and [`Options::params`].
    pub assumptions: Vec<String>,
    /// Ranges of inputs, each as `PATTERN=LO..HI`, such as `k->q[*]=-1..1`.
    pub ranges: Vec<String>,
    /// Start only from functions with external linkage. Default: false.
    pub public: bool,
    /// Functions whose call is a failed assertion, and does not return.
    pub fails: Vec<String>,
    /// The function that runs once, from the static initialisers, before [`Options::steps`].
    pub init: Option<String>,
    /// Functions that run in any order, for ever, and share their state.
    pub steps: Vec<String>,
    /// An earlier JSON report. Only the findings that are not in it count. Default: none.
    pub baseline: Option<PathBuf>,
    /// A folder in which verdicts are kept for later runs. Default: none.
    pub cache: Option<PathBuf>,
    /// Text and HTML show each finding in full, and fold none. Default: false.
    pub show_all: bool,
    /// By a function's name, the kinds that [`check`](crate::check) seeks in it in place of its own.
    pub function_checks: BTreeMap<String, Vec<Kind>>,
    /// Configuration macros to treat as unknown constants.
    pub params: Vec<Param>,
    /// The most that a loop whose end depends on the inputs is unrolled. Default: 1024.
    pub unwind: u32,
    /// How many floats lie, at most, between a result of `sin`, `exp` or their kin and the one that
    /// is correctly rounded. Default: 3.
    pub libm_ulps: u32,
    /// Whose accuracy a proof assumes. Default: that of the toolchain's C library.
    pub libm: Option<Library>,
    /// Where `a * b + c` may be fused. Default: as the build's compiler does on its target.
    pub contract: Option<Contract>,
    /// What becomes of subnormals. Default: they are kept, unless the flags or the code say not.
    pub subnormals: Option<Subnormals>,
    /// Attributes, pragmas and flags that Ulpine does not know, and is to take as changing nothing.
    pub ignore: Vec<String>,
    /// The time for each goal, over all the callers that are asked about it. Default: 10 seconds.
    ///
    /// While it has that value, [`Options::work`] takes its place; see [`Options::keep_timeout`].
    pub timeout: Duration,
    /// The work for each goal, in units of roughly a nanosecond. Default: no limit.
    ///
    /// With no limit on time, it gives the same report under any load and any [`Options::jobs`].
    pub work: Option<u64>,
    /// Apply [`Options::timeout`] beside [`Options::work`] even if it is 10 seconds.
    /// Default: false, unless `ulpine.toml` has a `timeout`.
    pub keep_timeout: bool,
    /// The time for the whole run, which then takes the cheap goals first and reports what it has.
    /// Default: no limit.
    pub total_timeout: Option<Duration>,
    /// A folder to write the last query about each goal in, as SMT-LIB. Default: none.
    pub dump_queries: Option<PathBuf>,
    /// The number of threads. Default: 0, which is one for each core.
    pub jobs: usize,
    /// The clang to run. Default: the one on `PATH`.
    pub clang: Option<PathBuf>,
    /// The target triple. Default: clang's.
    pub target: Option<String>,
    /// Flags for clang, such as `-I` and `-D`.
    pub flags: Vec<String>,
    /// The file that the caller is to write the report to. A run that reads it is refused.
    pub output: Option<PathBuf>,
    /// Called from any thread with the work done and the work known so far.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Called at the end of a run with the name and value of each count and timing.
    pub statistics: Option<Arc<Counter>>,
    /// List in the report the files that fail, and go on with the others. Default: false.
    pub keep_going: bool,
    /// Do only this part of the work. Default: all of it.
    pub shard: Option<Shard>,
    /// Once this is set, from any thread, the run ends and reports what it has.
    pub stop: Option<Arc<AtomicBool>>,
    pub(crate) settings: Arc<Settings>,
}

impl Options {
    /// The defaults, for these files.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Options {
        Options {
            files: files.into_iter().map(Into::into).collect(),
            database: None,
            functions: Vec::new(),
            function_checks: BTreeMap::new(),
            assumptions: Vec::new(),
            ranges: Vec::new(),
            public: false,
            fails: Vec::new(),
            init: None,
            steps: Vec::new(),
            baseline: None,
            cache: None,
            show_all: false,
            params: Vec::new(),
            unwind: 1024,
            libm_ulps: LIBM_ULPS,
            libm: None,
            contract: None,
            subnormals: None,
            ignore: Vec::new(),
            timeout: DEFAULT_TIMEOUT,
            work: None,
            keep_timeout: false,
            total_timeout: None,
            dump_queries: None,
            jobs: 0,
            clang: None,
            target: None,
            flags: Vec::new(),
            output: None,
            progress: None,
            statistics: None,
            keep_going: false,
            shard: None,
            stop: None,
            settings: Arc::default(),
        }
    }

    /// What each goal may cost.
    pub(crate) fn budget(&self) -> Budget {
        let is_timed = self.work.is_none() || self.keep_timeout || self.timeout != DEFAULT_TIMEOUT;
        let time = if is_timed { self.timeout } else { Duration::MAX };
        Budget { work: self.work.unwrap_or(Work::MAX), time }
    }

    pub(crate) fn build(&self) -> Build {
        let Options {
            files,
            database,
            functions,
            fails,
            params,
            libm,
            contract,
            subnormals,
            ignore,
            clang,
            target,
            flags,
            stop,
            ..
        } = self.clone();
        Build {
            files,
            database,
            functions: [functions, self.sequence_names()].concat(),
            fails,
            params,
            libm,
            contract,
            subnormals,
            ignore,
            clang,
            target,
            flags,
            stop,
        }
    }
}

/// What a set of tests is to cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// Each statement runs.
    Statement,
    /// Each statement runs, each condition is both true and false, and each `case` is taken.
    #[default]
    Branch,
    /// As [`Coverage::Branch`], and each condition alone changes the outcome of its decision.
    Mcdc,
}

/// The Kth of N parts of a run, whose reports join to give that of the whole.
///
/// ```
/// assert_eq!("2/8".parse::<ulpine_c::Shard>()?.number(), 2);
/// assert!("0/8".parse::<ulpine_c::Shard>().is_err());
/// # Ok::<(), ulpine_c::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) number: u32,
    pub(crate) of: u32,
}

impl Shard {
    /// K, counted from 1.
    pub fn number(self) -> u32 {
        self.number
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shard, Error> {
        match text.split_once('/').map(|(number, of)| (number.parse(), of.parse())) {
            Some((Ok(number), Ok(of))) if (1..=of).contains(&number) => Ok(Shard { number, of }),
            _ => Err(Error::Input(format!("`{text}` is not K/N with K from 1 to N, such as 2/8"))),
        }
    }
}
