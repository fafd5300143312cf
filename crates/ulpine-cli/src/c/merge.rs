//! `ulpine merge`.

use std::io::Read;
use std::path::PathBuf;
use std::process::ExitCode;

use ulpine_c::Report;

use super::output::Output;
use crate::arguments::open;
use crate::failure::Failure;

#[derive(clap::Args)]
pub(crate) struct Merge {
    /// All the shards of one run, or one whole report; - is standard input
    #[arg(value_name = "REPORT.json", required = true)]
    reports: Vec<PathBuf>,
    /// Show each finding in full in text and HTML, and fold none
    #[arg(long)]
    show_all: bool,
    #[command(flatten)]
    output: Output,
}

impl Merge {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        self.output.prepare()?;
        self.output.refuse_inputs(&self.reports)?;
        let mut parts = Vec::new();
        for path in &self.reports {
            let name = if path.as_os_str() == "-" { "standard input".into() } else { path.clone() };
            let mut json = Vec::new();
            let read = open(path)?.read_to_end(&mut json);
            read.map_err(|cause| Failure::Input { path: name.clone(), cause })?;
            let reports = Report::read_all(&json)
                .map_err(|cause| Failure::Report { path: name.clone(), cause })?;
            let several = reports.len() > 1;
            parts.extend((1..).zip(reports).map(|(number, report)| {
                let which = if several { format!("report {number} of ") } else { String::new() };
                (format!("{which}{}", name.display()), report)
            }));
        }
        let mut report = Report::merge(parts)?;
        report.set_show_all(self.show_all);
        self.output.deliver(&report)
    }
}
