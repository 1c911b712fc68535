//! The conditions of the C library's functions, and the bounds of what they return.
//!
//! In a template, `$1` is argument 1, `#1` its bounds and `@1` both; `$S` is the site, `$R` the result, `$V` the
//! variadic arguments and `$L` the `va_list`. In a guard, a call of `name(...)` is one of `airtight_name($S, ...)`, and `string(@1)` measures a string.

use airtight_engine::Kind;
use airtight_ir::{Call, Callee, Operand, Scalar};

use crate::calls::Argument;
use crate::guards::Promise;
use crate::units::Writer;

struct Rule {
    names: &'static str,
    /// The checks that `guard` decides.
    kinds: &'static [Kind],
    guard: &'static str,
    /// What the call does to the bounds of pointers in memory.
    after: &'static str,
    result: &'static str,
}

const MEMORY: &[Kind] = &[Kind::Bounds, Kind::Subobject, Kind::Null, Kind::Unterminated, Kind::Overlap];

const fn checks(names: &'static str, guard: &'static str) -> Rule {
    Rule { names, kinds: MEMORY, guard, after: "", result: "airtight_unknown($R)" }
}

/// The result is null, or points into the first argument.
const fn finds(names: &'static str, guard: &'static str) -> Rule {
    Rule { result: "airtight_unless_null($R, #0)", ..checks(names, guard) }
}

const fn allocates(names: &'static str, result: &'static str) -> Rule {
    Rule { kinds: &[], result, ..checks(names, "") }
}

const fn computes(names: &'static str, kinds: &'static [Kind], guard: &'static str) -> Rule {
    Rule { kinds, ..checks(names, guard) }
}

