//! The flags of the command, and their values.

use std::process::Command;

const OUTPUT: &str = "--format=text --format=json --format=sarif --format=html --output=report";

const SHARED: &str = "a.c -p=build --config=ulpine.toml --function=f --function=g --assume=x>0
    --param=K:int --unwind=2 --libm-ulps=1 --ignore=odd --timeout=0.5 --jobs=2 --shard=1/2
    --libm=glibc --libm=musl --libm=newlib --libm=picolibc --libm=other
    --contract=off --contract=on --contract=fast
    --subnormals=keep --subnormals=flush --subnormals=either
    --target=arm-none-eabi --clang=clang --work=1e9 --total-timeout=5 --stats --dump-queries=queries
    --range=x=0..1 --public --fails=panic --init=f --step=g --baseline=old.json --cache=cache --show-all";

const SOLVE: &str = "a.smt2 - --timeout=0.5 --memory=100 --threads=2 --seed=1 --stats --model
    --engine=auto --engine=propagate --engine=search --engine=blast --no-max-ulp";

const BOUNDS: &str =
    "a.smt2 - --exact --explain --format=text --format=json --no-max-ulp --timeout=0.5";

const TESTS: &str = "--cover=statement --cover=branch --cover=mcdc --out=cover";

/// Words are read from the left, so help comes only if those before it are right.
fn accepts(command: &str, word: &str) -> bool {
    let mut ulpine = Command::new(env!("CARGO_BIN_EXE_ulpine"));
    ulpine.args([command, word, "--help"]).output().unwrap().status.success()
}

#[test]
fn each_flag_and_value_is_accepted() {
    for (command, lists) in [
        ("solve", &[SOLVE][..]),
        ("bounds", &[BOUNDS]),
        ("check", &[SHARED, OUTPUT, "--checks=shift,float-nan"]),
        ("tests", &[SHARED, OUTPUT, TESTS]),
        ("path", &[SHARED, OUTPUT, "--lines=2,3"]),
        ("merge", &["a.json - --format=htm", OUTPUT]),
        ("completions", &["bash zsh fish elvish powershell"]),
        ("man", &["-h"]),
    ] {
        for word in lists.iter().flat_map(|list| list.split_whitespace()) {
            assert!(accepts(command, word), "ulpine {command} {word}");
        }
    }
}

#[test]
fn a_flag_or_a_value_that_is_gone_would_be_noticed() {
    for word in ["--gone", "--libm=gone", "--format=gone", "--param=K", "--unwind=x"] {
        assert!(!accepts("check", word), "{word}");
    }
}
