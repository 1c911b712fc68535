//! What the user knows of the program's surroundings: the range of an input, a register or a volatile variable.

use std::sync::Arc;

use airtight_domains::{Float, Int, Lattice, Value};
use airtight_ir::{Access, Expr, ExprKind, FunctionId, ObjectId, Position, Program, Scalar, Storage, TypeId, TypeKind};

use crate::calls::Passed;
use crate::interpreter::{Interpreter, Term};
use crate::state::State;
use crate::{Assumption, Bound, Error, Options, library};

/// The least and the greatest of some numbers.
type Ends = (i128, i128);

/// The bounds of the options, with their subjects found.
#[derive(Clone, Default)]
pub(super) struct Facts {
    results: Vec<(Arc<str>, Ends)>,
    cells: Vec<Cells>,
    registers: Vec<(i128, Ends)>,
    pub assumptions: Vec<Assumption>,
}

/// A variable or one of its members, in each element of the arrays around it.
#[derive(Clone)]
struct Cells {
    object: ObjectId,
    /// The first and last byte that each run starts at, and its step.
    positions: Vec<(Ends, u64)>,
    size: u64,
    values: Ends,
}

fn refusal(bound: &Bound, why: impl Into<String>) -> Error {
    Error::UnusableBound { subject: bound.subject.clone(), why: why.into() }
}

pub(super) fn resolve(program: &Program, options: &Options) -> Result<Facts, Error> {
    let mut facts = Facts::default();
    for (at, bound) in options.environment.iter().enumerate() {
        let values = (bound.low.max(-1 << 64), bound.high.min(1 << 64));
        if values.0 > values.1 {
            return Err(refusal(bound, "the range is empty"));
        }
        if options.environment[..at].iter().any(|earlier| earlier.subject == bound.subject) {
            return Err(refusal(bound, "it is bounded twice"));
        }
        let (what, position) = match bound.subject.strip_prefix("0x").map(|digits| u64::from_str_radix(digits, 16)) {
            Some(Ok(address)) if options.regions.iter().any(|region| region.contains(&address)) => {
                facts.registers.push((address.into(), values));
                ("Each read at this address gives", None)
            }
            Some(_) => return Err(refusal(bound, "it is no address inside a register region")),
            None => facts.add_named(program, bound, values)?,
        };
        let text = format!("{what} a value from {} to {}.", bound.low, bound.high);
        facts.assumptions.push(Assumption { kind: "environment", subject: bound.subject.clone(), text, position });
    }
    Ok(facts)
}

impl Facts {
    fn add_named(
        &mut self,
        program: &Program,
        bound: &Bound,
        values: Ends,
    ) -> Result<(&'static str, Option<Position>), Error> {
        if let Some(function) = program.functions.values().iter().find(|it| *it.name == bound.subject) {
            if function.body.is_some() || library::model(&function.name).is_some() {
                return Err(refusal(
                    bound,
                    "the function is analysed, so its result is known; bound what it reads instead",
                ));
            }
            let TypeKind::Function(signature) = &program.types[function.ty].kind else {
                return Err(refusal(bound, "it has no result"));
            };
            fits(program, signature.result, bound)?;
            self.results.push((function.name.clone(), values));
            return Ok(("Each call returns", Some(function.position)));
        }
        let mut path = bound.subject.split('.');
        let name = path.next().unwrap_or_default();
        let is_named = |(_, it): &(_, &airtight_ir::Object)| {
            *it.name == *name && matches!(it.storage, Storage::Static(_) | Storage::External { .. })
        };
        let [(id, object)] = program.objects.iter().filter(is_named).collect::<Vec<_>>()[..] else {
            return Err(refusal(bound, "the sources use no function or variable of that name, or several"));
        };
        let is_foreign_constant = object.read_only && matches!(object.storage, Storage::External { .. });
        if !object.volatile && !is_foreign_constant {
            return Err(refusal(bound, "the variable is neither `volatile` nor a constant that is defined elsewhere"));
        }
        let (mut ty, mut positions) = elements(program, object.ty, vec![Int::constant(0)]);
        for name in path {
            let members =
                if let TypeKind::Record(record) = &program.types[ty].kind { &record.members[..] } else { &[] };
            let member = members.iter().find(|member| member.name.as_deref() == Some(name) && member.width.is_none());
            let member =
                member.ok_or_else(|| refusal(bound, format!("it has no member `{name}` that is not a bit-field")))?;
            (ty, positions) = elements(
                program,
                member.ty,
                positions.iter().map(|it| it.plus((member.offset.0 / 8).into())).collect(),
            );
        }
        fits(program, ty, bound)?;
        let positions = positions.iter().map(|it| ((it.low(), it.high()), it.step().max(1))).collect();
        self.cells.push(Cells { object: id, positions, size: program.types[ty].size.map_or(0, |size| size.0), values });
        Ok(("Each read gives", Some(object.position)))
    }
}

