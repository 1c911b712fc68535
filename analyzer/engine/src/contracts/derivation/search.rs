//! From a precondition under which a function is proved to a weaker one.

use airtight_domains::Width;
use airtight_ir::contract::Contract;
use airtight_ir::{FunctionId, Scalar, TypeKind};

use super::Prover;
use super::draft::{Buffer, Draft, Measure, Memory, Sum, length};
use super::interface::{Interface, Usage, pointee_type, read, variable};
use crate::Error;

/// After so many proofs, the contract stays as it is.
const MAX_PROOFS: usize = 240;
/// A buffer first has this many elements for each unit of the first few measures.
const FIRST_FACTOR: i128 = 4;
const MAX_SUMMANDS: usize = 4;

pub(super) struct Search<'a> {
    pub prover: &'a Prover<'a>,
    pub known: &'a [Contract],
    pub usage: Usage,
    /// The function is proved under it.
    pub draft: Draft<'a>,
    proofs: usize,
    failure: Option<Error>,
}

pub(super) fn search(
    prover: &Prover,
    known: &[Contract],
    function: FunctionId,
) -> Result<Result<Contract, String>, Error> {
    let (survey, program) = (prover.job.survey, prover.job.survey.program);
    let own = &program.functions[function];
    let parameters = own.body.as_ref().map_or(0, |body| body.parameters.len());
    if program.functions.values().iter().any(|other| other.name == own.name && other.position != own.position) {
        return Ok(Err("another function has the same name, so a header cannot tell them apart".to_owned()));
    }
    if survey.signature(function).and_then(|it| it.parameters.as_ref()).map_or(0, Vec::len) != parameters {
        return Ok(Err("it has no prototype".to_owned()));
    }
    let (usage, mut obstacle) = (Usage::of(survey, function), None);
    for (is_likely, value) in [(true, 1), (false, 1), (true, 0), (false, 0)] {
        let draft = strongest(prover, function, &usage, is_likely, value);
        let Some(why) = prover.obstacle(known, &draft.contract(prover.first_site))? else {
            let mut search = Search { prover, known, usage, draft, proofs: 0, failure: None };
            search.weaken();
            search.promise()?;
            return search.failure.map_or(Ok(Ok(search.draft.contract(prover.first_site))), Err);
        };
        obstacle = obstacle.or(Some(why));
    }
    Ok(Err(obstacle.unwrap_or_default()))
}

/// Each number and length is `value`, and each buffer is large, initialised and apart from all else.
fn strongest<'a>(prover: &Prover<'a>, function: FunctionId, usage: &Usage, is_likely: bool, value: i128) -> Draft<'a> {
    let (survey, program) = (prover.job.survey, prover.job.survey.program);
    let Interface { parameters, numbers, pointers } = Interface::of(program, function, usage, is_likely);
    let (measures, buffers, separations, ensures) = Default::default();
    let mut draft = Draft { program, function, parameters, measures, buffers, separations, assigns: None, ensures };
    for pointer in pointers {
        let string = draft.holds_characters(&pointer).then_some(draft.measures.len());
        let term = length(read(program, &pointer));
        draft.measures.extend(string.map(|_| Measure { term, low: value, high: value, limits: (0, 1 << 64) }));
        draft.buffers.push(Buffer {
            pointer,
            string,
            last: None,
            is_writable: true,
            is_initialized: true,
            may_be_null: false,
        });
    }
    let lengths = draft.measures.len();
    for number in numbers {
        let limits = match (&program.types[number.ty].kind, program.scalar(number.ty)) {
            (TypeKind::Bool, _) | (_, None | Some(Scalar::Float(_) | Scalar::Pointer)) => (0, 255),
            (_, Some(Scalar::Int(int))) => {
                let width = Width { bits: int.bits, signed: int.signed };
                (width.least(), width.greatest())
            }
        };
        draft.measures.push(Measure { term: read(program, &number), low: value, high: value, limits });
    }
    let constant = usage.constants.range(0..1 << 16).next_back().unwrap_or(&0) + usage.literal_bytes + 32;
    let (count, summands) = (draft.measures.len(), MAX_SUMMANDS.max(lengths + 1));
    for buffer in &mut draft.buffers {
        let is_single =
            pointee_type(program, buffer.pointer.ty).is_some_and(|to| usage.is_single(program, to, is_likely));
        let factors = (0..count).map(|at| if !is_single && at < summands { FIRST_FACTOR } else { 0 }).collect();
        buffer.last = Some(Sum { factors, constant: if is_single { 0 } else { constant } });
    }
    let variables =
        usage.variables.iter().filter(|&&id| survey.may_be_aimed_at(id) && program.objects[id].size.is_some());
    let variables: Vec<_> = variables.take(MAX_SUMMANDS).map(|&id| Memory::Place(variable(program, id))).collect();
    for at in 0..draft.buffers.len() {
        let others = (at + 1..draft.buffers.len()).map(Memory::Buffer).chain(variables.iter().cloned());
        draft.separations.extend(others.map(|other| [Memory::Buffer(at), other]));
    }
    draft
}

