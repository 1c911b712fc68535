//! Why one check has its verdict, and what a kind means, for a terminal.

use std::fmt::Write as _;

use anstyle::Style;

use crate::wording::{counted, visible};
use crate::{Check, Evidence, Kind, Step, Terminal, Verdict};

impl Terminal {
    /// Explains the open ones of `checks` and lists the others; if none is open, it explains all.
    pub fn explain_checks(self, evidence: &Evidence, checks: &[&Check]) -> String {
        let any_open = checks.iter().any(|check| check.verdict.is_open());
        let (explained, others): (Vec<&Check>, _) =
            checks.iter().partition(|check| check.verdict.is_open() || !any_open);
        explained.iter().map(|check| self.explain_check(evidence, check)).collect::<String>()
            + &self.part("Also on this line", others.iter().map(|check| check.headline()))
            + &self.row("Target", &evidence.target)
    }

    /// The check, the calls and statements behind it, and what to do next.
    fn explain_check(self, evidence: &Evidence, check: &Check) -> String {
        let mut notes = vec![format!("check {}, in {}", check.id, check.function)];
        if !check.macros.is_empty() {
            notes.push(format!("in the expansion of {}", check.macros.join(" > ")));
        }
        let mut text = self.finding(evidence, check, &notes);
        text += &self.part("Verdict", verdict(evidence, check));
        if check.verdict.is_open() {
            let calls = steps(evidence, &check.trace);
            text += &self.part("Call path", [check.call_path().join(" > ")].into_iter().chain(calls));
            text += &self.part("The value comes through", steps(evidence, check.origin_and_cause()));
            text += &self.part("Open for the same cause", same_cause(evidence, check));
            text += &self.part("Review", check.justification.iter().flat_map(|it| wrapped(&it.statement())));
            let justify = format!("If it cannot fail, record why: airtight justify {} --reason TEXT", check.short_id());
            let justify = Some(justify).filter(|_| check.verdict == Verdict::Unproved && check.needs_review());
            text += &self.part("What to do", wrapped(advice(check.kind)).into_iter().chain(justify));
        }
        text
    }

    /// When a check of this kind fails, an example, and the usual remedies.
    pub fn explain_kind(self, kind: Kind) -> String {
        let definition = format!("A check of this kind fails when {}.", kind.fails_when());
        self.part(kind.name(), wrapped(&definition))
            + &self.part("Example", example(kind).lines().map(str::to_owned))
            + &self.part("What to do", wrapped(advice(kind)))
    }

    /// Nothing if there are no lines.
    pub(crate) fn part(self, title: &str, lines: impl IntoIterator<Item = String>) -> String {
        let mut body = String::new();
        for line in lines {
            let _ = writeln!(body, "  {}", visible(&line));
        }
        if body.is_empty() { body } else { format!("{}\n{body}\n", self.paint(Style::new().bold(), &visible(title))) }
    }
}

fn verdict(evidence: &Evidence, check: &Check) -> Vec<String> {
    let mut sentences = vec![check.verdict.meaning().to_owned()];
    let function = evidence.function_of(check);
    if check.cut_off || evidence.is_reached_behind_error(check) {
        let errors: Vec<_> =
            evidence.checks.iter().filter(|it| it.cuts_off).map(|it| it.place.file_and_line()).collect();
        let why = match check.cut_off {
            true => "That is so only because an error comes first",
            false => "It was reached only by going on behind an error, and is no part of a PASS",
        };
        sentences.push(format!("{why}: {}.", crate::wording::some_of(&errors, 4)));
    } else if let Some(function) = function.filter(|function| !function.reached) {
        sentences.push(format!("No reached code calls `{}`.", function.name));
        sentences.extend(function.hint.iter().map(|hint| format!("{hint}.")));
    }
    if check.cuts_off {
        sentences.push(crate::statements::CUTS_OFF.into());
    }
    if check.verdict == Verdict::Proved {
        let assumptions = counted(evidence.assumptions.len(), "assumption");
        sentences.push(format!("That rests on {assumptions}, and on no open check failing first."));
    }
    if let Some(pass) = check.pass.checked_sub(1).and_then(|index| evidence.plan.get(index)) {
        sentences.push(format!(
            "Pass {} of {} gave the verdict, with this plan: {}",
            check.pass,
            evidence.plan.len(),
            pass.plan
        ));
    }
    sentences.iter().flat_map(|sentence| wrapped(sentence)).collect()
}

fn steps<'a>(evidence: &Evidence, steps: impl IntoIterator<Item = &'a Step>) -> Vec<String> {
    let mut lines = Vec::new();
    for step in steps {
        lines.push(format!("{}: {}", step.place.file_and_line(), step.message));
        lines.extend(
            evidence
                .line_at(&step.place)
                .map(|line| format!("  | {}", line.trim().replace('\t', " ").chars().take(110).collect::<String>())),
        );
    }
    lines
}

