//! The crate `ulpine-c`, and the keys of `ulpine.toml`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use ulpine_c::{
    Contract, Coverage, Error, Goal, Kind, Library, Options, Param, Report, Shard, Status,
    Subnormals, Value,
};

use crate::Automatic;

const _TRAITS: fn() = || {
    implements! {
        Error => (std::error::Error + Send + Sync + Unpin);
        Options => (Clone + Send + Sync + Unpin);
        Kind, Library, Contract => (Ord);
        Kind, Library, Contract, Subnormals, Status
            => (Copy + Debug + Eq + Hash + DeserializeOwned + Automatic);
        Kind, Report => (Display);
        Kind, Library, Contract, Subnormals, Param, Shard => (FromStr<Err = Error>);
        Coverage, Shard => (Copy + Debug + Eq + Automatic);
        Coverage => (Default);
        Param, Value => (Clone + Debug + Eq + Automatic);
        Report, Goal, Value, Kind, Status
            => (Clone + Debug + PartialEq + Serialize + DeserializeOwned + Automatic);
    }
};

const _FIELDS: fn() = || {
    fields!(Options {
        files: Vec<PathBuf>,
        database: Option<PathBuf>,
        functions: Vec<String>,
        assumptions: Vec<String>,
        function_checks: BTreeMap<String, Vec<Kind>>,
        ranges: Vec<String>,
        public: bool,
        fails: Vec<String>,
        init: Option<String>,
        steps: Vec<String>,
        baseline: Option<PathBuf>,
        cache: Option<PathBuf>,
        show_all: bool,
        work: Option<u64>,
        keep_timeout: bool,
        total_timeout: Option<Duration>,
        dump_queries: Option<PathBuf>,
        params: Vec<Param>,
        unwind: u32,
        libm_ulps: u32,
        libm: Option<Library>,
        contract: Option<Contract>,
        subnormals: Option<Subnormals>,
        ignore: Vec<String>,
        timeout: Duration,
        jobs: usize,
        clang: Option<PathBuf>,
        target: Option<String>,
        flags: Vec<String>,
        output: Option<PathBuf>,
        progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
        keep_going: bool,
        shard: Option<Shard>,
        stop: Option<Arc<AtomicBool>>,
    });
    fields!(Report { assumptions: Vec<String>, warnings: Vec<String>, goals: Vec<Goal> });
    fields!(Goal {
        file: String,
        function: String,
        line: u32,
        column: u32,
        kind: Kind,
        detail: Option<String>,
        status: Status,
        reason: Option<String>,
        entry: Option<String>,
    });
};

const _VARIANTS: fn(Status) = |status| {
    // It is exhaustive, so a new variant would break a user too.
    let (Status::Reached | Status::Impossible | Status::Unknown) = status;
    signatures! {
        Contract::Off, Contract::On, Contract::Fast => Contract;
        Subnormals::Keep, Subnormals::Flush, Subnormals::Either => Subnormals;
        Coverage::Statement, Coverage::Branch, Coverage::Mcdc => Coverage;
        Library::Glibc, Library::Musl, Library::Newlib, Library::Picolibc, Library::Other => Library;
        Value::Null => Value;
        Value::Signed => fn(i64) -> Value;
        Value::Unsigned => fn(u64) -> Value;
        Value::Text => fn(String) -> Value;
        Error::Compile, Error::Input => fn(String) -> Error;
        |program, source| Error::NoClang { program, source } => fn(PathBuf, io::Error) -> Error;
        |path, source| Error::Io { path, source } => fn(PathBuf, io::Error) -> Error;
    }
};

const _METHODS: fn() = || {
    signatures! {
        ulpine_c::check => fn(&Options, &[Kind]) -> Result<Report, Error>;
        ulpine_c::tests => fn(&Options, Coverage, &Path) -> Result<Report, Error>;
        ulpine_c::path => fn(&Options, &[u32]) -> Result<Report, Error>;
        Kind::CHECKS, Kind::DEFAULT_CHECKS => &'static [Kind];
        Options::default_checks => fn(&Options) -> &[Kind];
        Param::name => fn(&Param) -> &str;
        Shard::number => fn(Shard) -> u32;
        Report::to_html, Report::to_sarif => fn(&Report) -> String;
        Report::read_all => fn(&[u8]) -> Result<Vec<Report>, Error>;
        Report::is_decided => fn(&Report) -> bool;
        |it| it.findings().collect() => fn(&Report) -> Vec<&Goal>;
        |it| it.failures().collect() => fn(&Report) -> Vec<(&str, &str)>;
        |it| it.inputs().collect() => fn(&Goal) -> Vec<(&str, &Value)>;
    }
};

