//! A range of inputs as the user gives it: by `--range`, or in `ulpine.toml`.

use ulpine_clang::configure::Place;
use ulpine_ir::range::{Ends, Name, Range};

use crate::Error;

#[derive(Clone)]
pub(crate) struct GivenRange {
    pub range: Range,
    /// The pattern as it was written.
    pub pattern: String,
    /// As the report lists it. It is empty if an assumption stands for the range.
    pub shown: String,
    pub origin: Origin,
}

#[derive(Clone)]
pub(crate) enum Origin {
    /// `--range`, with this text.
    Flag(String),
    Settings(Place),
}

impl GivenRange {
    pub(super) fn from_flag(text: &str) -> Result<GivenRange, Error> {
        let origin = Origin::Flag(text.to_owned());
        let parts = text.rsplit_once('=').and_then(|(pattern, ends)| {
            Some((pattern, ends.split_once("..").filter(|_| !ends.contains("..."))?))
        });
        let Some((pattern, (low, high))) = parts.filter(|(pattern, _)| !pattern.trim().is_empty())
        else {
            let problem = "write it as PATTERN=LO..HI, such as 'k->q[*]=-1..1'";
            return Err(Error::Input(origin.complaint(text, problem)));
        };
        GivenRange::new(pattern, [low, high], None, origin)
    }

    pub(super) fn new(
        pattern: &str,
        ends: [&str; 2],
        function: Option<&str>,
        origin: Origin,
    ) -> Result<GivenRange, Error> {
        let (pattern, [low, high]) = (pattern.trim(), ends.map(str::trim));
        let refuse = |problem: String| Error::Input(origin.complaint(pattern, &problem));
        let name = pattern.strip_suffix("#*").unwrap_or(pattern);
        if let Some((each, _)) = name.split_once('#') {
            return Err(refuse(format!("a range holds for each call or read, so write `{each}`")));
        }
        let ends = Some(Ends::new(low, high).map_err(refuse)?);
        let range = Range { pattern: Name::new(name), ends, function: function.map(str::to_owned) };
        let scope = function.map(|name| format!("in {name}, ")).unwrap_or_default();
        let each = match (range.pattern.has_wildcard(), name) {
            (_, "*") => ", for each floating input that has no more specific range",
            (true, _) => ", for each input that has no more specific range",
            _ => "",
        };
        let shown = format!("{scope}{low} <= {name} <= {high}{each}");
        Ok(GivenRange { range, pattern: name.to_owned(), shown, origin })
    }

    pub(crate) fn complaint(&self, problem: &str) -> String {
        self.origin.complaint(&self.pattern, problem)
    }
}

impl Origin {
    fn complaint(&self, pattern: &str, problem: &str) -> String {
        match self {
            Origin::Flag(text) => format!("--range '{text}': {problem}"),
            Origin::Settings(place) => format!("{place}: the range of `{pattern}`: {problem}"),
        }
    }
}