const RULES: &[Rule] = &[
    Rule { after: "airtight_move($0, $1, $2)", ..finds("memcpy mempcpy", "copy(@0, $2, @1, $2)") },
    Rule { after: "airtight_move($0, $1, $2)", ..finds("memmove", "access(@1, 0, $2); write(@0, 0, $2)") },
    Rule { after: "airtight_move($1, $0, $2)", ..checks("bcopy", "access(@0, 0, $2); write(@1, 0, $2)") },
    finds("memccpy", "memccpy(@0, @1, $2, $3)"),
    finds("memset", "write(@0, 0, $2)"),
    checks("bzero explicit_bzero", "write(@0, 0, $1)"),
    checks("memcmp bcmp", "access(@0, 0, $2); access(@1, 0, $2)"),
    finds("memchr", "search(@0, $1, $2)"),
    finds("memrchr", "access(@0, 0, $2)"),
    finds("memmem", "access(@0, 0, $1); access(@2, 0, $3)"),
    checks("strlen puts atoi atol atoll atof getenv secure_getenv remove unsetenv nan nanf", "string(@0)"),
    checks("strnlen", "length(@0, $1)"),
    finds("strcpy stpcpy", "strcpy(@0, @1, AIRTIGHT_MOST)"),
    checks("strlcpy strxfrm", "strcpy(@0, @1, $2)"),
    finds("strncpy stpncpy", "strncpy(@0, @1, $2)"),
    finds("strcat", "strcat(@0, @1, AIRTIGHT_MOST)"),
    finds("strncat", "strcat(@0, @1, $2)"),
    checks("strlcat", "strlcat(@0, @1, $2)"),
    checks("strcmp strcasecmp strcoll strspn strcspn fopen popen rename setenv", "string(@0); string(@1)"),
    checks("strncmp strncasecmp", "length(@0, $2); length(@1, $2)"),
    finds("strchr strrchr strchrnul index rindex", "string(@0)"),
    finds("strstr strcasestr strpbrk", "string(@0); string(@1)"),
    Rule { result: "airtight_duplicate($R)", ..checks("strdup", "string(@0)") },
    Rule { result: "airtight_duplicate($R)", ..checks("strndup", "length(@0, $1)") },
    Rule {
        after: "airtight_token(0, @0)",
        result: "airtight_unless_null($R, airtight_token(0, 0, #0))",
        ..checks("strtok", "if ($0) airtight_length($S, @0, AIRTIGHT_MOST); string(@1)")
    },
    Rule {
        after: "airtight_token($2, @0); airtight_forget($2, sizeof(void *))",
        result: "airtight_unless_null($R, airtight_token($2, 0, #0))",
        ..checks(
            "strtok_r",
            "if ($0) airtight_length($S, @0, AIRTIGHT_MOST); string(@1); access(@2, 0, sizeof(void *))",
        )
    },
    Rule {
        after: "if ($R) airtight_store($0, *(void **)$0, airtight_token($0, $R, airtight_load($0, $R)))",
        result: "airtight_unless_null($R, airtight_token($0, 0, #0))",
        ..checks("strsep", "resume(@0); string(@1)")
    },
    Rule {
        after: "if ($1) airtight_store($1, *(void **)$1, #0)",
        ..checks(
            "strtol strtoll strtoul strtoull strtoimax strtoumax strtof strtod strtold",
            "string(@0); if ($1) airtight_access($S, @1, 0, sizeof(void *))",
        )
    },
    checks("system perror", "if ($0) airtight_length($S, @0, AIRTIGHT_MOST)"),
    checks("strerror_r", "access(@1, 0, $2)"),
    checks("fdopen", "string(@1)"),
    checks("rand_r", "access(@0, 0, sizeof(int))"),
    checks("frexp frexpf frexpl", "access(@1, 0, sizeof(int))"),
    checks("remquo remquof remquol", "access(@2, 0, sizeof(int))"),
    checks("modf modff modfl", "access(@1, 0, sizeof $0)"),
    Rule {
        after: "airtight_forget($0, $1 * $2)",
        ..checks("qsort", "if ($1) airtight_access($S, @0, 0, 1ull * $1 * $2)")
    },
    Rule {
        result: "airtight_unless_null($R, #1)",
        ..checks("bsearch", "if ($2) airtight_access($S, @1, 0, 1ull * $2 * $3)")
    },
    checks("printf iprintf", "printf(0, #0, 0, @0$V)"),
    checks("fprintf fiprintf", "stream($0); printf(0, #1, 0, @1$V)"),
    checks("dprintf", "printf(0, #1, 0, @1$V)"),
    checks("sprintf siprintf", "printf(@0, AIRTIGHT_MOST, @1$V)"),
    checks("snprintf sniprintf", "printf(@0, $1, @2$V)"),
    checks("vprintf viprintf", "vprintf(0, #0, 0, @0, $L)"),
    checks("vfprintf vfiprintf", "stream($0); vprintf(0, #1, 0, @1, $L)"),
    checks("vdprintf", "vprintf(0, #1, 0, @1, $L)"),
    checks("vsprintf vsiprintf", "vprintf(@0, AIRTIGHT_MOST, @1, $L)"),
    checks("vsnprintf vsniprintf", "vprintf(@0, $1, @2, $L)"),
    checks("sscanf siscanf", "sscanf(@0, @1$V)"),
    checks("fclose pclose feof ferror clearerr fileno rewind fseek ftell fgetc getc", "stream($0)"),
    checks("fputc putc ungetc", "stream($1)"),
    checks("fputs", "string(@0); stream($1)"),
    finds("fgets", "stream($2); if ($1 > 0) airtight_write($S, @0, 0, $1)"),
    checks("fread fwrite", "stream($3); if ($1 && $2) airtight_access($S, @0, 0, 1ull * $1 * $2)"),
    allocates("malloc alloca __builtin_alloca", "airtight_block($R, $0)"),
    allocates("calloc", "airtight_block($R, $0 * $1)"),
    allocates("aligned_alloc memalign", "airtight_block($R, $1)"),
    Rule {
        after: "if ($0 && $R && #0.start == (airtight_word)$0) airtight_move($R, $0, #0.end - #0.start < $1 ? #0.end - #0.start : $1)",
        ..allocates("realloc", "airtight_block($R, $1)")
    },
    computes(
        "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower toupper",
        &[Kind::Bounds],
        "AIRTIGHT_ASSERT($S, BOUNDS, $0 >= -1 && $0 <= 255)",
    ),
    computes(
        "abs labs llabs imaxabs",
        &[Kind::Overflow],
        "AIRTIGHT_ASSERT($S, OVERFLOW, !__builtin_sub_overflow_p(0, $0, $0))",
    ),
    computes(
        "div ldiv lldiv imaxdiv",
        &[Kind::Division, Kind::Overflow],
        "AIRTIGHT_ASSERT($S, DIVISION, $1 != 0); AIRTIGHT_ASSERT($S, OVERFLOW, $1 != -1 || !__builtin_sub_overflow_p(0, $0, $0))",
    ),
    computes(
        "lround lroundf lroundl",
        &[Kind::Conversion],
        "AIRTIGHT_ASSERT($S, CONVERSION, ($0 > -__LONG_MAX__ - 1.5 || $0 == -__LONG_MAX__ - 1.0) && $0 < __LONG_MAX__ + 0.5)",
    ),
    computes(
        "lrint lrintf lrintl",
        &[Kind::Conversion],
        "AIRTIGHT_ASSERT($S, CONVERSION, $0 >= -__LONG_MAX__ - 1.5 && $0 < __LONG_MAX__ + 0.5)",
    ),
    computes(
        "llround llroundf llroundl llrint llrintf llrintl",
        &[Kind::Conversion],
        "AIRTIGHT_ASSERT($S, CONVERSION, $0 >= -0x1p63 && $0 < 0x1p63)",
    ),
    computes(
        "__builtin_clz __builtin_clzl __builtin_clzll __builtin_ctz __builtin_ctzl __builtin_ctzll",
        &[Kind::Call],
        "AIRTIGHT_ASSERT($S, CALL, $0 != 0)",
    ),
];

impl Rule {
    /// Whether all that the function writes goes through `airtight_write`.
    fn tests_frames(&self) -> bool {
        ["write(", "copy(", "cpy(", "cat(", "printf(@", "sscanf("].iter().any(|call| self.guard.contains(call))
    }

