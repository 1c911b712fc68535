//! What every model is made of: arguments, results, and reading and writing memory.

use airtight_domains::{Int, Value};
use airtight_ir::Scalar;

use super::Use;
use crate::Kind;
use crate::calls::{Outcome, Passed};
use crate::contracts::Stretch;
use crate::interpreter::{Action, Interpreter, Term};
use crate::memory::{Location, Payload};

impl Use<'_, '_> {
    /// An argument; any value if it is missing or a struct.
    pub fn argument(&self, at: usize) -> Term {
        match self.arguments.get(at) {
            Some(Passed::Scalar(term, _)) => term.clone(),
            Some(Passed::Bytes(_)) | None => self.this.address.any().into(),
        }
    }

    /// An argument as plain integers.
    pub fn integer(&mut self, at: usize) -> Term {
        let width = if let Some(Passed::Scalar(_, ty)) = self.arguments.get(at) {
            self.this.width(*ty)
        } else {
            self.this.address
        };
        self.this.as_number(self.argument(at), width)
    }

    /// An argument as a `size_t`.
    pub fn size(&mut self, at: usize) -> Option<Term> {
        let size = self.integer(at);
        self.this.wrapped(&self.state, size, self.this.address)
    }

    /// Returns from the function in the current state, which the model may go on to use for other outcomes.
    pub fn give(&mut self, result: impl Into<Term>) -> Option<()> {
        self.give_knowing(result, [])
    }

