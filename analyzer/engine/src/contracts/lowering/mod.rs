//! Writes a program again with its contracts as code, which the ordinary analysis then proves.
//!
//! The new program keeps every id of the old one, and adds sites, temporaries and functions behind them. What C cannot
//! say, such as "these bytes are valid", is a call of a primitive, which `library::promises` models.

mod assuming;
mod bodies;
mod calls;
mod checking;
mod drivers;
mod effects;
mod objects;
mod pointers;
mod tasks;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::contract::Contract;
use airtight_ir::{
    Access, Base, BinaryOp, Block, BlockId, Body, Bytes, Call, Callee, Comparison, Expr, ExprKind, Function,
    FunctionId, Instruction, IntType, Linkage, Object, ObjectId, Operand, Place, Position, Program, Scalar, Signature,
    Site, SiteId, Storage, Table, Terminator, Type, TypeId, TypeKind,
};
use airtight_memory::watch::Watch;
use airtight_prepare::Additions;
use airtight_semantics::library::Primitive;

use super::Job;
use super::obligations::{Blame, Ledger, Obligation, Role};
use super::survey::Survey;
use crate::Options;

pub(super) use drivers::Probe;
pub(super) use pointers::gives_new_memory;

/// Stands for the mathematical integers. Nothing is stored in it, and a result that it cannot hold fails its clause.
const WIDE: Scalar = Scalar::Int(IntType { bits: 96, signed: true });
const INT64: Scalar = Scalar::Int(IntType { bits: 64, signed: true });

/// A program with its contracts as code.
pub(super) struct Lowered {
    pub program: Program,
    pub watch: Watch,
    pub additions: Additions,
    pub ledger: Ledger,
}

pub(super) struct Lowering<'a> {
    survey: &'a Survey<'a>,
    source: &'a Program,
    options: &'a Options,
    contracts: &'a [Contract],
    out: Lowered,

    primitives: BTreeMap<Primitive, FunctionId>,
    scalar_types: Vec<(Scalar, TypeId)>,
    /// The functions that the new program has in their final form.
    finished: BTreeSet<FunctionId>,
    draft: Draft,
}

/// The function that is being written.
struct Draft {
    function: FunctionId,
    body: Body,
    at: BlockId,
    /// Where new sites lie, and who answers for them.
    position: Position,
    blame: Blame,
}

fn int(value: i128, ty: Scalar) -> Expr {
    Expr { kind: ExprKind::Int(value), ty }
}

fn converted(operand: Expr, ty: Scalar) -> Expr {
    if operand.ty == ty {
        operand
    } else {
        Expr { kind: ExprKind::Convert { operand: operand.into(), site: None }, ty }
    }
}

fn compare(op: Comparison, left: Expr, right: Expr) -> Expr {
    Expr { kind: ExprKind::Compare { op, left: left.into(), right: right.into(), site: None }, ty: INT64 }
}

fn whole(object: ObjectId) -> Place {
    Place { base: Base::Object(object), steps: Vec::new() }
}

fn address(place: Place) -> Expr {
    Expr { kind: ExprKind::Address(place.into()), ty: Scalar::Pointer }
}

fn offset(pointer: Expr, index: Expr, stride: Bytes) -> Expr {
    if index.kind == ExprKind::Int(0) {
        return pointer;
    }
    let kind = ExprKind::Offset { pointer: pointer.into(), index: index.into(), scale: stride.0 as i64 };
    Expr { kind, ty: Scalar::Pointer }
}

fn function_address(function: FunctionId) -> Expr {
    Expr { kind: ExprKind::Function(function), ty: Scalar::Pointer }
}

impl Draft {
    fn new(function: FunctionId, position: Position) -> Self {
        let body =
            Body { parameters: Vec::new(), result: None, locals: Vec::new(), blocks: Table::default(), end: position };
        Self { function, body, at: BlockId(0), position, blame: Blame::Nobody }
    }
}

impl<'a> Lowering<'a> {
    /// Begins with a program in which no function has a body.
    pub fn new(&Job { survey, options, contracts, .. }: &Job<'a>) -> Self {
        let source = survey.program;
        let out = Lowered {
            program: survey.skeleton.clone(),
            watch: Watch { has_callbacks: survey.has_callbacks(), ..Watch::default() },
            additions: Additions::default(),
            ledger: Ledger::new(source),
        };
        let (primitives, scalar_types, finished) = Default::default();
        let draft = Draft::new(FunctionId(0), Position { file: airtight_ir::FileId(0), line: 1, column: 1 });
        Self { survey, source, options, contracts, out, primitives, scalar_types, finished, draft }
    }

    pub fn finish(self) -> Lowered {
        self.out
    }

