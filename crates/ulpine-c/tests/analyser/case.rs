//! Small programs that say how they are built, and what must be said of their lines.
//!
//! | marker | meaning |
//! |---|---|
//! | `// compile: COMMAND` | it is given through a compile_commands.json with this command |
//! | `// => KIND reached` | some goal of that kind on this line is reached |
//! | `// => KIND impossible`, `unknown` | each has that status |
//! | `// => KIND possible` | it can happen in the binary, so some goal is not impossible |
//! | `// => KIND absent` | the line has no such goal |

use serde_json::json;
use ulpine_c::{Kind, Options, Report, Status};

use crate::project::{Project, by_work};

#[track_caller]
pub(crate) fn holds(text: &str) -> Report {
    holds_with(text, |_| {})
}

#[track_caller]
pub(crate) fn holds_with(text: &str, adjust: impl FnOnce(&mut Options)) -> Report {
    holds_for(Kind::DEFAULT_CHECKS, text, adjust)
}

#[track_caller]
pub(crate) fn holds_for(kinds: &[Kind], text: &str, adjust: impl FnOnce(&mut Options)) -> Report {
    let project = Project::new();
    let mut options = project.options(text);
    if let Some(command) = text.lines().find_map(|line| line.trim().strip_prefix("// compile: ")) {
        let command = format!("{command} -c a.c");
        let entry = json!([{"directory": project.folder(), "file": "a.c", "command": command}]);
        options.database = Some(project.write("compile_commands.json", entry.to_string()));
    }
    adjust(&mut options);
    let report = ulpine_c::check(&by_work(options), kinds).unwrap();
    let (mut claims, mut unmet) = (0, Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        for claim in line.split_once("// => ").into_iter().flat_map(|(_, all)| all.split(", ")) {
            let (kind, expected) = claim.split_once(' ').expect("a claim is a kind and a status");
            let goals = report.goals.iter().filter(|goal| {
                goal.file.ends_with("a.c") && goal.line == number && goal.kind.to_string() == kind
            });
            let found: Vec<_> = goals.map(|goal| (goal.status, goal.reason.clone())).collect();
            let count = |status| found.iter().filter(|(its, _)| *its == status).count();
            let is_met = match expected {
                "reached" => count(Status::Reached) > 0,
                "impossible" => !found.is_empty() && count(Status::Impossible) == found.len(),
                "unknown" => !found.is_empty() && count(Status::Unknown) == found.len(),
                "possible" => count(Status::Impossible) < found.len(),
                "absent" => found.is_empty(),
                other => panic!("`{other}` is no status"),
            };
            claims += 1;
            unmet.extend((!is_met).then(|| format!("line {number}: not {claim}, but {found:?}")));
        }
    }
    assert!(claims > 0, "the case claims nothing");
    assert!(unmet.is_empty(), "{unmet:#?}\n{text}");
    report
}
