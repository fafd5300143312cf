//! Keeps the compiler from working out calls of libm itself.
//!
//! A test expects what the library gives, and gcc folds a call to the correctly rounded value. It
//! leaves a static function alone, and a later `extern` declaration of one keeps it static.
//! Clang goes by the linker's name, so the library is called through a volatile pointer.

use std::collections::BTreeSet;

use ulpine::Format;
use ulpine_ir::libm::Libm;

use crate::project::Loaded;

const HEAD: &str = "\n/* These keep the compiler from folding calls, to values that the library may not give. */\n";

/// The text to go before the sources, or else a warning.
pub(super) fn wrappers(loaded: &Loaded, called: BTreeSet<Libm>) -> Result<String, String> {
    if called.is_empty() {
        return Ok(String::new());
    }
    let program = &loaded.program;
    let own =
        program.functions.iter().map(|f| &f.name).chain(program.globals.iter().map(|g| &g.name));
    let own: BTreeSet<_> = own.collect();
    let mut flags = loaded.compilations.iter().flat_map(|file| &file.flags);
    // A forced header may declare them first.
    if flags.any(|flag| flag.starts_with("-include"))
        || called.iter().any(|function| own.contains(&function.to_string()))
    {
        return Err("the tests call libm, so build them with -fno-builtin".to_owned());
    }
    Ok(called.into_iter().fold(HEAD.to_owned(), |text, function| text + &wrapper(function)))
}

fn wrapper(function: Libm) -> String {
    let ty = if function.format() == Format::BINARY32 { "float" } else { "double" };
    let names = &["ulpine_x", "ulpine_y"][..function.arity()];
    let parameters = Vec::from_iter(names.iter().map(|name| format!("{ty} {name}"))).join(", ");
    let arguments = names.join(", ");
    format!(
        "{ty} ulpine_host_{function}({parameters}) ULPINE_LABEL(__USER_LABEL_PREFIX__, \"{function}\");\n\
         static {ty} {function}({parameters}) __asm__(\"ulpine_{function}\") __attribute__((unused));\n\
         static {ty} {function}({parameters})\n{{\n    \
         {ty} (*volatile ulpine_call)({parameters}) = ulpine_host_{function};\n    \
         return ulpine_call({arguments});\n}}\n"
    )
}
