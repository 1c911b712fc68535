//! Which of the user's functions and lines were reached.

use std::collections::{BTreeMap, BTreeSet};

use airtight_engine::{Analysis, Verdict};
use airtight_ir::{FunctionId, Program};
use airtight_reports::{BehindErrors, Check, Function, Reach, Unreached};

use super::handlers::Handlers;
use super::path;

/// In the order of the sources. Of the copies of a function in a header, the one reached furthest counts.
pub fn functions(program: &Program, analysis: &Analysis, entry: &str) -> Vec<Function> {
    let handlers = Handlers::new(program, entry);
    let mut functions = Vec::new();
    for (id, function) in program.functions.iter().filter(|&(id, _)| is_the_users(program, id)) {
        let reach = analysis.functions[id];
        let likeness = if reach.reached { None } else { handlers.likeness(id, reach.address_taken) };
        functions.push(Function {
            name: function.name.to_string(),
            reached: reach.reached,
            file: path(program, function.position.file),
            line: function.position.line,
            last_line: function.body.iter().map(|body| body.end.line).fold(function.position.line, u32::max),
            requirements: Vec::new(),
            statements: reach.statements as usize,
            statements_reached: reach.statements_reached as usize,
            cut_off: reach.behind_error && !reach.reached,
            hint: likeness.map(|likeness| likeness.hint(&function.name)),
        });
    }
    let order = |it: &Function| {
        (it.file.clone(), it.line, it.name.clone(), std::cmp::Reverse((it.reached, it.statements_reached)))
    };
    functions.sort_by_cached_key(order);
    functions.dedup_by(|a, b| (&a.file, a.line, &a.name) == (&b.file, b.line, &b.name));
    functions
}

pub fn is_the_users(program: &Program, id: FunctionId) -> bool {
    let function = &program.functions[id];
    function.body.is_some() && !program.files[function.position.file].system
}

pub fn totals(functions: &[Function]) -> Reach {
    Reach {
        functions: functions.len(),
        functions_reached: functions.iter().filter(|function| function.reached).count(),
        statements: functions.iter().map(|function| function.statements).sum(),
        statements_reached: functions.iter().map(|function| function.statements_reached).sum(),
    }
}

/// `checks` are those of the verdict, and `behind` has the ids of all that were reached only behind an error.
///
/// It is the analysis that is asked whether there is such code, so that no skipped kind and no system header hides it.
pub fn behind_errors(
    program: &Program,
    analysis: &Analysis,
    checks: &[Check],
    behind: &BTreeSet<String>,
) -> Option<BehindErrors> {
    let has_code = analysis.checks.iter().any(|check| check.behind_error || check.cuts_off)
        || analysis.functions.values().iter().any(|reach| reach.behind_error);
    has_code.then(|| {
        let functions = program.functions.iter().filter(|&(id, _)| {
            is_the_users(program, id) && analysis.functions[id].reached && analysis.functions[id].behind_error
        });
        let mut errors = BehindErrors::default();
        errors.causes = checks.iter().filter(|check| check.cuts_off).map(|check| check.id.clone()).collect();
        errors.checks = checks.iter().filter_map(|check| behind.get(&check.id)).cloned().collect();
        errors.functions = functions.map(|(_, function)| function.name.to_string()).collect();
        errors
    })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Dead,
    CutOff,
    Reached,
}

/// The runs of lines, in reached functions, whose checks are all unreachable.
pub fn unreached(program: &Program, analysis: &Analysis) -> Vec<Unreached> {
    let mut lines = BTreeMap::new();
    for check in &analysis.checks {
        let site = &program.sites[check.site];
        let Some(function) = site.function.filter(|&id| analysis.functions[id].reached && is_the_users(program, id))
        else {
            continue;
        };
        let state = match check.verdict {
            Verdict::Unreachable if check.behind_error => Line::CutOff,
            Verdict::Unreachable => Line::Dead,
            Verdict::Proved | Verdict::Unproved | Verdict::Error => Line::Reached,
        };
        let line =
            lines.entry((site.position.file, site.position.line, &program.functions[function].name)).or_insert(state);
        *line = state.max(*line);
    }
    let lines: Vec<_> = lines.into_iter().map(|((file, line, name), state)| ((file, name, state), line)).collect();
    let runs = lines.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
        let (((file, name, state), first_line), last_line) = (run[0], run[run.len() - 1].1);
        let (function, cut_off) = (name.to_string(), state == Line::CutOff);
        (state != Line::Reached).then(|| Unreached {
            function,
            file: path(program, file),
            first_line,
            last_line,
            cut_off,
        })
    });
    let mut runs: Vec<_> = runs.collect();
    runs.sort_by(|a, b| a.file.cmp(&b.file));
    runs
}