fn _generic<Files, File, Parts, Name>()
where
    Files: IntoIterator<Item = File>,
    File: Into<PathBuf> + AsRef<Path>,
    Parts: IntoIterator<Item = (Name, Report)>,
    Name: Display,
{
    signatures! {
        Options::new => fn(Files) -> Options;
        Options::from_config => fn(File) -> Result<Options, Error>;
        Report::merge => fn(Parts) -> Result<Report, Error>;
    }
}

#[test]
fn each_kind_keeps_its_name() {
    use Kind::*;
    for (kind, name) in [
        (Statement, "statement"),
        (Branch, "branch"),
        (Mcdc, "mcdc"),
        (Path, "path"),
        (Assertion, "assertion"),
        (FloatOverflow, "float-overflow"),
        (FloatNan, "float-nan"),
        (FloatDivByZero, "float-div-by-zero"),
        (FloatToInt, "float-to-int"),
        (IntOverflow, "int-overflow"),
        (IntDivByZero, "int-div-by-zero"),
        (Shift, "shift"),
        (OutOfBounds, "out-of-bounds"),
        (FloatUnderflow, "float-underflow"),
        (Absorption, "absorption"),
        (Cancellation, "cancellation"),
        (EndlessLoop, "endless-loop"),
        (Uninitialised, "uninitialised"),
        (IntNarrowing, "int-narrowing"),
        (UnsignedWrap, "unsigned-wrap"),
        (NanComparison, "nan-comparison"),
    ] {
        assert_eq!((&*kind.to_string(), name.parse().ok()), (name, Some(kind)));
        assert_eq!(serde_json::to_value(kind).unwrap(), name);
    }
}

#[test]
fn each_key_of_the_settings_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let settings = "files = ['a.c']
        database = 'build'
        flags = ['-DA']
        target = 'arm-none-eabi'
        unwind = 7
        libm-ulps = 5
        libm = 'musl'
        contract = 'fast'
        subnormals = 'either'
        ignore = ['odd']
        timeout = 2.5
        public = true
        fails = ['panic']
        init = 'start'
        step = ['go']
        baseline = 'old.json'
        cache = 'cache'
        show-all = true
        work = 2e9
        ranges = { 'k->*' = [0, 1] }
        checks = ['shift']
        assume = ['g > 0']
        params = { K = 'int' }
        function.f = { ranges = { x = [0, 1] }, assume = ['x != 0'], checks = ['float-nan'] }";
    std::fs::write(folder.path().join("ulpine.toml"), settings).unwrap();
    let it = Options::from_config(folder.path().join("ulpine.toml")).unwrap();
    assert!(it.files[0].ends_with("a.c") && it.database.as_ref().unwrap().ends_with("build"));
    assert_eq!((&*it.flags[0], it.target.as_deref()), ("-DA", Some("arm-none-eabi")));
    assert_eq!((it.unwind, it.libm_ulps, it.libm), (7, 5, Some(Library::Musl)));
    assert_eq!((it.contract, it.subnormals), (Some(Contract::Fast), Some(Subnormals::Either)));
    assert_eq!((&*it.ignore[0], it.timeout.as_millis(), it.params[0].name()), ("odd", 2500, "K"));
    assert!(it.public && it.show_all && it.work == Some(2_000_000_000));
    assert_eq!((&*it.fails[0], it.init.as_deref(), &*it.steps[0]), ("panic", Some("start"), "go"));
    assert!(it.baseline.as_ref().unwrap().ends_with("old.json"));
    assert!(it.cache.as_ref().unwrap().ends_with("cache"));
    assert_eq!(it.default_checks(), [Kind::Shift]);
    assert_eq!(it.function_checks["f"], [Kind::FloatNan]);
}
