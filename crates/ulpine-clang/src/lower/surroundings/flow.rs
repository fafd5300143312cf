//! Gathers the [`Flows`] of addresses from a function's assignments, calls and casts.

use ulpine_ir::types::Form;
use ulpine_ir::{Holder, LocalId, Named, Shape, Variable};

use super::Surroundings;
use crate::tree::Node;
use crate::words::is_among;

/// The library's functions that keep a function, to run it beside the caller.
const INSTALLERS: &str = "signal sigaction sigset bsd_signal sysv_signal __sysv_signal \
    timer_create mq_notify pthread_create thrd_create clone";

/// Those that store what their second argument points to.
const COPIERS: &str = "memcpy memmove mempcpy __builtin_memcpy* __builtin_memmove \
    __builtin___memcpy_chk __builtin___memmove_chk";

/// The reference to the variable that an lvalue is a part of, or else the pointer that it is behind.
pub(super) fn root(lvalue: &Node) -> Result<&Node, &Node> {
    let lvalue = lvalue.bare();
    let base = lvalue.child(0).bare();
    match &*lvalue.kind {
        "DeclRefExpr" => Ok(lvalue),
        "MemberExpr" if !lvalue.is_arrow => root(base),
        "ArraySubscriptExpr" if base.cast_kind == "ArrayToPointerDecay" => root(base.child(0)),
        _ => Err(base),
    }
}

/// By its name, as `HAL_UART_Receive_DMA`, `HAL_SPI_Receive_IT` or `i2c_read_async`.
fn starts_transfer(function: &str) -> bool {
    let lower = function.to_lowercase();
    function.ends_with("_IT")
        || function.contains("DMA")
        || lower.split('_').any(|word| matches!(word, "dma" | "async"))
}

fn is_fixed_address(node: &Node) -> bool {
    node.descendants().any(|part| part.cast_kind == "IntegralToPointer")
}

