//! The top of the page: the answer, the counts, the assumptions and the list of remarks.

use horrorshow::{Render, owned_html};

use super::listing::{Listing, Listings};
use super::remarks::lists;
use super::tally::{table, tiles};
use crate::report::outcome::{Outcome, Tally};
use crate::report::wording::{capitalised, headline, plural, printable};
use crate::report::{Command, Report, Status};

/// The answer in a few words.
pub(super) fn verdict(report: &Report) -> String {
    let tally: Tally = report.goals.iter().collect();
    let findings = report.findings().count();
    match (report.command, report.goals.first()) {
        (Command::Check, Some(goal)) if findings > 0 && goal.new.is_some() => {
            format!(
                "{}, {} of them new",
                plural(findings, "finding"),
                report.new_findings().count()
            )
        }
        (Command::Check, _) if findings > 0 => plural(findings, "finding"),
        (Command::Check, _) if report.is_decided() => "no findings".to_owned(),
        (Command::Check, _) => "no findings, but not all is decided".to_owned(),
        (Command::Tests, _) => {
            format!("{} of {} covered", tally[Outcome::Covered], plural(tally.total(), "goal"))
        }
        (Command::Path, Some(goal)) if goal.status != Status::Unknown => headline(goal),
        (Command::Path, _) => "the path is undecided".to_owned(),
    }
}

pub(super) fn overview(report: &Report, listings: &Listings) -> impl Render {
    let tally: Tally = report.goals.iter().collect();
    let is_shown = |outcome: &Outcome| match outcome {
        Outcome::Anomalous => report.command == Command::Check,
        Outcome::Dead | Outcome::Unknown | Outcome::Covered => true,
        Outcome::Accepted | Outcome::Harmless => tally[*outcome] > 0,
    };
    let outcomes: Vec<_> = Outcome::ALL.into_iter().filter(is_shown).collect();
    let kinds: Vec<_> =
        report.tallies().into_iter().map(|(kind, tally)| (kind.to_string(), tally)).collect();
    let files = listings.iter().map(|listing| (file_link(listing), listing.tally));
    let files: Vec<_> = files.collect();
    owned_html! {
        : header(report, listings);
        : notices(report);
        : tiles(&tally, &outcomes);
        : lists(report, listings);
        div(class = "columns") {
            section(class = "card") : table("Kind", &kinds, &outcomes);
            : assumptions(report);
        }
        @ if files.len() > 1 {
            nav(class = "card", aria-label = "Files") : table("File", &files, &outcomes);
        }
    }
}

fn header(report: &Report, listings: &Listings) -> impl Render {
    let command = match report.command {
        Command::Check => "check",
        Command::Tests => "tests",
        Command::Path => "path",
    };
    let (goals, files) =
        (plural(report.goals.len(), "goal"), plural(listings.iter().len(), "file"));
    let mut scope = format!("{goals} in {files}.");
    if let Some(tests) = &report.tests {
        scope += &format!(" Wrote {} to {}.", plural(tests.count, "test"), tests.file);
    }
    owned_html! {
        header(id = "top") {
            code { : "ulpine "; : command; }
            h1 : capitalised(&verdict(report));
            p { : &scope; : " Open a marked line to see its witnesses."; }
        }
    }
}

/// What the reader must know before trusting the rest.
fn notices(report: &Report) -> impl Render {
    owned_html! {
        @ for (file, error) in report.failures() {
            details(class = "notice anomalous") {
                summary { strong : "Not analysed: "; : file; }
                pre : printable(error);
            }
        }
        @ for caveat in report.caveats() {
            p(class = "notice unknown") : caveat;
        }
        @ for warning in &report.warnings {
            p(class = "notice unknown") { strong : "Warning: "; : warning; }
        }
    }
}

fn assumptions(report: &Report) -> impl Render {
    owned_html! {
        @ for (heading, bounds) in report.invariants() {
            section(class = "card assumptions") {
                h2 : heading;
                ul { @ for bound in &bounds { li : bound; } }
            }
        }
        section(class = "card assumptions") {
            h2 : "Assuming";
            ul {
                @ for premise in report.premises() { li : premise; }
            }
        }
    }
}

fn file_link(listing: &Listing) -> impl Render {
    owned_html! { a(href = format_args!("#{}", listing.id)) : listing.name; }
}
