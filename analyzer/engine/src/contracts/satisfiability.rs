//! A contract that nothing can satisfy would prove everything, so it is an error.

use std::collections::BTreeMap;

use airtight_ir::SiteId;
use airtight_ir::contract::{Contract, Predicate};

use super::Job;
use super::lowering::{Lowering, Probe};
use super::obligations::{Key, unsatisfiable};
use crate::{Check, Error, Options};

/// An error for each clause that takes part in a contradiction.
pub(super) fn errors(job: &Job) -> Result<BTreeMap<Key, Check>, Error> {
    let program = job.survey.program;
    let is_the_users =
        |contract: &&Contract| contract.sites().all(|site| !program.files[program.sites[site].position.file].built_in);
    let mut probes = Vec::new();
    for contract in program.contracts.iter().filter(is_the_users) {
        let function = &program.functions[contract.function];
        // The postcondition of a body is checked, and a function that never returns may promise anything.
        let is_trusted = function.body.is_none() && !function.no_return && compares(&contract.ensures);
        probes.extend(compares(&contract.requires).then_some(Probe { contract, returns: false, without: None }));
        probes.extend(is_trusted.then_some(Probe { contract, returns: true, without: None }));
    }
    let mut failed: Vec<_> =
        probes.iter().zip(are_satisfiable(job, &probes)?).filter(|it| !it.1).map(|it| it.0).collect();
    failed.dedup_by_key(|probe| probe.contract.function);
    let without = |probe: &&Probe<'_>| clauses(probe).into_iter().map(Some).collect::<Vec<_>>();
    let smaller: Vec<_> = failed
        .iter()
        .flat_map(|&probe| without(&probe).into_iter().map(move |without| Probe { without, ..*probe }))
        .collect();
    let culprits: Vec<_> =
        smaller.iter().zip(are_satisfiable(job, &smaller)?).filter(|it| it.1).filter_map(|it| it.0.without).collect();
    let blamed = failed.iter().flat_map(|probe| {
        let own = clauses(probe);
        let is_one_enough = own.iter().any(|clause| culprits.contains(clause));
        own.into_iter().filter(|clause| !is_one_enough || culprits.contains(clause)).collect::<Vec<_>>()
    });
    Ok(blamed.map(|clause| unsatisfiable(program, clause)).collect())
}

fn clauses(probe: &Probe) -> Vec<SiteId> {
    let clauses = if probe.returns { &probe.contract.ensures } else { &probe.contract.requires };
    clauses.iter().map(|clause| clause.site).collect()
}

/// What only calls memory valid or initialised cannot contradict itself.
fn compares(clauses: &[airtight_ir::contract::Clause<Predicate>]) -> bool {
    let mut found = false;
    for clause in clauses {
        clause
            .content
            .for_each_atom(&mut |atom| found |= matches!(atom, Predicate::Truth(_) | Predicate::Compare { .. }));
    }
    found
}

/// "No" is a proof; "yes" says only that none was found.
fn are_satisfiable(job: &Job, probes: &[Probe]) -> Result<Vec<bool>, Error> {
    if probes.is_empty() {
        return Ok(Vec::new());
    }
    let mut lowering = Lowering::new(job);
    lowering.forget_initial_values();
    let (entry, ends) = lowering.write_probes(probes);
    let (options, mut lowered) = (Options { effort: 1, ..job.alone(entry) }, lowering.finish());
    lowered.stand_alone();
    let analysis = crate::run::run(
        &lowered.program,
        &options,
        (&Default::default(), &Default::default()),
        (lowered.watch, lowered.additions),
    )?;
    let open: Vec<SiteId> =
        analysis.checks.iter().filter(|check| check.verdict.is_open()).map(|check| check.site).collect();
    Ok(ends.iter().map(|sites| sites.iter().any(|site| open.binary_search(site).is_ok())).collect())
}
