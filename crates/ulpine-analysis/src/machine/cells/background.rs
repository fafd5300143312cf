//! What the bytes of an object hold where no cell covers them.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Shape;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::Cells;
use crate::machine::input::Root;
use crate::machine::memory::{BackgroundId, Contents};
use crate::machine::object::Object;
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::MAX_BACKGROUND_DEPTH;
use crate::machine::value;

#[derive(Clone)]
pub(in crate::machine) enum Background<'a> {
    /// What the object holds when the run starts.
    Initial,
    /// These bytes, and then zeros.
    Image(&'a [u8]),
    /// The argument of the entry function at this position.
    Parameter(usize),
    Unknown(Gap),
    Either {
        condition: Expr,
        yes: BackgroundId,
        no: BackgroundId,
        depth: u32,
    },
}

/// The little-endian number in at most 16 bytes of an image.
pub(super) fn word_at(image: &[u8], offset: u64, size: u64) -> u128 {
    let bytes = image.iter().skip(offset as usize).take(size as usize);
    bytes.enumerate().fold(0, |word, (place, byte)| word | u128::from(*byte) << (8 * place))
}

impl Cells<'_> {
    /// The bytes at this offset, up to the size of `shape`.
    pub(super) fn background(
        &mut self,
        run: &mut Run,
        id: BackgroundId,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        let is_freed = object == Object::Freed && id == BackgroundId::INITIAL;
        let id = if is_freed { BackgroundId::ZERO } else { id };
        if let Background::Image(image) = self.backgrounds[id.0] {
            let size = run.size(shape);
            let word = Expr::bits(8 * size as u32, word_at(image, offset, size));
            return value::reinterpret(run, Scalar::Word(word), shape);
        }
        let key = (id, object, offset, shape);
        if let Some(known) = self.seen.get(&key) {
            return known.clone();
        }
        run.steps += 1;
        let new = match self.backgrounds[id.0].clone() {
            Background::Unknown(gap) => value::unknown(run, shape, gap),
            Background::Parameter(position) => {
                self.objects.inputs.read(run, Root::Parameter(position), offset, shape)
            }
            Background::Either { condition, yes, no, .. } => {
                let yes = self.background(run, yes, object, offset, shape);
                let no = self.read(run, &Contents::blank(no), object, offset, yes.shape());
                value::choose(run, condition, &yes, &no)
            }
            Background::Initial | Background::Image(_) => self.initial(run, object, offset, shape),
        };
        self.seen.insert(key, new.clone());
        new
    }

    fn initial(&mut self, run: &mut Run, object: Object, offset: u64, shape: Shape) -> Scalar {
        let root = match object {
            Object::Pointee(pointer) => Root::Pointee(pointer),
            Object::Global(id) => match &run.program.globals[id.0] {
                Global { role: Role::Param, .. } => Root::Global(id),
                Global { role: Role::Variable, system: false, .. } if !self.is_main => {
                    Root::Global(id)
                }
                Global { name, .. } => {
                    let what = format!("the value that another file gives `{name}`");
                    return value::unmodelled(run, shape, &what);
                }
            },
            _ => return value::unknown(run, shape, run.gap(Cause::Uninitialised)),
        };
        self.objects.inputs.read(run, root, offset, shape)
    }

    /// The background that is one of two.
    pub(super) fn either(
        &mut self,
        run: &Run,
        condition: Expr,
        yes: BackgroundId,
        no: BackgroundId,
    ) -> BackgroundId {
        if yes == no {
            return yes;
        }
        // Each call of a stub merges on the same condition, and those merges need not pile up.
        if let Background::Either { condition: same, no: older, .. } = self.backgrounds[no.0]
            && same == condition
        {
            return self.either(run, condition, yes, older);
        }
        let depth = |id: BackgroundId| match self.backgrounds[id.0] {
            Background::Either { depth, .. } => depth,
            _ => 0,
        };
        let merged = match depth(yes).max(depth(no)) + 1 {
            MAX_BACKGROUND_DEPTH.. => Background::Unknown(run.gap(Cause::TooLong)),
            depth => Background::Either { condition, yes, no, depth },
        };
        self.blank(merged).background
    }
}
