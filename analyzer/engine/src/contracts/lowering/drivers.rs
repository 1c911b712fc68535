//! Functions that stand for every caller: they make up any arguments and memory that meet a precondition.

use airtight_ir::contract::{Contract, Predicate, Sort};
use airtight_ir::{Comparison, FunctionId, Linkage, ObjectId, Operand, Scalar, SiteId, Storage, Terminator};
use airtight_semantics::library::Primitive;

use super::assuming::{Purpose, conjuncts};
use super::checking::{alternatives, is_decidable};
use super::terms::Scope;
use super::{INT64, Lowering, address, compare, int, whole};
use crate::contracts::obligations::Role;

/// The name of the function that a lowered program starts in, where that is none of the user's.
pub(in crate::contracts) const CALLER: &str = "<caller>";
/// A precondition is split into no more cases.
const MAX_CASES: usize = 16;

/// One way to meet a precondition.
#[derive(Clone, Default)]
struct Case<'c> {
    atoms: Vec<&'c Predicate>,
    /// Earlier alternatives, which other cases cover.
    unless: Vec<&'c Predicate>,
}

/// A question whether some clauses can hold together.
pub(in crate::contracts) struct Probe<'c> {
    pub contract: &'c Contract,
    /// Whether the postcondition is among them.
    pub returns: bool,
    pub without: Option<SiteId>,
}

fn is_about_pointers(predicate: &Predicate) -> bool {
    !is_decidable(predicate) || predicate.terms().iter().any(|term| matches!(term.sort, Sort::Pointer(_)))
}

/// Splits the disjunctions, since relations on an object do not survive a join with a case that lacks it. Where the
/// cases would be too many, one that speaks of pointers is left out, which only admits more callers.
fn cases<'c>(predicates: Vec<&'c Predicate>) -> Vec<Case<'c>> {
    let (mut all, mut parts) = (vec![Case::default()], conjuncts(predicates));
    parts.sort_by_key(|part| !is_about_pointers(part));
    for part in parts {
        let Predicate::Any(choices) = part else {
            all.iter_mut().for_each(|case| case.atoms.push(part));
            continue;
        };
        let choices = alternatives(choices);
        let of_choice = |at: usize| {
            let unless = &choices[..at];
            cases(vec![choices[at]]).into_iter().map(move |it| Case { unless: [unless, &it.unless].concat(), ..it })
        };
        let more: Vec<Case> = (0..choices.len()).flat_map(of_choice).collect();
        if all.len() * more.len() <= MAX_CASES {
            let both = |a: &Case<'c>, b: &Case<'c>| Case {
                atoms: [&a.atoms[..], &b.atoms].concat(),
                unless: [&a.unless[..], &b.unless].concat(),
            };
            all = all.iter().flat_map(|a| more.iter().map(move |b| both(a, b))).collect();
        } else if !is_about_pointers(part) {
            all.iter_mut().for_each(|case| case.atoms.push(part));
        }
    }
    all
}

