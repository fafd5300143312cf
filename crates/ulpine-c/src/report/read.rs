//! Reading stored JSON reports.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Report;
use crate::Error;

/// The one field that every schema has.
#[derive(Deserialize)]
#[serde(expecting = "a report")]
struct Version {
    schema: u32,
}

impl Report {
    /// The reports in the bytes of a JSON file: one, or several on end, as GNU parallel prints them.
    ///
    /// The text is UTF-8, or UTF-16 with a byte-order mark, which is how PowerShell saves it.
    ///
    /// # Errors
    ///
    /// If there is no report, or one is damaged or of a newer schema.
    pub fn read_all(json: &[u8]) -> Result<Vec<Report>, Error> {
        let json = decode(json).ok_or_else(|| damaged("its UTF-16 is broken"))?;
        // A newer schema may well fail to parse, and must not be called damaged for it.
        parse::<Version>(&json)?.iter().try_for_each(|version| check_schema(version.schema))?;
        let reports = parse::<Report>(&json)?;
        if reports.is_empty() {
            return Err(Error::Input(
                "it is empty; did the command that wrote it fail?".to_owned(),
            ));
        }
        reports.iter().try_for_each(Report::validate)?;
        Ok(reports)
    }

    /// Fails on what the types allow, but no run writes.
    pub(super) fn validate(&self) -> Result<(), Error> {
        check_schema(self.schema)?;
        if let Some(part) = self.shard.as_ref().filter(|it| !(1..=it.of).contains(&it.number)) {
            return Err(damaged(&format!("there is no shard {} of {}", part.number, part.of)));
        }
        let is_placed = |goal: &super::Goal| {
            goal.line > 0
                && goal.column > 0
                && goal.because.iter().all(|it| it.line > 0)
                && goal.stack.iter().all(|it| it.line > 0 && it.column > 0)
        };
        match self.goals.iter().position(|goal| !is_placed(goal)) {
            Some(at) => Err(damaged(&format!("goal {} has a line or column of 0", at + 1))),
            None => Ok(()),
        }
    }
}

fn check_schema(schema: u32) -> Result<(), Error> {
    match schema {
        0 => Err(damaged("there is no schema 0")),
        1 => Ok(()),
        _ => Err(Error::Input(format!(
            "its schema is {schema}, and this Ulpine reads schema 1; use a newer one"
        ))),
    }
}

fn damaged(cause: &str) -> Error {
    Error::Input(format!("it is damaged, or no JSON report of check, tests or path: {cause}"))
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<Vec<T>, Error> {
    let values = serde_json::Deserializer::from_slice(json).into_iter();
    values.collect::<Result<_, _>>().map_err(|error| damaged(&error.to_string()))
}

/// The text in UTF-8, with no byte-order mark.
fn decode(bytes: &[u8]) -> Option<Cow<'_, [u8]>> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return Some(rest.into()),
    };
    let (pairs, []) = rest.as_chunks() else { return None };
    let units: Vec<_> = pairs.iter().copied().map(unit).collect();
    Some(String::from_utf16(&units).ok()?.into_bytes().into())
}
