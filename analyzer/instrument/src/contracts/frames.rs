//! `assigns`: a call opens a frame with the ranges that it may change, and stores are tested against the open frames.

use airtight_engine::Kind;
use airtight_ir::contract::{Contract, Range};
use airtight_ir::{Access, Body, FunctionId, Program, Storage};

use super::terms::{STATE, Scope};
use crate::Options;
use crate::guards::{Guards, Promise};
use crate::places::Spot;
use crate::units::Writer;

fn is_open(contract: &Contract, guards: &Guards) -> bool {
    contract.assigns.iter().any(|clause| guards.asks(clause.site, Kind::Contract))
}

/// There is one chain of frames, so it cannot serve several threads or survive a `longjmp`.
pub fn are_used(program: &Program, guards: &Guards, options: &Options) -> bool {
    let mut contracts = program.functions.iter().filter_map(|(id, _)| program.contract(id));
    let jumps = program.functions.values().iter().any(|function| function.name.contains("setjmp"));
    let is_concurrent = options.concurrent || contracts.clone().any(|contract| !contract.starts.is_empty());
    !is_concurrent && !jumps && contracts.any(|contract| is_open(contract, guards))
}

impl Writer<'_> {
    pub fn open_frame(&mut self, function: FunctionId, body: &Body) {
        let is_asked = |contract: &&Contract| self.whole.has_frames && is_open(contract, &self.whole.guards);
        let Some(contract) = self.program.contract(function).filter(is_asked) else { return };
        let (frame, spans, mut scope) = (self.fresh("frame"), self.fresh("spans"), Scope::default());
        scope.parameters = body.parameters.iter().map(|&parameter| self.held(parameter)).collect();
        self.emit(format!("enum airtight_state {STATE} = AIRTIGHT_EXACT"));
        let ranges = contract.assigns.iter().flat_map(|clause| &clause.content);
        let mut all: Vec<String> = ranges.map(|range| self.span(range, &mut scope)).collect();
        // A parameter may lie in the caller's part of the stack.
        for &parameter in body.parameters.iter().filter(|id| !self.frame.bounds.contains_key(id)) {
            let name = &self.frame.names[&parameter];
            all.push(format!("(airtight_word)&{name}, sizeof {name}"));
        }
        // Ranges that cannot be computed allow everything.
        all.push(format!("0, {STATE} ? AIRTIGHT_MOST : 0"));
        self.declare(&format!("struct airtight_span {spans}[{}]", all.len()));
        self.declare(&format!(
            "struct airtight_frame {frame} = {{0, (airtight_word)__builtin_dwarf_cfa(), {}, {spans}, {{0, 0}}}}",
            all.len()
        ));
        for (index, span) in all.iter().enumerate() {
            self.emit(format!("{spans}[{index}] = (struct airtight_span){{{span}}}"));
        }
        self.emit(format!("airtight_open(&{frame})"));
        contract
            .assigns
            .iter()
            .filter(|_| !scope.is_partial)
            .for_each(|clause| self.keep_promise(clause.site, Promise::Frame));
        (self.needs.contracts, self.frame.assigns) = (true, Some(frame));
    }

    /// The first address of a range, and its size.
    pub(super) fn span(&mut self, Range { pointer, first, last, stride }: &Range, scope: &mut Scope) -> String {
        let ([pointer, first, last], stride) =
            ([pointer, first, last].map(|term| self.term(term, scope).value), stride.0);
        format!(
            "(airtight_word){pointer} + (airtight_word){first} * {stride}, airtight_extent({first}, {last}, {stride})"
        )
    }

    /// Locates a store, and tests it against the open frames if it may break one.
    pub fn locate_store(&mut self, access: &Access) -> Spot {
        let (spot, guards) = (self.locate(access), &self.whole.guards);
        let is_local = |id| matches!(self.program.objects[id].storage, Storage::Automatic | Storage::Temporary);
        // A store through an unknown pointer has an open `bounds` check, and its `contract` check at the clause alone.
        let is_asked =
            self.whole.options.all || [Kind::Contract, Kind::Bounds].iter().any(|&it| guards.asks(access.site, it));
        if !self.whole.has_frames || !is_asked || access.place.object().is_some_and(is_local) {
            return spot;
        }
        let (spot, site, (first, size)) = (self.pinned(&spot), self.site(access.site), crate::places::bytes_of(access));
        self.emit(format!("airtight_assigns({site}, {} + {first}, {size})", spot.address));
        self.keep_promise(access.site, Promise::Store);
        spot
    }
}
