//! The violating condition of CSSV: when an open check fails, in the user's own variables.
//!
//! It is the part of the relations in which the check fails, projected onto the variables that have names. It only
//! explains, and no verdict relies on it.

use airtight_domains::{Linear, Polyhedron, Region, Variable};
use airtight_ir::{SiteId, Storage, TypeId, TypeKind};

use crate::alarms::Condition;
use crate::context::Memory;
use crate::facts::constraints;
use crate::plan::Slot;
use crate::state::{State, Subject};
use crate::term::Term;

/// A longer condition explains nothing.
const MAX_PARTS: usize = 2;
const MAX_TERMS: usize = 3;

/// A variable as C writes it: a name, and for a pointer's offset the array that is subtracted from it.
struct Spelling(String, Option<String>);

/// When one of `excesses` is positive, if relations tell.
pub fn condition(
    memory: &mut Memory,
    state: &State,
    site: SiteId,
    excesses: &[Term],
    is_needless: bool,
) -> Option<Condition> {
    // In `a[i++]`, the variable has moved on by the time of the access.
    let steps = ["++", "--"].iter().any(|step| memory.program.sites[site].text.contains(step));
    if !memory.precision.relations || memory.quiet || memory.muted || is_needless || steps {
        return None;
    }
    memory.work += Polyhedron::take_work() / 4;
    let is_possible = |excess: &&Term| !constraints::is_at_most(state, excess, &Term::constant(0));
    let ways = excesses.iter().filter(is_possible).map(|excess| way_to_fail(memory, state, excess.form.as_ref()?));
    let ways = ways.collect::<Option<Vec<_>>>().unwrap_or_default();
    // Explaining takes nothing from the budget for proving.
    Polyhedron::take_work();
    let is_sufficient = ways.iter().all(|way| way.1);
    (!ways.is_empty()).then(|| Condition { is_sufficient, ways: ways.into_iter().map(|way| way.0).collect() })
}

/// What must hold for `excess >= 1`, and whether that is enough.
fn way_to_fail(memory: &Memory, state: &State, excess: &Linear) -> Option<(String, bool)> {
    let (known, violation) = (&*state.relations, excess.negated().plus(1));
    let mut failing = known.clone();
    failing.assume(&violation).then_some(())?;
    let is_named = |variable: &Variable| name_of(memory, state, *variable).is_some();
    known.variables().filter(|it| !is_named(it)).for_each(|variable| failing.forget(variable));
    let bounds = failing.variables().filter_map(|variable| Some((Linear::from(variable), failing.bounds(variable)?)));
    let bounds = bounds.flat_map(|(variable, (low, high))| [variable.negated().plus(low), variable.plus(-high)]);
    let direct = Some(without_constants(&violation, known)).filter(|row| row.terms().iter().all(|it| is_named(&it.0)));
    let mut rows: Vec<Linear> = direct.into_iter().chain(failing.constraints().iter().cloned()).chain(bounds).collect();
    rows.retain(|row| (1..=MAX_TERMS).contains(&row.terms().len()) && !known.entails(row));
    let with = |rows: &[&Linear]| {
        let mut narrowed = known.clone();
        rows.iter().all(|row| narrowed.assume(row)).then_some(narrowed)
    };
    if let Some(enough) = rows.iter().find(|row| with(&[row]).is_some_and(|narrowed| narrowed.entails(&violation))) {
        return Some((spelled(memory, state, enough)?, true));
    }
    let mut needed: Vec<&Linear> = rows.iter().collect();
    for at in (0..needed.len()).rev() {
        let row = needed.remove(at);
        if !with(&needed)?.entails(row) {
            needed.insert(at, row);
        }
    }
    let texts = needed.iter().map(|row| spelled(memory, state, row)).collect::<Option<Vec<_>>>()?;
    (1..=MAX_PARTS).contains(&texts.len()).then(|| (texts.join(" && "), false))
}

/// `row <= 0`, with no minus sign before a name.
fn spelled(memory: &Memory, state: &State, row: &Linear) -> Option<String> {
    let divisor = row.terms().iter().fold(0, |all, term| gcd(all, term.1.abs()));
    let constant = -(-row.offset()).div_euclid(divisor.into());
    let mut sides = [Vec::new(), Vec::new()];
    for &(variable, factor) in row.terms() {
        let (Spelling(name, base), times) = (name_of(memory, state, variable)?, factor.abs() / divisor);
        let name = base.map_or(name.clone(), |base| format!("({name} - {base})"));
        sides[usize::from(factor > 0)].push(if times == 1 { name } else { format!("{times} * {name}") });
    }
    let [greater, less] = sides.map(|side| match &side[..] {
        [only] if only.starts_with('(') && only.ends_with(')') => only[1..only.len() - 1].to_owned(),
        _ => side.join(" + "),
    });
    Some(match constant {
        _ if less.is_empty() => format!("{greater} >= {constant}"),
        _ if greater.is_empty() => format!("{less} <= {}", -constant),
        0 => format!("{greater} >= {less}"),
        1 => format!("{greater} > {less}"),
        2.. => format!("{greater} >= {less} + {constant}"),
        _ => format!("{greater} + {} >= {less}", -constant),
    })
}