    fn contract(&self, function: FunctionId) -> Option<&'a Contract> {
        self.contracts.binary_search_by_key(&function, |contract| contract.function).ok().map(|at| &self.contracts[at])
    }

    fn site(&mut self, text: &str) -> SiteId {
        let (position, function) = (self.draft.position, Some(self.draft.function));
        self.out.ledger.blames.push(self.draft.blame);
        self.out.program.sites.push(Site { position, length: 1, function, text: text.into(), macros: Box::default() })
    }

    fn new_type(&mut self, kind: TypeKind, size: Option<Bytes>) -> TypeId {
        self.out.program.types.push(Type { kind, name: "".into(), size, align: size.unwrap_or(Bytes(1)) })
    }

    /// As a pointer, it is one to `const void`.
    fn type_of(&mut self, scalar: Scalar) -> TypeId {
        if let Some(known) = self.scalar_types.iter().find(|known| known.0 == scalar) {
            return known.1;
        }
        let kind = match scalar {
            Scalar::Int(int) => TypeKind::Int(int),
            Scalar::Float(float) => TypeKind::Float(float),
            Scalar::Pointer => TypeKind::Pointer { to: self.new_type(TypeKind::Void, None), to_const: true },
        };
        let ty = self.new_type(kind, Some(self.source.machine.size_of(scalar)));
        self.scalar_types.push((scalar, ty));
        ty
    }

    /// A variable of no function, which exists from its first store on. Relations are kept on it in every plan.
    fn ghost(&mut self, ty: TypeId) -> ObjectId {
        let (Type { size, align, .. }, position) = (self.out.program.types[ty].clone(), self.draft.position);
        self.out.program.objects.push(Object {
            name: "".into(),
            symbol: None,
            ty,
            size,
            align,
            storage: Storage::Temporary,
            linkage: Linkage::None,
            function: None,
            unit: position.file,
            position,
            read_only: false,
            volatile: false,
            weak: false,
            wholly_volatile: false,
            thread_local: false,
            section: None,
        })
    }

    fn scalar_ghost(&mut self, scalar: Scalar) -> ObjectId {
        let ty = self.type_of(scalar);
        self.ghost(ty)
    }

    fn temporary(&mut self, ty: TypeId) -> ObjectId {
        let object = self.ghost(ty);
        self.out.program.objects[object].function = Some(self.draft.function);
        self.draft.body.locals.push(object);
        object
    }

    fn scalar_temporary(&mut self, scalar: Scalar) -> ObjectId {
        let ty = self.type_of(scalar);
        self.temporary(ty)
    }

    fn access(&mut self, object: ObjectId) -> Access {
        let size = self.out.program.objects[object].size.unwrap_or_default();
        Access { place: whole(object), size, bit_field: None, volatile: false, site: self.site("") }
    }

    fn operand(&mut self, object: ObjectId) -> Operand {
        let access = self.access(object);
        match self.out.program.scalar(self.out.program.objects[object].ty) {
            Some(ty) => Operand::Scalar(Expr { kind: ExprKind::Read(access.into()), ty }),
            None => Operand::Aggregate(access),
        }
    }

    fn read(&mut self, object: ObjectId) -> Expr {
        match self.operand(object) {
            Operand::Scalar(expr) => expr,
            Operand::Aggregate(_) => unreachable!("only scalars are read by value"),
        }
    }

    /// Gives a variable a value; any value, if the two do not fit.
    fn store(&mut self, object: ObjectId, operand: Operand) {
        let (target, ty) = (self.access(object), self.out.program.scalar(self.out.program.objects[object].ty));
        let is_float = |ty| matches!(ty, Scalar::Float(_));
        match (operand, ty) {
            (Operand::Scalar(value), Some(ty)) if is_float(ty) == is_float(value.ty) => {
                self.emit(Instruction::Assign { target, value: converted(value, ty) })
            }
            (Operand::Aggregate(source), None) if source.size == target.size => {
                self.emit(Instruction::Copy { target, source })
            }
            (Operand::Scalar(_) | Operand::Aggregate(_), _) => self.invoke(Primitive::Any, Vec::new(), Some(object)),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let site = (op != BinaryOp::And).then(|| self.site(""));
        Expr { kind: ExprKind::Binary { op, left: left.into(), right: right.into(), site }, ty: WIDE }
    }

    fn new_block(&mut self) -> BlockId {
        let block = Block { instructions: Vec::new(), terminator: Terminator::Stop, position: self.draft.position };
        let id = self.draft.body.blocks.push(block);
        self.out.additions.blocks.insert((self.draft.function, id));
        id
    }

    fn emit(&mut self, instruction: Instruction) {
        self.draft.body.blocks[self.draft.at].instructions.push(instruction);
    }

    /// Ends the block at hand, and goes on in another.
    fn end(&mut self, terminator: Terminator, next: BlockId) {
        self.draft.body.blocks[std::mem::replace(&mut self.draft.at, next)].terminator = terminator;
    }

    fn fall_into(&mut self, next: BlockId) {
        self.end(Terminator::Jump(next), next);
    }

    /// Goes on where a condition is not zero, and leaves for `otherwise` where it is.
    fn proceed_if(&mut self, condition: Expr, otherwise: BlockId) {
        let then = self.new_block();
        self.end(Terminator::Branch { condition, then, otherwise }, then);
    }

    /// Runs code only where a condition is not zero.
    fn only_if(&mut self, condition: Expr, code: impl FnOnce(&mut Self)) {
        let join = self.new_block();
        self.proceed_if(condition, join);
        code(self);
        self.fall_into(join);
    }

    /// Writes code for each case, of which any may run, and goes on behind them.
    fn in_cases<T>(&mut self, cases: impl IntoIterator<Item = T>, mut code: impl FnMut(&mut Self, T)) {
        let (fork, join, mut starts) = (self.draft.at, self.new_block(), Vec::new());
        for case in cases {
            self.draft.at = self.new_block();
            starts.push(self.draft.at);
            code(self, case);
            self.end(Terminator::Jump(join), fork);
        }
        self.end(Terminator::Choice(starts), join);
    }

    /// Ends every path that comes here.
    fn stop(&mut self) {
        self.draft.at = self.new_block();
    }

    fn new_function(&mut self, name: &str, result: Option<Scalar>) -> FunctionId {
        let result = match result {
            Some(scalar) => self.type_of(scalar),
            None => self.new_type(TypeKind::Void, None),
        };
        let ty = self.new_type(TypeKind::Function(Signature { result, parameters: None, variadic: false }), None);
        self.out.program.functions.push(Function {
            name: name.into(),
            ty,
            linkage: Linkage::External,
            unit: self.draft.position.file,
            position: self.draft.position,
            no_return: false,
            weak: false,
            interrupt: false,
            constructor: false,
            destructor: false,
            body: None,
        })
    }

    /// Writes the body of a function that has none of its own.
    fn define(&mut self, function: FunctionId, position: Position, code: impl FnOnce(&mut Self)) {
        self.draft = Draft::new(function, position);
        self.draft.at = self.new_block();
        code(self);
        self.end(Terminator::Return, BlockId(0));
        self.commit();
    }

    fn commit(&mut self) {
        let blank = Draft::new(self.draft.function, self.draft.position);
        let draft = std::mem::replace(&mut self.draft, blank);
        self.out.program.functions[draft.function].body = Some(draft.body);
    }

    fn call(&mut self, function: FunctionId, arguments: Vec<Operand>, result: Option<ObjectId>, site: SiteId) {
        let (callee, ty) = (Callee::Direct(function), self.out.program.functions[function].ty);
        self.emit(Instruction::Call(Call { callee, ty, arguments, result, site }));
    }

    fn invoke_at(&mut self, site: SiteId, primitive: Primitive, arguments: Vec<Expr>, result: Option<ObjectId>) {
        let known = self.primitives.get(&primitive).copied();
        let ty = if primitive == Primitive::NewBlock { Scalar::Pointer } else { INT64 };
        let function = known.unwrap_or_else(|| self.new_function(primitive.name(), Some(ty)));
        self.primitives.insert(primitive, function);
        self.call(function, arguments.into_iter().map(Operand::Scalar).collect(), result, site);
    }

    fn invoke(&mut self, primitive: Primitive, arguments: Vec<Expr>, result: Option<ObjectId>) {
        let site = self.site("");
        self.invoke_at(site, primitive, arguments, result);
    }

    /// The integer that a primitive returns.
    fn ask(&mut self, primitive: Primitive, arguments: Vec<Expr>) -> Expr {
        let answer = self.scalar_temporary(INT64);
        self.invoke(primitive, arguments, Some(answer));
        self.read(answer)
    }

    /// An operation that cannot fail, whose verdict tells whether this point is reached.
    fn marker(&mut self) -> SiteId {
        let blame = std::mem::replace(&mut self.draft.blame, Blame::Nobody);
        let site = self.site("");
        self.draft.blame = blame;
        let [left, right] = [0, 0].map(|value| int(value, INT64).into());
        let kind = ExprKind::Binary { op: BinaryOp::Add, left, right, site: Some(site) };
        self.emit(Instruction::Evaluate(Expr { kind, ty: INT64 }));
        site
    }

    /// Writes code whose failures are those of one check at `site`, about one clause.
    fn obliged(&mut self, role: Role, site: SiteId, clause: SiteId, code: impl FnOnce(&mut Self)) {
        let outer = (self.draft.position, self.draft.blame);
        let (entered, index) = (self.marker(), self.out.ledger.obligations.len());
        self.out.ledger.obligations.push(Obligation { role, site, clause, entered, passed: entered });
        (self.draft.position, self.draft.blame) = (self.source.sites[site].position, Blame::Obligation(index));
        code(self);
        self.out.ledger.obligations[index].passed = self.marker();
        (self.draft.position, self.draft.blame) = outer;
    }
}