    /// A program may have a function of its own under the same name.
    fn suits(&self, arguments: &[Operand]) -> bool {
        let templates = [self.guard, self.after, self.result];
        templates.iter().flat_map(|template| template.as_bytes().windows(2)).all(|pair| {
            let argument = |digit: u8| arguments.get(usize::from(digit - b'0'));
            match *pair {
                [b'$', digit @ b'0'..=b'9'] => matches!(argument(digit), Some(Operand::Scalar(_))),
                [b'#' | b'@', digit @ b'0'..=b'9'] => {
                    matches!(argument(digit), Some(Operand::Scalar(value)) if value.ty == Scalar::Pointer)
                }
                _ => true,
            }
        })
    }
}

/// Spells out the short forms of a guard.
fn statement(short: &str) -> String {
    match short.split_once('(') {
        Some(("string", rest)) => format!("airtight_length($S, {}, AIRTIGHT_MOST)", rest.trim_end_matches(')')),
        Some(("stream", rest)) => format!("AIRTIGHT_ASSERT($S, NULL, {rest}"),
        Some((name, rest)) if name.bytes().all(|it| it.is_ascii_lowercase()) => format!("airtight_{name}($S, {rest}"),
        _ => short.to_owned(),
    }
}

/// What the placeholders of a template stand for.
struct Use<'a> {
    arguments: &'a [Argument],
    named: usize,
    site: String,
    result: String,
}

impl Use<'_> {
    fn fill(&self, template: &str) -> String {
        let (mut text, mut characters) = (String::new(), template.chars());
        while let Some(mark) = characters.next() {
            let Some(key) = "$#@".contains(mark).then(|| characters.next()).flatten() else {
                text.push(mark);
                continue;
            };
            let argument = key.to_digit(10).map(|index| &self.arguments[index as usize]);
            let bounds = argument.and_then(|argument| argument.bounds.as_deref()).unwrap_or_default();
            text += &match (mark, key, argument) {
                ('$', _, Some(argument)) => argument.value.clone(),
                ('#', ..) => bounds.to_owned(),
                (_, _, Some(argument)) => format!("{}, {bounds}", argument.value),
                (_, 'S', None) => self.site.clone(),
                (_, 'R', None) => self.result.clone(),
                (_, 'V', None) => self.arguments.iter().skip(self.named).map(|it| format!(", {}", it.value)).collect(),
                // The `va_list`, which is the last argument. Where it is an array, it has decayed to its address.
                (_, _, None) => match self.arguments.last() {
                    Some(list) if list.bounds.is_none() => format!("*(__builtin_va_list *)&{}", list.value),
                    list => list.map(|list| list.value.clone()).unwrap_or_default(),
                },
            };
        }
        text
    }
}

impl Writer<'_> {
    /// Returns false if the function has no rule, or nothing has to be done for this call.
    pub fn call_library(&mut self, call: &Call) -> bool {
        let Callee::Direct(id) = call.callee else { return false };
        let name = &*self.program.functions[id].name;
        let found = RULES.iter().find(|rule| rule.names.split(' ').any(|known| known == name));
        let Some(rule) = found.filter(|rule| rule.suits(&call.arguments)) else { return false };
        let (mut site, tracks) = (self.guard(call.site, rule.kinds), self.whole.tracks);
        if self.whole.has_frames && rule.tests_frames() && self.whole.guards.asks(call.site, Kind::Contract) {
            self.keep_promise(call.site, Promise::Store);
            site = Some(self.site(call.site));
        }
        let returns_pointer = call.result.is_some_and(|id| self.native_scalar(id) == Some(Scalar::Pointer));
        if site.is_none() && !(tracks && (returns_pointer || !rule.after.is_empty())) {
            return false;
        }
        let mut arguments = self.arguments(call, tracks);
        for argument in &mut arguments {
            argument.bounds = argument.bounds.take().map(|bounds| self.pin("airtight_bounds", bounds));
            argument.value = self.pin(&argument.ty, std::mem::take(&mut argument.value));
        }
        let named = self.signature(call.ty).and_then(|it| it.parameters.as_ref()).map_or(usize::MAX, Vec::len);
        let result = call.result.map_or("(void *)0".to_owned(), |id| self.variable(id));
        let at = Use { arguments: &arguments, named, site: site.clone().unwrap_or_default(), result };
        if site.is_some() {
            self.guard_call(rule, &at);
        }
        let (callee, _) = self.callee(call, &arguments);
        self.invoke(call, &callee, &arguments);
        rule.after.split_terminator("; ").filter(|_| tracks).for_each(|effect| self.emit(at.fill(effect)));
        call.result.inspect(|&result| self.set_bounds(result, |_| at.fill(rule.result)));
        true
    }

    fn guard_call(&mut self, rule: &Rule, at: &Use) {
        for argument in at.arguments.iter().skip(at.named) {
            argument
                .bounds
                .iter()
                .for_each(|bounds| self.emit(format!("airtight_offer({}, {bounds})", argument.value)));
        }
        self.needs.printing |= rule.guard.contains("printf(");
        self.needs.scanning |= rule.guard.contains("sscanf(");
        rule.guard.split("; ").for_each(|short| self.emit(at.fill(&statement(short))));
    }
}
