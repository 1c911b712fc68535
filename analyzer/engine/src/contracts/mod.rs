//! Contracts, proofs of functions alone, and facts about the environment. docs/contracts.md says what they mean.
//!
//! `lowering` writes the program again with its clauses as code, the ordinary analysis runs on that, and `obligations`
//! reads the verdicts back.  A `Watch` holds the little that memory must know besides.

mod assumptions;
mod derivation;
mod environment;

mod lowering;
mod modular;
mod obligations;
mod satisfiability;
mod survey;

use std::collections::BTreeMap;

use airtight_ir::{FunctionId, Program};

use self::environment::Facts;
use self::lowering::{Lowered, Lowering};
use self::obligations::Key;
use self::survey::Survey;
use crate::{Analysis, Check, Controls, Error, Options, Verdict, run};

pub use derivation::Derivation;
pub(crate) use derivation::derive;

/// What all the analyses of one request share.
struct Job<'a> {
    survey: &'a Survey<'a>,
    options: &'a Options,
    controls: &'a Controls,
    facts: &'a Facts,
    /// Those of the program, or those that are being tried; in the order of their functions.
    contracts: &'a [airtight_ir::contract::Contract],
}

/// The result of one analysis, in the terms of the user's program.
struct Part {
    checks: BTreeMap<Key, Check>,
    /// All but the checks.
    rest: Analysis,
}

pub(crate) fn analyse(program: &Program, options: &Options, controls: &Controls) -> Result<Analysis, Error> {
    let facts = environment::resolve(program, options)?;
    let mut analysis = if program.contracts.is_empty() && !options.modular {
        run::run(program, options, (controls, &facts.bounds), Default::default())?
    } else {
        let job =
            Job { survey: &Survey::new(program), options, controls, facts: &facts, contracts: &program.contracts };
        let Part { mut checks, rest } = if options.modular { modular::prove_all(&job)? } else { job.prove_whole()? };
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

    fn prove_whole(&self) -> Result<Part, Error> {
        let (program, mut options) = (self.survey.program, self.options.clone());
        let mut lowering = Lowering::new(self);
        lowering.write_all();
        let precondition = self.entry().and_then(|entry| program.contract(entry)).filter(|it| !it.requires.is_empty());
        if let Some(contract) = precondition {
            options.entry = lowering.write_caller(contract.function).to_owned();
        }
        let mut part = self.run(lowering.finish(), &options)?;
        part.rest.assumptions.extend(precondition.iter().flat_map(|contract| assumptions::of_entry(program, contract)));
        Ok(part)
    }

    fn run(&self, Lowered { program, watch, additions, ledger }: Lowered, options: &Options) -> Result<Part, Error> {
        let source = self.survey.program;
        let mut rest = run::run(&program, options, (self.controls, &self.facts.bounds), (watch, additions))?;
        let checks = ledger.settle(&program, std::mem::take(&mut rest.checks));
        for (&function, &outside) in &ledger.outside {
            rest.functions[function].reached |= rest.functions[outside].reached;
        }
        rest.functions = rest.functions.values()[..source.functions.len()].iter().copied().collect();
        rest.costs = rest.costs.values().iter().take(source.functions.len()).copied().collect();
        assumptions::reword(source, &mut rest.assumptions);
        // Several checks of the lowered program may stand for one of the user's, and some for none.
        let open = checks.values().filter(|check| check.verdict >= Verdict::Unproved).count();
        let last = rest.passes.last().map_or(0, |pass| pass.open);
        rest.passes.iter_mut().for_each(|pass| pass.open = (pass.open + open).saturating_sub(last));
        Ok(Part { checks, rest })
    }
}
