//! `ulpine.toml`: a project's defaults, and what it says about each function.

mod range;
mod search;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;
use ulpine_clang::compilation::{Sifted, resolve};
use ulpine_clang::configure::{Assumption, Place};
use ulpine_ir::range::{self as pattern, Name};
use ulpine_ir::source::line_starts;

use super::range::{GivenRange, Origin};
use crate::{Contract, Error, Kind, Library, Options, Subnormals};

/// What the file says that has no field of its own in [`Options`].
#[derive(Default)]
pub(crate) struct Settings {
    pub file: Option<PathBuf>,
    folder: PathBuf,
    checks: Option<Vec<Kind>>,
    assumptions: Vec<Assumption>,
    ranges: Vec<GivenRange>,
    fails: Vec<String>,
    /// Those that have a table.
    functions: Vec<(String, Place)>,
}

type Texts = Vec<Spanned<String>>;
type Table<T> = BTreeMap<Spanned<String>, T>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Document {
    files: Vec<PathBuf>,
    database: Option<PathBuf>,
    flags: Option<Spanned<Vec<String>>>,
    target: Option<String>,
    unwind: Option<u32>,
    libm_ulps: Option<u32>,
    libm: Option<Library>,
    contract: Option<Contract>,
    subnormals: Option<Subnormals>,
    ignore: Vec<String>,
    timeout: Option<Spanned<f64>>,
    work: Option<Spanned<f64>>,
    total_timeout: Option<Spanned<f64>>,
    dump_queries: Option<PathBuf>,
    checks: Option<Texts>,
    assume: Texts,
    ranges: Table<toml::Value>,
    public: bool,
    fails: Vec<String>,
    init: Option<String>,
    step: Vec<String>,
    baseline: Option<PathBuf>,
    cache: Option<PathBuf>,
    show_all: bool,
    params: Table<String>,
    function: Table<Function>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Function {
    ranges: Table<toml::Value>,
    assume: Texts,
    checks: Option<Texts>,
}

/// The file, to say where in it things are.
struct Reader {
    name: Arc<str>,
    line_starts: Vec<usize>,
}

impl Options {
    /// The options that an `ulpine.toml` gives. Its paths are from its own folder.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a key or a value that is not known.
    pub fn from_config(path: impl AsRef<Path>) -> Result<Options, Error> {
        let (path, folder) = (path.as_ref(), path.as_ref().with_file_name("."));
        let bytes = std::fs::read(path).map_err(Error::io(path))?;
        let name = resolve(Path::new("."), path).to_string_lossy().into();
        let reader = Reader { name, line_starts: line_starts(&bytes) };
        let text = str::from_utf8(&bytes).map_err(|error| {
            reader
                .error(error.valid_up_to()..bytes.len(), "this is not UTF-8; save the file as that")
        })?;
        let document: Document = toml::from_str(text)
            .map_err(|error| reader.error(error.span().unwrap_or_default(), error.message()))?;
        let mut options = Options::new(document.files.iter().map(|file| resolve(&folder, file)));
        options.database = document.database.map(|database| resolve(&folder, database));
        options.unwind = document.unwind.unwrap_or(options.unwind);
        options.libm_ulps = document.libm_ulps.unwrap_or(options.libm_ulps);
        (options.libm, options.ignore) = (document.libm, document.ignore);
        (options.contract, options.subnormals) = (document.contract, document.subnormals);
        if let Some(seconds) = document.timeout {
            (options.timeout, options.keep_timeout) = (reader.seconds(seconds)?, true);
        }
        options.work = document.work.map(|units| reader.work(units)).transpose()?;
        options.total_timeout = document.total_timeout.map(|it| reader.seconds(it)).transpose()?;
        options.dump_queries = document.dump_queries.map(|queries| resolve(&folder, queries));
        (options.public, options.fails) = (document.public, document.fails);
        (options.init, options.steps) = (document.init, document.step);
        options.baseline = document.baseline.map(|report| resolve(&folder, report));
        options.cache = document.cache.map(|cache| resolve(&folder, cache));
        options.show_all = document.show_all;
        if let Some(flags) = document.flags {
            let Sifted { kept, left_out, operands, target, .. } =
                Sifted::new(flags.get_ref(), &folder);
            let is_several = |flag: &&String| {
                [" -D", " -U", " -I", " -f", " -m", " -std"].iter().any(|next| flag.contains(next))
            };
            if let Some(word) = operands.first().or(flags.get_ref().iter().find(is_several)) {
                let problem =
                    format!("`{word}` is not one flag; write them as [\"-DA\", \"-Iinc\"]");
                return Err(reader.error(flags.span(), problem));
            }
            if let Some(flag) = left_out.first() {
                let problem = format!("`{flag}` can be given only on the command line, after --");
                return Err(reader.error(flags.span(), problem));
            }
            (options.flags, options.target) = (kept, target);
        }
        options.target = document.target.or(options.target);
        for (name, c_type) in &document.params {
            let param = format!("{name}:{c_type}").parse();
            options.params.push(param.map_err(|error| reader.error(name.span(), error))?);
        }
        let checks = reader.checks(document.checks)?;
        let assumptions = reader.assumptions(document.assume, None).collect();
        let mut settings = Settings {
            file: Some(path.to_owned()),
            folder,
            checks,
            assumptions,
            ranges: reader.patterns(document.ranges, None)?,
            fails: options.fails.clone(),
            functions: Vec::new(),
        };
        for (key, Function { ranges, assume, checks }) in document.function {
            let name = key.get_ref();
            settings.functions.push((name.clone(), reader.place(key.span())));
            options.function_checks.extend(reader.checks(checks)?.map(|own| (name.clone(), own)));
            let mut own: Vec<_> = reader.assumptions(assume, Some(name)).collect();
            let (patterns, ranges): (Table<_>, Table<_>) =
                ranges.into_iter().partition(|(key, _)| range::is_pattern(key.get_ref()));
            settings.ranges.extend(reader.patterns(patterns, Some(name))?);
            for (input, bounds) in ranges {
                settings.ranges.extend(reader.left_to_assumption(&input, name));
                let (expression, shown) = range::as_c(input.get_ref(), &bounds)
                    .map_err(|problem| reader.error(input.span(), problem))?;
                own.push(reader.assumption(input.span(), expression, &shown, Some(name)));
            }
            own.sort_by_key(|assumption| assumption.place.as_ref().map(|place| place.line));
            settings.assumptions.extend(own);
        }
        options.settings = Arc::new(settings);
        Ok(options)
    }

    /// The kinds that its `ulpine.toml` says to check for, or else [`Kind::DEFAULT_CHECKS`].
    pub fn default_checks(&self) -> &[Kind] {
        self.settings.checks.as_deref().unwrap_or(Kind::DEFAULT_CHECKS)
    }

    pub(crate) fn all_assumptions(&self) -> Vec<Assumption> {
        let given = self.assumptions.iter().map(|text| Assumption::from_flag(text));
        given.chain(self.settings.assumptions.iter().cloned()).collect()
    }

    /// Those of the command line come last, and so replace those of the file.
    pub(crate) fn all_ranges(&self) -> Result<Vec<GivenRange>, Error> {
        let given = self.ranges.iter().map(|text| GivenRange::from_flag(text));
        let mut all: Vec<GivenRange> = Vec::new();
        for new in self.settings.ranges.iter().cloned().map(Ok).chain(given) {
            let new = new?;
            let pattern::Range { pattern, function, .. } = &new.range;
            all.retain(|old| (&old.range.pattern, &old.range.function) != (pattern, function));
            all.push(new);
        }
        Ok(all)
    }
}

impl Reader {
    fn place(&self, bytes: Range<usize>) -> Place {
        let line = self.line_starts.partition_point(|start| *start <= bytes.start).max(1);
        Place { file: self.name.clone(), line }
    }

    fn error(&self, bytes: Range<usize>, problem: impl fmt::Display) -> Error {
        Error::Input(format!("{}: {problem}", self.place(bytes)))
    }

    fn seconds(&self, seconds: Spanned<f64>) -> Result<Duration, Error> {
        let time = Duration::try_from_secs_f64(*seconds.get_ref()).ok();
        time.filter(|time| !time.is_zero()).ok_or_else(|| {
            self.error(seconds.span(), "give a positive number of seconds, such as 10 or 0.5")
        })
    }

    fn work(&self, units: Spanned<f64>) -> Result<u64, Error> {
        let work = Some(*units.get_ref()).filter(|work| *work >= 1.0 && work.fract() == 0.0);
        work.map(|work| work as u64).ok_or_else(|| {
            self.error(units.span(), "give a positive whole number of units, such as 2e9")
        })
    }

    fn checks(&self, names: Option<Texts>) -> Result<Option<Vec<Kind>>, Error> {
        let kind = |name: &Spanned<String>| {
            Kind::check_named(name.get_ref()).map_err(|problem| self.error(name.span(), problem))
        };
        names.map(|names| names.iter().map(kind).collect()).transpose()
    }

    /// In the order of the file.
    fn patterns(
        &self,
        table: Table<toml::Value>,
        function: Option<&str>,
    ) -> Result<Vec<GivenRange>, Error> {
        let mut entries = Vec::from_iter(table);
        entries.sort_by_key(|(key, _)| key.span().start);
        let pattern = |(key, ends): (Spanned<String>, toml::Value)| {
            let [low, high] = range::ends(key.get_ref(), &ends)
                .map_err(|problem| self.error(key.span(), problem))?;
            let origin = Origin::Settings(self.place(key.span()));
            GivenRange::new(key.get_ref(), [&low, &high], function, origin)
        };
        entries.into_iter().map(pattern).collect()
    }

    /// What keeps wider patterns from an input whose range is an assumption.
    fn left_to_assumption(&self, key: &Spanned<String>, function: &str) -> Option<GivenRange> {
        let (pattern, function) = (Name::parse(key.get_ref())?, Some(function.to_owned()));
        Some(GivenRange {
            range: pattern::Range { pattern, ends: None, function },
            pattern: key.get_ref().clone(),
            shown: String::new(),
            origin: Origin::Settings(self.place(key.span())),
        })
    }

    fn assumptions(
        &self,
        texts: Texts,
        function: Option<&str>,
    ) -> impl Iterator<Item = Assumption> {
        texts.into_iter().map(move |text| {
            self.assumption(text.span(), text.get_ref().clone(), text.get_ref(), function)
        })
    }

    fn assumption(
        &self,
        bytes: Range<usize>,
        expression: String,
        text: &str,
        function: Option<&str>,
    ) -> Assumption {
        let shown = function.map_or(text.to_owned(), |name| format!("in {name}, {text}"));
        let (function, place) = (function.map(str::to_owned), Some(self.place(bytes)));
        Assumption { expression, shown, function, place }
    }
}
