//! The sentences that sum a result up. Every rendering takes them from here, so that they cannot disagree.

use crate::evidence::{CauseGroup, RootGroup, Subject};
use crate::wording::{counted, number, percentage, some_of};
use crate::{BothLayouts, CutShort, Evidence, Function, Mismatch, Verdict, drawing};

/// What a proof means, and where it ends.
pub(crate) const GUARANTEE: &str = "A check that is proved or unreachable fails in no run of the program on the \
    target, as long as the listed assumptions hold and no open check has failed first.";

/// What it means that a check cuts code off.
pub(crate) const CUTS_OFF: &str = "Some code lies behind this error, and is no part of a PASS until it is repaired.";

impl Evidence {
    pub(crate) fn outcome(&self) -> &'static str {
        match self.passes() {
            true => "PASS",
            false if self.was_stopped() => "STOPPED",
            false => "FAIL",
        }
    }

    /// What was verified and with what result, in one line.
    pub fn abstract_line(&self) -> String {
        let when = self.created.iter().map(|created| format!(", {created}")).collect::<String>();
        format!("{} on {}{when}: {}", self.project.name, self.target, self.outcome_reason())
    }

    /// Why it passes or fails.
    pub(crate) fn outcome_reason(&self) -> String {
        let mut reasons = Vec::new();
        match self.summary.open() {
            0 => reasons.push("no check is open".to_owned()),
            1 => reasons.push("1 check is open".to_owned()),
            open => reasons.push(format!("{} checks are open", number(open))),
        }
        match self.checks.iter().filter(|check| check.is_justified()).count() {
            0 => {}
            count if count == self.summary.open() => reasons[0] += " and justified",
            count => reasons[0] += &format!(", {} of them justified", number(count)),
        }
        if self.behind_errors.is_some() {
            let places: Vec<_> = self.cutting_checks().map(|check| check.place.file_and_line()).collect();
            let at = if places.is_empty() { String::new() } else { format!(" at {}", some_of(&places, 2)) };
            reasons.push(format!("code lies behind an error{at}"));
        }
        if !self.mismatches().is_empty() {
            reasons.push(format!("the binary has {}", counted(self.mismatches().len(), "mismatch")));
        }
        match self.reach.functions.saturating_sub(self.reach.functions_reached) {
            0 => {}
            missed => {
                reasons.push(format!("{} of {} not reached", number(missed), counted(self.reach.functions, "function")))
            }
        }
        reasons.extend(self.cut_short.map(|cause| match cause {
            CutShort::TimeLimit => "the time limit cut refinement short".to_owned(),
            CutShort::Signal => "this is the last finished pass of a run that was stopped".to_owned(),
        }));
        reasons.join("; ")
    }

    pub(crate) fn verdict_counts(&self) -> String {
        let count = |verdict: Verdict| format!("{} {}", number(self.summary.count(verdict)), verdict.name());
        Verdict::ALL.map(count).join(", ")
    }

    pub(crate) fn reach_statement(&self) -> String {
        let reach = self.reach;
        format!(
            "{} of {}, {} of {} ({})",
            number(reach.functions_reached),
            counted(reach.functions, "function"),
            number(reach.statements_reached),
            counted(reach.statements, "statement"),
            percentage(reach.statements_reached, reach.statements)
        )
    }

    pub(crate) fn functions_not_reached(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(|function| !function.reached)
    }

    /// Names up to `limit` of the places in reached functions that no run gets to, though no error is in the way.
    pub(crate) fn dead_code_statement(&self, limit: usize) -> Option<String> {
        let lines: Vec<_> = self.unreached.iter().filter(|code| !code.cut_off).map(|code| code.span()).collect();
        (!lines.is_empty()).then(|| some_of(&lines, limit))
    }

    fn cutting_checks(&self) -> impl Iterator<Item = &crate::Check> {
        self.checks.iter().filter(|check| check.cuts_off)
    }

    /// The lines of a summary on the code behind errors, each with up to `limit` names.
    pub(crate) fn behind_error_rows(&self, limit: usize) -> Vec<(&'static str, String)> {
        let mut rows = Vec::from_iter(self.cut_off_statement(limit).map(|code| ("Cut off", code)));
        let code = self.code_behind_errors();
        if !code.is_empty() {
            rows.push(("Behind error", format!("{}: reached only by going on behind an error", some_of(&code, limit))));
        }
        let name =
            |it: &crate::Check| format!("{} at {} ({})", it.kind.name(), it.place.file_and_line(), it.short_id());
        let causes: Vec<_> = self.cutting_checks().map(name).collect();
        if !causes.is_empty() {
            rows.push(("Cut by", format!("{}: the code behind is no part of a PASS", some_of(&causes, limit))));
        }
        rows
    }

    pub(crate) fn cut_short_statement(&self) -> Option<String> {
        let cause = match self.cut_short? {
            CutShort::TimeLimit => "the time limit ended refinement",
            CutShort::Signal => "a signal stopped the run",
        };
        Some(format!("{cause}; these are the verdicts of the last finished pass, and more time may prove more"))
    }

    /// Names up to `limit` of the places and functions that only an error keeps from being reached.
    fn cut_off_statement(&self, limit: usize) -> Option<String> {
        let lines = self.unreached.iter().filter(|code| code.cut_off).map(|code| code.span());
        let functions = self.functions_not_reached().filter(|function| function.cut_off);
        let code: Vec<_> = lines.chain(functions.map(|function| format!("{}()", function.name))).collect();
        (!code.is_empty()).then(|| format!("{}: not reached only because an error comes first", some_of(&code, limit)))
    }

    pub(crate) fn assumptions_statement(&self) -> String {
        let kinds = crate::evidence::grouped(&self.assumptions, |assumption| &assumption.kind);
        let counts: Vec<_> = kinds.iter().map(|equal| format!("{} {}", number(equal.len()), equal[0].kind)).collect();
        if counts.is_empty() { "none".into() } else { counts.join(", ") }
    }

    pub(crate) fn binary_statement(&self) -> String {
        let Some(binary) = &self.binary else { return "no ELF file was checked".into() };
        let mismatches = match binary.mismatches.len() {
            0 => "no mismatch".to_owned(),
            count => counted(count, "mismatch"),
        };
        let (symbols, members) = (counted(binary.symbols, "symbol"), counted(binary.members, "member"));
        format!("{}: {symbols} and {members} compared, {mismatches}", binary.file)
    }

    pub(crate) fn skipped_statement(&self) -> Option<String> {
        let kinds = self.skipped.iter().map(|skipped| {
            let (total, open) = (counted(skipped.summary.total(), "check"), number(skipped.summary.open()));
            format!("{} ({total}, {open} open)", skipped.kind.name())
        });
        (!self.skipped.is_empty()).then(|| format!("{}: left out of the verdict", kinds.collect::<Vec<_>>().join(", ")))
    }

    pub(crate) fn review_statement(&self) -> Option<String> {
        let of_checks = self.checks.iter().filter_map(|check| check.justification.as_ref());
        let of_assumptions = self.assumptions.iter().filter_map(|assumption| assumption.justification.as_ref());
        let obsolete = self.obsolete_justifications.iter().map(|it| &it.justification);
        let mut standings: Vec<_> = of_checks.chain(of_assumptions).chain(obsolete).map(|it| it.standing).collect();
        standings.sort();
        let counts =
            standings.chunk_by(|a, b| a == b).map(|equal| format!("{} {}", number(equal.len()), equal[0].name()));
        (!standings.is_empty()).then(|| counts.collect::<Vec<_>>().join(", "))
    }

    pub(crate) fn traceability_statement(&self) -> Option<String> {
        let (broken, traces) = (self.traceability.as_ref()?.broken_links.len(), self.traces());
        Some(format!(
            "{} of {} linked to code; {} without a requirement; {} linking nothing",
            number(traces.iter().filter(|trace| !trace.functions.is_empty()).count()),
            counted(traces.len(), "requirement"),
            counted(self.functions.iter().filter(|function| function.requirements.is_empty()).count(), "function"),
            counted(broken, "tag"),
        ))
    }

    /// Names the document on each of its pages: it changes with any input, option, verdict or date.
    pub(crate) fn identity(&self) -> String {
        crate::digest::sha256(crate::json::render(self).as_bytes())[..16].to_owned()
    }
}

