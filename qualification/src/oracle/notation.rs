//! The notation of generated programs, turned into the plain C that is analysed.
//!
//! `runtime/checked.h` gives the same notation its checked meaning. Lines keep their numbers in both.

use super::observations::Observations;

/// Each name with its text; `$1` to `$3` are arguments, and `$*` the ones after the last that is named.
const PLAIN: [(&str, &str); 51] = [
    ("GLOBAL", "static $1 $2$3 = $*"),
    ("TABLE", "static $1 const $2$3 = $*"),
    ("LOCAL", "$1 $2$3 = $*"),
    ("BARE", "$1 $2$3"),
    ("LITERAL", "$*"),
    ("V", "$1"),
    ("GET", "$1"),
    ("FIELD", "$1"),
    ("SET", "$1 = $2"),
    ("UPDATE", "$1 $2 $3"),
    ("STEP", "$1$2"),
    ("COPY", "$1 = $2"),
    ("IN", "$1"),
    ("AT", "$1[$2]"),
    ("ITEM", "$1[$2]"),
    ("STAR", "(*$1)"),
    ("ARROW", "$1->$2"),
    ("PLUS", "($1 + $2)"),
    ("PART", "$1"),
    ("ADDRESS", "(&$1)"),
    ("MEMBER", "(&$1)"),
    ("RELATE", "($1 $2 $3)"),
    ("CLEAR", "memset(&$1, $2, sizeof $1)"),
    ("CALLEE", "$1"),
    ("TRY", "if (rarely()) $1"),
    ("SET_IN_PARTS", "$1 = $2"),
    ("GET_IN_PARTS", "$1"),
    ("FUSED", "($1 * $2 + $3)"),
    ("LATE_START", "void start_threads(void)"),
    ("HALT", "for (;;) {}"),
    ("LIB", "$1($*)"),
    ("CONTRACT", "/*@ requires $2; $3 ensures $4; */ static int $1(int k, int *q, int n, char *t, int m);"),
    ("OUTSIDE", "/*@ requires $2; $3 ensures $4; */ int $1(int k, int *q, int n, char *t, int m);"),
    ("DEFINED", "static int $1(int k, int *q, int n, char *t, int m)"),
    ("CALL", "$1($*)"),
    ("ASK", "$1($*)"),
    ("TRUE", r"\true"),
    ("IMPLIES", "($1 ==> $2)"),
    ("VALID", r"\valid($1 + (0 .. $2 - 1))"),
    ("INITIALIZED", r"\initialized($1 + (0 .. $2 - 1))"),
    ("SEPARATED", r"\separated($1 + (0 .. $2 - 1), $3 + (0 .. $4 - 1))"),
    ("STRING", "valid_string($1)"),
    ("LENGTH", "strlen($1)"),
    ("TERM", "$1"),
    ("OLD", r"\old($1)"),
    ("RESULT", r"\result"),
    ("ASSIGNS", "assigns $*;"),
    ("ANYTHING", ""),
    ("NOTHING", r"\nothing"),
    ("WHOLE", "$1"),
    ("RANGE", "$1[$2 .. $3]"),
];

/// The line that marks a program whose functions are proved alone.
pub(super) const MODULAR: &str = "#define MODULAR";

/// A claim is an assertion that the real runs break by exactly one: its bound is the extreme that they showed.
pub(super) fn claim(line: &str) -> Option<(&str, Claim)> {
    let argument = |name: &str| line.trim_start().strip_prefix(name)?.strip_suffix(");");
    argument("BELOW(").map(|value| (value, Claim::Below)).or(argument("ABOVE(").map(|value| (value, Claim::Above)))
}

#[derive(Clone, Copy)]
pub(super) enum Claim {
    Below,
    Above,
}

/// Each line with its number, and whether it is outside code, which only the run has.
fn lines(program: &str) -> impl Iterator<Item = (&str, u32, bool)> {
    let mut in_body = false;
    program.lines().zip(1..).map(move |(text, number)| {
        let hidden = in_body || text.starts_with("HIDDEN(") || text.starts_with("UNSEEN(");
        in_body = hidden && text != "}";
        (text, number, hidden || text.starts_with("KEPT("))
    })
}

/// The numbers of the lines that the analysis does not see.
pub(super) fn hidden_lines(program: &str) -> impl Iterator<Item = u32> {
    lines(program).filter_map(|(_, number, hidden)| hidden.then_some(number))
}

pub(super) fn plain(program: &str, observations: &Observations) -> String {
    let line = |(text, number, hidden): (&str, u32, bool)| {
        if hidden {
            let prototype = text.strip_prefix("UNSEEN(").and_then(|rest| rest.strip_suffix(") {"));
            return prototype.map(|it| format!("{it};")).unwrap_or_default() + "\n";
        }
        let Some((value, claim)) = claim(text) else { return expand(text) + "\n" };
        let indent = &text[..text.len() - text.trim_start().len()];
        let seen = observations.values.get(&(number, 0));
        let (relation, bound) = match claim {
            Claim::Below => ("<", seen.and_then(|seen| seen.keys().next_back())),
            Claim::Above => (">", seen.and_then(|seen| seen.keys().next())),
        };
        let bound = match bound.copied().unwrap_or(0) {
            i64::MIN => format!("{} - 1", i64::MIN + 1),
            bound => bound.to_string(),
        };
        format!("{indent}if (rarely()) assert({} {relation} {bound});\n", expand(value))
    };
    lines(program).map(line).collect()
}

fn expand(text: &str) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some(open) = rest.find('(') {
        let start = rest[..open].trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_').len();
        let Some((_, template)) = PLAIN.iter().find(|(name, _)| *name == &rest[start..open]) else {
            result += &rest[..=open];
            rest = &rest[open + 1..];
            continue;
        };
        let (arguments, length) = arguments(&rest[open + 1..]);
        result += &rest[..start];
        result += &instantiate(template, &arguments.into_iter().map(expand).collect::<Vec<_>>());
        rest = &rest[open + 1 + length..];
    }
    result + rest
}

fn instantiate(template: &str, arguments: &[String]) -> String {
    let mut pieces = template.split('$');
    let (mut text, mut named) = (pieces.next().unwrap_or_default().to_owned(), 0);
    for piece in pieces {
        match piece[..1].parse::<usize>() {
            Ok(number) => {
                text += arguments.get(number - 1).map_or("", String::as_str);
                named = named.max(number);
            }
            Err(_) => text += &arguments.get(named..).unwrap_or_default().join(", "),
        }
        text += &piece[1..];
    }
    text
}

/// The arguments after an opening parenthesis, and their length with the closing one.
fn arguments(text: &str) -> (Vec<&str>, usize) {
    let (mut arguments, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0, false);
    for (at, letter) in text.char_indices() {
        match letter {
            '"' | '\'' => quoted = !quoted,
            _ if quoted => {}
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                arguments.push(text[start..at].trim());
                start = at + 1;
                if letter == ')' {
                    break;
                }
            }
            _ => {}
        }
    }
    (arguments, start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_outside_code_only_the_prototype_is_analysed() {
        let program = "KEPT(int *, kept);\nUNSEEN(void arm(int *p)) {\n    V(kept) = p;\n}\nGLOBAL(int, x, , 0);\n";
        assert_eq!(plain(program, &Observations::default()), "\nvoid arm(int *p);\n\n\nstatic int x = 0;\n");
        assert_eq!(Vec::from_iter(hidden_lines(program)), [1, 2, 3, 4]);
    }
}
