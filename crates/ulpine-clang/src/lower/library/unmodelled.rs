//! The C library's functions that have no model: what they may write, and what may go wrong in them.

use ulpine_ir::event::Event;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{AccessId, Computation, Emit, Instruction, Operand, Place, Undefined};
use ulpine_term::expr::Expr;

use super::Library;
use crate::lower::code::value::Value;
use crate::lower::file::callee::{PRINTERS, READERS, is_reserved};
use crate::words::is_among;

/// These are often given a null pointer on purpose. Their `nonnull` attributes cover the rest.
const TAKE_NULL: &str = "time fflush perror strtok strtok_r strtol strtoll strtoul strtoull strtod strtof strtold \
    setbuf setvbuf setlocale signal sigaction gettimeofday nanosleep pthread_create pthread_join";

/// These give a stream a buffer or a function of the program's.
const REDIRECTORS: &str = "setbuf setbuffer setvbuf fmemopen open_memstream open_wmemstream fopencookie funopen \
    fwopen fdevopen register_printf_function register_printf_specifier";

/// These use as many bytes of a buffer as they are told: its position, and those of the size's factors.
const SIZED: [(&str, usize, &[usize]); 5] = [
    ("snprintf vsnprintf sniprintf vsniprintf strftime fgets bzero explicit_bzero getcwd", 0, &[1]),
    ("fread fwrite qsort", 0, &[1, 2]),
    ("read pread write pwrite recv recvfrom send sendto readlink", 1, &[2]),
    ("setvbuf", 1, &[3]),
    ("fmemopen", 0, &[1]),
];

/// These, like all of string.h, go as far as a terminator takes them.
const UNSIZED: &str =
    "fputs sprintf vsprintf siprintf gets stpcpy stpncpy bcopy bcmp swprintf vswprintf itoa utoa";

/// These read their first string, and write to no buffer.
const READ_TEXT: &str =
    "printf fprintf vprintf vfprintf puts sscanf atoi atol atoll atof getenv fopen";

/// The string that these write must not overlap those that they read.
const COPIERS: &str = "strcpy stpcpy strcat strncat sprintf snprintf";

fn is_string(value: &Value) -> bool {
    value.ty.pointee().is_some_and(|ty| ty.int().is_some_and(|int| int.bits == 8))
}

/// The function that one of `_FORTIFY_SOURCE`'s stands for, and the arguments that it would have.
pub(super) fn unfortified<'n>(name: &'n str, arguments: &[Value]) -> Option<(&'n str, Vec<Value>)> {
    let name = name.strip_prefix("__")?.strip_suffix("_chk")?;
    let added = match name {
        "printf" | "vprintf" => 0..1,
        "fprintf" | "vfprintf" | "fgets" | "fread" => 1..2,
        "sprintf" | "vsprintf" => 1..3,
        "snprintf" | "vsnprintf" => 2..4,
        _ if is_reserved(name) => arguments.len().checked_sub(1)?..arguments.len(),
        _ => return None,
    };
    Some((name, [arguments.get(..added.start)?, arguments.get(added.end..)?].concat()))
}