/// The type inside any arrays, and where its instances lie, as exact progressions.
fn elements(program: &Program, ty: TypeId, positions: Vec<Int>) -> (TypeId, Vec<Int>) {
    let TypeKind::Array { element, count } = program.types[ty].kind else { return (ty, positions) };
    let stride = program.types[element].size.map_or(1, |size| size.0.max(1));
    let last = i128::from(count.unwrap_or(1 << 24).saturating_sub(1)) * i128::from(stride);
    let starts = positions.iter().flat_map(Int::members).take(1 << 12);
    elements(program, element, starts.map(|start| Int::congruent(start, start + last, stride, start)).collect())
}

fn fits(program: &Program, ty: TypeId, bound: &Bound) -> Result<(), Error> {
    match program.scalar(ty) {
        Some(Scalar::Float(_)) => Ok(()),
        Some(Scalar::Int(int)) => {
            let all = airtight_domains::Width { bits: int.bits, signed: int.signed }.any();
            let why = || refusal(bound, format!("its type `{}` holds only {all}", program.types[ty].name));
            (all.contains(bound.low) && all.contains(bound.high)).then_some(()).ok_or_else(why)
        }
        Some(Scalar::Pointer) | None => {
            Err(refusal(bound, format!("its type `{}` is no number", program.types[ty].name)))
        }
    }
}

/// The members of `value` that lie in a range; all, if none does.
fn bounded(value: &Value, range: &Int, ty: Scalar) -> Value {
    let left: Value = match (value, ty) {
        (Value::Float(float), Scalar::Float(format)) => {
            float.meet(Float::from_int(&range.hull(), crate::interpreter::format(format))).into()
        }
        (Value::Int(int), Scalar::Int(_)) => int.meet(range).into(),
        _ => return value.clone(),
    };
    if left.is_empty() { value.clone() } else { left }
}

impl Interpreter<'_> {
    /// What a function without a body returns, if that is not any value.
    pub(crate) fn bounded_result(&self, function: FunctionId) -> Option<Passed> {
        let function = &self.program.functions[function];
        let (_, range) = self.prepared.watch.facts.results.iter().find(|known| known.0 == function.name)?;
        let ty = self.program.scalar(self.signature(function.ty)?.result)?;
        Some(Passed::Scalar(bounded(&self.any(ty), &Int::range(range.0, range.1), ty).into(), ty))
    }

    /// A value that was read, within what is known of its place.
    pub(crate) fn bounded_read(&mut self, state: &State, access: &Access, ty: Scalar, term: Term) -> Term {
        let facts = &self.prepared.watch.facts;
        let is_named =
            access.place.object().is_some_and(|object| facts.cells.iter().all(|cells| cells.object != object));
        if facts.cells.is_empty() && facts.registers.is_empty() || is_named || access.bit_field.is_some() {
            return term;
        }
        let address = Expr { kind: ExprKind::Address(access.place.clone().into()), ty: Scalar::Pointer };
        let Some(address) = self.peek(state, &address) else { return term };
        let in_variable = address.sole_target().and_then(|target| {
            let is_hit = |cells: &&Cells| {
                let is_inside = |&((low, high), step): &(Ends, u64)| {
                    Int::congruent(low, high, step, low).includes(&target.position())
                };
                self.regions.of_object(cells.object) == target.region
                    && cells.size == access.size.0
                    && cells.positions.iter().any(is_inside)
            };
            facts.cells.iter().find(is_hit).map(|cells| Int::range(cells.values.0, cells.values.1))
        });
        let of_register =
            |at| facts.registers.iter().find(|known| known.0 == at).map(|&(_, (low, high))| Int::range(low, high));
        let in_registers = || {
            let addresses = address.as_int().filter(|addresses| addresses.count() <= facts.registers.len() as u128)?;
            Some(Int::union(addresses.members().map(of_register).collect::<Option<Vec<_>>>()?))
        };
        // Read with another sign, the same bits are another number.
        let range = in_variable
            .or_else(in_registers)
            .filter(|range| matches!(ty, Scalar::Float(_)) || range.fits(self.width(ty)));
        match range {
            Some(range) => Term { value: bounded(&term.value, &range, ty), form: term.form },
            None => term,
        }
    }
}
