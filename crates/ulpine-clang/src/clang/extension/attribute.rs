//! Attributes as they are written, and what each one means.

use super::Reader;
use super::token::{Token, bracketed, options};
use crate::tree::{Effect, Mark};
use crate::words::is_among;

/// These change nothing that a program can see. In turn: warnings, notes on locks, promises that
/// the program must keep anyway, hints for the optimiser, instrumentation, linking, conventions of
/// calls, and the inner workings of system headers.
const HARMLESS: &str = "access analyzer_noreturn annotate availability btf_decl_tag btf_type_tag callback counted_by \
     counted_by_or_null deprecated designated_init diagnose_as_builtin diagnose_if enable_if \
     enum_extensibility error expected_throw fallthrough fd_arg fd_arg_read fd_arg_write flag_enum \
     format format_arg format_matches lifetimebound maybe_unused nodiscard noderef noescape \
     nonblocking nonallocating nonstring null_terminated_string_arg sentinel sized_by \
     sized_by_or_null strict_flex_array suppress swift_attr swift_name tainted_args unavailable \
     unused warn_if_not_aligned warn_unused warn_unused_result warning \
     acquire_capability acquire_shared_capability assert_capability capability guarded_by \
     lockable locks_excluded no_thread_safety_analysis pt_guarded_by release_capability \
     release_shared_capability requires_capability requires_shared_capability \
     try_acquire_capability ownership_holds ownership_returns ownership_takes \
     alloc_align alloc_size align_value assume_aligned leaf malloc may_alias noalias \
     nonnull_if_nonzero pass_dynamic_object_size pass_object_size reproducible restrict unsequenced \
     always_inline artificial code_align cold convergent disable_tail_calls flatten forceinline hot \
     likely min_vector_width minsize musttail no_builtin no_icf no_reorder noclone nodebug \
     noduplicate noinline noipa nomerge not_tail_called optnone unlikely \
     cf_protection disable_sanitizer_instrumentation fentry_name fentry_section function_return \
     indirect_branch indirect_return ms_hook_prologue no_address_safety_analysis \
     no_instrument_function no_profile_instrument_function no_sanitize no_sanitize_address \
     no_sanitize_coverage no_sanitize_memory no_sanitize_thread no_sanitize_undefined \
     no_split_stack no_stack_limit no_stack_protector nocf_check patchable_function_entry \
     stack_protect uninitialized xray_always_instrument xray_never_instrument zero_call_used_regs \
     common dllexport dllimport externally_visible nocommon nodirect_extern_access noplt retain \
     tls_model used visibility \
     aarch64_vector_pcs cdecl cmse_nonsecure_call cmse_nonsecure_entry far fastcall \
     force_align_arg_pointer long_call micromips mips16 ms_abi near no_caller_saved_registers \
     nomicromips nomips16 pcs preserve_all preserve_most regparm short_call stdcall sysv_abi \
     thiscall vectorcall \
     __clang_arm_builtin_alias __clang_arm_mve_strict_polymorphism argument_with_type_tag bitwise \
     clang_builtin_alias export_name import_module import_name internal_linkage \
     pointer_with_type_tag sda simd type_tag_for_datatype";

/// Clang puts all that these mean into the tree, where lowering finds it. A vector has no model,
/// and the body of a naked function is all assembly.
const IN_TREE: &str = "address_space const destructor ext_vector_type gnu_inline naked neon_polyvector_type \
     neon_vector_type nonnull noreturn nothrow overloadable packed pure returns_nonnull \
     returns_twice transparent_union vector_size";

/// The keywords that clang's tree has as attributes.
const KEYWORDS: &str =
    "_Alignas _Noreturn __asm __asm__ __cdecl __fastcall __forceinline __stdcall alignas asm";

pub(super) fn is_known_keyword(word: &str) -> bool {
    is_among(word, KEYWORDS)
}

/// How many tokens the `__attribute__((…))`, `[[…]]` or `__declspec(…)` at the start has, or 0.
pub(super) fn specifier_length(tokens: &[Token]) -> usize {
    match tokens {
        [first, second, ..] => match (first.text, second.text) {
            ("__attribute__" | "__attribute" | "__declspec", "(") => 1 + bracketed(&tokens[1..]),
            ("[", "[") => bracketed(tokens),
            _ => 0,
        },
        _ => 0,
    }
}

impl<'t> Reader<'t, '_> {
    /// The marks for all the attributes in one specifier.
    pub(super) fn specifier(&mut self, tokens: &[Token<'t>]) -> Vec<Mark> {
        let (is_standard, mut marks) = (tokens[0].text == "[", Vec::new());
        let mut rest = &tokens[1..];
        while let Some(start) = rest.iter().position(Token::is_word) {
            let (token, after) = (rest[start], &rest[start + 1..]);
            let length =
                if after.first().is_some_and(|it| it.text == "(") { bracketed(after) } else { 0 };
            rest = &after[length..];
            self.attribute_words.insert(token.text);
            let name = token.text.strip_prefix("__").and_then(|name| name.strip_suffix("__"));
            match name.unwrap_or(token.text) {
                _ if after.first().is_some_and(|next| next.text == ":") => {}
                "noreturn" | "_Noreturn" if is_standard => {
                    let effect = Effect::Implies("C11NoReturnAttr");
                    marks.extend(self.mark(effect, "the attribute `noreturn`", "noreturn", token));
                }
                name => marks.extend(self.attribute(name, &after[..length], token)),
            }
        }
        marks
    }

    fn attribute(&mut self, name: &str, arguments: &[Token], at: Token) -> Vec<Mark> {
        if is_among(name, HARMLESS) || is_among(name, IN_TREE) || self.ignores(name) {
            return Vec::new();
        }
        let (what, options) = (format!("the attribute `{name}`"), options(arguments));
        let effect = match name {
            "optimize" => return self.optimize("the attribute `optimize`", &options, at),
            "target" | "target_clones" => return self.target(&what, &options, at),
            "scalar_storage_order" if options == ["little-endian"] => return Vec::new(),
            "section" => section(&options.concat()),
            "noinit" | "persistent" | "loader_uninitialized" => Effect::Unset,
            "interrupt" | "interrupt_handler" | "isr" | "signal" => {
                Effect::Implies("InterruptAttr")
            }
            "constructor" => Effect::Implies("ConstructorAttr"),
            "weak" | "weak_import" | "weakref" | "selectany" => Effect::Implies("WeakAttr"),
            "alias" => Effect::Needs("AliasAttr"),
            "aligned" | "align" => Effect::Needs("AlignedAttr"),
            "cleanup" => Effect::Needs("CleanupAttr"),
            "ifunc" => Effect::Needs("IFuncAttr"),
            "mode" => Effect::Needs("ModeAttr"),
            "ms_struct" => Effect::Needs("MSStructAttr"),
            _ => Effect::Unknown,
        };
        Vec::from_iter(self.mark(effect, &what, name, at))
    }
}

/// What it means to lie in the section of this name.
fn section(name: &str) -> Effect {
    let name = name.to_ascii_lowercase();
    if runs_at_start(&name) {
        Effect::Implies("ConstructorAttr")
    } else if ["noinit", "no_init", "uninit", "persist"].iter().any(|part| name.contains(part)) {
        Effect::Unset
    } else {
        Effect::Implies("SectionAttr")
    }
}

/// Whether start-up code calls what lies in a section that this text names.
pub(super) fn runs_at_start(text: &str) -> bool {
    [".init_array", ".preinit_array", ".ctors"].iter().any(|section| text.contains(section))
}