impl Surroundings<'_> {
    pub(super) fn note_flows(&mut self, definition: &Node) {
        let function = self.code.id;
        let local = |name: &str| Holder::Contents(Named::Local(function, name.to_owned()));
        for node in definition.descendants() {
            match &*node.kind {
                "BinaryOperator" if node.opcode == "=" => {
                    self.flow_by_assignment(node.child(0), node.child(1))
                }
                "VarDecl" => {
                    node.initialiser()
                        .into_iter()
                        .for_each(|value| self.flow_to(value, &[local(&node.name)]));
                }
                "ReturnStmt" => self.flow_to(node.child(0), &[local("return")]),
                "InitListExpr" => self.flow_to(node, &[Holder::Memory]),
                "CallExpr" => self.flow_by_call(node),
                "GCCAsmStmt" => self.flow_to(node, &[Holder::Outside]),
                "AtomicExpr" => self.flow_to(node, &[Holder::Memory]),
                _ if node.cast_kind == "IntegralToPointer" => {
                    let is_stored = node.descendants().any(|it| it.cast_kind == "LValueToRValue");
                    let is_writable =
                        self.file.can_write_through(&self.file.scopes.inferred(&node.ty));
                    self.code.function.footprint.finds_pointers |= is_stored && is_writable;
                }
                _ if matches!(&*node.cast_kind, "NoOp" | "BitCast") => self.flow_by_cast(node),
                _ if node.cast_kind == "PointerToIntegral" => {
                    self.flow_to(node.child(0), &[Holder::Integer])
                }
                _ => {}
            }
        }
    }

    fn flow_by_assignment(&mut self, left: &Node, right: &Node) {
        let ty = self.file.scopes.inferred(&left.ty);
        if matches!(ty.shape(), Some(Shape::Number(_))) {
            return;
        }
        let mut ends =
            Vec::from_iter((left.bare().kind != "DeclRefExpr").then_some(Holder::Memory));
        match root(left) {
            Ok(variable) => {
                ends.extend(self.named(variable).map(Holder::Contents));
                if variable
                    .referenced_decl
                    .as_ref()
                    .is_some_and(|to| self.file.is_placed_by_linker(&to.name))
                {
                    ends.push(Holder::Vectors);
                }
            }
            Err(pointer) if is_fixed_address(pointer) => ends.push(Holder::Outside),
            Err(pointer) => {
                let variables = self.variables_in(pointer).into_iter();
                ends.extend(
                    variables.flat_map(|it| [Holder::Contents(it.clone()), Holder::Behind(it)]),
                );
            }
        }
        self.flow_to(right, &ends);
    }

    /// A pointer's qualifiers need not be those of what it points to.
    fn flow_by_cast(&mut self, cast: &Node) {
        let [to, from] = [cast, cast.child(0)].map(|node| self.file.scopes.inferred(&node.ty));
        let (Some(new), Some(old)) = (to.pointee(), from.pointee()) else { return };
        if new.volatile && !old.volatile {
            self.flow_to(cast.child(0), &[Holder::Volatile]);
        }
        if self.file.can_write_through(&to) && !self.file.can_write_through(&from) {
            let is_stored = cast.child(0).bare().cast_kind == "LValueToRValue";
            self.code.function.footprint.finds_pointers |= is_stored;
        }
    }

    fn flow_by_call(&mut self, call: &Node) {
        let name = call.callee().map(|callee| &*callee.name);
        for (position, argument) in call.inner.iter().skip(1).enumerate() {
            let end = match (name, name.and_then(|name| self.file.defined(name))) {
                (_, Some(id)) if position < self.program.functions[id.0].parameters => {
                    let parameter =
                        &self.program.functions[id.0].locals[LocalId::parameter(position).0];
                    let parameter = Named::Local(id, parameter.name.clone());
                    for lent in self.variables_in(argument) {
                        for end in [Holder::Contents(lent.clone()), Holder::Behind(lent)] {
                            self.program
                                .environment
                                .flows
                                .add(Holder::Behind(parameter.clone()), end);
                        }
                    }
                    Holder::Contents(parameter)
                }
                (Some(name), None) if starts_transfer(name) => Holder::Transfer,
                (Some(name), None) if is_among(name, INSTALLERS) || !self.is_from_library(name) => {
                    Holder::Outside
                }
                (Some(name), None) if position == 1 && is_among(name, COPIERS) => {
                    for copied in self.variables_in(argument) {
                        self.program
                            .environment
                            .flows
                            .add(Holder::Contents(copied), Holder::Memory);
                    }
                    continue;
                }
                (Some(_), None) => continue,
                _ => Holder::Memory,
            };
            self.flow_to(argument, &[end]);
        }
    }

    /// A function that a block declares is not among the unit's declarations.
    fn is_from_library(&self, function: &str) -> bool {
        self.file.declared.contains_key(function) && self.file.is_library(function)
    }

    /// The variables that a pointer is read from or points into.
    fn variables_in(&self, pointer: &Node) -> Vec<Named> {
        let mut sources = Vec::new();
        self.sources(pointer, &mut sources);
        sources
            .into_iter()
            .filter_map(|it| if let Holder::Contents(named) = it { Some(named) } else { None })
            .collect()
    }

    fn flow_to(&mut self, value: &Node, ends: &[Holder]) {
        let mut sources = Vec::new();
        self.sources(value, &mut sources);
        for end in ends {
            sources
                .iter()
                .for_each(|source| self.program.environment.flows.add(source.clone(), end.clone()));
            // What is stored through this pointer goes to a fixed address, as into a table of vectors.
            if matches!(end, Holder::Contents(_)) && value.bare().cast_kind == "IntegralToPointer" {
                self.program.environment.flows.add(end.clone(), Holder::Vectors);
            }
        }
    }

    pub(in crate::lower) fn named(&self, reference: &Node) -> Option<Named> {
        let declaration =
            reference.referenced_decl.as_ref().filter(|to| to.kind.ends_with("VarDecl"))?;
        Some(match self.file.variable(reference) {
            Some(Variable::Global(global)) => Named::Global(global),
            _ => Named::Local(self.code.id, declaration.name.to_string()),
        })
    }

    /// Adds the addresses that a value may be, and the variables that it may take one from.
    fn sources(&self, value: &Node, found: &mut Vec<Holder>) {
        let value = value.bare();
        let operand = value.child(0);
        if value.cast_kind == "LValueToRValue" {
            let ty = self.file.scopes.inferred(&value.ty);
            // A name that is read from a table of commands leads to none of the table's functions.
            let is_part = operand.bare().kind != "DeclRefExpr";
            let leads_to = ty.pointee().filter(|_| is_part).unwrap_or(&ty);
            if !matches!(leads_to.form, Form::Bool | Form::Int(_) | Form::Float(_)) {
                match root(operand) {
                    Ok(variable) => found.extend(self.named(variable).map(Holder::Contents)),
                    Err(pointer)
                        if ty.pointee().is_some_and(|to| {
                            matches!(to.form, Form::Function(_) | Form::Void)
                        }) =>
                    {
                        self.sources(pointer, found);
                    }
                    Err(_) => {}
                }
            }
        } else if value.cast_kind.ends_with("ToPointerDecay")
            || (value.kind == "UnaryOperator" && value.opcode == "&")
        {
            match root(operand).map(|reference| (reference, self.named(reference))) {
                Ok((_, Some(named))) => {
                    found.extend([Holder::Address(named.clone()), Holder::Contents(named)])
                }
                Ok((reference, None)) => {
                    let function = reference
                        .referenced_decl
                        .as_ref()
                        .and_then(|to| self.file.defined(&to.name));
                    found.extend(function.map(Holder::Function));
                }
                Err(pointer) => self.sources(pointer, found),
            }
        } else if value.kind == "CallExpr" {
            let callee = value.callee().and_then(|callee| self.file.defined(&callee.name));
            found.extend(callee.map(|id| Holder::Contents(Named::Local(id, "return".to_owned()))));
        } else if !matches!(&*value.opcode, "==" | "!=" | "!") {
            value
                .inner
                .iter()
                .chain(&value.array_filler)
                .for_each(|part| self.sources(part, found));
        }
    }
}
