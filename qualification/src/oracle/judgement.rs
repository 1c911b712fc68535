//! Holds the verdicts against the real runs.

use std::fmt;

use super::observations::Observations;
use super::verdicts::{Check, Probe, State, Verdicts};
use super::{Family, notation};

/// Something that the analysis got wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of thing.
    pub kind: FindingKind,
    /// Where in the program.
    pub line: Option<u32>,
    /// The details.
    pub text: String,
}

/// The ways in which an analysis can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FindingKind {
    /// A run failed where no check is open.
    MissedFailure,
    /// A run had a value that the analysis excludes.
    MissedValue,
    /// A run came to code that is called unreachable.
    MissedCode,
    /// A run passed a check that is said to fail always.
    FalseError,
    /// The analysis crashed.
    Panic,
    /// The analysis did not end.
    Hang,
    /// The program was rejected, though GCC accepts it.
    Refusal,
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            FindingKind::MissedFailure => "missed failure",
            FindingKind::MissedValue => "missed value",
            FindingKind::MissedCode => "missed code",
            FindingKind::FalseError => "false error",
            FindingKind::Panic => "panic",
            FindingKind::Hang => "hang",
            FindingKind::Refusal => "refusal",
        };
        write!(out, "{kind}{}: {}", self.line.map(|line| format!(" on line {line}")).unwrap_or_default(), self.text)
    }
}

/// An open `unsupported` check fails whenever it is reached, and no run notices. So it cannot be told which
/// observations come before the first failure.
pub(super) fn can_judge(verdicts: &Verdicts) -> bool {
    !verdicts.checks.iter().any(|check| check.kind == "unsupported" && is_open(check))
}

fn is_open(check: &Check) -> bool {
    matches!(check.state, State::Unproved | State::Error)
}

/// Every observation comes from before the first failure of its run, or is that failure.
pub(super) fn judge(program: &str, family: Family, observations: &Observations, verdicts: &Verdicts) -> Vec<Finding> {
    let lines: Vec<_> = program.lines().collect();
    let mut findings = Vec::new();
    for ((line, kind), run) in &observations.failures {
        // Csmith's helpers are in a header, whose lines are not the program's.
        findings.extend(failure(verdicts, *line, kind, *run).filter(|_| family != Family::Csmith));
    }
    for (&(line, argument), seen) in &observations.values {
        let text = lines.get(line as usize - 1).copied().unwrap_or_default();
        let first_run = seen.values().min().copied().unwrap_or_default();
        if notation::claim(text).is_some() {
            findings.extend(failure(verdicts, line, "assertion", first_run));
            continue;
        }
        let probes: Vec<_> = verdicts.probes.iter().filter(|it| (it.line, it.argument) == (line, argument)).collect();
        let Some(probe) = probes.first() else {
            let text = format!("run {first_run} came here");
            findings.extend((argument == 0).then_some(Finding {
                kind: FindingKind::MissedCode,
                line: Some(line),
                text,
            }));
            continue;
        };
        if let Some((value, run)) = seen.iter().find(|(value, _)| !probes.iter().any(|probe| contains(probe, **value)))
        {
            let (ranges, step) = (&probe.ranges, probe.step);
            let text = format!("argument {argument} is {value} in run {run}, outside {ranges:?} with step {step}");
            findings.push(Finding { kind: FindingKind::MissedValue, line: Some(line), text });
        }
        if family == Family::Csmith && argument == 0 && observations.failures.is_empty() {
            findings.extend(passed_checks(verdicts, line, text));
        }
    }
    findings.sort_by_key(|finding| (finding.line, finding.kind));
    findings
}

fn contains(probe: &Probe, value: i64) -> bool {
    let (value, step) = (i128::from(value), i128::from(probe.step.max(1)));
    probe.ranges.iter().any(|&(low, high)| (low..=high).contains(&value) && (value - low) % step == 0)
}

