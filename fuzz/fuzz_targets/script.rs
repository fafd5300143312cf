//! Any bytes, run as a script, must end with no panic.

#![no_main]

use std::time::Duration;

use ulpine::Options;
use ulpine::smtlib::Script;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut options = Options::default();
    // The time should go to the reader. Only one script in eight gets enough for easy checks,
    // so that models and cores are printed too.
    options.timeout = Some(Duration::from_millis(if text.len().is_multiple_of(8) { 2 } else { 0 }));
    let mut script = Script::new(options);
    script.print_models(true);
    script.run(text, std::io::sink()).expect("neither a slice nor a sink fails");
});
