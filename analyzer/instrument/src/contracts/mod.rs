//! Contracts: a precondition is tested at the call, a postcondition at each return, and `assigns` at each store.

mod frames;
mod terms;

use airtight_engine::Kind;
use airtight_ir::contract::{Clause, Predicate, Range, Term, TermKind};
use airtight_ir::{Body, Call, FunctionId, ObjectId, Scalar, SiteId};

pub use self::frames::are_used as has_frames;
pub use self::terms::Scope;
use self::terms::{Held, STATE};
use crate::calls::Argument;
use crate::guards::Promise;
use crate::syntax;
use crate::units::Writer;

impl Writer<'_> {
    /// Whether the preconditions of this call are to be tested.
    pub fn has_open_precondition(&self, call: &Call, callee: FunctionId) -> bool {
        let has_clauses = self.program.contract(callee).is_some_and(|it| it.parameters.len() <= call.arguments.len());
        has_clauses && self.whole.guards.asks(call.site, Kind::Contract)
    }

    pub fn require(&mut self, call: &Call, callee: FunctionId, arguments: &mut [Argument]) {
        let Some(contract) = self.program.contract(callee) else { return };
        let mut scope = Scope::default();
        for argument in arguments {
            argument.bounds = argument.bounds.take().map(|bounds| self.pin("airtight_bounds", bounds));
            argument.value = self.pin(&argument.ty, std::mem::take(&mut argument.value));
            let address = argument.original.clone().unwrap_or_else(|| format!("((void *)&{})", argument.value));
            scope.parameters.push(Held { value: argument.value.clone(), bounds: argument.bounds.clone(), address });
        }
        self.test(&contract.requires, &mut scope, call.site, Promise::Precondition);
    }

    /// Asserts clauses, and reports them on the line of `site`. That counts as guarded if they can be tested whole.
    fn test(&mut self, clauses: &[Clause<Predicate>], scope: &mut Scope, site: SiteId, promise: Promise) {
        self.needs.contracts = true;
        scope.is_partial = false;
        for clause in clauses {
            let (condition, at) = (self.predicate(&clause.content, scope), self.site_with_text(site, clause.site));
            self.assert(&at, Kind::Contract, &condition);
        }
        if !scope.is_partial {
            self.keep_promise(site, promise);
        }
    }

    fn open_postconditions(&self, function: FunctionId) -> Vec<Clause<Predicate>> {
        let clauses = self.program.contract(function).into_iter().flat_map(|contract| &contract.ensures);
        clauses.filter(|clause| self.whole.guards.asks(clause.site, Kind::Contract)).cloned().collect()
    }

    /// Keeps what the postconditions say of the moment at which the function begins.
    pub fn remember_entry(&mut self, function: FunctionId, body: &Body) {
        let (clauses, mut scope) = (self.open_postconditions(function), Scope::default());
        if clauses.is_empty() {
            return;
        }
        for &parameter in &body.parameters {
            let (now, ty) = (self.held(parameter), self.value_type(self.program.objects[parameter].ty));
            let value = self.keep(&ty, "passed", &now.value);
            let bounds = now.bounds.map(|bounds| self.keep("airtight_bounds", "passed_bounds", &bounds));
            scope.parameters.push(Held { address: format!("((void *)&{value})"), value, bounds });
        }
        let mut terms = Vec::new();
        clauses.iter().for_each(|clause| clause.content.for_each_atom(&mut |atom| terms.extend(atom.terms())));
        for term in terms {
            term.walk(&mut |part| {
                if let TermKind::Old(inner) = &part.kind {
                    self.remember_old(Term::clone(inner), &mut scope);
                }
            });
        }
        self.frame.entry = Some(scope);
    }

    pub fn ensure(&mut self, function: FunctionId, body: &Body) {
        self.frame.assigns.clone().inspect(|frame| self.emit(format!("airtight_close(&{frame})")));
        let Some(mut scope) = self.frame.entry.clone() else { return };
        scope.result = body.result.map(|result| self.held(result));
        for clause in self.open_postconditions(function) {
            self.test(std::slice::from_ref(&clause), &mut scope, clause.site, Promise::Postcondition);
        }
    }

    fn held(&mut self, id: ObjectId) -> Held {
        let (value, address) = (self.variable(id), self.object_address(id));
        let in_memory =
            (self.native_scalar(id) == Some(Scalar::Pointer)).then(|| format!("airtight_load({address}, {value})"));
        Held { bounds: self.frame.bounds.get(&id).cloned().or(in_memory), value, address }
    }

    /// A variable that lives until the function returns.
    fn keep(&mut self, ty: &str, stem: &str, value: &str) -> String {
        let name = self.fresh(stem);
        self.declare(&syntax::declaration(ty, &name));
        self.emit(format!("{name} = {}", syntax::bare(value)));
        name
    }

    /// What cannot be tested is taken for true, which in negation normal form never stops a correct program.
    fn predicate(&mut self, predicate: &Predicate, scope: &mut Scope) -> String {
        let mut joined = |parts: &[Predicate], operator: &str, empty: &str| {
            let parts: Vec<String> = parts.iter().map(|part| self.predicate(part, scope)).collect();
            if parts.is_empty() { empty.to_owned() } else { format!("({})", parts.join(operator)) }
        };
        match predicate {
            Predicate::Truth(truth) => u8::from(*truth).to_string(),
            Predicate::All(parts) => joined(parts, " && ", "1"),
            Predicate::Any(parts) => joined(parts, " || ", "0"),
            _ => {
                let outer = self.take_pending();
                self.emit(format!("enum airtight_state {STATE} = AIRTIGHT_EXACT"));
                let truth = self.atom(predicate, scope);
                let statements: String =
                    self.replace_pending(outer).iter().map(|it| format!("\n            {it};")).collect();
                format!("__extension__({{{statements}\n            airtight_holds({STATE}, {truth});\n        }})")
            }
        }
    }

    fn atom(&mut self, predicate: &Predicate, scope: &mut Scope) -> String {
        match predicate {
            Predicate::Compare { op, operands: [left, right], negated } => {
                let (left, right) = (self.term(left, scope).value, self.term(right, scope).value);
                format!("{}({left} {} {right})", if *negated { "!" } else { "" }, op.spelling())
            }
            Predicate::Valid { range, .. } => self.is_valid(range, scope),
            Predicate::Initialized(range) => {
                scope.is_partial = true;
                self.is_valid(range, scope)
            }
            Predicate::Separated(ranges) => {
                let [one, other] = ranges.each_ref().map(|range| self.span(range, scope));
                format!("airtight_are_separate({one}, {other})")
            }
            Predicate::String { pointer, .. } => {
                let pointer = self.term(pointer, scope);
                self.emit(format!("airtight_strlen(&{STATE}, {}, {})", pointer.value, pointer.bounds));
                "1".to_owned()
            }
            Predicate::Truth(_) | Predicate::All(_) | Predicate::Any(_) => self.predicate(predicate, scope),
        }
    }

    fn is_valid(&mut self, Range { pointer, first, last, stride }: &Range, scope: &mut Scope) -> String {
        let [pointer, first, last] = [pointer, first, last].map(|term| self.term(term, scope));
        format!(
            "airtight_is_valid({}, {}, {}, {}, {})",
            pointer.value, pointer.bounds, first.value, last.value, stride.0
        )
    }
}
