//! From what the passes found to the verdict of every check.

mod assumptions;
mod details;
mod findings;
mod reach;
mod recursion;
mod sites;
mod wording;

use airtight_ir::{Instruction, SiteId, Table};
use airtight_memory::experience::Proof;
use airtight_prepare::Prepared;
use airtight_prepare::graph::{Code, Statement};
use rustc_hash::FxHashMap;

use crate::explanations::Dependencies;
use crate::{Analysis, Check, Kind, Pass, Verdict};

pub(crate) use findings::Findings;
pub(crate) use sites::{Sites, enumerate};

pub(crate) fn conclude(
    prepared: &Prepared,
    mut sites: Sites,
    findings: &Findings,
    facts: &[Table<SiteId, Option<Proof>>],
    dependencies: Option<&Dependencies>,
    passes: Vec<Pass>,
) -> Analysis {
    // A failure of a kind that the site's text does not show, such as one of `memcpy` called through a pointer.
    findings
        .open
        .iter()
        .for_each(|(key, finding)| _ = sites.entry(*key).or_insert_with(|| smallvec::smallvec![finding.statement]));
    let cuts = reach::Cuts::find(prepared, findings);
    let assertions = assertions(prepared, findings);
    let check = |((site, kind), statements): ((SiteId, Kind), smallvec::SmallVec<[Statement; 2]>)| {
        let text = &prepared.program.sites[site].text;
        let pass = findings.closed.get(&(site, kind)).copied().unwrap_or(0);
        let (message, values, path, origins) = Default::default();
        let mut check = Check {
            site,
            kind,
            verdict: Verdict::Proved,
            message,
            values,
            path,
            origins,
            cause: None,
            cuts_off: false,
            behind_error: false,
            pass,
        };
        let asserted = assertions.get(&site).filter(|_| kind == Kind::Assertion);
        if let Some(finding) = findings.open.get(&(site, kind)) {
            let definite = asserted.map_or(finding.definite, |assertion| assertion.tested && !assertion.passes);
            check.verdict = if definite { Verdict::Error } else { Verdict::Unproved };
            check.message = wording::failure(text, kind, finding.action, definite);
            (check.values, check.path, check.pass) =
                (details::describe(prepared.program, &finding.detail), finding.path.clone(), finding.pass);
            check.cuts_off =
                (cuts.cutting.contains(&finding.statement) || findings.cutting.contains(&site)) && kind.ends_the_run();
            (check.origins, check.cause) = dependencies
                .map(|known| known.origins(site, kind, finding.statement, &finding.path, finding.definite))
                .unwrap_or_default();
        } else if statements.iter().any(|statement| findings.reached[statement.index()])
            || asserted.is_some_and(|assertion| assertion.tested)
        {
            check.message = wording::success(text, kind);
            check.values = facts[pass][site].and_then(|fact| wording::proof(fact, kind)).unwrap_or_default();
        } else {
            (check.verdict, check.message) = (Verdict::Unreachable, format!("`{text}` is never reached"));
        }
        let is_behind = |statement: &Statement| cuts.behind_error[statement.index()];
        check.behind_error = match check.verdict {
            Verdict::Unreachable => statements.iter().any(is_behind),
            Verdict::Proved | Verdict::Unproved | Verdict::Error => statements.iter().all(is_behind),
        };
        check
    };
    Analysis {
        checks: sites.into_iter().map(check).collect(),
        functions: reach::functions(prepared, findings, &cuts),
        assumptions: assumptions::list(prepared, findings),
        passes,
        costs: Table::default(),
        probes: findings.probes.values().cloned().collect(),
    }
}

/// An assertion is the branches that lead to its failure.
#[derive(Default)]
struct Assertion {
    /// One of them is reached.
    tested: bool,
    /// One of them also leads elsewhere.
    passes: bool,
}

fn assertions(prepared: &Prepared, findings: &Findings) -> FxHashMap<SiteId, Assertion> {
    let mut all: FxHashMap<SiteId, Assertion> = FxHashMap::default();
    for (_, graph) in prepared.defined() {
        let failing = graph.statements().filter_map(|(_, block, code)| {
            if let Code::Instruction(Instruction::AssertionFailed(site)) = code { Some((block, *site)) } else { None }
        });
        let failing: FxHashMap<_, _> = failing.collect();
        for (_, block) in
            graph.body.blocks.iter().filter(|(id, _)| !failing.is_empty() && findings.reached[graph.last(*id).index()])
        {
            let successors = block.terminator.successors();
            for (failure, site) in successors.iter().filter_map(|next| failing.get_key_value(next)) {
                let assertion = all.entry(*site).or_default();
                assertion.tested = true;
                assertion.passes |=
                    successors.iter().any(|next| next != failure && findings.reached[graph.first[*next].index()]);
            }
        }
    }
    all
}
