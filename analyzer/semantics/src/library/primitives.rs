//! What every model is made of: arguments, results, and reading and writing memory.

use airtight_domains::{Int, Value};
use airtight_ir::Scalar;
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::door::{inputs, ranges, texts};
use airtight_memory::facts::{constraints, relations};
use airtight_memory::location::{Location, Payload, spreads};
use airtight_memory::term::Term;
use airtight_memory::watch::Stretch;
use airtight_prepare::Kind;

use super::Use;
use crate::driver::{Outcome, Passed};
use crate::expressions::{addresses, evaluate};

impl Use<'_, '_> {
    /// An argument; any value if it is missing or a struct.
    pub(crate) fn argument(&self, at: usize) -> Term {
        match self.arguments.get(at) {
            Some(Passed::Scalar(term, _)) => term.clone(),
            Some(Passed::Bytes(_)) | None => self.memory.address.any().into(),
        }
    }

    /// An argument as plain integers.
    pub fn integer(&mut self, at: usize) -> Term {
        let width = if let Some(Passed::Scalar(_, ty)) = self.arguments.get(at) {
            self.memory.width(*ty)
        } else {
            self.memory.address
        };
        evaluate::as_number(self.memory, self.argument(at), width)
    }

    /// An argument as a `size_t`.
    pub fn size(&mut self, at: usize) -> Option<Term> {
        let size = self.integer(at);
        evaluate::wrapped(&self.state, size, self.memory.address)
    }

    /// Returns from the function in the current state, which the model may go on to use for other outcomes.
    pub(crate) fn give(&mut self, result: impl Into<Term>) -> Option<()> {
        self.give_knowing(result, [])
    }

    /// Returns, and says what some arguments must have been for that.
    pub(crate) fn give_knowing(
        &mut self,
        result: impl Into<Term>,
        arguments: impl IntoIterator<Item = (usize, Value)>,
    ) -> Option<()> {
        let term: Term = result.into();
        let declared = self
            .memory
            .signature(self.memory.program.functions[self.function].ty)
            .and_then(|own| self.memory.program.scalar(own.result));
        let result = declared
            .filter(|ty| matches!(ty, Scalar::Float(_)) == matches!(term.value, Value::Float(_)))
            .and_then(|ty| {
                let term = if let Scalar::Float(_) = ty {
                    Some(term.clone())
                } else {
                    evaluate::convert(self.memory, &mut self.state, term.clone(), Scalar::Pointer, ty, None)
                };
                Some(Passed::Scalar(term?, ty))
            });
        if !term.value.is_empty() {
            self.outcomes.push(Outcome {
                state: self.state.clone(),
                result,
                arguments: arguments.into_iter().collect(),
            });
        }
        Some(())
    }

    /// Returns any value of the result's type, or nothing.
    pub(crate) fn give_any(&mut self) -> Option<()> {
        self.outcomes.push(self.state.clone().into());
        Some(())
    }

    /// Runs one case of a model on a copy of the state.
    pub(crate) fn case(&mut self, run: impl FnOnce(&mut Self) -> Option<()>) {
        let before = self.state.clone();
        run(self);
        self.state = before;
    }

    pub fn fail(&mut self, kind: Kind, definite: bool, values: impl FnOnce(&Memory) -> Detail) {
        self.memory.fail(self.site, kind, Action::Other, definite, values);
    }

    /// The length of the string at a pointer.
    pub(crate) fn length(&mut self, pointer: &Term) -> Option<Term> {
        let length = texts::string_length(self.memory, &mut self.state, self.site, pointer, None)?;
        Some(relations::pinned(self.memory, &mut self.state, &length))
    }

    /// The length of the string at a pointer, or `limit` if that is less.
    pub(crate) fn length_within(&mut self, pointer: &Term, limit: &Term) -> Option<Term> {
        let length = texts::string_length(self.memory, &mut self.state, self.site, pointer, Some(limit))?;
        Some(relations::pinned(self.memory, &mut self.state, &length))
    }

    /// Reads bytes; with `used`, they must be initialised.
    pub fn read(&mut self, pointer: &Term, size: &Term, used: bool) -> Option<Payload> {
        ranges::read(self.memory, &mut self.state, self.site, pointer, size, used)
    }

    pub(crate) fn write(&mut self, pointer: &Term, payload: &Payload) -> Option<Location> {
        texts::write_text(self.memory, &mut self.state, self.site, pointer, payload)
    }

    /// A pointer moved by a number of bytes.
    pub(crate) fn offset(&mut self, pointer: &Term, bytes: &Term) -> Option<Term> {
        addresses::offset(self.memory, &mut self.state, pointer, bytes)
    }

    pub fn sum(&mut self, left: &Term, right: &Term) -> Term {
        relations::sum(self.memory, &mut self.state, left, right, true)
    }

