//! Any bytes, run as a script, must end with no panic.

#![no_main]

use std::time::Duration;

use ulpine::Options;
use ulpine::smtlib::Script;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut options = Options::default();
    // Long enough for easy checks, so that models and cores are printed, and no longer.
    options.timeout = Some(Duration::from_millis(2));
    let mut script = Script::new(options);
    script.print_models(true);
    script.run(text, std::io::sink()).expect("neither a slice nor a sink fails");
});
