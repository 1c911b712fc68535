//! One analysed call, kept so that it can be applied to other states.
//!
//! A call's result depends on its arguments and its footprint alone. Where both are as in an earlier call, that call's
//! writes and verdicts are taken over.

use std::rc::Rc;

use airtight_domains::{Lattice, Map, Region, Spread, Value};
use airtight_ir::SiteId;
use smallvec::SmallVec;

use super::frames::Analysed;
use super::{Outcome, Outcomes, Passed};
use crate::interpreter::{Interpreter, Invocation};
use crate::memory::{Selection, Touch};
use crate::state::{Identity, State, Storage};

/// A region of the footprint, as the call found it.
pub(super) struct Part {
    pub region: Region,
    /// Its touches in the footprint.
    touches: std::ops::Range<u32>,
    pub before: Option<Storage>,
}

/// One way in which the call returned.
struct Return {
    /// The parts that it wrote or learned something of, by their index.
    after: Vec<(usize, Storage)>,
    result: Option<Passed>,
    arguments: SmallVec<[(usize, Value); 1]>,
}

pub(super) struct Entry {
    pub arguments: Vec<Passed>,
    selections: Vec<Selection>,
    pub footprint: Vec<Touch>,
    /// By region.
    pub parts: Vec<Part>,
    returns: Vec<Return>,
    invocation: Rc<Invocation>,
}

/// How an entry's context must compare with a call's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Equal,
    Including,
}

pub(super) fn same_arguments(
    known: &[Passed],
    arguments: &[Passed],
    scalars: impl Fn(&Value, &Value) -> bool,
    bytes: impl Fn(&Storage, &Storage) -> bool,
) -> bool {
    known.len() == arguments.len()
        && known.iter().zip(arguments).all(|pair| match pair {
            (Passed::Scalar(a, mine), Passed::Scalar(b, theirs)) => mine == theirs && scalars(&a.value, &b.value),
            (Passed::Bytes(a), Passed::Bytes(b)) => a.content.size() == b.content.size() && bytes(a, b),
            (Passed::Scalar(..) | Passed::Bytes(_), _) => false,
        })
}

impl Entry {
    fn touches(&self, part: &Part) -> &[Touch] {
        &self.footprint[part.touches.start as usize..part.touches.end as usize]
    }
}

