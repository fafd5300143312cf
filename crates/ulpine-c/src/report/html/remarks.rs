//! The lists of findings and other remarks, each with a link to its line.

use horrorshow::{Render, owned_html};

use super::listing::Listings;
use crate::report::outline::{Outline, kinds, unknown_message};
use crate::report::remark::Remark;
use crate::report::wording::{capitalised, printable};
use crate::report::{Command, Report};

/// One row: what it says, and the remarks that it stands for.
type Row<'a> = (String, Vec<Remark<'a>>);

/// Only the first is open.
pub(super) fn lists(report: &Report, listings: &Listings) -> impl Render {
    let Outline { groups, folds, known, accepted, unknown } = report.outline();
    let alone = |remarks: Vec<_>| remarks.into_iter().map(|it| row(vec![it])).collect();
    let first = if report.command == Command::Check { "Findings" } else { "Notes" };
    let mut lists: Vec<(_, Vec<Row>)> = vec![
        (first, groups.into_iter().map(row).collect()),
        (
            "Found only with extreme inputs",
            folds.into_iter().map(|it| (it.message(), it.0)).collect(),
        ),
        ("In the baseline", alone(known)),
        ("Accepted", alone(accepted)),
        ("Unknown", unknown.into_iter().map(|alike| (unknown_message(&alike), alike)).collect()),
    ];
    lists.retain(|(_, rows)| !rows.is_empty());
    owned_html! {
        @ for (position, (title, rows)) in lists.iter().enumerate() {
            details(class = "card remarks", open ?= position == 0) {
                summary { h2 : title; small : count(rows); }
                ol {
                    @ for (message, remarks) in rows { : entry(message, remarks, listings); }
                }
            }
        }
    }
}

fn row(group: Vec<Remark>) -> Row {
    let mut message = group[0].message();
    message.extend(group[0].more().map(|more| format!(", {more}")));
    message.extend(
        (group.len() > 1).then(|| format!("; and {} more with this cause", group.len() - 1)),
    );
    (message, group)
}

fn count(rows: &[Row]) -> usize {
    rows.iter().flat_map(|(_, remarks)| remarks).map(|remark| 1 + remark.followers.len()).sum()
}

fn entry(message: &str, remarks: &[Remark], listings: &Listings) -> impl Render {
    let goal = remarks[0].goal;
    owned_html! {
        li(class = goal.outcome().name()) {
            a(href = listings.link(&goal.file, goal.line)) {
                : goal.outcome().sign();
                span : capitalised(&printable(message));
                span(class = "tag") : kinds(remarks);
                code { : &goal.file; : ":"; : goal.line; : " in "; : &goal.function; }
            }
        }
    }
}
