//! What the user says of how the files are built.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use ulpine_ir::libm::Library;
use ulpine_ir::{Contract, Subnormals};

use crate::Param;

/// The options that bear on the front end. Each is as in `ulpine_c::Options`.
pub struct Build {
    pub files: Vec<PathBuf>,
    pub database: Option<PathBuf>,
    pub functions: Vec<String>,
    pub fails: Vec<String>,
    pub params: Vec<Param>,
    pub libm: Option<Library>,
    pub contract: Option<Contract>,
    pub subnormals: Option<Subnormals>,
    pub ignore: Vec<String>,
    pub clang: Option<PathBuf>,
    pub target: Option<String>,
    pub flags: Vec<String>,
    pub stop: Option<Arc<AtomicBool>>,
}

impl Build {
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed))
    }
}
