//! Functions with no body. Their results are inputs, which a test supplies through a stub.

use ulpine_ir::types::{Form, Leaf, Type};
use ulpine_ir::{Computation, Emit, Exit, Instruction, Place, Premise, Stub, Variable};

use super::{Library, is_disruptive};
use crate::lower::code::value::{Data, Value};
use crate::tree::{Node, TypeName};

/// A larger result is unknown.
const MAX_RESULT_BYTES: u64 = 256;

/// With these, a function is another one, or its result is not free to choose. Glibc marks its own
/// as `nothrow`, which still tells them apart in a file that has been preprocessed.
const UNFIT: [&str; 9] = [
    "AliasAttr",
    "AsmLabelAttr",
    "ConstAttr",
    "IFuncAttr",
    "NoThrowAttr",
    "OverloadableAttr",
    "PureAttr",
    "ReturnsTwiceAttr",
    "WeakAttr",
];

impl Library<'_> {
    /// `None` if no test could stand in for the function.
    pub(super) fn call_stub(&mut self, callee: &Node, ty: &Type) -> Option<Value> {
        let stub = self.stub_for(callee, ty)?;
        let gap = self.code.gap(format!("the call of `{}`", callee.name));
        self.program.environment.premises.insert(Premise::Stubs);
        self.code.emit(Instruction::CallStub(gap.clone()));
        if stub.never_returns {
            self.code.exit(Exit::Halt);
        }
        let unknown = self.code.unknown(self.file.types(), ty.clone(), gap);
        Some(self.draw_result(&callee.name, stub, unknown))
    }

    /// Makes an input of each number in a result that is unknown so far.
    pub(super) fn draw_result(&mut self, name: &str, mut stub: Stub, mut result: Value) -> Value {
        for Leaf { offset, ty, designator, .. } in self.numbers_in(&result.ty) {
            let draw = self.program.draw(&format!("{name}{designator}"), &ty);
            let input = self.code.compute(Computation::Draw(draw));
            match result.data {
                Data::Stored(whole) => {
                    self.code.emit(Instruction::Store(Place::from(whole).moved(offset), input));
                }
                _ => result.data = Data::Scalar(input),
            }
            stub.draws.push((designator, draw));
        }
        stub.unit = self.file.number;
        self.program.environment.stubs.entry(name.to_owned()).or_insert(stub);
        result
    }

    /// Makes an input of each number in a harness's local.
    pub(in crate::lower) fn draw_unset(&mut self, name: &str, local: Variable, ty: &Type) {
        let assumption = "in a function that calls CBMC's or ESBMC's built-ins, a local with no initialiser is an input";
        self.program.environment.assumptions.insert(assumption.to_owned());
        for Leaf { offset, ty, designator, .. } in self.numbers_in(ty) {
            let draw = self.program.draw(&format!("{name}{designator}"), &ty);
            let input = self.code.compute(Computation::Draw(draw));
            self.code.emit(Instruction::Store(Place::from(local).moved(offset), input));
        }
    }

    fn numbers_in(&self, ty: &Type) -> Vec<Leaf> {
        let size = self.file.types().size(ty).filter(|size| *size <= MAX_RESULT_BYTES).unwrap_or(0);
        let starting = |at: u64| {
            self.file.types().leaves_at(ty, at).into_iter().filter(move |leaf| leaf.offset == at)
        };
        let is_number = |leaf: &Leaf| leaf.bit_field.is_none() && leaf.ty.pointee().is_none();
        (0..size).flat_map(starting).filter(is_number).collect()
    }

    pub(super) fn stub_for(&self, callee: &Node, result: &Type) -> Option<Stub> {
        let (declaration, _) = self.file.declared.get(&*callee.name)?;
        if self.file.is_library(&callee.name)
            || is_disruptive(&callee.name)
            || UNFIT.iter().any(|attribute| declaration.has(attribute))
            || (declaration.is_implicit || declaration.inline)
            || declaration.storage_class == "static"
            || (self.file.types().size(result).is_none() && !matches!(result.form, Form::Void))
        {
            return None;
        }
        let signature = declaration.ty.qual_type.trim_end_matches(" __attribute__((noreturn))");
        let (spelled, list) = signature.split_once('(')?;
        // Not one that returns a function, has its own convention, or takes a type with no name.
        let is_plain = !list.starts_with('*')
            && !["__attribute__", "(unnamed", "(anonymous", "typeof"]
                .iter()
                .any(|mark| signature.contains(mark));
        let parameters = declaration.children_of_kind("ParmVarDecl");
        let parameters: Option<_> = parameters.map(|one| self.repeatable(&one.ty)).collect();
        is_plain.then_some(Stub {
            result: spelled.trim_end().to_owned(),
            is_void: matches!(result.form, Form::Void),
            parameters: Some(parameters?).filter(|_| list != ")"),
            variadic: declaration.variadic,
            never_returns: self.never_returns(callee, result),
            ..Stub::default()
        })
    }

    /// The text of a parameter's type, if it means the same in another declaration.
    fn repeatable(&self, name: &TypeName) -> Option<String> {
        let ty = self.file.scopes.written(name);
        let base = std::iter::successors(Some(&ty), |ty| ty.innermost().pointee()).last()?;
        (!matches!(base.innermost().form, Form::Opaque)).then(|| name.qual_type.to_string())
    }
}
