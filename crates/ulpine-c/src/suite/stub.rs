//! The definitions that stand in for functions with no body, and return what a test supplies.

use ulpine::Format;
use ulpine_analysis::check::Program;
use ulpine_ir::Stub;
use ulpine_ir::types::{Form, Type};

use super::literal::braced;

/// Each number has a queue of its own, since compilers differ in the order of a call's arguments.
pub(super) const QUEUES: &str = r#"
/* A stub's parameter is a pointer where its declaration may have an array. */
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Warray-parameter"
#pragma GCC diagnostic ignored "-Wvla-parameter"

/* A stub returns the values that the test supplies, and then zero. */
#define ULPINE_QUEUE(type, name) static struct { const type *next; int left; } ulpine_of_##name
#define ULPINE_NEXT(name) (ulpine_of_##name.left-- > 0 ? *ulpine_of_##name.next++ : 0)
#define ULPINE_SUPPLY(name, count, ...) \
    (ulpine_of_##name.left = count, ulpine_of_##name.next = (__typeof__(*ulpine_of_##name.next)[])__VA_ARGS__)
"#;

/// An identifier for an entry of [`Program::draws`].
pub(super) fn queue_name(program: &Program, draw: usize) -> String {
    program.draws[draw].0.replace(['.', '['], "__").replace(']', "")
}

/// Gives a stub another name for the linker, so that the real function can be linked in too.
pub(super) fn renaming(name: &str) -> String {
    format!("#pragma redefine_extname {name} ulpine_stub_{name}\n")
}

pub(super) fn definition(program: &Program, name: &str, stub: &Stub) -> String {
    let queue = |(_, draw): &(String, usize)| {
        format!(
            "ULPINE_QUEUE({}, {});\n",
            holder(&program.draws[*draw].1),
            queue_name(program, *draw)
        )
    };
    let next = |draw: usize| format!("ULPINE_NEXT({})", queue_name(program, draw));
    let types = stub.parameters.as_deref().unwrap_or_default();
    let mut parameters: Vec<_> =
        (1..).zip(types).map(|(number, ty)| declare(ty, &format!("argument{number}"))).collect();
    let mut lines: Vec<_> =
        (1..=types.len()).map(|number| format!("(void)argument{number};")).collect();
    if stub.variadic {
        parameters.push("...".to_owned());
    } else if stub.parameters.is_some() && types.is_empty() {
        parameters.push("void".to_owned());
    }
    match &stub.draws[..] {
        _ if stub.formula.is_some() => {
            lines.extend(stub.formula.iter().map(|it| format!("return {it};")))
        }
        _ if stub.never_returns => lines.push("__builtin_abort();".to_owned()),
        [] if stub.is_void => {}
        [(whole, draw)] if whole.is_empty() => lines.push(format!("return {};", next(*draw))),
        draws => {
            let member = |(way, draw): &(String, usize)| format!("{way} = {}", next(*draw));
            let members: Vec<_> = draws.iter().map(member).collect();
            lines.push(format!("return ({}){};", stub.result, braced(&members)));
        }
    }
    let queues: String = stub.draws.iter().filter(|_| !stub.never_returns).map(queue).collect();
    let head = declare(&stub.result, &format!("{name}({})", parameters.join(", ")));
    let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
    format!("\n{queues}{head}\n{{\n{body}}}\n")
}

fn declare(ty: &str, declarator: &str) -> String {
    match ty {
        _ if ty.contains(['(', '[']) => format!("__typeof__({ty}) {declarator}"),
        _ if ty.ends_with('*') => format!("{ty}{declarator}"),
        _ => format!("{ty} {declarator}"),
    }
}

/// A type that holds each value of this one, and that any file can name.
fn holder(ty: &Type) -> &'static str {
    match ty.form {
        Form::Float(format) if format.width() <= 32 => "float",
        Form::Float(Format::BINARY64) => "double",
        Form::Float(_) => "long double",
        Form::Int(int) if int.bits > 64 => "__int128",
        _ => "long long",
    }
}