fn name_of(memory: &Memory, state: &State, variable: Variable) -> Option<Spelling> {
    match memory.subjects.subject(variable) {
        Subject::Number(slot, _) => {
            Some(Spelling(path_to(memory, slot.region, slot.offset / 8, u64::from(slot.bits / 8))?, None))
        }
        Subject::Length { region, start, size } => {
            let is_all = *start == 0 && *size == memory.regions.capacity(*region);
            let array = if is_all { array_name(memory, *region)? } else { path_to(memory, *region, *start, *size)? };
            Some(Spelling(format!("strlen({array})"), None))
        }
        Subject::Offset(slot) => name_of_offset(memory, state, *slot),
        Subject::Size(_) | Subject::Tail(..) | Subject::Edge(..) | Subject::Element { .. } | Subject::Scratch(_) => {
            None
        }
    }
}

/// C counts in elements, so only an offset into bytes is a difference of pointers.
fn name_of_offset(memory: &Memory, state: &State, slot: Slot) -> Option<Spelling> {
    let (value, types) = (memory.cell(state, slot).value, &memory.program.types);
    let target = value.sole_target().filter(|target| target.start.within(0, 0))?;
    let TypeKind::Pointer { to, .. } = types[memory.regions.object(slot.region)?.ty].kind else { return None };
    let (name, base) = (path_to(memory, slot.region, 0, u64::from(slot.bits / 8))?, array_name(memory, target.region)?);
    (types[to].size?.0 == 1 && name != base).then_some(Spelling(name, Some(base)))
}

/// A variable that the code at hand can name.
fn visible<'a>(memory: &Memory<'a>, region: Region) -> Option<&'a airtight_ir::Object> {
    let (object, here) = (memory.regions.object(region)?, memory.function);
    let is_literal = matches!(object.storage, Storage::Literal(_));
    (!object.name.is_empty() && !is_literal && (object.function.is_none() || object.function == here)).then_some(object)
}

fn array_name(memory: &Memory, region: Region) -> Option<String> {
    let object = visible(memory, region)?;
    let is_array = matches!(memory.program.types[object.ty].kind, TypeKind::Array { .. });
    object.name.strip_suffix("[]").or(is_array.then_some(&*object.name)).map(str::to_owned)
}

fn path_to(memory: &Memory, region: Region, offset: u64, size: u64) -> Option<String> {
    let object = visible(memory, region).filter(|object| !object.name.ends_with("[]"))?;
    let steps = steps_to(memory, object.ty, offset, size)?;
    Some(match (object.name.strip_prefix('*'), steps.strip_prefix('.')) {
        (Some(pointer), Some(members)) => format!("{pointer}->{members}"),
        _ => format!("{}{steps}", object.name),
    })
}

/// The members and indices that lead to the part of a type with this offset and size.
fn steps_to(memory: &Memory, ty: TypeId, offset: u64, size: u64) -> Option<String> {
    let size_of = |ty: TypeId| memory.program.types[ty].size.map_or(0, |size| size.0);
    match &memory.program.types[ty].kind {
        TypeKind::Record(record) => record.members.iter().filter(|member| member.width.is_none()).find_map(|member| {
            let inner = offset.checked_sub(member.offset.0 / 8).filter(|inner| inner + size <= size_of(member.ty))?;
            let name = member.name.as_ref().map_or(String::new(), |name| format!(".{name}"));
            Some(name + &steps_to(memory, member.ty, inner, size)?)
        }),
        _ if offset == 0 && size == size_of(ty) => Some(String::new()),
        &TypeKind::Array { element, .. } if size_of(element) >= size.max(1) => Some(format!(
            "[{}]{}",
            offset / size_of(element),
            steps_to(memory, element, offset % size_of(element), size)?
        )),
        _ => None,
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The form with the values of constant variables put in.
fn without_constants(form: &Linear, known: &Polyhedron) -> Linear {
    form.terms().iter().fold(form.clone(), |rest, &(variable, factor)| {
        let value = known.bounds(variable).filter(|(low, high)| low == high).map(|bounds| bounds.0);
        value.and_then(|value| rest.combined(1, &Linear::from(variable).plus(-value), (-factor).into())).unwrap_or(rest)
    })
}
