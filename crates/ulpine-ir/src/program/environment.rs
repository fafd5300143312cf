//! What a program takes from outside itself: from devices, the C library and code that we lack.

use std::collections::{BTreeMap, BTreeSet};

use super::{Flows, Handler, Holder, Sequence};
use crate::code::{Control, Variable};
use crate::id::{FunctionId, GlobalId};

#[derive(Default)]
pub struct Environment {
    /// By the name of the function.
    pub stubs: BTreeMap<String, Stub>,
    /// For each function with no body whose address is taken, one that calls it.
    pub wrappers: BTreeMap<String, FunctionId>,
    /// The ghost that holds the rounding mode, if the program ever sets that.
    pub rounding: Option<GlobalId>,
    pub control: Control,
    /// The declarations that the tests need of the harness's built-ins, where the source has none.
    pub prototypes: BTreeSet<String>,
    pub flows: Flows,
    pub handlers: Vec<Handler>,
    /// What a handler may find a pointer to.
    pub published: BTreeSet<Holder>,
    /// What a pointer to volatile may be made from.
    pub made_volatile: BTreeSet<Holder>,
    /// What a device may have the address of, as for DMA.
    pub given_to_devices: BTreeSet<Holder>,
    /// The functions of the program that the library calls to print, and those that print.
    pub hooks: Vec<FunctionId>,
    pub printers: BTreeSet<FunctionId>,
    /// Some stream is given a buffer or a function of the program's.
    pub redirects_streams: bool,
    /// The variables whose alignment is not their type's, each local with its function.
    pub alignments: BTreeMap<(Option<FunctionId>, Variable), u64>,
    /// The calls that `--init` and `--step` ask for.
    pub sequence: Option<Sequence>,
    pub premises: BTreeSet<Premise>,
    /// What else this program makes us assume, as the report says it.
    pub assumptions: BTreeSet<String>,
}

/// A function with no body whose results are inputs. Its types are as C writes them.
#[derive(Default)]
pub struct Stub {
    /// The unit in which those have their meaning.
    pub unit: u32,
    pub result: String,
    pub is_void: bool,
    /// `None` if it has no prototype.
    pub parameters: Option<Vec<String>>,
    pub variadic: bool,
    pub never_returns: bool,
    /// What it returns, as C, if that follows from `argument1`.
    pub formula: Option<String>,
    /// The way to each number in the result, and its entry in [`super::Program::draws`].
    pub draws: Vec<(String, usize)>,
}

/// An assumption that only some programs need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Premise {
    Rounding,
    Libm,
    Stubs,
    Volatile,
    Devices,
    Heap,
    WideBitFields,
}