impl crate::Check {
    pub(crate) fn headline(&self) -> String {
        format!("{}[{}]: {} ({})", self.verdict.name(), self.kind.name(), self.message, self.short_id())
    }
}

impl Mismatch {
    pub(crate) fn statement(&self) -> String {
        format!("{} of `{}`: {} in the sources, {} in the binary", self.kind, self.subject, self.source, self.binary)
    }
}

impl CauseGroup<'_> {
    pub fn headline(&self) -> &str {
        if self.cause.is_empty() { "the binary differs from the sources" } else { self.cause }
    }
}

impl RootGroup<'_> {
    /// None unless something follows from the root.
    pub fn headline(&self) -> Option<String> {
        let others: Vec<_> = self.subjects.iter().filter(|it| it.name != self.root).collect();
        let types = others.iter().filter(|it| !it.layouts.is_empty()).count();
        let parts = [(types, "type"), (others.len() - types, "variable")].into_iter().filter(|(count, _)| *count > 0);
        let parts = parts.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(" and ");
        (!self.root.is_empty() && !others.is_empty()).then(|| format!("`{}` differs, and with it {parts}", self.root))
    }
}

impl Subject<'_> {
    /// What stands above its layouts, or in their place.
    pub fn statements(&self) -> Vec<String> {
        let stated: Vec<_> = self.stated().map(Mismatch::statement).collect();
        if stated.is_empty() { vec![format!("members of `{}`", self.name)] } else { stated }
    }
}

impl BothLayouts {
    pub(crate) const TITLES: [&str; 2] = ["in the sources", "in the binary"];

    pub(crate) fn rows(&self) -> Vec<drawing::Row> {
        drawing::folded(&drawing::rows(&[&self.source, &self.binary]))
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        drawing::lines(&Self::TITLES, &self.rows())
    }
}
