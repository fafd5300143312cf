//! Scripts in, replies out.

mod binding;
mod encodings;
mod models;
mod numbers;
mod protocol;
mod refusals;
mod size;
mod words;

use ulpine::Options;
use ulpine::smtlib::Script;

fn replies(script: impl AsRef<[u8]>) -> String {
    let mut output = Vec::new();
    Script::new(Options::default()).run(script.as_ref(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// The replies on one line, with each error cut down to the word.
fn outline(script: &str) -> String {
    let replies = replies(script);
    let short =
        replies.lines().map(|line| if line.starts_with("(error ") { "error" } else { line });
    short.collect::<Vec<_>>().join(" ")
}

/// Requires that the claim holds in every model of the preamble, and that there is one.
#[track_caller]
fn valid(preamble: &str, claim: &str) {
    let script = format!("{preamble} (check-sat) (assert (not {claim})) (check-sat)");
    assert_eq!(replies(script), "sat\nunsat\n", "{claim}");
}

/// The values of terms that have no variables.
fn values(terms: &[String]) -> Vec<String> {
    let questions: String = terms.iter().map(|term| format!("(get-value ({term}))")).collect();
    let replies = replies(format!("(check-sat) {questions}"));
    let value = |(line, term): (&str, &String)| {
        let value =
            line.strip_prefix(&format!("(({term} ")).and_then(|rest| rest.strip_suffix("))"));
        value.unwrap_or_else(|| panic!("{term} gave {line}")).to_owned()
    };
    let values: Vec<_> = replies.lines().skip(1).zip(terms).map(value).collect();
    assert_eq!(values.len(), terms.len());
    values
}

#[track_caller]
fn have_values(cases: impl IntoIterator<Item = (impl ToString, impl ToString)>) {
    let (terms, expected): (Vec<_>, Vec<_>) =
        cases.into_iter().map(|(term, value)| (term.to_string(), value.to_string())).unzip();
    for ((term, found), expected) in terms.iter().zip(values(&terms)).zip(expected) {
        assert_eq!(found, expected, "{term}");
    }
}
