//! What contracts, and proofs of functions alone, take on trust.

use airtight_ir::contract::{Contract, Predicate, Sort};
use airtight_ir::{FunctionId, Linkage, Program};

use super::Job;
use crate::Assumption;

const GLOBALS: &str = "Each function is proved alone, from any values of the variables that can change. An access beyond the \
    memory that its precondition calls valid counts as failing. Variables, and structs that are passed or returned by value, \
    are initialised, and memory that was initialised stays so when a callee assigns it.";
const OVERLAP: &str = "Memory that a function reaches through different pointers may overlap unless its precondition separates it, \
    but only in scalars of one kind and size, and in structs only member on member; a pointer to `void` may overlap anything. \
    A pointer aims into a global array or struct only if the precondition says so, or if the sources store its address or pass \
    that to anything but the C library.";
const RANGES: &str = "Where a caller is not in the sources, memory that is only `\\valid_read` is initialised, unless the contract \
    says how much of it is. The pointer of an empty range is not null, and lies in or just behind an object that suits the clause. \
    A string at a pointer that the precondition puts inside another's array is part of the first string of that array. \
    For every caller, memory that is read through a pointer without `volatile` is no register and no volatile object.";

fn assumption(
    kind: &'static str,
    subject: &str,
    text: String,
    program: &Program,
    function: Option<FunctionId>,
) -> Assumption {
    Assumption { kind, subject: subject.to_owned(), text, position: function.map(|id| program.functions[id].position) }
}

fn quoted(program: &Program, sites: impl Iterator<Item = airtight_ir::SiteId>) -> String {
    sites.map(|site| format!("`{}`", program.sites[site].text)).collect::<Vec<_>>().join(", ")
}

/// Turns what is said of any function without a body into what is said of one with a contract.
pub(super) fn reword(program: &Program, assumptions: &mut Vec<Assumption>) {
    assumptions.retain(|assumption| !assumption.subject.starts_with('<'));
    for contract in program.contracts.iter().filter(|it| program.functions[it.function].body.is_none()) {
        let name = &*program.functions[contract.function].name;
        let is_about = |it: &&mut Assumption| it.subject == name && matches!(it.kind, "external" | "library");
        for known in assumptions.iter_mut().filter(is_about) {
            *known =
                assumption("contract", name, of_trusted(program, contract, known), program, Some(contract.function));
        }
    }
}

fn of_trusted(program: &Program, contract: &Contract, usual: &Assumption) -> String {
    let mut text = format!("It keeps its contract, which is not proved: {}.", quoted(program, contract.sites()));
    if contract.assigns.is_empty() || usual.kind == "library" {
        text += &format!(" It may change the variables that its postcondition names. Beyond that: {}", usual.text);
    } else {
        text += " It has no body in the sources. It changes nothing else, leaves initialised what was, keeps no \
            pointer, and may call the functions that it is handed.";
    }
    let mut gives_memory = false;
    for clause in &contract.ensures {
        clause.content.for_each_atom(&mut |atom| {
            gives_memory |= matches!(atom, Predicate::Valid { .. } | Predicate::String { .. })
        });
    }
    if gives_memory && super::lowering::gives_new_memory(contract) {
        text += " The memory that it hands out is new at each call, and stays valid.";
    }
    text
}

/// That callers which the sources do not show meet a precondition.
pub(super) fn of_entry(program: &Program, contract: &Contract) -> Vec<Assumption> {
    let clauses = quoted(program, contract.requires.iter().map(|clause| clause.site));
    let (name, text) =
        (&program.functions[contract.function].name, format!("Each caller outside the sources meets {clauses}."));
    let mut all = vec![assumption("contract", name, text, program, Some(contract.function))];
    let terms = contract.requires.iter().flat_map(|clause| clause.content.terms());
    if terms.into_iter().any(|term| matches!(term.sort, Sort::Pointer(_))) {
        let said = [("overlap of arguments", OVERLAP), ("ranges in preconditions", RANGES)];
        all.extend(said.map(|(subject, text)| assumption("modular", subject, text.to_owned(), program, None)));
    }
    all
}

pub(super) fn of_modular(job: &Job, roots: &[FunctionId]) -> Vec<Assumption> {
    let program = job.survey.program;
    let contracts = roots.iter().filter_map(|&root| program.contract(root)).filter(|it| !it.requires.is_empty());
    let of_contract = |contract: &Contract| {
        let id = contract.function;
        let is_closed = program.functions[id].linkage != Linkage::External && !job.survey.is_taken(id);
        of_entry(program, contract).into_iter().skip(usize::from(is_closed))
    };
    contracts
        .flat_map(of_contract)
        .chain([assumption("modular", "functions alone", GLOBALS.to_owned(), program, None)])
        .collect()
}
