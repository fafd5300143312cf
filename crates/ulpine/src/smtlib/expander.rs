//! Runs postfix code to build terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Callee, Code, Instruction, Macro, MacroId, Slot};
use super::error::{Refusal, Result, invalid, unsupported};
use super::names::Names;
use super::operand::{Operand, Type};
use super::theory::Theory;

/// How many instructions of macros one term may run. A few lines can ask for 2^100.
const MAX_EXPANSION: usize = 1 << 23;

type Call = (MacroId, SmallVec<[Operand; 2]>);

/// A macro that is running, and where its caller goes on.
struct Frame {
    call: Call,
    resume: usize,
    caller_slots: usize,
}

/// Whether to build the real term, or only to find out if it is well sorted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calls {
    Expand,
    CheckSorts,
}

#[derive(Default)]
pub(super) struct Expander {
    macros: Vec<Macro>,
    /// Without these, `f(x) = g(x) + g(x)` and its like would take exponential time.
    results: FxHashMap<Call, Operand>,
    stack: Vec<Operand>,
    slots: Vec<Option<Operand>>,
}

impl Expander {
    pub(super) fn define(&mut self, definition: Macro) -> MacroId {
        self.macros.push(definition);
        MacroId(self.macros.len() - 1)
    }

    /// What the last run left in a slot.
    pub(super) fn slot(&self, slot: Slot) -> Operand {
        self.slots[slot.0 as usize].expect("the run stored to each slot")
    }

    pub(super) fn run(
        &mut self,
        code: &Code,
        arguments: &[Operand],
        calls: Calls,
        theory: &mut Theory,
        names: &Names,
    ) -> Result<Operand> {
        let Expander { macros, results, stack, slots } = self;
        stack.clear();
        slots.clear();
        open_slots(slots, arguments, code);
        let mut frames: Vec<Frame> = Vec::new();
        let (mut running, mut next, mut base, mut expanded) = (code, 0, 0, 0);
        loop {
            let Some(instruction) = running.instructions.get(next) else {
                let result = *stack.last().expect("code leaves its result");
                let Some(frame) = frames.pop() else { return Ok(result) };
                slots.truncate(base);
                results.insert(frame.call, result);
                (next, base) = (frame.resume, frame.caller_slots);
                running = frames.last().map_or(code, |caller| &macros[caller.call.0.0].body);
                continue;
            };
            next += 1;
            let mut pop = || stack.pop().expect("operands come first");
            let result = match *instruction {
                Instruction::Push(operand) => operand,
                Instruction::Load(slot) => {
                    slots[base + slot.0 as usize].expect("stores come first")
                }
                Instruction::Store(slot) => {
                    slots[base + slot.0 as usize] = Some(pop());
                    continue;
                }
                Instruction::Fill(ref array, place) => {
                    theory.fill(array, pop()).map_err(|cause| cause.at(place))?
                }
                Instruction::Expect(ref expected, place) => {
                    theory.coerce(pop(), expected).map_err(|cause| cause.at(place))?
                }
                Instruction::Apply { head, name, count, place } => {
                    theory.memory.step().map_err(|cause| cause.at(place))?;
                    let first = stack.len() - count as usize;
                    let args = &stack[first..];
                    let refuse = |cause| match cause {
                        Refusal::Invalid(why) => {
                            invalid(format!("{}: {why}", names.show(name))).at(place)
                        }
                        Refusal::Unsupported(_) | Refusal::Memory => cause.at(place),
                    };
                    let result = match head {
                        Callee::Builtin(builtin) => theory.apply(builtin, args).map_err(refuse)?,
                        Callee::Function(function) => {
                            theory.call(function, args).map_err(refuse)?
                        }
                        Callee::Macro(id) => {
                            let Macro { parameters, result, body } = &macros[id.0];
                            let call = (id, fit(theory, args, parameters).map_err(refuse)?);
                            if calls == Calls::CheckSorts {
                                theory.placeholder(result)
                            } else if let Some(&known) = results.get(&call) {
                                known
                            } else {
                                expanded += body.instructions.len();
                                if expanded > MAX_EXPANSION {
                                    return Err(too_large().at(place));
                                }
                                stack.truncate(first);
                                let caller_slots = std::mem::replace(&mut base, slots.len());
                                open_slots(slots, &call.1, body);
                                frames.push(Frame { call, resume: next, caller_slots });
                                (running, next) = (body, 0);
                                continue;
                            }
                        }
                    };
                    stack.truncate(first);
                    result
                }
            };
            stack.push(result);
        }
    }
}

fn open_slots(slots: &mut Vec<Option<Operand>>, arguments: &[Operand], code: &Code) {
    let end = slots.len() + code.slots as usize;
    slots.extend(arguments.iter().copied().map(Some));
    slots.resize(end, None);
}

fn fit(
    theory: &mut Theory,
    args: &[Operand],
    types: &[Type],
) -> Result<SmallVec<[Operand; 2]>, Refusal> {
    if args.len() != types.len() {
        return Err(invalid(format!("expected {} arguments, but got {}", types.len(), args.len())));
    }
    args.iter().zip(types).map(|(&arg, expected)| theory.coerce(arg, expected)).collect()
}

fn too_large() -> Refusal {
    unsupported(format!("the definitions in one term expand to over {MAX_EXPANSION} operations"))
}