    /// Returns, and says what some arguments must have been for that.
    pub fn give_knowing(
        &mut self,
        result: impl Into<Term>,
        arguments: impl IntoIterator<Item = (usize, Value)>,
    ) -> Option<()> {
        let term: Term = result.into();
        let declared = self
            .this
            .signature(self.this.program.functions[self.function].ty)
            .and_then(|own| self.this.program.scalar(own.result));
        let result = declared
            .filter(|ty| matches!(ty, Scalar::Float(_)) == matches!(term.value, Value::Float(_)))
            .and_then(|ty| {
                let term = if let Scalar::Float(_) = ty {
                    Some(term.clone())
                } else {
                    self.this.convert(&mut self.state, term.clone(), Scalar::Pointer, ty, None)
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
    pub fn give_any(&mut self) -> Option<()> {
        self.outcomes.push(self.state.clone().into());
        Some(())
    }

    /// Runs one case of a model on a copy of the state.
    pub fn case(&mut self, run: impl FnOnce(&mut Self) -> Option<()>) {
        let before = self.state.clone();
        run(self);
        self.state = before;
    }

    pub fn fail(&mut self, kind: Kind, definite: bool, values: impl FnOnce(&Interpreter) -> String) {
        self.this.fail(self.site, kind, Action::Other, definite, values);
    }

    /// The length of the string at a pointer.
    pub fn length(&mut self, pointer: &Term) -> Option<Term> {
        let length = self.this.string_length(&mut self.state, self.site, pointer, None)?;
        Some(self.this.pinned(&mut self.state, &length))
    }

    /// The length of the string at a pointer, or `limit` if that is less.
    pub fn length_within(&mut self, pointer: &Term, limit: &Term) -> Option<Term> {
        let length = self.this.string_length(&mut self.state, self.site, pointer, Some(limit))?;
        Some(self.this.pinned(&mut self.state, &length))
    }

    /// Reads bytes; with `used`, they must be initialised.
    pub fn read(&mut self, pointer: &Term, size: &Term, used: bool) -> Option<Payload> {
        self.this.read(&mut self.state, self.site, pointer, size, used)
    }

    pub fn write(&mut self, pointer: &Term, payload: &Payload) -> Option<Location> {
        self.this.write_text(&mut self.state, self.site, pointer, payload)
    }

    /// A pointer moved by a number of bytes.
    pub fn offset(&mut self, pointer: &Term, bytes: &Term) -> Option<Term> {
        self.this.offset(&mut self.state, pointer, bytes)
    }

    pub fn sum(&mut self, left: &Term, right: &Term) -> Term {
        self.this.sum(&mut self.state, left, right, true)
    }

    /// Any integer from `low` to `high`; `None` if there is none.
    pub fn between(&mut self, low: &Term, high: &Term) -> Option<Term> {
        let values = Some(Int::range(low.int().low(), high.int().high())).filter(|values| !values.is_empty())?;
        if high.form.is_some() || low.form.is_some() {
            self.this.assume_sign(&mut self.state, low.minus(high), airtight_domains::Relation::LessOrEqual)?;
        }
        let term = self.this.between(&mut self.state, values, std::slice::from_ref(low), std::slice::from_ref(high));
        Some(if term.int().step() == 0 { term } else { self.related(term) })
    }

    /// Checks that `sizes[0]` bytes at `pointers[0]` and `sizes[1]` bytes at `pointers[1]` have none in common.
    pub fn check_apart(&mut self, pointers: [&Term; 2], sizes: [&Term; 2]) {
        if let Some(surely) = self.may_overlap(pointers, sizes) {
            let aims = pointers.map(|pointer| self.this.aim(&pointer.value));
            let values = match aims[0] == aims[1] {
                true => format!("the destination {}, and so may the source", aims[0]),
                false => {
                    format!("the destination {}, and the source {}, which may be the same memory", aims[0], aims[1])
                }
            };
            self.fail(Kind::Overlap, surely, |_| values);
        }
    }

    /// If they may have one, whether they surely do.
    pub fn may_overlap(&mut self, pointers: [&Term; 2], sizes: [&Term; 2]) -> Option<bool> {
        let [a, b] = pointers.map(|pointer| pointer.value.to_pointer());
        let unknown = self.this.is_wild(&a.absolute) || self.this.is_wild(&b.absolute);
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
                    crate::memory::spreads(
                        &[target.start.at_least(0).hull(), target.offset.clamp(0, 1 << 48).hull()],
                        0,
                    )
                    .pop()
                };
                let bits = sizes.map(|size| size.int().high().min(1 << 48) as u64 * 8);
                let interleaved = mine.offset.low() >= 0
                    && theirs.offset.low() >= 0
                    && spread(mine).zip(spread(theirs)).is_some_and(|(x, y)| !x.may_overlap(bits[0], &y, bits[1]));
                let before = |first: usize| self.this.is_at_most(&self.state, &ends[first], &starts[1 - first]);
                may |= !interleaved && !before(0) && !before(1);
                surely = [0, 1].iter().all(|&side| {
                    starts[side].int().high() < ends[1 - side].int().low()
                        && sizes[side].int().low() > 0
                        && pointers[side].value.sole_target().is_some()
                });
            } else if self.this.prepared.watch.sees_stores() {
                let [own, other] = [(mine, 0), (theirs, 1)].map(|(target, side)| {
                    let position =
                        Term::new(target.offset.clone(), pointers[side].form.clone()).and(&target.start.clone().into());
                    Stretch { region: target.region, position, size: sizes[side].clone() }
                });
                may |= self.this.may_alias(&mut self.state, [&own, &other]);
            }
        }
        (may && sizes.iter().all(|size| size.int().high() > 0)).then_some(surely)
    }

    /// The address of a byte that was read without a failure, and so lies inside its object.
    pub fn place_in_string(&mut self, pointer: &Term, distance: &Term) -> Option<Term> {
        let moved = self.offset(&super::operands::not_null(pointer)?, distance)?;
        let inside = moved.value.to_pointer().map(|target| {
            let room = self.this.size(&self.state, target.region).high() - target.start.low();
            Some(airtight_domains::Target { offset: target.offset.at_most(room - 1), ..target.clone() })
        });
        Some(Term { value: inside.into(), form: moved.form }).filter(|term| !term.value.is_empty())
    }

    /// Returns null, or a pointer from `low` to `high` bytes behind `pointer`.
    pub fn give_place(&mut self, pointer: &Term, low: &Term, high: &Term, or_null: bool) -> Option<()> {
        self.case(|call| {
            let distance = call.between(low, high)?;
            let found = call.place_in_string(pointer, &distance)?;
            call.give(found)
        });
        if or_null { self.give(Term::constant(0)) } else { Some(()) }
    }
}
