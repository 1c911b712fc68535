//! What the text of a program says about its calls and addresses, whatever its runs do.

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::contract::{LvalueKind, TermKind};
use airtight_ir::{
    Body, Callee, Expr, ExprKind, Function, FunctionId, Initial, Instruction, Linkage, Object, ObjectId, Operand,
    Program, Scalar, Signature, Storage, TypeId, TypeKind,
};
use airtight_prepare::graph::{Code, code_of};
use airtight_prepare::pointees;
use airtight_semantics::library;

use crate::Kind;

pub(super) struct Survey<'a> {
    pub program: &'a Program,
    /// The program without its bodies.
    pub skeleton: Program,
    /// The functions that each calls by name, or takes the address of.
    callees: BTreeMap<FunctionId, BTreeSet<FunctionId>>,
    taken: BTreeSet<FunctionId>,
    /// The functions that may change memory beyond their own locals, directly or through a call.
    impure: BTreeSet<FunctionId>,
    /// Those that call through a pointer, or hand one to a function without a body.
    calling_back: BTreeSet<FunctionId>,
    /// Those that hand such a function memory in which it may find one.
    handing_over: BTreeSet<FunctionId>,
    /// The variables that are written, or whose address is taken.
    changing: BTreeSet<ObjectId>,
    /// Those whose address is stored, or passed to anything but the C library.
    handed_out: BTreeSet<ObjectId>,
    /// Whether the program makes an integer of a pointer anywhere.
    has_numeric_addresses: bool,
}

/// The functions and variables that some code names.
#[derive(Default)]
pub(super) struct Mentions {
    pub functions: BTreeSet<FunctionId>,
    pub objects: BTreeSet<ObjectId>,
}

impl Mentions {
    pub fn add_body(&mut self, body: &Body) {
        for code in body.blocks.values().iter().flat_map(code_of) {
            code.walk(&mut |expr| self.add_address(expr));
            code.for_each_access(&mut |access, _| self.objects.extend(access.place.object()));
            if let Code::Instruction(Instruction::Call(call)) = code
                && let Callee::Direct(callee) = call.callee
            {
                self.functions.insert(callee);
            }
        }
    }

    pub fn add_initialiser(&mut self, object: &Object) {
        let Storage::Static(parts) = &object.storage else { return };
        for part in parts {
            match part {
                Initial::Scalar { value, .. } => value.walk(&mut |expr| self.add_address(expr)),
                Initial::Bytes { .. } => {}
            }
        }
    }

    fn add_address(&mut self, expr: &Expr) {
        if let ExprKind::Function(function) = expr.kind {
            self.functions.insert(function);
        } else if let ExprKind::Address(place) = &expr.kind {
            self.objects.extend(place.object());
        }
    }
}

