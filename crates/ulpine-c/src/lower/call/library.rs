//! The C library's functions that have no model: what they may write, and what may go wrong in them.

use crate::Kind;
use crate::clang::Node;
use crate::gap::{Cause, Gap};
use crate::ir::*;
use crate::lower::{Lowering, Value};
use crate::types::{Form, Type};

/// These write to nothing that a program reads, but for `errno`.
const READERS: &str = "strlen strnlen strcmp strncmp strcasecmp strncasecmp strcoll strchr strrchr strstr strspn \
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

/// Compilers have instructions for these, and use them even where the program has a definition.
const INLINED: &str =
    "abs labs llabs fabs sqrt copysign floor ceil trunc round rint nearbyint fmin fmax fma";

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

pub(super) fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

fn is_math(name: &str) -> bool {
    lists(MATH, name) || name.strip_suffix(['f', 'l']).is_some_and(|stem| lists(MATH, stem))
}

/// Whether the name alone says that this is the library's, and that no test may stand in for it.
pub(super) fn is_reserved(name: &str) -> bool {
    lists(READERS, name) || lists(OTHERS, name) || is_math(name)
}

pub(super) fn is_standard(name: &str) -> bool {
    is_reserved(name) || lists(PRINTERS, name) || matches!(name, "vprintf" | "vfprintf")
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
        self.environment.redirects_streams |= lists(REDIRECTORS, name);
        let may_count = name.ends_with("printf")
            && self.may_count(&arguments[usize::from(name == "fprintf").min(arguments.len())..]);
        if lists(PRINTERS, name) && !may_count {
            return Some(Instruction::Print(gap.clone()));
        }
        (!lists(READERS, name)).then(|| Instruction::Clobber { gap: gap.clone(), calls: true })
    }

    /// Whether a format, the first of these, may have a `%n` for one of the others.
    fn may_count(&self, arguments: &[Value]) -> bool {
        let Some((format, rest)) = arguments.split_first() else { return false };
        let text = self.unit.sources.text(format.span);
        let is_modifier = |c: char| c.is_ascii_digit() || "hljzt$".contains(c);
        let counts = |after: &str| after.trim_start_matches(is_modifier).starts_with('n');
        if text.starts_with('"') && text.matches('"').count() == 2 {
            return text.split('%').skip(1).any(counts);
        }
        let mut targets = rest.iter().filter_map(|value| value.ty.pointee());
        targets.any(|ty| !ty.constant && &*ty.spelling != "char")
    }

    pub(super) fn float_faults(&mut self, arguments: &[Value], ty: &Type, gap: &Gap) {
        let is_float = |ty: &Type| matches!(ty.form, Form::Float(_));
        let floats: Vec<_> = arguments.iter().filter(|value| is_float(&value.ty)).collect();
        if is_float(ty) && !floats.is_empty() {
            self.unknown_anomalies(gap, &floats);
        }
    }

    pub(super) fn pointer_faults(&mut self, name: &str, arguments: &[Value], gap: &Gap) {
        self.require_valid(name, arguments);
        if let Some((_, buffer, factors)) = SIZED.iter().find(|(names, ..)| lists(names, name)) {
            self.check_buffer(arguments, *buffer, factors, gap);
            return;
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
            self.check(Kind::OutOfBounds, condition, &[]);
        } else if matches!(name, "printf" | "fprintf" | "puts") {
            self.follow(first);
        } else if lists(UNSIZED, name)
            || ["str", "mem", "wcs", "wmem"].iter().any(|prefix| name.starts_with(prefix))
            || (name.ends_with("scanf") && arguments[1..].iter().any(is_text))
        {
            let (probe, overruns) =
                (self.goal(Kind::OutOfBounds, None, &[]), self.unknown_truth(gap.clone()));
            self.reach(probe, overruns);
            if !name.starts_with("strtok") {
                self.follow(first);
            }
        }
    }

    /// No test may give the library a null pointer that it follows, or a divisor of zero.
    fn require_valid(&mut self, name: &str, arguments: &[Value]) {
        if !self.wanted.testing || lists(TAKE_NULL, name) {
            return;
        }
        arguments.iter().for_each(|argument| self.require(argument));
        if let ("div" | "ldiv" | "lldiv", [_, divisor]) = (name, arguments) {
            let is_set = self.truth(divisor);
            let (is_zero, cause) = (self.not(is_set), Cause::Improper("divide by zero"));
            self.emit(Instruction::Doubt(is_zero, Gap { cause, at: self.body.at }));
        }
    }

    fn check_buffer(
        &mut self,
        arguments: &[Value],
        buffer: usize,
        factors: &[usize],
        gap: &Gap,
    ) -> Option<()> {
        let buffer = arguments.get(buffer).filter(|value| value.ty.pointee().is_some())?;
        let factors = factors.iter().map(|position| self.byte_count(arguments.get(*position)?));
        let factors: Vec<_> = factors.collect::<Option<_>>()?;
        let size = factors.into_iter().reduce(|a, b| self.saturating_product([a, b]))?;
        let probe = self.goal(Kind::OutOfBounds, None, &[]);
        let place = Place { probe, ..Place::behind(buffer.operand()) };
        self.emit(Instruction::Buffer { place, size, gap: gap.clone() });
        Some(())
    }

    /// The result of the program's own function, or of the compiler's code for its namesake.
    pub(super) fn or_inlined(&mut self, callee: &Node, arguments: &[Value], own: Value) -> Value {
        let name = &*callee.name;
        let is_known = self.declared.get(name).is_some_and(|(it, _)| it.has("BuiltinAttr"));
        let stems = [name, name.strip_suffix(['f', 'l']).unwrap_or(name)];
        if !is_known
            || !self.symbols.is_defined_for(self.number, name)
            || !stems.iter().any(|stem| lists(INLINED, stem))
        {
            return own;
        }
        let inlined = self.quietly(true, |this| this.library(name, arguments, &own.ty));
        let Some(inlined) = inlined.filter(|it| it.ty.shape() == own.ty.shape()) else {
            return own;
        };
        let gap =
            self.unspecified("which runs, the program's function or the compiler's of that name,");
        let is_inlined = self.unknown_truth(gap);
        let result = self.ite(is_inlined, inlined.operand(), own.operand());
        self.scalar_value(own.ty, result)
    }

    /// A compiler that knows a function by its name may put its own code in the place of a call.
    pub(in crate::lower) fn note_library_namesake(&mut self, definition: &Node) {
        let name = &definition.name;
        if definition.has("BuiltinAttr") && self.function().is_exported && is_standard(name) {
            let assumption = "a call of a library function that the files define runs their definition, as under -fno-builtin, unless it may be a single instruction";
            self.environment.assumptions.insert(assumption.to_owned());
        }
    }
}
