//! The builds, and the binaries that they make.

use std::fs::File;
use std::process::Command;

use serde_json::json;
use ulpine_c::{Options, Subnormals};

use crate::project::Project;

const M4F: &str = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard";

#[derive(Clone, Copy)]
pub(super) struct Build {
    pub name: &'static str,
    compiler: &'static str,
    flags: &'static str,
    /// What the processor is set to do, and the analyser told.
    pub subnormals: Subnormals,
}

pub(super) const BUILDS: [Build; 14] = {
    use Subnormals::{Either, Flush, Keep};
    const fn build(
        name: &'static str,
        compiler: &'static str,
        flags: &'static str,
        subnormals: Subnormals,
    ) -> Build {
        Build { name, compiler, flags, subnormals }
    }
    [
        build("gcc-O0", "gcc", "-O0", Keep),
        build("gcc-O2", "gcc", "-O2", Keep),
        build("gcc-fma", "gcc", "-O2 -mfma", Keep),
        build("gcc-flush", "gcc", "-O2", Flush),
        build("gcc-either", "gcc", "-O3 -mfma", Either),
        build("clang-O0", "clang", "-O0", Keep),
        build("clang-O2", "clang", "-O2", Keep),
        build("clang-O0-fma", "clang", "-O0 -mfma", Keep),
        build("clang-fma", "clang", "-O2 -mfma", Keep),
        build("clang-fast", "clang", "-O2 -mfma -ffp-contract=fast", Keep),
        build("clang-flush", "clang", "-O2 -mfma", Flush),
        build("arm-O0", M4F, "-O0", Keep),
        build("arm-O2", M4F, "-O2", Keep),
        build("arm-flush", M4F, "-Os", Flush),
    ]
};

/// One call of a function. The floats are encodings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub function: usize,
    pub is_double: bool,
    pub flushes: bool,
    pub n: i32,
    pub floats: [u64; 3],
}

pub(super) struct Reply {
    /// That of the claim that held, or 0.
    pub line: u32,
    pub result: u64,
}

impl Build {
    fn is_arm(&self) -> bool {
        self.compiler == M4F
    }

    pub(super) fn suits_the_processor(&self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return !self.flags.contains("-mfma") || is_x86_feature_detected!("fma");
        #[cfg(not(target_arch = "x86_64"))]
        return self.is_arm()
            || (!self.flags.contains("-mfma") && self.subnormals == Subnormals::Keep);
    }

    pub(super) fn is_installed(&self) -> bool {
        let says = |program, flag| Command::new(program).arg(flag).output().map(|it| it.stdout);
        // The compiler prints a library's whole path if it finds it.
        let has_newlib = || {
            says("arm-none-eabi-gcc", "-print-file-name=libm.a")
                .is_ok_and(|path| path.starts_with(b"/"))
        };
        !self.is_arm() || (has_newlib() && says("qemu-arm", "--version").is_ok())
    }

    /// The settings of the processor that a verdict must hold for.
    pub(super) fn flushing(&self) -> &'static [bool] {
        match self.subnormals {
            Subnormals::Keep => &[false],
            Subnormals::Flush => &[true],
            _ => &[false, true],
        }
    }

    fn command(&self) -> String {
        format!("{} {} -w -c a.c -o a.o", self.compiler, self.flags)
    }

    /// Lays out all but `a.c`, and gives the options to analyse that as it is built.
    pub(super) fn prepare(&self, project: &Project) -> Options {
        project.write("prelude.h", include_str!("prelude.h"));
        project.write("driver.c", include_str!("driver.c"));
        project.write("bare_metal.c", include_str!("bare_metal.c"));
        let start = if self.is_arm() { "bare_metal.c" } else { "" };
        project.run(&format!("{} -O1 -w -c driver.c {start}", self.compiler));
        let entry =
            json!([{"directory": project.folder(), "file": "a.c", "command": self.command()}]);
        let mut options = project.options("");
        options.database = Some(project.write("compile_commands.json", entry.to_string()));
        options.subnormals = Some(self.subnormals).filter(|it| *it != Subnormals::Keep);
        options
    }

    pub(super) fn compile(&self, project: &Project, source: &str) {
        project.write("a.c", source);
        project.run(&self.command());
        let start = if self.is_arm() { "-nostartfiles bare_metal.o" } else { "" };
        project.run(&format!("{} {start} driver.o a.o -o binary -lm", self.compiler));
    }

    pub(super) fn run(&self, project: &Project, calls: &[Call]) -> Vec<Reply> {
        let words = |call: &Call| {
            let [x, y, z] = call.floats;
            [
                call.function as u64,
                call.is_double.into(),
                call.flushes.into(),
                call.n as u64,
                x,
                y,
                z,
            ]
        };
        let requests = Vec::from_iter(calls.iter().flat_map(words).flat_map(u64::to_le_bytes));
        let binary = project.folder().join("binary");
        let mut command =
            Command::new(if self.is_arm() { "qemu-arm".as_ref() } else { binary.as_os_str() });
        if self.is_arm() {
            command.args(["-cpu", "max"]).arg(&binary);
        }
        let output = command
            .stdin(File::open(project.write("requests", requests)).unwrap())
            .output()
            .unwrap();
        assert!(output.status.success(), "{}: {output:?}", self.name);
        let words =
            Vec::from_iter(output.stdout.as_chunks().0.iter().map(|it| u64::from_le_bytes(*it)));
        assert_eq!(words.len(), 2 * calls.len());
        words.chunks(2).map(|reply| Reply { line: reply[0] as u32, result: reply[1] }).collect()
    }
}
