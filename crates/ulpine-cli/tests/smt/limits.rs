//! Time, work, memory and Ctrl-C.

use std::io::{BufRead, BufReader, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::ulpine;

/// Asks for the factors of the product of the primes 2^89 - 1 and 2^107 - 1.
pub(crate) const HARD: &str = "(declare-const x (_ BitVec 110)) (declare-const y (_ BitVec 110))
    (assert (= (bvmul ((_ zero_extend 110) x) ((_ zero_extend 110) y))
               (_ bv100433627766186892221372630609062766858404681029709092356097 220)))
    (assert (bvugt x (_ bv1 110))) (assert (bvugt y (_ bv1 110)))";

#[test]
fn each_check_gets_its_own_time() {
    let script = format!(
        "(push) {HARD} (check-sat) (check-sat) (get-info :reason-unknown) (pop) (check-sat)"
    );
    let began = Instant::now();
    let run = ulpine(&["solve", "--timeout", "0.3"], &script);
    assert_eq!(
        (run.status, &*run.output),
        (0, "unknown\nunknown\n(:reason-unknown timeout)\nsat\n")
    );
    // However busy the machine is, neither check may end early.
    assert!(began.elapsed() >= Duration::from_millis(600), "{:?}", began.elapsed());
}

#[test]
fn each_check_gets_its_own_work_and_does_the_same_each_time() {
    let script = format!(
        "(push) {HARD} (check-sat) (get-info :reason-unknown) (pop) (check-sat)
         (get-info :all-statistics)"
    );
    let [first, second] = [(); 2].map(|()| ulpine(&["solve", "--work", "2e7"], &script).output);
    assert!(first.starts_with("unknown\n(:reason-unknown resourceout)\nsat\n"), "{first}");
    assert_eq!(first, second);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_runs_out_while_reading_gives_unknown() {
    let chain: String =
        (0..400_000).map(|i| format!("(define-const p{} Bool (not p{i}))", i + 1)).collect();
    let script = format!(
        "(declare-const p0 Bool) {chain} (assert (xor p0 p400000))
         (check-sat) (check-sat-assuming (p400000)) (get-info :reason-unknown)"
    );
    let run = ulpine(&["solve", "--memory", "20", "--stats"], &script);
    assert_eq!((run.status, &*run.output), (0, "unknown\nunknown\n(:reason-unknown memout)\n"));
    let peak = run.errors.rsplit(' ').next().unwrap().trim_end_matches([')', '\n']);
    assert!(peak.parse::<u64>().unwrap() < 40 << 10, "{peak}");
}

#[test]
#[cfg(unix)]
fn an_interrupt_ends_a_running_check() {
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::Stdio;

    const SIGINT: i32 = 2;
    unsafe extern "C" {
        fn signal(number: i32, handler: usize) -> usize;
    }
    // A shell's background jobs ignore Ctrl-C and pass that on. Handler 0 is the default.
    let as_at_a_terminal = || {
        // SAFETY: the default action is valid for this signal.
        unsafe { signal(SIGINT, 0) };
        Ok(())
    };
    let mut command = Command::new(env!("CARGO_BIN_EXE_ulpine"));
    command.args(["solve", "--work", "2e10"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    // SAFETY: `signal` may be called between fork and exec.
    let mut child = unsafe { command.pre_exec(as_at_a_terminal) }.spawn().unwrap();
    write!(child.stdin.as_ref().unwrap(), "{HARD} (echo \"go\") (check-sat) (exit)").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    std::thread::sleep(Duration::from_millis(100));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
}
