//! Contracts, proofs of functions alone, and facts about the environment. docs/contracts.md says what they mean.
//!
//! `lowering` writes the program again with its clauses as code, the ordinary analysis runs on that, and `obligations`
//! reads the verdicts back. `watch` holds the little that the interpreter must know besides.

mod aliases;
mod assumptions;
mod derivation;
mod environment;
mod frames;
mod layout;
mod lowering;
mod modular;
mod obligations;
mod satisfiability;
mod survey;
mod watch;

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::{FunctionId, Program};
pub use derivation::Derivation;
pub(crate) use derivation::derive;
pub(crate) use watch::{Stretch, Watch};

use self::environment::Facts;
use self::lowering::{Lowered, Lowering};
use self::obligations::Key;
use self::survey::Survey;
use crate::{Analysis, Check, Error, Options, Verdict};

/// What all the analyses of one request share.
struct Job<'a> {
    survey: &'a Survey<'a>,
    options: &'a Options,
    facts: &'a Facts,
    /// Those of the program, or those that are being tried; in the order of their functions.
    contracts: &'a [airtight_ir::contract::Contract],
}

/// The result of one analysis, in the terms of the user's program.
struct Part {
    checks: BTreeMap<Key, Check>,
    /// All but the checks.
    rest: Analysis,
    /// The functions that calls start as tasks.
    started: BTreeSet<FunctionId>,
}

pub(crate) fn analyse(program: &Program, options: &Options) -> Result<Analysis, Error> {
    let facts = environment::resolve(program, options)?;
    let mut analysis = if program.contracts.is_empty() && !options.modular {
        crate::run(program, options, Watch { facts: facts.clone(), ..Watch::default() })?
    } else {
        let job = Job { survey: &Survey::new(program), options, facts: &facts, contracts: &program.contracts };
        let Part { mut checks, rest, .. } =
            if options.modular { modular::prove_all(&job)? } else { job.prove_whole()? };
        let contradictions = satisfiability::errors(&job)?;
        // The clauses that contradict each other say more than the first of their contract.
        let is_explained = |key: &Key| {
            contradictions.keys().any(|own| {
                own.2.map(|it| it.1) == key.2.map(|it| it.1)
                    && program.sites[own.0].function == program.sites[key.0].function
            })
        };
        checks.retain(|key, _| !is_explained(key));
        checks.extend(contradictions);
        Analysis { checks: checks.into_values().collect(), ..rest }
    };
    analysis.assumptions.extend(facts.assumptions);
    analysis.assumptions.sort();
    analysis.assumptions.dedup();
    Ok(analysis)
}

impl Lowered {
    /// Nothing runs before or after the function that is proved.
    fn stand_alone(&mut self) {
        self.program.functions.values_mut().iter_mut().for_each(|it| (it.constructor, it.destructor) = (false, false));
    }
}

impl Job<'_> {
    fn entry(&self) -> Option<FunctionId> {
        let mut named =
            self.survey.program.functions.iter().filter(|(_, it)| *it.name == self.options.entry && it.body.is_some());
        named.next().filter(|_| named.next().is_none()).map(|(id, _)| id)
    }

    /// Whether a function runs only with the initial values of the variables.
    fn starts_the_program(&self, function: FunctionId) -> bool {
        let program = self.survey.program;
        let is_first =
            program.functions.values().iter().all(|it| !it.constructor) && program.contract(function).is_none();
        &*program.functions[function].name == "main" && is_first && !self.survey.is_called(function)
    }

    /// The options for a function that nothing runs beside.
    fn alone(&self, entry: &str) -> Options {
        let (interrupts, tasks) = Default::default();
        Options { entry: entry.to_owned(), interrupts, tasks, start: None, progress: None, ..self.options.clone() }
    }

    /// A task may start further ones, so the cheapest analysis is repeated until it finds none that is new.
    fn prove_whole(&self) -> Result<Part, Error> {
        let (program, mut tasks) = (self.survey.program, BTreeSet::new());
        let mut is_settled = program.contracts.iter().all(|contract| contract.starts.is_empty());
        loop {
            let effort = if is_settled { self.options.effort } else { 0 };
            let mut part = self.prove_with(&tasks, effort)?;
            part.started.retain(|task| !tasks.contains(task));
            if part.started.is_empty() && effort == self.options.effort {
                return Ok(part);
            }
            is_settled = part.started.is_empty();
            tasks.extend(part.started);
        }
    }

    fn prove_with(&self, tasks: &BTreeSet<FunctionId>, effort: u8) -> Result<Part, Error> {
        let (program, mut options) = (self.survey.program, Options { effort, ..self.options.clone() });
        let mut lowering = Lowering::new(self);
        options.tasks.extend(lowering.write_tasks(tasks.iter().copied()));
        lowering.write_all();
        let precondition = self.entry().and_then(|entry| program.contract(entry)).filter(|it| !it.requires.is_empty());
        if let Some(contract) = precondition {
            options.entry = lowering.write_caller(contract.function).to_owned();
        }
        let mut part = self.run(lowering.finish(), &options)?;
        part.rest.assumptions.extend(precondition.iter().flat_map(|contract| assumptions::of_entry(program, contract)));
        Ok(part)
    }

    fn run(&self, Lowered { program, watch, ledger }: Lowered, options: &Options) -> Result<Part, Error> {
        let source = self.survey.program;
        let mut rest = crate::run(&program, options, Watch { facts: self.facts.clone(), ..watch })?;
        let checks = ledger.settle(&program, std::mem::take(&mut rest.checks));
        for (&function, &outside) in &ledger.outside {
            rest.functions[function].reached |= rest.functions[outside].reached;
        }
        rest.functions = rest.functions.values()[..source.functions.len()].iter().copied().collect();
        rest.costs = rest.costs.values().iter().take(source.functions.len()).copied().collect();
        assumptions::reword(source, &mut rest.assumptions);
        let started = rest.probes.extract_if(.., |probe| ledger.is_added(probe.site));
        let started = started.map(|probe| FunctionId(probe.argument as u32)).collect();
        // Several checks of the lowered program may stand for one of the user's, and some for none.
        let open = checks.values().filter(|check| check.verdict >= Verdict::Unproved).count();
        let last = rest.passes.last().map_or(0, |pass| pass.open);
        rest.passes.iter_mut().for_each(|pass| pass.open = (pass.open + open).saturating_sub(last));
        Ok(Part { checks, rest, started })
    }
}