fn is_library(function: &Function) -> bool {
    function.body.is_none() && library::model(&function.name).is_some()
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut skeleton = Program { contracts: Vec::new(), notes: Vec::new(), ..program.clone() };
        skeleton.functions.values_mut().iter_mut().for_each(|function| function.body = None);
        let (mut addresses, mut stored) = (Mentions::default(), Mentions::default());
        program.objects.values().iter().for_each(|object| stored.add_initialiser(object));
        let (callees, taken, impure, calling_back, handing_over, changing, handed_out) = Default::default();
        let mut has_numeric_addresses = false;
        let blocks = program.functions.values().iter().flat_map(|it| &it.body).flat_map(|body| body.blocks.values());
        blocks
            .flat_map(code_of)
            .for_each(|code| code.walk(&mut |expr| has_numeric_addresses |= is_numeric_address(expr)));
        let mut survey = Self {
            has_numeric_addresses,
            program,
            skeleton,
            callees,
            taken,
            impure,
            calling_back,
            handing_over,
            changing,
            handed_out,
        };
        for (id, body) in program.functions.iter().filter_map(|(id, function)| Some((id, function.body.as_ref()?))) {
            let mut own = Mentions::default();
            own.add_body(body);
            survey.callees.insert(id, own.functions);
            for code in body.blocks.values().iter().flat_map(code_of) {
                code.walk(&mut |expr| addresses.add_address(expr));
                survey.add_code(id, code, &mut stored);
            }
        }
        let listed = program.contracts.iter().flat_map(|it| &it.assigns).flat_map(|clause| &clause.content);
        let unframed = program
            .contracts
            .iter()
            .filter(|it| it.assigns.is_empty() && program.functions[it.function].body.is_none());
        let promised = unframed.flat_map(|it| &it.ensures).flat_map(|clause| clause.content.terms());
        for term in listed.map(|range| &range.pointer).chain(promised) {
            term.walk(&mut |term| {
                if let TermKind::Address(lvalue) | TermKind::Read(lvalue) = &term.kind
                    && let LvalueKind::Object(object) = lvalue.root().kind
                {
                    addresses.objects.insert(object);
                }
            });
        }
        survey.taken = &addresses.functions | &stored.functions;
        survey.changing.extend(addresses.objects.iter().chain(&stored.objects));
        survey.handed_out = stored.objects;
        if survey.has_callbacks() {
            survey.calling_back.append(&mut survey.handing_over);
        }
        survey.spread_impurity();
        survey
    }

    fn add_code(&mut self, function: FunctionId, code: Code, stored: &mut Mentions) {
        let (program, mut is_impure) = (self.program, false);
        code.for_each_access(&mut |access, writes| {
            let is_local = |object| matches!(program.objects[object].storage, Storage::Automatic | Storage::Temporary);
            is_impure |= writes && !access.place.object().is_some_and(is_local);
            self.changing.extend(access.place.object().filter(|_| writes));
        });
        let mut hand_out = |value: &Expr| value.walk(&mut |expr| stored.add_address(expr));
        match code {
            Code::Instruction(Instruction::Assign { value, .. })
                if value.ty == Scalar::Pointer || holds_address(value) =>
            {
                hand_out(value)
            }
            Code::Instruction(Instruction::Call(call)) => {
                let callee = if let Callee::Direct(callee) = call.callee { Some(callee) } else { None };
                let scalars =
                    call.arguments.iter().filter_map(|it| if let Operand::Scalar(it) = it { Some(it) } else { None });
                let gives_pointer = call
                    .result
                    .is_some_and(|result| program.scalar(program.objects[result].ty) == Some(Scalar::Pointer));
                if gives_pointer || !callee.is_some_and(|callee| is_library(&program.functions[callee])) {
                    scalars.clone().for_each(hand_out);
                }
                let may_be_address = |it: &Expr| {
                    let is_wide = matches!(it.ty, Scalar::Int(_))
                        && program.machine.size_of(it.ty) >= program.machine.pointer_size;
                    self.has_numeric_addresses && is_wide && !matches!(it.kind, ExprKind::Int(_))
                };
                let passes_memory =
                    scalars.filter(|it| it.ty != Scalar::Pointer && !holds_address(it) && !may_be_address(it)).count()
                        < call.arguments.len();
                let takes_callback = self
                    .signature_of(call.ty)
                    .iter()
                    .flat_map(|it| it.parameters.iter().flatten())
                    .any(|&ty| self.is_callback(ty));
                let calls_back = callee.is_none_or(|callee| takes_callback && program.functions[callee].body.is_none());
                self.calling_back.extend(calls_back.then_some(function));
                let is_outside =
                    |callee| program.functions[callee].body.is_none() && !is_library(&program.functions[callee]);
                let leads_on = |&ty: &TypeId| matches!(program.types[ty].kind, TypeKind::Pointer { to, .. } if pointees::may_lead_to_function(program, to));
                let parameters = self.signature_of(call.ty).and_then(|it| it.parameters.as_ref());
                if passes_memory
                    && callee.is_some_and(is_outside)
                    && parameters.is_none_or(|it| it.iter().any(leads_on))
                {
                    self.handing_over.insert(function);
                }
                is_impure |= calls_back || callee.is_some_and(|callee| self.changes_unseen(callee, passes_memory));
            }
            Code::Instruction(Instruction::Assembly(_) | Instruction::Unsupported { .. }) => is_impure = true,
            Code::Instruction(_) | Code::Terminator(_) => {}
        }
        self.impure.extend(is_impure.then_some(function));
    }

    /// Whether a function without a body may change the program's memory.
    fn changes_unseen(&self, id: FunctionId, is_passed_memory: bool) -> bool {
        let function = &self.program.functions[id];
        let promises = self.program.contract(id).is_some_and(|it| !it.ensures.is_empty());
        let assigns = self.program.contract(id).map(|it| &it.assigns).filter(|assigns| !assigns.is_empty());
        let writes = |kind: &Kind| matches!(kind, Kind::ReadOnly | Kind::Free | Kind::Call | Kind::Policy);
        match library::model(&function.name) {
            _ if function.body.is_some() => false,
            Some(model) => model.kinds.iter().any(writes),
            None => assigns.map_or(is_passed_memory || promises, |assigns| {
                assigns.iter().any(|clause| !clause.content.is_empty())
            }),
        }
    }

    fn spread_impurity(&mut self) {
        let mut known = 0;
        while std::mem::replace(&mut known, self.impure.len()) < self.impure.len() {
            for (&caller, callees) in &self.callees {
                if !callees.is_disjoint(&self.impure) {
                    self.impure.insert(caller);
                }
            }
        }
    }

    pub fn is_taken(&self, function: FunctionId) -> bool {
        self.taken.contains(&function)
    }

    pub fn has_callbacks(&self) -> bool {
        self.taken.iter().any(|&function| self.program.functions[function].body.is_some())
    }

    pub fn is_pure(&self, function: FunctionId) -> bool {
        !self.impure.contains(&function)
    }

    pub fn may_change(&self, object: ObjectId) -> bool {
        self.changing.contains(&object)
    }

    /// Whether an unknown caller is taken to be able to pass a pointer into a variable.
    pub fn may_be_aimed_at(&self, id: ObjectId) -> bool {
        let object = &self.program.objects[id];
        let is_exported_scalar = object.linkage == Linkage::External && self.program.scalar(object.ty).is_some();
        !object.read_only && (is_exported_scalar || self.handed_out.contains(&id))
    }

    /// All the functions that these may lead to, and themselves.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = FunctionId>) -> BTreeSet<FunctionId> {
        let mut pending: Vec<_> = roots.into_iter().collect();
        let mut reached: BTreeSet<_> = pending.iter().copied().collect();
        while let Some(function) = pending.pop() {
            pending.extend(self.callees.get(&function).into_iter().flatten().filter(|&&callee| reached.insert(callee)));
        }
        reached
    }

    /// The functions that may run while one does.
    pub fn possible_callees(&self, function: FunctionId) -> BTreeSet<FunctionId> {
        let named = self.reached_from([function]);
        let calls_back = named.iter().any(|callee| self.calling_back.contains(callee));
        if calls_back { self.reached_from(named.into_iter().chain(self.taken.iter().copied())) } else { named }
    }

    pub fn reaches(&self, from: FunctionId, to: FunctionId) -> bool {
        self.reached_from([from]).contains(&to)
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.reached_from(self.callees.get(&function).into_iter().flatten().copied()).contains(&function)
    }

    /// Whether a function may do what no clause can say: free a block, or move the place where `strtok` goes on.
    pub fn exceeds_clauses(&self, function: FunctionId) -> bool {
        let exceeds = |&id: &FunctionId| {
            let function = &self.program.functions[id];
            let model = library::model(&function.name).filter(|_| function.body.is_none());
            model.is_some_and(|model| model.kinds.contains(&Kind::Free) || model.names.contains(&"strtok"))
        };
        let below = self.reached_from([function]);
        below.iter().any(exceeds)
            || self.calls_back(&below) && self.reached_from(self.taken.iter().copied()).iter().any(exceeds)
    }

    /// Whether some of these call through a pointer, or hand one to code that may.
    pub fn calls_back(&self, functions: &BTreeSet<FunctionId>) -> bool {
        !functions.is_disjoint(&self.calling_back)
    }

    pub fn is_callback(&self, ty: TypeId) -> bool {
        matches!(self.program.types[ty].kind, TypeKind::Pointer { to, .. } if self.signature_of(to).is_some())
    }

    /// The static variables that a function or its callees name.
    pub fn variables_below(&self, function: FunctionId) -> BTreeSet<ObjectId> {
        let mut all = Mentions::default();
        self.reached_from([function])
            .into_iter()
            .flat_map(|id| &self.program.functions[id].body)
            .for_each(|body| all.add_body(body));
        all.objects
            .retain(|&id| matches!(self.program.objects[id].storage, Storage::Static(_) | Storage::External { .. }));
        all.objects
    }

    /// The `static` locals of a function that no caller can see, itself included.
    pub fn private_statics(&self, function: FunctionId) -> BTreeSet<ObjectId> {
        let is_hidden = !self.is_taken(function) && !self.is_recursive(function);
        let own = self
            .program
            .objects
            .iter()
            .filter(|(_, it)| it.function == Some(function) && matches!(it.storage, Storage::Static(_)));
        own.map(|(id, _)| id).filter(|id| is_hidden && !self.handed_out.contains(id)).collect()
    }

    pub fn is_called(&self, function: FunctionId) -> bool {
        self.is_taken(function) || self.callees.values().any(|callees| callees.contains(&function))
    }

    pub fn signature(&self, function: FunctionId) -> Option<&'a Signature> {
        self.signature_of(self.program.functions[function].ty)
    }

    fn signature_of(&self, ty: TypeId) -> Option<&'a Signature> {
        if let TypeKind::Function(signature) = &self.program.types[ty].kind { Some(signature) } else { None }
    }

    /// Whether a function can be called through a type. Pointers of all types are passed alike.
    pub fn has_shape(&self, function: FunctionId, ty: TypeId) -> bool {
        let shape = |&ty: &TypeId| (self.program.scalar(ty), self.program.types[ty].size);
        self.signature(function).zip(self.signature_of(ty)).is_none_or(|(own, used)| {
            let both = own.parameters.as_ref().zip(used.parameters.as_ref());
            shape(&own.result) == shape(&used.result)
                && both.is_none_or(|(a, b)| a.iter().map(shape).eq(b.iter().map(shape)))
        })
    }
}

/// Whether an integer is made from a pointer.
fn holds_address(value: &Expr) -> bool {
    let mut found = false;
    value.walk(&mut |expr| found |= is_numeric_address(expr));
    found
}

fn is_numeric_address(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Convert { operand, .. } if operand.ty == Scalar::Pointer)
}
