//! The violating condition of CSSV: when an open check fails, in the user's own variables.
//!
//! It is the part of the relations in which the check fails, projected onto the variables that have names. It only
//! explains, and no verdict relies on it.

use airtight_domains::{Linear, Polyhedron, Region, Variable};
use airtight_ir::{SiteId, Storage, TypeId, TypeKind};

use crate::interpreter::{Interpreter, Term};
use crate::plan::Slot;
use crate::state::{State, Subject};

/// The condition is enough for a failure, or only needed for one.
const SURELY: &str = "; it fails when ";
const PERHAPS: &str = "; it may fail when ";
/// A longer condition explains nothing.
const MAX_PARTS: usize = 2;
const MAX_TERMS: usize = 3;

/// Whether one account of a failure has a better condition than another.
pub(super) fn says_more(values: &str, known: &str) -> bool {
    let rank = |text: &str| (text.contains(SURELY), text.contains(PERHAPS));
    rank(values) > rank(known)
}

/// A variable as C writes it: a name, and for a pointer's offset the array that is subtracted from it.
struct Name(String, Option<String>);

impl Interpreter<'_> {
    /// The end of a sentence on when one of `excesses` is positive; empty if relations do not tell.
    pub(crate) fn condition(&mut self, state: &State, site: SiteId, excesses: &[Term], is_needless: bool) -> String {
        // In `a[i++]`, the variable has moved on by the time of the access.
        let steps = ["++", "--"].iter().any(|step| self.program.sites[site].text.contains(step));
        if !self.precision.relations || self.quiet || self.muted || is_needless || steps {
            return String::new();
        }
        self.work += Polyhedron::take_work() / 4;
        let is_possible = |excess: &&Term| !self.is_at_most(state, excess, &Term::constant(0));
        let ways = excesses.iter().filter(is_possible).map(|excess| self.way_to_fail(state, excess.form.as_ref()?));
        let ways = ways.collect::<Option<Vec<_>>>().unwrap_or_default();
        // Explaining takes nothing from the budget for proving.
        Polyhedron::take_work();
        let opening = if ways.iter().all(|way| way.1) { SURELY } else { PERHAPS };
        let texts: Vec<_> = ways.into_iter().map(|way| format!("`{}`", way.0)).collect();
        if texts.is_empty() { String::new() } else { format!("{opening}{}", texts.join(" or ")) }
    }

    /// What must hold for `excess >= 1`, and whether that is enough.
    fn way_to_fail(&self, state: &State, excess: &Linear) -> Option<(String, bool)> {
        let (known, violation) = (&*state.relations, excess.negated().plus(1));
        let mut failing = known.clone();
        failing.assume(&violation).then_some(())?;
        let is_named = |variable: &Variable| self.name_of(state, *variable).is_some();
        known.variables().filter(|it| !is_named(it)).for_each(|variable| failing.forget(variable));
        let bounds =
            failing.variables().filter_map(|variable| Some((Linear::from(variable), failing.bounds(variable)?)));
        let bounds = bounds.flat_map(|(variable, (low, high))| [variable.negated().plus(low), variable.plus(-high)]);
        let direct =
            Some(without_constants(&violation, known)).filter(|row| row.terms().iter().all(|it| is_named(&it.0)));
        let mut rows: Vec<Linear> =
            direct.into_iter().chain(failing.constraints().iter().cloned()).chain(bounds).collect();
        rows.retain(|row| (1..=MAX_TERMS).contains(&row.terms().len()) && !known.entails(row));
        let with = |rows: &[&Linear]| {
            let mut narrowed = known.clone();
            rows.iter().all(|row| narrowed.assume(row)).then_some(narrowed)
        };
        if let Some(enough) = rows.iter().find(|row| with(&[row]).is_some_and(|narrowed| narrowed.entails(&violation)))
        {
            return Some((self.spelled(state, enough)?, true));
        }
        let mut needed: Vec<&Linear> = rows.iter().collect();
        for at in (0..needed.len()).rev() {
            let row = needed.remove(at);
            if !with(&needed)?.entails(row) {
                needed.insert(at, row);
            }
        }
        let texts = needed.iter().map(|row| self.spelled(state, row)).collect::<Option<Vec<_>>>()?;
        (1..=MAX_PARTS).contains(&texts.len()).then(|| (texts.join(" && "), false))
    }

    /// `row <= 0`, with no minus sign before a name.
    fn spelled(&self, state: &State, row: &Linear) -> Option<String> {
        let divisor = row.terms().iter().fold(0, |all, term| gcd(all, term.1.abs()));
        let constant = -(-row.offset()).div_euclid(divisor.into());
        let mut sides = [Vec::new(), Vec::new()];
        for &(variable, factor) in row.terms() {
            let (Name(name, base), times) = (self.name_of(state, variable)?, factor.abs() / divisor);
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

    fn name_of(&self, state: &State, variable: Variable) -> Option<Name> {
        match self.subjects.subject(variable) {
            Subject::Number(slot, _) => {
                Some(Name(self.path_to(slot.region, slot.offset / 8, u64::from(slot.bits / 8))?, None))
            }
            Subject::Length { region, start, size } => {
                let is_all = *start == 0 && *size == self.regions.capacity(*region);
                let array = if is_all { self.array_name(*region)? } else { self.path_to(*region, *start, *size)? };
                Some(Name(format!("strlen({array})"), None))
            }
            Subject::Offset(slot) => self.name_of_offset(state, *slot),
            Subject::Size(_)
            | Subject::Tail(..)
            | Subject::Edge(..)
            | Subject::Element { .. }
            | Subject::Scratch(_) => None,
        }
    }

    /// C counts in elements, so only an offset into bytes is a difference of pointers.
    fn name_of_offset(&self, state: &State, slot: Slot) -> Option<Name> {
        let (value, types) = (self.cell(state, slot).value, &self.program.types);
        let target = value.sole_target().filter(|target| target.start.within(0, 0))?;
        let TypeKind::Pointer { to, .. } = types[self.regions.object(slot.region)?.ty].kind else { return None };
        let (name, base) = (self.path_to(slot.region, 0, u64::from(slot.bits / 8))?, self.array_name(target.region)?);
        (types[to].size?.0 == 1 && name != base).then_some(Name(name, Some(base)))
    }

    /// A variable that the code at hand can name.
    fn visible(&self, region: Region) -> Option<&airtight_ir::Object> {
        let (object, here) = (self.regions.object(region)?, self.frames.last().map(|frame| frame.function));
        let is_literal = matches!(object.storage, Storage::Literal(_));
        (!object.name.is_empty() && !is_literal && (object.function.is_none() || object.function == here))
            .then_some(object)
    }

    fn array_name(&self, region: Region) -> Option<String> {
        let object = self.visible(region)?;
        let is_array = matches!(self.program.types[object.ty].kind, TypeKind::Array { .. });
        object.name.strip_suffix("[]").or(is_array.then_some(&*object.name)).map(str::to_owned)
    }

    fn path_to(&self, region: Region, offset: u64, size: u64) -> Option<String> {
        let object = self.visible(region).filter(|object| !object.name.ends_with("[]"))?;
        let steps = self.steps_to(object.ty, offset, size)?;
        Some(match (object.name.strip_prefix('*'), steps.strip_prefix('.')) {
            (Some(pointer), Some(members)) => format!("{pointer}->{members}"),
            _ => format!("{}{steps}", object.name),
        })
    }

    /// The members and indices that lead to the part of a type with this offset and size.
    fn steps_to(&self, ty: TypeId, offset: u64, size: u64) -> Option<String> {
        let size_of = |ty: TypeId| self.program.types[ty].size.map_or(0, |size| size.0);
        match &self.program.types[ty].kind {
            TypeKind::Record(record) => {
                record.members.iter().filter(|member| member.width.is_none()).find_map(|member| {
                    let inner =
                        offset.checked_sub(member.offset.0 / 8).filter(|inner| inner + size <= size_of(member.ty))?;
                    let name = member.name.as_ref().map_or(String::new(), |name| format!(".{name}"));
                    Some(name + &self.steps_to(member.ty, inner, size)?)
                })
            }
            _ if offset == 0 && size == size_of(ty) => Some(String::new()),
            &TypeKind::Array { element, .. } if size_of(element) >= size.max(1) => Some(format!(
                "[{}]{}",
                offset / size_of(element),
                self.steps_to(element, offset % size_of(element), size)?
            )),
            _ => None,
        }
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