impl<'a> Search<'a> {
    /// Keeps a change if the function is still proved.
    pub fn attempt(&mut self, change: impl FnOnce(&mut Draft<'a>)) -> bool {
        let (mut draft, first_site) = (self.draft.clone(), self.prover.first_site);
        change(&mut draft);
        let contract = draft.contract(first_site);
        if contract != self.draft.contract(first_site) {
            self.proofs += 1;
            let obstacle = (self.proofs <= MAX_PROOFS).then(|| self.prover.obstacle(self.known, &contract));
            if obstacle.is_none_or(|it| it.map_err(|error| self.failure = Some(error)) != Ok(None)) {
                return false;
            }
        }
        self.draft = draft;
        true
    }

    /// Goes as far along some values as the proof holds, trying the last first. Each is weaker than those before.
    fn stretch(&mut self, values: &[i128], set: impl Fn(&mut Draft, i128)) {
        let (mut good, mut bad, mut next) = (0, values.len() + 1, values.len());
        while good + 1 < bad {
            *(if self.attempt(|draft| set(draft, values[next - 1])) { &mut good } else { &mut bad }) = next;
            next = (good + bad) / 2;
        }
    }

    fn weaken(&mut self) {
        let buffers = 0..self.draft.buffers.len();
        buffers.clone().for_each(|at| self.drop_string(at));
        (0..self.draft.measures.len()).for_each(|at| self.widen(at, false));
        if !self.attempt(|draft| draft.separations.clear()) && self.draft.separations.len() > 1 {
            (0..self.draft.separations.len())
                .rev()
                .for_each(|at| _ = self.attempt(|draft| _ = draft.separations.remove(at)));
        }
        buffers.clone().rev().for_each(|at| self.shrink(at));
        (0..self.draft.measures.len()).for_each(|at| self.widen(at, true));
        buffers.rev().for_each(|at| self.relax(at));
    }

    fn drop_string(&mut self, at: usize) {
        self.attempt(|draft| draft.buffers[at].string.take().into_iter().for_each(|length| draft.forget(length)));
    }

    /// The first round leaves half of the type to the other numbers, with which this one may be added.
    fn widen(&mut self, at: usize, is_last_round: bool) {
        let Measure { low, high, limits: (least, most), .. } = self.draft.measures[at];
        let near = self.usage.constants.iter().flat_map(|&constant| [constant - 1, constant, constant + 1]);
        let mut sizes: Vec<i128> = near.chain([0, 255, 32767, most / 2]).map(i128::abs).collect();
        let small = self.usage.constants.iter().map(|constant| constant.abs()).filter(|&it| (1..1 << 20).contains(&it));
        sizes.extend(small.filter(|_| is_last_round).flat_map(|it| [most - it, most + 1 - it, most / it]));
        let mut above: Vec<_> = sizes.iter().copied().filter(|&it| high < it && it < most).collect();
        let mut below: Vec<_> = sizes.iter().map(|it| -it).filter(|&it| least < it && it < low).collect();
        above.extend((high < most).then_some(most));
        below.extend((least < low).then_some(least));
        above.sort_unstable();
        below.sort_unstable_by_key(|&it| -it);
        [&mut above, &mut below].into_iter().for_each(Vec::dedup);
        if self.attempt(|draft| (draft.measures[at].low, draft.measures[at].high) = (least, most)) {
            return;
        }
        self.stretch(&above, |draft, high| draft.measures[at].high = high);
        // A large buffer would excuse a count that is a little below zero.
        below.retain(|&it| is_last_round || it == 0 || it < -255);
        self.stretch(&below, |draft, low| draft.measures[at].low = low);
        // A bound such as the size of a buffer less what is written around the string lies a little below a constant.
        let high = self.draft.measures[at].high;
        if let Some(&next) = above.iter().find(|&&it| it > high).filter(|&&it| is_last_round && it - high <= 1 << 12) {
            self.stretch(&(high + 1..next).collect::<Vec<_>>(), |draft, high| draft.measures[at].high = high);
        }
    }

    fn shrink(&mut self, at: usize) {
        let is_needed = self.draft.buffers[at].string.is_none() && self.draft.looks_behind(at);
        if !is_needed && self.attempt(|draft| draft.buffers[at].last = None) {
            return;
        }
        let Some(Sum { factors, constant }) = self.draft.buffers[at].last.clone() else { return };
        let set = |change: fn(&mut Sum, usize, i128), index| {
            move |draft: &mut Draft, value| {
                draft.buffers[at].last.iter_mut().for_each(|last| change(last, index, value))
            }
        };
        for measure in (0..factors.len()).rev().filter(|&measure| factors[measure] > 0) {
            let set = set(|last, index, factor| last.factors[index] = factor, measure);
            // The least factors are the likeliest.
            _ = (0..FIRST_FACTOR).any(|factor| self.attempt(|draft| set(draft, factor)));
        }
        let is_fixed = self.draft.buffers[at].last.iter().flat_map(|last| &last.factors).all(|&factor| factor == 0);
        let values: Vec<_> = (if is_fixed { 0 } else { -1 }..constant).rev().collect();
        self.stretch(&values, set(|last, _, constant| last.constant = constant, 0));
    }

    /// `\valid_read` would say "initialised" again, so it comes last.
    fn relax(&mut self, at: usize) {
        self.attempt(|draft| draft.buffers[at].is_initialized = false);
        self.attempt(|draft| draft.buffers[at].is_writable = false);
        if !self.draft.looks_behind(at) {
            self.attempt(|draft| draft.buffers[at].may_be_null = true);
        }
    }
}