    /// Any integer from `low` to `high`; `None` if there is none.
    pub(crate) fn between(&mut self, low: &Term, high: &Term) -> Option<Term> {
        let values = Some(Int::range(low.int().low(), high.int().high())).filter(|values| !values.is_empty())?;
        if high.form.is_some() || low.form.is_some() {
            constraints::assume_sign(
                self.memory,
                &mut self.state,
                low.minus(high),
                airtight_domains::Relation::LessOrEqual,
            )?;
        }
        let term = constraints::between(
            self.memory,
            &mut self.state,
            values,
            std::slice::from_ref(low),
            std::slice::from_ref(high),
        );
        Some(if term.int().step() == 0 { term } else { self.related(term) })
    }

    /// Checks that `sizes[0]` bytes at `pointers[0]` and `sizes[1]` bytes at `pointers[1]` have none in common.
    pub(crate) fn check_apart(&mut self, pointers: [&Term; 2], sizes: [&Term; 2]) {
        if let Some(surely) = self.may_overlap(pointers, sizes) {
            self.fail(Kind::Overlap, surely, |memory| {
                Detail::Overlap(pointers.map(|pointer| memory.aim(&pointer.value)))
            });
        }
    }

    /// If they may have one, whether they surely do.
    pub(crate) fn may_overlap(&mut self, pointers: [&Term; 2], sizes: [&Term; 2]) -> Option<bool> {
        let [a, b] = pointers.map(|pointer| pointer.value.to_pointer());
        let unknown = self.memory.is_wild(&a.absolute) || self.memory.is_wild(&b.absolute);
        let reach = |addresses: &Int, size: &Term| addresses.without(0).add(&Int::range(0, size.int().high() - 1));
        let mut may = unknown || !reach(&a.absolute, sizes[0]).meet(&reach(&b.absolute, sizes[1])).is_empty();
        let mut surely = false;
        for (mine, theirs) in a.targets().iter().flat_map(|mine| b.targets().iter().map(move |theirs| (mine, theirs))) {
            if mine.region == theirs.region {
                let starts = [(mine, pointers[0]), (theirs, pointers[1])].map(|(target, pointer)| {
                    Term::new(target.offset.clone(), pointer.form.clone()).and(&target.start.clone().into())
                });
                let ends = [0, 1].map(|side| self.sum(&starts[side], sizes[side]));
                let spread = |target: &airtight_domains::Target| {
                    spreads(&[target.start.at_least(0).hull(), target.offset.clamp(0, 1 << 48).hull()], 0).pop()
                };
                let bits = sizes.map(|size| size.int().high().min(1 << 48) as u64 * 8);
                let interleaved = mine.offset.low() >= 0
                    && theirs.offset.low() >= 0
                    && spread(mine).zip(spread(theirs)).is_some_and(|(x, y)| !x.may_overlap(bits[0], &y, bits[1]));
                let before = |first: usize| constraints::is_at_most(&self.state, &ends[first], &starts[1 - first]);
                may |= !interleaved && !before(0) && !before(1);
                surely = [0, 1].iter().all(|&side| {
                    starts[side].int().high() < ends[1 - side].int().low()
                        && sizes[side].int().low() > 0
                        && pointers[side].value.sole_target().is_some()
                });
            } else if self.memory.regions.may_be_same([mine.region, theirs.region]) {
                may = true;
            } else if self.memory.watch.sees_stores() {
                let [own, other] = [(mine, 0), (theirs, 1)].map(|(target, side)| {
                    let position =
                        Term::new(target.offset.clone(), pointers[side].form.clone()).and(&target.start.clone().into());
                    Stretch { region: target.region, position, size: sizes[side].clone() }
                });
                may |= inputs::may_alias(self.memory, &mut self.state, [&own, &other]);
            }
        }
        (may && sizes.iter().all(|size| size.int().high() > 0)).then_some(surely)
    }

    /// The address of a byte that was read without a failure, and so lies inside its object.
    pub(crate) fn place_in_string(&mut self, pointer: &Term, distance: &Term) -> Option<Term> {
        let moved = self.offset(&super::operands::not_null(pointer)?, distance)?;
        let inside = moved.value.to_pointer().map(|target| {
            let room = self.memory.size(&self.state, target.region).high() - target.start.low();
            Some(airtight_domains::Target { offset: target.offset.at_most(room - 1), ..target.clone() })
        });
        Some(Term { value: inside.into(), form: moved.form }).filter(|term| !term.value.is_empty())
    }

    /// Returns null, or a pointer from `low` to `high` bytes behind `pointer`.
    pub(crate) fn give_place(&mut self, pointer: &Term, low: &Term, high: &Term, or_null: bool) -> Option<()> {
        self.case(|call| {
            let distance = call.between(low, high)?;
            let found = call.place_in_string(pointer, &distance)?;
            call.give(found)
        });
        if or_null { self.give(Term::constant(0)) } else { Some(()) }
    }
}
