//! The C library's functions that have no model: what they may write, and what may go wrong in them.

use ulpine_ir::event::Event;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use crate::lower::{Lowering, Value};
use crate::words::is_among;

/// These write to nothing that a program reads, but for `errno`.
pub(super) const READERS: &str = "strlen strnlen strcmp strncmp strcasecmp strncasecmp strcoll strchr strrchr strstr strspn \
    strcspn strpbrk memcmp bcmp memchr wcslen wcscmp wcsncmp wcschr wmemcmp wmemchr atoi atol atoll atof \
    abs labs llabs imaxabs div ldiv lldiv isalnum isalpha isblank iscntrl isdigit isgraph \
    islower isprint ispunct isspace isupper isxdigit tolower toupper";

/// The others whose result is not free to choose, even where the program declares them for itself.
const OTHERS: &str = "strcpy stpcpy strncpy stpncpy strlcpy strcat strncat strlcat strdup strndup strtok strtok_r \
    strxfrm strerror memcpy mempcpy memccpy memmove memset bzero bcopy strtol strtoll strtoul strtoull \
    strtod strtof strtold sprintf snprintf vsprintf vsnprintf sscanf vsscanf scanf fscanf fgets gets \
    fread strftime qsort bsearch rand srand random drand48 malloc calloc realloc aligned_alloc alloca \
    free abort exit _exit _Exit longjmp _longjmp siglongjmp wcscpy wcsncpy wmemcpy wmemmove wmemset";

/// As they are named for `double`.
const MATH: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp exp10 exp2 \
    expm1 fabs fdim floor fma fmax fmin fmod frexp gamma hypot ilogb j0 j1 jn ldexp lgamma lgamma_r llrint \
    llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow remainder \
    remquo rint round roundeven scalb scalbln scalbn significand sin sincos sinh sqrt tan tanh tgamma trunc \
    y0 y1 yn cabs cacos cacosh carg casin casinh catan catanh ccos ccosh cexp cimag clog conj cpow cproj \
    creal csin csinh csqrt ctan ctanh isnan isinf isinf_sign isfinite finite isnormal signbit fpclassify \
    isless islessequal isgreater isgreaterequal islessgreater isunordered inf huge_val";

/// These are often given a null pointer on purpose. Their `nonnull` attributes cover the rest.
const TAKE_NULL: &str = "time fflush perror strtok strtok_r strtol strtoll strtoul strtoull strtod strtof strtold \
    setbuf setvbuf setlocale signal sigaction gettimeofday nanosleep pthread_create pthread_join";

/// These write only to a stream, unless `%n` has an integer to write to.
const PRINTERS: &str = "printf fprintf puts fputs putchar putc fputc fwrite fflush perror";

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

pub(super) fn is_math(name: &str) -> bool {
    is_among(name, MATH) || name.strip_suffix(['f', 'l']).is_some_and(|stem| is_among(stem, MATH))
}

/// Whether the name alone says that this is the library's, and that no test may stand in for it.
pub(super) fn is_reserved(name: &str) -> bool {
    is_among(name, READERS) || is_among(name, OTHERS) || is_math(name)
}

pub(super) fn is_standard(name: &str) -> bool {
    is_reserved(name) || is_among(name, PRINTERS) || matches!(name, "vprintf" | "vfprintf")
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

impl Lowering<'_> {
    /// What a library function with no model does to memory.
    pub(super) fn library_writes(
        &mut self,
        name: &str,
        arguments: &[Value],
        gap: &Gap,
    ) -> Option<Instruction> {
        self.environment.redirects_streams |= is_among(name, REDIRECTORS);
        let fills = matches!(name, "snprintf" | "sniprintf");
        let format = if fills { 2 } else { usize::from(name == "fprintf") };
        let may_count =
            name.ends_with("printf") && self.may_count(&arguments[format.min(arguments.len())..]);
        let buffer = arguments.first().filter(|it| fills && it.ty.pointee().is_some());
        if let Some(buffer) = buffer.filter(|_| !may_count) {
            self.emit(Instruction::Overwrite(buffer.operand(), gap.clone()));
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
        let text = self.unit.sources.from(file, start).get(..end.checked_sub(start)? as usize)?;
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
            self.unmodelled_float(gap, &floats);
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
            let access = Some(self.access(Vec::new()));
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
            let is_null = self.compute(Computation::SamePointer(first.operand(), Operand::Null));
            let is_foreign = [self.not(is_null), self.unknown_truth(gap.clone())];
            let condition = self.all(&is_foreign);
            let undefined = Undefined::OutOfBounds;
            self.event(Event::Hazard { undefined, condition, access: None });
            self.undefined_if(condition, undefined);
        } else if is_among(name, UNSIZED)
            || ["str", "mem", "wcs", "wmem"].iter().any(|prefix| name.starts_with(prefix))
            || (name.ends_with("scanf") && arguments[1..].iter().any(is_text))
        {
            self.hazard(Undefined::OutOfBounds, gap.clone());
            if !name.starts_with("strtok") {
                self.follow(first);
            }
        } else if is_among(name, READ_TEXT) {
            self.follow(first);
            let text = arguments.iter().find(|it| is_string(it));
            if let Some(text) = text.filter(|it| self.literal_text(it).is_none()) {
                let access = Some(self.access(Vec::new()));
                self.lend(text, 1, access, gap);
            }
        }
    }

    fn lend(&mut self, pointer: &Value, bytes: usize, access: Option<AccessId>, gap: &Gap) {
        let place = Place { access, ..Place::behind(pointer.operand()) };
        let size = Expr::bits(64, bytes as u128).into();
        self.emit(Instruction::Buffer { place, size, gap: gap.clone() });
    }

    /// No test may give the library a null pointer that it follows, strings that overlap, or a divisor of zero.
    fn require_valid(&mut self, name: &str, arguments: &[Value]) {
        if !self.testing || is_among(name, TAKE_NULL) {
            return;
        }
        for argument in arguments {
            // The library opens its own streams.
            if !self.was_loaded_from_system(argument) {
                self.require(argument);
            }
        }
        if let Some((to, rest)) =
            arguments.split_first().filter(|it| is_among(name, COPIERS) && is_string(it.0))
        {
            for from in rest.iter().filter(|it| is_string(it)) {
                let any_size = Expr::bits(64, u64::MAX.into()).into();
                self.emit(Instruction::Disjoint([to.operand(), from.operand()], any_size));
            }
        }
        if let ("div" | "ldiv" | "lldiv", [_, divisor]) = (name, arguments) {
            let is_set = self.truth(divisor);
            let (is_zero, cause) = (self.not(is_set), Cause::Improper("divide by zero"));
            self.emit(Instruction::Doubt(is_zero, Gap { cause, at: self.body.at }));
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
        let factors = factors.iter().map(|position| self.byte_count(arguments.get(*position)?));
        let factors: Vec<_> = factors.collect::<Option<_>>()?;
        let size = factors.into_iter().reduce(|a, b| self.saturating_product([a, b]))?;
        let access = Some(self.access(Vec::new()));
        let place = Place { access, ..Place::behind(buffer.operand()) };
        self.emit(Instruction::Buffer { place, size, gap: gap.clone() });
        access
    }
}