impl Lowering<'_> {
    /// Lets each variable start with any value, unless nothing can ever change it.
    pub fn forget_initial_values(&mut self) {
        for (id, object) in self.source.objects.iter() {
            let is_settled = object.read_only || object.linkage != Linkage::External && !self.survey.may_change(id);
            if matches!(object.storage, Storage::Static(_)) && !is_settled {
                self.out.program.objects[id].storage = Storage::External { defined: true };
            }
        }
    }

    /// Writes the caller of a function, and all that the function may lead to. Returns the caller's name.
    pub fn write_caller(&mut self, function: FunctionId) -> &'static str {
        let (caller, callee) = (self.new_function(CALLER, None), &self.source.functions[function]);
        let mut variables = self.write_from(function);
        let contract = self.contract(function);
        let requires: Vec<_> = contract.iter().flat_map(|it| &it.requires).collect();
        self.define(caller, callee.position, |this| {
            let all = cases(requires.iter().map(|clause| &clause.content).collect());
            let begun = this.marker();
            let mut admitted = Vec::new();
            this.in_cases(all, |this, case| {
                let types = callee.body.iter().flat_map(|body| &body.parameters).map(|&it| this.source.objects[it].ty);
                let arguments = this.any_values(types.collect());
                if let Some(contract) = contract.filter(|it| it.parameters.len() == arguments.len()) {
                    this.assume_case(contract, &arguments, &case);
                }
                admitted.push(this.marker());
                this.call_root(function, &arguments);
                if this.options.modular {
                    this.stop();
                }
            });
            this.out.ledger.admissions.extend(requires.first().map(|clause| (clause.site, begun, admitted)));
        });
        variables.extend(self.write_from(caller));
        self.expose(caller, variables);
        CALLER
    }

    /// The caller may have handed out the addresses of variables, also as arguments. And a function that it hands
    /// over may be any, which may change any variable.
    fn expose(&mut self, caller: FunctionId, mut variables: std::collections::BTreeSet<ObjectId>) {
        variables.retain(|&id| id.0 < self.source.objects.len() as u32 && !self.source.objects[id].read_only);
        let aimed_at = variables.iter().copied().filter(|&id| self.survey.may_be_aimed_at(id)).collect();
        super::objects::relate(&mut self.out.watch, &self.out.program, &aimed_at);
        let calls_back = self.options.modular && self.survey.calls_back(&self.finished);
        let may_change =
            |id: ObjectId| self.source.objects[id].linkage == Linkage::External || self.survey.may_change(id);
        variables.retain(|&id| aimed_at.contains(&id) || calls_back && may_change(id));
        let Some(body) = self.out.program.functions[caller].body.take() else { return };
        (self.draft.function, self.draft.body, self.draft.at) = (caller, body, airtight_ir::BlockId(0));
        self.invoke(Primitive::Any, variables.into_iter().map(|id| address(whole(id))).collect(), None);
        self.commit();
    }

    fn any_values(&mut self, types: Vec<airtight_ir::TypeId>) -> Vec<ObjectId> {
        let objects: Vec<_> = types.into_iter().map(|ty| self.temporary(ty)).collect();
        objects.iter().for_each(|&object| self.invoke(Primitive::Any, Vec::new(), Some(object)));
        objects
    }

    fn assume_case<'c>(&mut self, contract: &'c Contract, arguments: &[ObjectId], case: &Case) -> Scope<'c> {
        let parameters = self.as_parameters(contract, arguments, false);
        let scope = Scope::new(contract, parameters, true);
        let assumed = Scope { is_before: true, ..scope.assumed() };
        self.rule_out(&assumed, &case.unless);
        self.assume(&assumed, case.atoms.clone(), Purpose::Entry);
        scope
    }

    fn call_root(&mut self, id: FunctionId, arguments: &[ObjectId]) {
        let (function, operands) = (&self.source.functions[id], self.operands(arguments));
        let body = function.body.iter();
        self.out.additions.related.extend(body.flat_map(|body| &body.parameters));
        // C promises that `argc` is not negative.
        if let (Some(Operand::Scalar(count)), "main") = (operands.first().cloned(), &*function.name)
            && matches!(count.ty, Scalar::Int(_))
        {
            let (zero, never) = (int(0, count.ty), self.new_block());
            self.proceed_if(compare(Comparison::GreaterOrEqual, count, zero), never);
        }
        let contract = self.contract(id).filter(|contract| self.hides_body(contract));
        let result = self.survey.signature(id).map(|it| it.result).filter(|&ty| self.source.scalar(ty).is_some());
        let (result, site) = (contract.and(result).map(|ty| self.temporary(ty)), self.site(""));
        self.call(id, operands, result, site);
        if let (Some(result), Some(clause)) = (result, contract.and_then(|it| it.sites().next())) {
            self.obliged(Role::Result, clause, clause, |this| {
                let value = this.read(result);
                this.emit(airtight_ir::Instruction::Evaluate(value));
            });
        }
    }

    /// Writes a caller that fails behind the clauses of each probe. Returns its name, and the sites of those failures.
    pub fn write_probes(&mut self, probes: &[Probe]) -> (&'static str, Vec<Vec<SiteId>>) {
        let (caller, mut ends) = (self.new_function(CALLER, None), Vec::new());
        self.define(caller, self.draft.position, |this| {
            this.in_cases(probes, |this, probe| {
                let (contract, mut sites) = (probe.contract, Vec::new());
                let kept = |clauses: &'_ [airtight_ir::contract::Clause<Predicate>]| -> Vec<usize> {
                    (0..clauses.len()).filter(|&at| Some(clauses[at].site) != probe.without).collect()
                };
                let requires = kept(&contract.requires).into_iter().map(|at| &contract.requires[at].content).collect();
                let ensures: Vec<_> =
                    kept(&contract.ensures).into_iter().map(|at| &contract.ensures[at].content).collect();
                this.in_cases(cases(requires), |this, case| {
                    let arguments = this.any_values(contract.parameters.iter().map(|it| it.1).collect());
                    let scope = this.assume_case(contract, &arguments, &case);
                    if let Some(clause) = contract.ensures.first().filter(|_| probe.returns) {
                        this.effects(Scope { is_strict: false, ..scope }, &ensures, &arguments, clause.site);
                    }
                    let site = this.site("");
                    this.invoke_at(site, Primitive::Fail, vec![int(0, INT64)], None);
                    sites.push(site);
                    let next = this.new_block();
                    this.end(Terminator::Stop, next);
                });
                ends.push(sites);
            });
        });
        (CALLER, ends)
    }
}
