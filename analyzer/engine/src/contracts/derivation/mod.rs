//! Derives contracts, as CSSV does. Where that computes an approximate weakest precondition, this searches for one:
//! it begins with a precondition under which the function is proved, and keeps each weakening that leaves it so.
//! Nothing here needs to be sound, since only what a proof has accepted comes out.

mod draft;
mod interface;
mod promises;
mod search;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use airtight_ir::contract::Contract;
use airtight_ir::{FileId, FunctionId, Position, Program, Site, SiteId};
use rayon::prelude::*;

use super::survey::Survey;
use super::{Job, environment, modular};
use crate::{Check, Error, Options, Progress};

/// A contract has no more clauses of one kind.
const MAX_CLAUSES: usize = 256;

/// What was found for one function that has a body and no contract.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// The function.
    pub function: FunctionId,
    /// A contract under which it is proved, or why none was found. The clauses have no sites in the program.
    pub contract: Result<Contract, String>,
}

/// Proves candidates. Their clauses take the sites from `first_site` on, and all others share the one before.
struct Prover<'a> {
    job: &'a Job<'a>,
    first_site: SiteId,
}

impl Prover<'_> {
    /// The checks of a function under a contract, with those of `known` for its callees.
    fn checks(&self, known: &[Contract], candidate: &Contract) -> Result<Vec<Check>, Error> {
        let others = known.iter().filter(|other| other.function != candidate.function);
        let mut contracts: Vec<_> = others.chain([candidate]).cloned().collect();
        contracts.sort_by_key(|contract| contract.function);
        let part = modular::prove(&Job { contracts: &contracts, ..*self.job }, candidate.function)?;
        Ok(part.checks.into_values().collect())
    }

    /// The first check that is open, in words.
    fn obstacle(&self, known: &[Contract], candidate: &Contract) -> Result<Option<String>, Error> {
        let (program, checks) = (self.job.survey.program, self.checks(known, candidate)?);
        let first =
            checks.iter().filter(|check| check.verdict.is_open()).min_by_key(|check| check.site >= self.first_site);
        Ok(first.map(|check| match program.sites[check.site] {
            Site { function: Some(_), position, .. } => {
                format!("at {}:{}, {}", program.files[position.file].path.display(), position.line, check.message)
            }
            _ => "a clause of its own or of a callee may not hold".to_owned(),
        }))
    }

    /// The same contract, with the sites that those of callees have.
    fn settled(&self, mut contract: Contract) -> Contract {
        let predicates = contract.requires.iter_mut().chain(&mut contract.ensures).map(|clause| &mut clause.site);
        predicates
            .chain(contract.assigns.iter_mut().map(|it| &mut it.site))
            .for_each(|site| site.0 = self.first_site.0 - 1);
        contract
    }
}

pub(crate) fn derive(program: &Program, options: &Options) -> Result<Vec<Derivation>, Error> {
    let options = &Options { modular: true, effort: options.effort.max(1), ..options.clone() };
    let mut padded = program.clone();
    let position = Position { file: FileId(0), line: 1, column: 1 };
    for _ in 0..=2 * MAX_CLAUSES + 1 {
        padded.sites.push(Site {
            position,
            length: 1,
            function: None,
            text: "a derived clause".into(),
            macros: Box::default(),
        });
    }
    let (survey, facts) = (&Survey::new(&padded), &environment::resolve(program, options)?);
    let job = &Job { survey, options, controls: &crate::Controls::default(), facts, contracts: &program.contracts };
    let prover = Prover { job, first_site: SiteId(program.sites.len() as u32 + 1) };
    let mut found = search_all(&prover)?;
    while confirm_all(&prover, &mut found)? {}
    Ok(found.into_iter().map(|(function, contract)| Derivation { function, contract }).collect())
}

type Found = BTreeMap<FunctionId, Result<Contract, String>>;

fn all_contracts(prover: &Prover, found: &Found) -> Vec<Contract> {
    prover.job.contracts.iter().chain(found.values().flatten()).cloned().collect()
}

/// Callees come first, so that their callers are proved with the contracts that they will be read back with.
fn search_all(prover: &Prover) -> Result<Found, Error> {
    let (survey, program) = (prover.job.survey, prover.job.survey.program);
    let is_wanted = |(id, function): &(FunctionId, &airtight_ir::Function)| {
        let is_the_users = function.body.is_some() && !program.files[function.position.file].system;
        is_the_users && program.contract(*id).is_none() && !prover.job.starts_the_program(*id)
    };
    let mut waiting: BTreeMap<FunctionId, BTreeSet<FunctionId>> =
        program.functions.iter().filter(is_wanted).map(|(id, _)| (id, survey.reached_from([id]))).collect();
    let (mut found, done, functions) = (Found::new(), AtomicUsize::new(0), waiting.len());
    while !waiting.is_empty() {
        let is_ready = |(id, below): &(&FunctionId, &BTreeSet<FunctionId>)| {
            below.iter().all(|callee| waiting.get(callee).is_none_or(|further| further.contains(id)))
        };
        let (ready, known): (Vec<_>, _) =
            (waiting.iter().filter(is_ready).map(|it| *it.0).collect(), all_contracts(prover, &found));
        let search = |&function: &FunctionId| {
            let contract = search::search(prover, &known, function)?;
            let reached = done.fetch_add(1, Ordering::Relaxed) + 1;
            prover.job.options.progress.iter().for_each(|report| report(Progress { pass: 0, reached, functions }));
            Ok((function, contract.map(|contract| prover.settled(contract))))
        };
        found.extend(ready.par_iter().with_max_len(1).map(search).collect::<Result<Vec<_>, Error>>()?);
        waiting.retain(|function, _| !found.contains_key(function));
    }
    Ok(found)
}

/// Proves each function under all the contracts together, and says whether one had to be given up.
fn confirm_all(prover: &Prover, found: &mut Found) -> Result<bool, Error> {
    let known = all_contracts(prover, found);
    let confirm =
        |contract: &&Contract| Ok(prover.obstacle(&known, contract)?.map(|why| (contract.function, Err(why))));
    let derived: Vec<_> = found.values().flatten().collect();
    let failed = derived.par_iter().with_max_len(1).map(confirm).collect::<Result<Vec<_>, Error>>()?;
    let is_changed = failed.iter().any(Option::is_some);
    found.extend(failed.into_iter().flatten());
    Ok(is_changed)
}
