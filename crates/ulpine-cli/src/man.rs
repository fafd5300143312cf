//! `ulpine man`: one page, with a section for each command.

use std::io::{self, Write};
use std::process::ExitCode;

use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::failure::Failure;

type Render = fn(&Man, &mut dyn Write) -> io::Result<()>;

const STATUSES: [(&str, &str); 4] = [
    ("0", "The script ran, whatever its answers; or all goals are decided, with no finding."),
    ("1", "The script has an error, or check has a finding."),
    ("2", "The usage or the input is wrong."),
    ("3", "There is no finding, but some goal is unknown, or a file was not read in time."),
];

pub(crate) fn run(command: clap::Command) -> Result<ExitCode, Failure> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (mut page, whole) = (Vec::new(), Man::new(command.clone()));
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        section(subcommand, &mut page)?;
    }
    let mut statuses = Roff::new();
    statuses.control("SH", ["EXIT STATUS"]);
    for (status, meaning) in STATUSES {
        statuses.control("TP", []).text([roman(status)]).text([roman(meaning)]);
    }
    statuses.to_writer(&mut page)?;
    // roff reads no UTF-8 unless it is told to.
    io::stdout().write_all(String::from_utf8_lossy(&page).replace('…', "...").as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn section(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let title = format!("ULPINE {}", command.get_name().to_uppercase());
    Roff::new().control("SH", [&*title]).to_writer(page)?;
    let man = Man::new(command.clone());
    let usage = command.clone().render_usage().to_string();
    Roff::new().text([roman(usage)]).to_writer(page)?;
    let parts: [Render; 2] = [Man::render_description_section, Man::render_options_section];
    for render in parts {
        let mut part = Vec::new();
        render(&man, &mut part)?;
        // Each part comes headed as a section of a page of its own.
        for line in String::from_utf8_lossy(&part).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    Roff::new()
        .control("PP", [])
        .control("nf", [])
        .text([roman(examples)])
        .control("fi", [])
        .to_writer(page)
}
