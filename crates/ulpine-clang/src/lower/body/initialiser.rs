//! Initialisers. Clang has already put their parts in order, and the object starts out zero.

use rustc_hash::FxHashSet;
use ulpine_ir::types::{Bits, Form, Type};
use ulpine_ir::{Exit, Instruction, LocalId, Operand, Place, Role, Variable};
use ulpine_term::expr::Expr;

use super::Lowering;
use super::literal::string_bytes;
use crate::tree::Node;

/// One `#embed` stands for many elements, and clang's tree does not say how many.
fn embeds(list: &Node) -> bool {
    list.array_filler.iter().chain(&list.inner).any(|part| {
        let mut layers =
            std::iter::successors(Some(part), |it| (!it.cast_kind.is_empty()).then(|| it.child(0)));
        layers.any(|layer| layer.bare().kind == "EmbedExpr")
    })
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn initialise(&mut self, place: Place, ty: &Type, node: &'a Node) {
        let (bare, size) = (node.bare(), self.file.types().size(ty));
        match (bare.kind.as_str(), size) {
            ("ImplicitValueInitExpr", _) => {}
            ("StringLiteral", Some(size)) => self.initialise_string(place, size, bare),
            ("InitListExpr", Some(size)) if embeds(bare) => {
                self.skip_list(bare);
                self.code.spoil(place, size, self.code.gap("`#embed` among other initialisers"));
            }
            ("InitListExpr", Some(_)) => self.initialise_list(place, ty, bare),
            ("InitListExpr" | "DesignatedInitUpdateExpr" | "NoInitExpr", _) => {
                self.skip_list(bare);
                if let Some(size) = size {
                    self.code.spoil(
                        place,
                        size,
                        self.code.gap("an initialiser that overrides another"),
                    );
                }
            }
            _ => {
                let value = self.value(node);
                self.operators().store(place, ty, value);
            }
        }
    }

    fn initialise_list(&mut self, place: Place, ty: &Type, list: &'a Node) {
        let mut parts = list.array_filler.iter().skip(1).chain(&list.inner).peekable();
        if let Form::Array(element, _) = &ty.form {
            if let (Some(values), Some(int)) = (&list.integers, element.int()) {
                let size = self.file.types().size(ty).unwrap_or(0);
                for (offset, value) in (0..size).step_by(int.bits as usize / 8).zip(values) {
                    self.code.emit(Instruction::Store(
                        place.moved(offset),
                        int.constant((*value).into()).into(),
                    ));
                }
                return;
            }
            if let Some(text) =
                parts.next_if(|part| element.int().is_some() && part.bare().kind == "StringLiteral")
            {
                return self.initialise(place, ty, text);
            }
            // `[0 ... 3] = n++` lists one node four times, but evaluates it once.
            let mut seen = FxHashSet::default();
            let mut effects =
                list.descendants().filter(|node| node.assigns() || node.kind == "CallExpr");
            if !self.code.is_static && effects.any(|node| !seen.insert(&node.id)) {
                self.code
                    .exit(Exit::Lost(self.code.gap("a range of initialisers with side effects")));
            }
            let stride = self.file.types().size(element).unwrap_or(0);
            let operands = self.unordered(&Vec::from_iter(parts.clone()));
            for (index, part) in (0..).zip(parts) {
                self.next_operand(operands);
                self.initialise(place.moved(index * stride), element, part);
            }
            self.next_operand(operands);
        } else if let Some(record) = self.file.types().record(ty) {
            let fields = match &list.field {
                Some(member) => Vec::from_iter(self.file.scopes.fields.get(&member.id).cloned()),
                None => record.fields.clone(),
            };
            let operands = self.unordered(&Vec::from_iter(parts.clone()));
            for (field, part) in fields.iter().zip(parts) {
                self.next_operand(operands);
                match field.bit_field {
                    Some(bits) if part.kind != "ImplicitValueInitExpr" => {
                        self.initialise_bits(place.moved(field.offset), bits, &field.ty, part);
                    }
                    _ => self.initialise(place.moved(field.offset), &field.ty, part),
                }
            }
            self.next_operand(operands);
        } else {
            match parts.next() {
                Some(part) => self.initialise(place, ty, part),
                None if ty.pointee().is_some() => {
                    self.code.emit(Instruction::Store(place, Operand::Null))
                }
                None => {
                    let zero = self.code.int_constant(0);
                    self.operators().store(place, ty, zero);
                }
            }
        }
    }

    /// Evaluates the parts of an initialiser for their effects alone.
    fn skip_list(&mut self, node: &'a Node) {
        match node.kind.as_str() {
            "ImplicitValueInitExpr" | "NoInitExpr" => {}
            "InitListExpr" | "DesignatedInitUpdateExpr" => {
                node.array_filler.iter().chain(&node.inner).for_each(|part| self.skip_list(part));
            }
            _ => self.discard(node),
        }
    }

    fn initialise_string(&mut self, place: Place, size: u64, literal: &Node) {
        let Some(mut bytes) = string_bytes(&literal.value) else {
            return self.code.spoil(place, size, self.code.gap("the wide string"));
        };
        bytes.truncate(size as usize);
        for (offset, chunk) in (0..).step_by(16).zip(bytes.chunks(16)) {
            let word = chunk.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte));
            let word = Expr::bits(8 * chunk.len() as u32, word);
            self.code.emit(Instruction::Store(place.moved(offset), word.into()));
        }
    }

    /// `(union { float f; uint32_t i; }){ x }.i`, as musl reads a float's bits. Clang's tree leaves
    /// out a type that is defined in an expression, but all of a union's members start together.
    pub(super) fn punned_literal(&mut self, member: &'a Node) -> Option<LocalId> {
        let literal =
            Some(member.child(0).bare()).filter(|base| base.kind == "CompoundLiteralExpr")?;
        let list = literal.child(0);
        let (from, to) = (
            self.file.scopes.inferred(&list.field.as_ref()?.ty),
            self.file.scopes.inferred(&member.ty),
        );
        let has_bit_fields =
            literal.spelling_before(list, &self.file.unit.sources)?.contains(&b':');
        let is_scalar = from.shape().is_some() && to.shape().is_some() && list.inner.len() == 1;
        if has_bit_fields
            || !is_scalar
            || self.file.types().size(&from) != self.file.types().size(&to)
        {
            return None;
        }
        let local = self.code.local("(literal)", to);
        self.code.emit(Instruction::Clear(Variable::Local(local)));
        self.initialise(local.into(), &from, list.child(0));
        Some(local)
    }

    /// The object of a string or of a compound literal.
    pub(super) fn literal_object(&mut self, node: &'a Node) -> Variable {
        let is_string = node.kind == "StringLiteral";
        self.memory().check_array_sizes(node);
        let (ty, contents) =
            (self.file.scopes.written(&node.ty), if is_string { node } else { node.child(0) });
        if is_string || self.code.is_static {
            let (name, role) =
                if is_string { ("", Role::Constant) } else { ("(literal)", Role::Hidden) };
            let global = self.program.new_global(self.file, name, ty, self.code.at, role);
            self.definer().define_global(
                global,
                Instruction::Clear(Variable::Global(global)),
                Some(contents),
            );
            return Variable::Global(global);
        }
        let local = Variable::Local(self.code.local("(literal)", ty.clone()));
        self.code.emit(Instruction::Clear(local));
        self.initialise(local.into(), &ty, contents);
        local
    }

    fn initialise_bits(&mut self, place: Place, bits: Bits, ty: &Type, node: &'a Node) {
        let whole = Variable::Local(self.code.local("", ty.clone()));
        self.code.emit(Instruction::Clear(whole));
        self.initialise(whole.into(), ty, node);
        let value = self.code.load(self.file.types(), whole.into(), ty);
        self.code.conversion_event(&value, bits.narrowed(ty).int());
        self.memory().store_bits(place, bits, &value);
    }
}
