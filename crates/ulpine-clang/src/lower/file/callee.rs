//! What a function's name says about it.

use super::File;
use crate::tree::Node;
use crate::words::is_among;

/// What `assert` calls in the common C libraries, and what SV-COMP's programs call.
pub const FAILURES: [&str; 8] = [
    "__assert_fail",
    "__assert_rtn",
    "__assert_func",
    "__assert",
    "_assert",
    "_wassert",
    "reach_error",
    "__VERIFIER_error",
];

/// What `errno` calls for its address in glibc and musl, newlib, the BSDs, and Windows.
const ERRNO: &str = "__errno_location __errno __error _errno";

/// These write to nothing that a program reads, but for `errno`.
pub(in crate::lower) const READERS: &str = "strlen strnlen strcmp strncmp strcasecmp strncasecmp strcoll strchr strrchr strstr strspn \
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

/// These write only to a stream, unless `%n` has an integer to write to.
pub(in crate::lower) const PRINTERS: &str =
    "printf fprintf puts fputs putchar putc fputc fwrite fflush perror";

pub(in crate::lower) fn is_math(name: &str) -> bool {
    is_among(name, MATH) || name.strip_suffix(['f', 'l']).is_some_and(|stem| is_among(stem, MATH))
}

/// Whether the name alone says that this is the library's, and that no test may stand in for it.
pub(in crate::lower) fn is_reserved(name: &str) -> bool {
    is_among(name, READERS) || is_among(name, OTHERS) || is_math(name)
}

pub(in crate::lower) fn is_standard(name: &str) -> bool {
    is_reserved(name) || is_among(name, PRINTERS) || matches!(name, "vprintf" | "vfprintf")
}

impl File<'_> {
    pub(in crate::lower) fn is_failure(&self, node: &Node) -> bool {
        node.bare().callee().is_some_and(|callee| self.means_failure(&callee.name))
    }

    pub(in crate::lower) fn is_errno(&self, node: &Node) -> bool {
        let (node, call) = (node.bare(), node.bare().child(0).bare());
        let is_the_librarys = |callee: &Node| {
            is_among(&callee.name, ERRNO)
                && self.is_library(&callee.name)
                && self.symbols.definitions(&callee.name).is_empty()
        };
        node.kind == "UnaryOperator"
            && node.opcode == "*"
            && call.inner.len() == 1
            && call.callee().is_some_and(is_the_librarys)
    }

    pub(in crate::lower) fn means_failure(&self, name: &str) -> bool {
        // Projects give these two names to checks of their own, which take the condition.
        let is_assertion = FAILURES.contains(&name)
            && (!matches!(name, "_assert" | "__assert") || self.is_library(name));
        // The compiler takes on trust that this never runs, so we check it.
        is_assertion || name == "__builtin_unreachable" || self.is_users_failure(name)
    }

    /// Whether `--fails` names the function.
    pub(in crate::lower) fn is_users_failure(&self, name: &str) -> bool {
        self.unit.compilation.fails.iter().any(|given| given == name)
    }

    pub(in crate::lower) fn is_library(&self, function: &str) -> bool {
        let is_own = |(declaration, defined): &(&Node, Option<_>)| {
            defined.is_some() || declaration.storage_class == "static"
        };
        self.is_systems(function)
            || (is_reserved(function) && !self.declared.get(function).is_some_and(is_own))
    }

    /// Whether a system header declares it, or the compiler knows it.
    fn is_systems(&self, function: &str) -> bool {
        self.declared.get(function).is_none_or(|(declaration, _)| {
            !self.is_users(declaration) || declaration.has("BuiltinAttr")
        })
    }
}
