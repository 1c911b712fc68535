//! What the user knows of the program's surroundings: the range of an input, a register or a volatile variable.

use airtight_domains::Int;
use airtight_ir::{Position, Program, Scalar, Storage, TypeId, TypeKind};
use airtight_prepare::{Bounds, Cells, Ends};
use airtight_semantics::library;

use crate::{Assumption, Bound, Error, Options};

/// The bounds of the options, with their subjects found.
#[derive(Clone, Default)]
pub(super) struct Facts {
    pub bounds: Bounds,
    pub assumptions: Vec<Assumption>,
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
                facts.bounds.registers.push((address.into(), values));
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
            self.bounds.results.push((function.name.clone(), values));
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
        self.bounds.cells.push(Cells {
            object: id,
            positions,
            size: program.types[ty].size.map_or(0, |size| size.0),
            values,
        });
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
