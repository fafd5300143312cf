//! Runs a program to its end, or until the run is stopped.

use std::io::{self, Read, Seek};
use std::process::{ChildStdout, Command, Output, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::Build;

/// How often the stop flag is read. The program's end is seen at once.
const POLL: Duration = Duration::from_millis(20);

/// Gives what `read` makes of the program's output, and the program's status and diagnostics. The
/// program is killed unless `read` says that it has come to the end of that output.
pub(super) fn run<T>(
    mut command: Command,
    build: &Build,
    read: impl FnOnce(&mut ChildStdout) -> (T, bool),
) -> io::Result<(T, Output)> {
    tracing::debug!("running {command:?}");
    let mut said = tempfile::tempfile()?;
    let mut child = command.stdout(Stdio::piped()).stderr(said.try_clone()?).spawn()?;
    let mut stdout = child.stdout.take().expect("it is piped");
    let (result, status) = thread::scope(|scope| {
        let (done, ending) = channel();
        let watcher = scope.spawn(move || {
            let is_wanted = loop {
                match ending.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Timeout) if !build.is_stopped() => {}
                    other => break other == Ok(true),
                }
            };
            if !is_wanted {
                child.kill()?;
            }
            child.wait()
        });
        let (result, is_whole) = read(&mut stdout);
        // What a wrapper has started ends when it cannot write.
        drop(stdout);
        // The watcher has gone if the run is stopped.
        done.send(is_whole).ok();
        (result, watcher.join().expect("waiting does not panic"))
    });
    let mut stderr = Vec::new();
    said.rewind()?;
    said.read_to_end(&mut stderr)?;
    Ok((result, Output { status: status?, stdout: Vec::new(), stderr }))
}
