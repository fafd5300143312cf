"""The check of dependencies and cycles passes a sound layout, and names each fault of another."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def check(folder, files, manifest="", name="ulpine-ir"):
    texts = {f"src/{path}.rs": text for path, text in {"lib": "", **files}.items()}
    for path, text in {**texts, "Cargo.toml": manifest}.items():
        (folder / name / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / name / path).write_text(text, "utf-8")
    command = [sys.executable, ROOT / "checks/layers.py", folder]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert not done.stderr
    return done.returncode, done.stdout


@pytest.mark.parametrize(
    "files",
    [
        {"b": "use crate::a::A;"},
        {"b": "use super::a;"},
        {"b": "use crate::a::*;"},
        {"b": "use crate::{c::{self, C as D}, a::{self as first}};", "c": ""},
        {"b": "fn f<'x>(c: &'x u8) { '\"'; crate::a::f(\"\") }"},
        {"b": "use crate::Renamed;", "lib": "pub use a::A as Renamed;"},
        {"b": "", "b/inner": "use super::super::a::A;"},
        {"b/mod": "use crate::c::C;", "c": "use crate::a::A;"},
        {"b": "#[cfg(test)]\nmod tests { fn f() {} }\nuse crate::a::A;"},
    ],
)
def test_a_cycle_is_found_however_it_is_written(tmp_path, files):
    status, output = check(tmp_path, {"a": "\nuse crate::b::B;", **files})
    assert status == 1
    assert "a cycle among a, b" in output
    assert "a -> b at a.rs:2" in output


@pytest.mark.parametrize(
    "files",
    [
        {"b": "use crate::Shared;", "lib": "use a::A; struct Shared;"},
        {"b": "use other::a::A; use std::{a, fmt};"},
        {
            "b": '/// [`crate::a`]\n/* crate::a */ const S: [&str; 2] = ["crate::a", r#""crate::a"#];'
        },
        {"b": "#[cfg(test)]\nmod tests { fn f() {} use crate::a::A; }"},
        {"b": "#[cfg(test)]\nmod tests;", "b/tests": "use crate::a::A;"},
        {"b": "use inner::C;", "b/inner": "use super::B;"},
    ],
)
def test_what_is_no_cycle_passes(tmp_path, files):
    assert check(tmp_path, {"a": "use crate::b::B;", **files}) == (0, "1 crates; 0 missed\n")


def test_a_cycle_is_found_at_any_depth(tmp_path):
    files = {"m/mod": "use x::X;", "m/x": "use super::y::Y;", "m/y": "use super::X;"}
    assert "a cycle among m::x, m::y" in check(tmp_path, files)[1]


@pytest.mark.parametrize(
    ("manifest", "status"),
    [
        ("[dependencies]\nulpine-term.workspace = true\nserde = '1'", 0),
        ("[dev-dependencies]\nulpine.workspace = true", 0),
        ("[dependencies]\nulpine.workspace = true", 1),
        ("[dependencies]\nfront = { package = 'ulpine-clang' }", 1),
        ("[target.'cfg(unix)'.build-dependencies]\nulpine-c = '0.1'", 1),
    ],
)
def test_a_crate_depends_only_on_those_below_it(tmp_path, manifest, status):
    assert check(tmp_path, {}, manifest)[0] == status


def test_a_new_crate_must_be_given_its_place(tmp_path):
    assert check(tmp_path, {}, name="ulpine-new")[0] == 1