fn same_cause(evidence: &Evidence, check: &Check) -> Vec<String> {
    let others = evidence
        .open_checks()
        .filter(|it| it.id != check.id && it.shared_cause().is_some() && it.shared_cause() == check.shared_cause());
    others.map(|it| format!("{}  {}: {}", it.short_id(), it.place.file_and_line(), it.message)).collect()
}

fn wrapped(text: &str) -> Vec<String> {
    const WIDTH: usize = 98;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

fn example(kind: Kind) -> &'static str {
    match kind {
        Kind::Bounds => "int table[4];\nfor (int i = 0; i <= 4; i++)\n    table[i] = 0;",
        Kind::Subobject => "struct { char name[4]; int id; } unit;\nstrcpy(unit.name, \"left\");",
        Kind::Null => "const char *colon = strchr(line, ':');\nreturn colon[1];",
        Kind::Dangling => "int *p;\n{ int local = 1; p = &local; }\nreturn *p;",
        Kind::Alignment => "uint8_t frame[8];\nuint32_t word = *(uint32_t *)(frame + 1);",
        Kind::ReadOnly => "char *name = \"boot\";\nname[0] = 'B';",
        Kind::Unterminated => "char tag[4] = {'G', 'P', 'G', 'A'};\nreturn strlen(tag);",
        Kind::Overlap => "char queue[8];\nmemcpy(queue, queue + 1, 7);",
        Kind::Uninitialized => "int gain;\nif (mode == 1)\n    gain = 4;\nreturn gain;",
        Kind::Division => "int mean = total / count;  /* count may be 0 */",
        Kind::Overflow => "int32_t microseconds = seconds * 1000000;  /* beyond 2,147 seconds */",
        Kind::Shift => "uint32_t top = 1 << 31;  /* 1 is a signed int */",
        Kind::Conversion => "int16_t bias = (int16_t)velocity;  /* velocity may be 40000.0f, or NaN */",
        Kind::PointerRelation => "char first[4], second[4];\nreturn second - first;",
        Kind::Call => "void (*handlers[4])(void) = {start, stop};\nhandlers[command & 3]();",
        Kind::Free => "free(block);\nfree(block);",
        Kind::Assertion => "assert(length <= sizeof buffer);  /* length comes from outside */",
        Kind::Policy => "char *buffer = malloc(size);",
        Kind::Unsupported => "longjmp(recovery, 1);",
        Kind::Contract => "//@ requires channel < 8;\nint adc_read(unsigned channel);\n\nadc_read(8);",
    }
}

pub(crate) fn advice(kind: Kind) -> &'static str {
    match kind {
        Kind::Bounds => {
            "Limit the index or the length before the access. If the address is that of a register, declare its \
             region with --mmio FROM..TO. If the index is a volatile variable that only the program writes, use \
             --trust-volatile."
        }
        Kind::Subobject => {
            "Limit the index or the length to the member, or take the address of the whole struct or array."
        }
        Kind::Null => {
            "Test the pointer before its use. If a function without a body returns it, add that function's source."
        }
        Kind::Dangling => "Give the object static storage, or stop using the pointer when the object ends.",
        Kind::Alignment => {
            "Copy the bytes with memcpy, or declare the buffer with _Alignas or in a union with the wider type."
        }
        Kind::ReadOnly => "Copy the constant or the literal into an array, and change the copy.",
        Kind::Unterminated => {
            "Leave room for the terminator and store it; strncpy does not when the source fills the buffer."
        }
        Kind::Overlap => "Use memmove, or separate buffers.",
        Kind::Uninitialized => "Set the variable on every path to its use, or give it an initialiser.",
        Kind::Division => "Test the divisor before the division.",
        Kind::Overflow => {
            "Limit the operands, or compute in a wider or an unsigned type. If the build has -fwrapv, say so with \
             --cflags=-fwrapv."
        }
        Kind::Shift => {
            "Shift an unsigned value, by less than its width. If the code relies on GCC's signed shifts, --skip shift \
             leaves the kind out of the verdict."
        }
        Kind::Conversion => "Clamp the value before the conversion, with a test that NaN fails too.",
        Kind::PointerRelation => "Compare or subtract pointers into one array, or convert both to uintptr_t first.",
        Kind::Call => {
            "Test the pointer, fill every entry of the table, and match the arguments to the definition or format."
        }
        Kind::Free => "Free only what an allocation returned, and only once.",
        Kind::Assertion => "Check the condition where the value enters the program, and handle its failure there.",
        Kind::Policy => {
            "Use static storage and loops. If your plans permit it, say so with --allow heap or --allow recursion."
        }
        Kind::Unsupported => "Review the construct by other means. The analysis went on after it, with any values.",
        Kind::Contract => {
            "Make the caller meet the precondition and the body keep the other clauses, or correct the clause."
        }
    }
}