impl Library<'_> {
    /// What a library function with no model does to memory.
    pub(super) fn library_writes(
        &mut self,
        name: &str,
        arguments: &[Value],
        gap: &Gap,
    ) -> Option<Instruction> {
        self.program.environment.redirects_streams |= is_among(name, REDIRECTORS);
        let fills = matches!(name, "snprintf" | "sniprintf");
        let format = if fills { 2 } else { usize::from(name == "fprintf") };
        let may_count =
            name.ends_with("printf") && self.may_count(&arguments[format.min(arguments.len())..]);
        let buffer = arguments.first().filter(|it| fills && it.ty.pointee().is_some());
        if let Some(buffer) = buffer.filter(|_| !may_count) {
            self.code.emit(Instruction::Overwrite(buffer.operand(), gap.clone()));
            // It shares the hooks of the streams, such as `_sbrk`.
            return Some(Instruction::Print(gap.clone()));
        }
        if is_among(name, PRINTERS) && !may_count {
            return Some(Instruction::Print(gap.clone()));
        }
        (!is_among(name, READERS)).then(|| Instruction::Clobber { gap: gap.clone(), calls: true })
    }

    /// What stands between the quotes, if the value is written as one string literal.
    pub(super) fn literal_text(&self, value: &Value) -> Option<String> {
        let Span { file, start, end, .. } = value.span;
        let text =
            self.file.unit.sources.from(file, start).get(..end.checked_sub(start)? as usize)?;
        let text = std::str::from_utf8(text).ok()?.strip_prefix('"')?.strip_suffix('"')?;
        (!text.contains('"')).then(|| text.to_owned())
    }

    /// Whether a format, the first of these, may have a `%n` for one of the others.
    fn may_count(&self, arguments: &[Value]) -> bool {
        let Some((format, rest)) = arguments.split_first() else { return false };
        let is_modifier = |c: char| c.is_ascii_digit() || "hljzt$".contains(c);
        let counts = |after: &str| after.trim_start_matches(is_modifier).starts_with('n');
        if let Some(text) = self.literal_text(format) {
            return text.split('%').skip(1).any(counts);
        }
        let mut targets = rest.iter().filter_map(|value| value.ty.pointee());
        targets.any(|ty| !ty.constant && &*ty.spelling != "char")
    }

    pub(super) fn float_faults(&mut self, arguments: &[Value], ty: &Type, gap: &Gap) {
        let is_float = |ty: &Type| matches!(ty.form, Form::Float(_));
        let floats: Vec<_> = arguments.iter().filter(|value| is_float(&value.ty)).collect();
        if is_float(ty) && !floats.is_empty() {
            self.code.unmodelled_float(gap, &floats);
        }
    }

    pub(super) fn pointer_faults(&mut self, name: &str, arguments: &[Value], gap: &Gap) {
        self.require_valid(name, arguments);
        if let Some((_, buffer, factors)) = SIZED.iter().find(|(names, ..)| is_among(name, names)) {
            let access = self.use_buffer(arguments, *buffer, factors, gap);
            for text in arguments.iter().skip(buffer + 1).filter(|it| is_string(it)) {
                self.lend(text, 1, access, gap);
            }
            return;
        }
        if let ("strcpy" | "stpcpy", [to, from]) = (name, arguments)
            && let Some(text) = self.literal_text(from).filter(|_| is_string(to))
        {
            // An escape is no shorter than what it stands for.
            let access = Some(self.code.access(Vec::new()));
            self.follow(to);
            return self.lend(to, text.len() + 1, access, gap);
        }
        let Some(first) = arguments.first().filter(|value| value.ty.pointee().is_some()) else {
            return;
        };
        let is_text = |value: &Value| {
            value.ty.pointee().is_some_and(|ty| !ty.constant && &*ty.spelling == "char")
        };
        if name == "fclose" {
            let is_null =
                self.code.compute(Computation::SamePointer(first.operand(), Operand::Null));
            let is_foreign = [self.code.not(is_null), self.code.unknown_truth(gap.clone())];
            let condition = self.code.all(&is_foreign);
            let undefined = Undefined::OutOfBounds;
            self.code.event(Event::Hazard { undefined, condition, access: None });
            self.code.undefined_if(condition, undefined);
        } else if is_among(name, UNSIZED)
            || ["str", "mem", "wcs", "wmem"].iter().any(|prefix| name.starts_with(prefix))
            || (name.ends_with("scanf") && arguments[1..].iter().any(is_text))
        {
            self.code.hazard(Undefined::OutOfBounds, gap.clone());
            if !name.starts_with("strtok") {
                self.follow(first);
            }
        } else if is_among(name, READ_TEXT) {
            self.follow(first);
            let text = arguments.iter().find(|it| is_string(it));
            if let Some(text) = text.filter(|it| self.literal_text(it).is_none()) {
                let access = Some(self.code.access(Vec::new()));
                self.lend(text, 1, access, gap);
            }
        }
    }

    fn lend(&mut self, pointer: &Value, bytes: usize, access: Option<AccessId>, gap: &Gap) {
        let place = Place { access, ..Place::behind(pointer.operand()) };
        let size = Expr::bits(64, bytes as u128).into();
        self.code.emit(Instruction::Buffer { place, size, gap: gap.clone() });
    }

    /// No test may give the library a null pointer that it follows, strings that overlap, or a divisor of zero.
    fn require_valid(&mut self, name: &str, arguments: &[Value]) {
        if !self.file.testing || is_among(name, TAKE_NULL) {
            return;
        }
        for argument in arguments {
            // The library opens its own streams.
            if !self.code.is_from_system(argument) {
                self.require(argument);
            }
        }
        if let Some((to, rest)) =
            arguments.split_first().filter(|it| is_among(name, COPIERS) && is_string(it.0))
        {
            for from in rest.iter().filter(|it| is_string(it)) {
                let any_size = Expr::bits(64, u64::MAX.into()).into();
                self.code.emit(Instruction::Disjoint([to.operand(), from.operand()], any_size));
            }
        }
        if let ("div" | "ldiv" | "lldiv", [_, divisor]) = (name, arguments) {
            let is_set = self.operators().truth(divisor);
            let (is_zero, cause) = (self.code.not(is_set), Cause::Improper("divide by zero"));
            self.code.emit(Instruction::Doubt(is_zero, Gap { cause, at: self.code.at }));
        }
    }

    /// Gives its access, if the arguments fit.
    fn use_buffer(
        &mut self,
        arguments: &[Value],
        buffer: usize,
        factors: &[usize],
        gap: &Gap,
    ) -> Option<AccessId> {
        let buffer = arguments.get(buffer).filter(|value| value.ty.pointee().is_some())?;
        let factors =
            factors.iter().map(|position| self.operators().byte_count(arguments.get(*position)?));
        let factors: Vec<_> = factors.collect::<Option<_>>()?;
        let size = factors.into_iter().reduce(|a, b| self.saturating_product([a, b]))?;
        let access = Some(self.code.access(Vec::new()));
        let place = Place { access, ..Place::behind(buffer.operand()) };
        self.code.emit(Instruction::Buffer { place, size, gap: gap.clone() });
        access
    }
}
