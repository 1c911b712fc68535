//! The checks, in the user's terms and in the order of the sources.

use std::collections::{BTreeMap, BTreeSet};

use airtight_engine::{self as engine, Analysis, Origin};
use airtight_ir::{FunctionId, Position, Program, SiteId};
use airtight_reports::{Check, Kind, Step, Verdict};

use super::{ids, place};

/// A static function in a header has a copy in each file that includes it. The user wrote each of its checks once, so
/// the copies become one check, with the worst of their verdicts.
///
/// With them come the ids of those that were reached only behind an error.
pub fn list(program: &Program, analysis: &Analysis) -> (Vec<Check>, BTreeSet<String>) {
    let mut repeats = BTreeMap::new();
    let mut worst: BTreeMap<_, (&engine::Check, bool)> = BTreeMap::new();
    for check in &analysis.checks {
        let site = &program.sites[check.site];
        let written = (site.position, function_name(program, site.function), check.kind, &*site.text);
        // A macro can put several equal operations at one place.
        let repeat = repeats.entry((site.function, written)).and_modify(|count| *count += 1).or_insert(0_usize);
        let badness = |check: &engine::Check| (check.verdict, check.cuts_off, check.behind_error);
        let (copy, cuts_off) = worst.entry((written, *repeat)).or_insert((check, false));
        *cuts_off |= check.cuts_off;
        if badness(check) > badness(copy) {
            *copy = check;
        }
    }
    drop(repeats);
    let definitions = Definitions::of(program);
    let described = worst
        .into_values()
        .map(|(check, cuts_off)| (Check { cuts_off, ..describe(program, &definitions, check) }, check.behind_error));
    let mut described: Vec<_> = described.collect();
    described.sort_by(|a, b| a.0.place.cmp(&b.0.place));
    let (mut checks, behind): (Vec<Check>, Vec<bool>) = described.into_iter().unzip();
    ids::assign(&mut checks);
    let behind = checks.iter().zip(behind).filter(|(check, is_behind)| *is_behind && !check.cut_off);
    let behind = behind.map(|(check, _)| check.id.clone()).collect();
    (checks, behind)
}

fn describe(program: &Program, definitions: &Definitions, check: &engine::Check) -> Check {
    let site = &program.sites[check.site];
    let origin = |origin: &Origin| Step {
        place: place(program, origin.position),
        function: function_name(program, definitions.at(origin.position)).to_owned(),
        message: origin.text.clone(),
    };
    Check {
        id: String::new(),
        kind: kind(check.kind),
        verdict: verdict(check.verdict),
        place: place(program, site.position),
        length: site.length,
        function: function_name(program, site.function).to_owned(),
        subject: site.text.to_string(),
        message: check.message.clone(),
        values: check.values.clone(),
        trace: check.path.iter().map(|&call| call_step(program, call)).collect(),
        origin: check.origins.iter().map(origin).collect(),
        cause: check.cause.as_ref().map(origin),
        cuts_off: check.cuts_off,
        cut_off: check.behind_error && check.verdict == engine::Verdict::Unreachable,
        pass: check.pass + 1,
        justification: None,
        macros: site.macros.iter().map(|used| used.name.to_string()).collect(),
    }
}

fn call_step(program: &Program, call: SiteId) -> Step {
    let site = &program.sites[call];
    let function = function_name(program, site.function).to_owned();
    Step { place: place(program, site.position), message: format!("`{function}` calls `{}`", site.text), function }
}

pub fn function_name(program: &Program, function: Option<FunctionId>) -> &str {
    function.map_or("", |function| &program.functions[function].name)
}

/// The text of each function's definition, in order.
struct Definitions(Vec<(Position, Position, FunctionId)>);

impl Definitions {
    fn of(program: &Program) -> Self {
        let bodies = program.functions.iter().filter_map(|(id, it)| Some((it.position, it.body.as_ref()?.end, id)));
        let mut all: Vec<_> = bodies.collect();
        all.sort_unstable();
        Self(all)
    }

    fn at(&self, position: Position) -> Option<FunctionId> {
        let before = &self.0[..self.0.partition_point(|definition| definition.0 <= position)];
        before.last().filter(|definition| position <= definition.1).map(|definition| definition.2)
    }
}

fn verdict(verdict: engine::Verdict) -> Verdict {
    match verdict {
        engine::Verdict::Unreachable => Verdict::Unreachable,
        engine::Verdict::Proved => Verdict::Proved,
        engine::Verdict::Unproved => Verdict::Unproved,
        engine::Verdict::Error => Verdict::Error,
    }
}

fn kind(kind: engine::Kind) -> Kind {
    Kind::named(kind.name()).expect("a test holds the two lists of kinds together")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_evidence_knows_every_kind_of_the_engine() {
        for &known in engine::Kind::ALL {
            assert_eq!(kind(known).name(), known.name());
        }
    }
}