impl Interpreter<'_> {
    /// The entry for a call that was analysed with these arguments, in this memory and with these selections.
    pub(super) fn entry(
        &self,
        analysed: &Analysed,
        arguments: Vec<Passed>,
        input: &Map<Storage>,
        selections: Vec<Selection>,
    ) -> Entry {
        let (mut parts, mut end) = (Vec::new(), 0);
        for touches in analysed.footprint.chunk_by(|a, b| a.region == b.region) {
            let (region, start) = (touches[0].region, end);
            end += touches.len() as u32;
            if !touches[0].is_call() {
                parts.push(Part { region, touches: start..end, before: input.get(region.0.into()).cloned() });
            }
        }
        let (footprint, invocation) = (analysed.footprint.clone(), analysed.invocation.clone());
        let mut entry = Entry { arguments, selections, footprint, parts, returns: Vec::new(), invocation };
        let summarize = |outcome: &Outcome| {
            let changed = entry.parts.iter().enumerate().filter(|(_, part)| {
                entry.touches(part).iter().any(|touch| touch.written)
                    || part.before.as_ref() != outcome.state.get(part.region)
            });
            let after = changed.filter_map(|(at, part)| Some((at, self.storage(&outcome.state, part.region)?)));
            Return { after: after.collect(), result: outcome.result.clone(), arguments: outcome.arguments.clone() }
        };
        entry.returns = analysed.outcomes.iter().map(summarize).collect();
        entry
    }

    /// The index of the first entry whose context fits a call's.
    pub(super) fn find_entry<'e>(
        &self,
        entries: impl IntoIterator<Item = &'e Rc<Entry>>,
        state: &State,
        arguments: &[Passed],
        fit: Fit,
    ) -> Option<usize> {
        // The region that ruled out one entry mostly rules out the next too.
        let mut suspect = None;
        entries.into_iter().position(|entry| {
            let passed = match fit {
                Fit::Equal => {
                    entry.selections == state.selections
                        && same_arguments(&entry.arguments, arguments, Value::eq, Storage::eq)
                }
                Fit::Including => same_arguments(&entry.arguments, arguments, Value::includes, Storage::includes),
            };
            passed && {
                let first =
                    suspect.and_then(|region| entry.parts.binary_search_by_key(&region, |part| part.region).ok());
                let mut parts = first.map(|at| &entry.parts[at]).into_iter().chain(&entry.parts);
                suspect = parts.find(|part| !self.part_fits(entry, part, state, fit)).map(|part| part.region);
                suspect.is_none()
                    && !entry.footprint.iter().any(|touch| touch.is_call() && self.is_running(touch.region))
            }
        })
    }

    fn is_running(&self, function: Region) -> bool {
        matches!(self.regions.identity(function), Identity::Function(function) if self.active[function] > 0)
    }

    fn part_fits(&self, entry: &Entry, part: &Part, state: &State, fit: Fit) -> bool {
        let (known, now) = (part.before.as_ref(), state.get(part.region));
        let missing = if known.is_some() != now.is_some() { self.missing(part.region) } else { None };
        let (Some(known), Some(now)) = (known.or(missing.as_ref()), now.or(missing.as_ref())) else {
            return known.is_none() && now.is_none();
        };
        let mut touches = entry.touches(part).iter();
        match fit {
            _ if known.is_same(now) => true,
            Fit::Equal if touches.clone().any(Touch::is_whole) => known == now,
            Fit::Including if touches.clone().any(Touch::is_whole) => known.includes(now),
            Fit::Equal => {
                now.ghosts.is_none() && touches.all(|it| known.content.equals_in(&now.content, it.from, it.to))
            }
            Fit::Including => touches.all(|touch| known.content.includes_in(&now.content, touch.from, touch.to)),
        }
    }

    /// Applies a cached call to a state. In its own context, what it learned of the cells that it read holds too.
    pub(super) fn replay(&mut self, entry: &Entry, state: State, site: Option<SiteId>, fit: Fit) -> Outcomes {
        self.work += 1;
        self.handle(&entry.footprint);
        self.footprint.extend(&entry.footprint);
        self.log.called(site, entry.invocation.clone());
        let apply = |(mut state, returned): (State, &Return)| {
            for (at, after) in &returned.after {
                self.take_over(&mut state, entry, &entry.parts[*at], after, fit);
            }
            Outcome { state, result: returned.result.clone(), arguments: returned.arguments.clone() }
        };
        std::iter::repeat_n(state, entry.returns.len()).zip(&entry.returns).map(apply).collect()
    }

    /// Copies the touched bits of one region from what a cached call left there.
    fn take_over(&self, state: &mut State, entry: &Entry, part: &Part, after: &Storage, fit: Fit) {
        let (region, touches) = (part.region, entry.touches(part));
        let writes = touches.iter().any(|touch| touch.written);
        if !writes && fit == Fit::Including {
            return;
        }
        if touches.iter().any(Touch::is_whole) {
            if writes {
                self.outdate_region(state, region);
            }
            return state.set(region, after.clone());
        }
        for touch in touches.iter().filter(|touch| touch.written) {
            self.outdate(state, region, &Spread::at(touch.from), touch.to - touch.from, None);
        }
        if writes {
            self.drop_facts(state, region);
        }
        let now = state.get(region);
        if now.zip(part.before.as_ref()).is_some_and(|(now, before)| now.is_same(before)) {
            return state.set(region, after.content.clone().into());
        }
        let differs = |touch: &&Touch| {
            (touch.written || fit == Fit::Equal)
                && now.is_none_or(|now| !after.content.equals_in(&now.content, touch.from, touch.to))
        };
        let changed: SmallVec<[&Touch; 8]> = touches.iter().filter(differs).collect();
        if !changed.is_empty() {
            self.change(state, region, |storage| {
                changed.iter().for_each(|touch| storage.content.copy_range(&after.content, touch.from, touch.to))
            });
        }
    }
}
