//! Each function proved alone, for every caller that meets its precondition (Dor, Rodeh and Sagiv's CSSV).

use std::collections::btree_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering};

use airtight_ir::{FunctionId, Linkage};
use rayon::prelude::*;

use super::lowering::Lowering;
use super::survey::Survey;
use super::{Job, Part, assumptions};
use crate::{Error, Kind, Pass, Progress};

/// The functions that are proved alone. A static one without a contract is proved inside its callers instead, all of
/// which are known.
pub(super) fn roots(survey: &Survey) -> Vec<FunctionId> {
    let program = survey.program;
    let own = program.functions.iter().filter(|(_, it)| it.body.is_some() && !program.files[it.position.file].system);
    let is_open = |(id, it): &(FunctionId, &airtight_ir::Function)| {
        it.linkage == Linkage::External
            || program.contract(*id).is_some()
            || survey.is_taken(*id)
            || !survey.is_called(*id)
    };
    let mut roots: Vec<_> = own.clone().filter(is_open).map(|(id, _)| id).collect();
    let reached = survey.reached_from(roots.iter().copied());
    roots.extend(own.map(|(id, _)| id).filter(|id| !reached.contains(id)));
    roots
}

pub(super) fn prove_all(job: &Job) -> Result<Part, Error> {
    let (options, roots) = (job.options, roots(job.survey));
    if !options.interrupts.is_empty() || !options.tasks.is_empty() {
        return Err(Error::ModularConcurrency);
    }
    let done = AtomicUsize::new(0);
    let prove = |&root: &FunctionId| {
        let part = prove(job, root);
        let reached = done.fetch_add(1, Ordering::Relaxed) + 1;
        options.progress.iter().for_each(|report| report(Progress { pass: 0, reached, functions: roots.len() }));
        part
    };
    let parts =
        roots.par_iter().with_max_len(1).map(prove).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut parts = parts.into_iter();
    let mut all = parts.next().ok_or(Error::NoFunction)?;
    all.rest.passes.iter_mut().for_each(|pass| pass.plan = strategy(pass));
    parts.for_each(|part| all.add(part));
    all.checks.values_mut().for_each(|check| advise(job, check));
    all.rest.assumptions.extend(assumptions::of_modular(job, &roots));
    Ok(all)
}

pub(super) fn prove(job: &Job, root: FunctionId) -> Result<Part, Error> {
    let mut lowering = Lowering::new(job);
    if !job.starts_the_program(root) {
        lowering.forget_initial_values();
    }
    let (options, mut lowered) = (job.alone(lowering.write_caller(root)), lowering.finish());
    lowered.stand_alone();
    job.run(lowered, &options)
}

/// Says which clause is missing, where a function knows too little of its caller's memory.
fn advise(job: &Job, check: &mut crate::Check) {
    let text = &job.survey.program.sites[check.site].text;
    let is_indirect = ["*", "[", "->", "("].iter().any(|sign| text.contains(sign));
    check.values += match check.kind {
        _ if check.verdict != crate::Verdict::Unproved => "",
        Kind::Null if check.values.ends_with("is unknown") => "; `\\valid` in a precondition says what it points to",
        Kind::Uninitialized if is_indirect && !check.values.ends_with("is unknown") => {
            "; a caller's memory is initialised only where the precondition says so"
        }
        Kind::Overlap if check.values.ends_with("the same memory") => " unless `\\separated` says otherwise",
        _ => "",
    };
}

/// What a pass did, without the size of its slice.
fn strategy(pass: &Pass) -> String {
    format!("each function alone: {}", pass.plan.rsplit(": ").next().unwrap_or_default())
}

impl Part {
    /// A check has the worst of its verdicts, and the passes with one plan count as one.
    fn add(&mut self, other: Self) {
        let passes = &mut self.rest.passes;
        let mut merge = |pass: Pass| {
            let plan = strategy(&pass);
            let at = passes.iter().position(|known| known.plan == plan).unwrap_or(passes.len());
            if at == passes.len() {
                passes.push(Pass { plan, ..pass });
            } else {
                (passes[at].work, passes[at].open) = (passes[at].work + pass.work, passes[at].open + pass.open);
                let new: Vec<_> = pass.limits.into_iter().filter(|limit| !passes[at].limits.contains(limit)).collect();
                passes[at].limits.extend(new);
            }
            at
        };
        let numbers: Vec<usize> = other.rest.passes.into_iter().map(&mut merge).collect();
        for (key, mut check) in other.checks {
            check.pass = numbers[check.pass];
            let badness = |check: &crate::Check| (check.verdict, check.cuts_off, check.behind_error, check.pass);
            match self.checks.entry(key) {
                Entry::Occupied(mut known) if badness(&check) > badness(known.get()) => *known.get_mut() = check,
                Entry::Occupied(_) => {}
                Entry::Vacant(entry) => _ = entry.insert(check),
            }
        }
        for (known, reach) in self.rest.functions.values_mut().iter_mut().zip(other.rest.functions.values()) {
            let best = std::cmp::max_by_key(*known, *reach, |it| (it.reached, it.statements_reached, it.statements));
            *known = crate::Reach { address_taken: known.address_taken || reach.address_taken, ..best };
        }
        for (known, cost) in self.rest.costs.values_mut().iter_mut().zip(other.rest.costs.values()) {
            (known.work, known.analyses) = (known.work + cost.work, known.analyses + cost.analyses);
            known.reused += cost.reused;
        }
        self.rest.probes.extend(other.rest.probes);
        self.rest.assumptions.extend(other.rest.assumptions);
    }
}