/// Behind an open check the analysis goes on only with the runs that pass it, and it may take the operations of a line
/// in another order than the compiler. So an open check stands for any failure on its line, with two exceptions: a run
/// never fails `policy`, and it comes to an assertion only when all else on the line has passed.
fn failure(verdicts: &Verdicts, line: u32, kind: &str, run: u32) -> Option<Finding> {
    let covers = |check: &Check| check.kind != "policy" && (kind == "assertion") == (check.kind == "assertion");
    let mut open = verdicts.checks.iter().filter(|it| it.line == line && is_open(it));
    let text = format!("run {run} fails `{kind}`, and no such check is open");
    (!open.any(covers)).then_some(Finding { kind: FindingKind::MissedFailure, line: Some(line), text })
}

/// A probe follows its statement on the same line, so a run that reached it has passed all of a statement without branches.
fn passed_checks(verdicts: &Verdicts, line: u32, text: &str) -> Option<Finding> {
    if ["&&", "||", "?"].iter().any(|branch| text.contains(branch)) {
        return None;
    }
    verdicts.checks.iter().filter(|check| check.line == line).find_map(|check| {
        let kind = match check.state {
            State::Unreachable => FindingKind::MissedCode,
            State::Error => FindingKind::FalseError,
            State::Proved | State::Unproved => return None,
        };
        Some(Finding { kind, line: Some(line), text: format!("a run passes the `{}` check", check.kind) })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kinds(
        program: &str,
        family: Family,
        output: &str,
        checks: &[(&str, State)],
        range: Option<(i128, i128)>,
    ) -> Vec<FindingKind> {
        let mut observations = Observations::default();
        observations.read(output).unwrap();
        let checks = checks.iter().map(|&(kind, state)| Check { line: 1, kind: kind.into(), state }).collect();
        let probes = Vec::from_iter(range.map(|range| Probe { line: 1, argument: 0, ranges: vec![range], step: 2 }));
        judge(program, family, &observations, &Verdicts { checks, probes }).iter().map(|finding| finding.kind).collect()
    }

    #[test]
    fn a_real_failure_needs_an_open_check_on_its_line() {
        let with = |check| kinds("x = a << b;", Family::Faulty, "failure 1 shift 0", &[check], None);
        assert_eq!(with(("shift", State::Unproved)), []);
        assert_eq!(with(("shift", State::Proved)), [FindingKind::MissedFailure]);
        assert_eq!(with(("overflow", State::Unproved)), []);
        assert_eq!(with(("policy", State::Error)), [FindingKind::MissedFailure]);
    }

    #[test]
    fn a_claim_needs_its_own_assertion_open() {
        let with = |checks| kinds("BELOW(x);", Family::Faulty, "value 1 0 5 0", checks, None);
        assert_eq!(with(&[("assertion", State::Unproved)]), []);
        assert_eq!(with(&[("assertion", State::Proved), ("bounds", State::Unproved)]), [FindingKind::MissedFailure]);
    }

    #[test]
    fn a_real_value_lies_in_its_range_and_on_its_step() {
        let with = |range| kinds("probe(x, 0, 0);", Family::Faulty, "value 1 0 4 0", &[], range);
        assert_eq!(with(Some((0, 4))), []);
        assert_eq!(with(Some((0, 2))), [FindingKind::MissedValue]);
        assert_eq!(with(Some((1, 5))), [FindingKind::MissedValue]);
        assert_eq!(with(None), [FindingKind::MissedCode]);
    }

    #[test]
    fn a_passed_check_is_neither_an_error_nor_unreachable() {
        let with =
            |state| kinds("*p = 1; probe(0, 0, 0);", Family::Csmith, "value 1 0 0 0", &[("null", state)], Some((0, 0)));
        assert_eq!(with(State::Unproved), []);
        assert_eq!(with(State::Error), [FindingKind::FalseError]);
        assert_eq!(with(State::Unreachable), [FindingKind::MissedCode]);
    }
}
