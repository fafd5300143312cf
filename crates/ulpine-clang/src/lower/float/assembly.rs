//! Inline assembly that we can read: barriers, and what touches the FPU's control register.

use ulpine_ir::source::Sources;

use crate::tree::Node;
use crate::words::is_among;

/// The templates that are modelled, as their words.
const READS: [[&str; 3]; 3] =
    [["vmrs", "0", "fpscr"], ["fmrx", "0", "fpscr"], ["mrs", "0", "fpcr"]];

const WRITES: [[&str; 3]; 3] =
    [["vmsr", "fpscr", "0"], ["fmxr", "fpscr", "0"], ["msr", "fpcr", "0"]];

/// The beginning of each instruction that may write it, and a word that must come with that.
const WRITING: [(&str, &str); 25] = [
    ("ldmxcsr", ""),
    ("vldmxcsr", ""),
    ("fldcw", ""),
    ("fldenv", ""),
    ("frstor", ""),
    ("fxrstor", ""),
    ("xrstor", ""),
    ("finit", ""),
    ("fninit", ""),
    ("vmsr", ""),
    ("fmxr", ""),
    ("msr", "fpcr"),
    ("mcr", "p10"),
    ("fscsr", ""),
    ("fsrm", ""),
    ("fssr", ""),
    ("csr", "fcsr"),
    ("csr", "frm"),
    ("mtfsf", ""),
    ("mtfsb", ""),
    ("mffscrn", ""),
    ("ctc1", ""),
    ("wur", "fcr"),
    ("movgr2fcsr", ""),
    ("vldr", "fpscr"),
];

/// The words of the instructions that change no variable, with their operands.
const BARRIERS: &str = "dmb dsb isb sy ish ishst 0xf nop wfi wfe sev yield cpsid cpsie i f \
    mfence lfence sfence pause cli sti fence rw iorw";

/// No statement's text is sought further back than this many bytes.
const MAX_STATEMENT: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lower) enum Access {
    Read,
    Write,
    /// It may write the register.
    Unmodelled,
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

/// What stands between the statement's parentheses, even in a macro's definition. Clang's tree
/// leaves the template out.
fn spelling(statement: &Node, sources: &Sources) -> String {
    let last = statement.last_spelling();
    let before = sources.from(last.file, 0).get(..last.end as usize).unwrap_or_default();
    let (mut depth, mut is_quoted) = (0, false);
    let length = before.iter().rev().take(MAX_STATEMENT).position(|byte| {
        is_quoted ^= *byte == b'"';
        depth += if is_quoted { 0 } else { i32::from(*byte == b')') - i32::from(*byte == b'(') };
        depth == 0
    });
    String::from_utf8_lossy(&before[before.len() - length.unwrap_or(0)..]).into_owned()
}

/// Whether the statement only orders memory, waits, or masks interrupts.
pub(in crate::lower) fn is_barrier(statement: &Node, sources: &Sources) -> bool {
    let text = spelling(statement, sources).to_lowercase().replace("\\n", " ").replace("\\t", " ");
    let template = text.split(':').next().unwrap_or_default().trim().trim_end_matches(')').trim();
    let is_literal = template.starts_with('"') && template.ends_with('"');
    let is_harmless = |word: &&str| is_among(word, BARRIERS);
    statement.inner.is_empty() && is_literal && words(template).iter().all(is_harmless)
}

/// Whether a barrier only passes time, and does not ask the compiler to read memory again.
pub(in crate::lower) fn is_idle(statement: &Node, sources: &Sources) -> bool {
    let text = spelling(statement, sources).to_lowercase().replace("\\n", " ").replace("\\t", " ");
    let words = words(&text);
    !words.is_empty() && words.iter().all(|word| *word == "nop")
}

impl Access {
    pub(in crate::lower) fn of(statement: &Node, sources: &Sources) -> Option<Access> {
        if !statement.kind.ends_with("AsmStmt") && statement.kind != "FileScopeAsmDecl" {
            return None;
        }
        let plain = |text: String| text.to_lowercase().replace("\\n", " ").replace("\\t", " ");
        let own = plain(spelling(statement, sources));
        let template = words(own.split(':').next().unwrap_or_default());
        let is_one_of = |known: &[[&str; 3]]| {
            statement.kind == "GCCAsmStmt"
                && statement.inner.len() == 1
                && known.iter().any(|it| template == it)
        };
        if is_one_of(&READS) || is_one_of(&WRITES) {
            return Some(if is_one_of(&READS) { Access::Read } else { Access::Write });
        }
        // A macro's arguments may give the rest of the template.
        let all = format!("{own} {}", plain(sources.text(statement.span(sources))));
        let all = words(&all);
        let is_there = |(start, with): &(&str, &str)| {
            all.iter().any(|word| word.starts_with(start) && !word.starts_with("finite"))
                && (with.is_empty() || all.contains(with))
        };
        WRITING.iter().any(is_there).then_some(Access::Unmodelled)
    }
}
