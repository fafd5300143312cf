//! No file of the user's is replaced, and nothing that they wrote is passed over in silence.

use std::fs;

use ulpine_c::{Coverage, Options};

use crate::dialects::commands::built_by;
use crate::project::{Project, check};

const PLAIN: &str = "int f(int x) { return x > 0 ? 1 : 2; }";

#[test]
fn only_our_own_tests_are_replaced() {
    let project = Project::new();
    let (options, folder) = (project.options(PLAIN), project.folder().join("test"));
    let write =
        || ulpine_c::tests(&options, Coverage::Branch, &folder).map_err(|it| it.to_string());
    write().unwrap();
    let ours = fs::read_to_string(folder.join("tests.c")).unwrap();
    let released = ours.rsplit_once("/* Ulpine replaces").unwrap().0;
    for (text, refusal) in [
        (&*ours.replace('\n', "\r\n"), None),
        (released, None),
        ("int main(void) { return 0; }", Some("Ulpine did not write this file")),
        (&ours.replace("int main", "int mine;\nint main"), Some("has been edited")),
        (&format!("{ours}int mine;\n"), Some("has been edited")),
    ] {
        let path = project.write("test/tests.c", text);
        assert_eq!(
            write().err().map(|error| error.contains(refusal.unwrap())),
            refusal.map(|_| true)
        );
        assert_eq!(fs::read_to_string(path).unwrap(), if refusal.is_some() { text } else { &ours });
    }
}

#[test]
fn the_report_replaces_no_input() {
    let project = Project::new();
    let entries =
        built_by(&project, &format!("#include \"table\"\n{PLAIN}"), "gcc @flags -include first");
    let settings = project.write("settings", "database = '.'");
    project.write("old.json", "{}");
    for name in ["table", "flags", "first"] {
        project.write(name, "\n");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("table", project.folder().join("link")).unwrap();
    let mut options = Options::from_config(settings).unwrap();
    options.database = entries.database;
    let linked = if cfg!(unix) { "link" } else { "table" };
    for name in ["a.c", "table", "flags", "first", "settings", "compile_commands.json", linked] {
        options.output = Some(project.folder().join(name));
        let error = ulpine_c::check(&options, &[]).unwrap_err().to_string();
        assert!(error.ends_with("would overwrite it; choose another --output"), "{name}: {error}");
    }
    options.output = Some(project.folder().join("old.json"));
    assert!(check(&options).is_decided());

    let mut options = project.files(&["#include \"table\"\nwrong", PLAIN]);
    (options.keep_going, options.output) = (true, Some(project.folder().join("table")));
    assert!(ulpine_c::check(&options, &[]).is_err());
}

#[test]
fn the_report_replaces_no_embedded_file() {
    let project = Project::new();
    let mut options = project.options("const char data[] = {\n#embed \"raw data\"\n};");
    options.output = Some(project.write("raw data", "abc"));
    let error = ulpine_c::check(&options, &[]).unwrap_err().to_string();
    // Before version 19, clang has no `#embed`.
    let refusals = ["would overwrite it", "invalid preprocessing directive"];
    assert!(refusals.iter().any(|refusal| error.contains(refusal)), "{error}");
}

#[test]
fn cpp_is_said_not_to_be_read() {
    let project = Project::new();
    let mut forced = project.options(PLAIN);
    forced.flags.extend(["-x".to_owned(), "c++".to_owned()]);
    for options in [
        Options::new([project.write("b.cpp", PLAIN)]),
        Options::new([project.write("b.C", PLAIN)]),
        Options::new([project.write("c.h", "namespace n { }")]),
        Options::new([project.write("d.c", "#include <vector>")]),
        built_by(&project, PLAIN, "g++"),
        forced,
    ] {
        let error = ulpine_c::check(&options, &[]).unwrap_err().to_string();
        assert!(error.contains("C++ is not read"), "{error}");
    }
}

#[test]
fn an_accept_comment_may_have_any_spaces() {
    let project = Project::new();
    let source = "int f(int x) { return -x; } // ulpine: accept int-overflow, not here";
    let (code, comment) = source.split_once("//").unwrap();
    let spaced = |space: &[u8]| {
        let words: Vec<_> = comment.split(' ').map(str::as_bytes).collect();
        [code.as_bytes(), b"//", &words.join(space)].concat()
    };
    for space in ["\u{a0}".as_bytes(), "\u{202f}".as_bytes(), "\u{200b} ".as_bytes(), b"\xa0"] {
        let report = check(&project.options(spaced(space)));
        assert_eq!(serde_json::json!(report.goals[0])["accepted"], "not here", "{space:?}");
    }
}
