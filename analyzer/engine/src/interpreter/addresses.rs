//! Making pointers, moving them, and arithmetic on integers that hold them.

use airtight_domains::{Int, Lattice, Pointer, Target, Value, Width};
use airtight_ir::{Base, BinaryOp, ObjectId, Place, SiteId, Step, TypeId, TypeKind};

use super::{Action, Interpreter, Term};
use crate::Kind;
use crate::state::State;

/// Offsets beyond this are not told apart.
const FAR: i128 = 1 << 63;

fn saturated(offset: Int) -> Int {
    if offset.within(-FAR, FAR) {
        offset
    } else {
        Int::range(offset.low().clamp(-FAR, FAR), offset.high().clamp(-FAR, FAR))
    }
}

impl Interpreter<'_> {
    /// The address of a variable. That of a weak one that nothing defines may be null.
    pub(crate) fn address_of_object(&mut self, id: ObjectId) -> Value {
        let mut pointer = Pointer::to([Target::start_of(self.region(id))]);
        let object = &self.program.objects[id];
        if object.weak && matches!(object.storage, airtight_ir::Storage::External { defined: false }) {
            pointer.absolute = Int::constant(0);
        }
        pointer.into()
    }

    pub(super) fn address_of(&mut self, state: &mut State, place: &Place) -> Option<Term> {
        let mut term = match &place.base {
            Base::Object(object) => self.address_of_object(*object).into(),
            Base::Pointer { pointer, .. } => self.evaluate(state, pointer)?,
        };
        // Addresses that have left their window keep it, so that an access through them is found out.
        let mut strays = Pointer::to([]);
        for step in &place.steps {
            let (at, window, index) = match step {
                Step::Member { offset, size, .. } => (offset.0, size.map(|size| size.0), Term::constant(0)),
                Step::Index { index, stride, count } => {
                    (0, count.map(|count| count * stride.0), self.integer(state, index)?.times(stride.0.into()))
                }
            };
            term = self.tighten(state, term)?;
            let (at, moved) = (i128::from(at), index.int().plus(at.into()));
            strays =
                strays.map(|target| Some(Target { offset: saturated(target.offset.add(&moved)), ..target.clone() }));
            let mut pointer = term.value.to_pointer().map(|target| {
                let last = target.window.map(|size| i128::from(size) - at - window.map_or(0, i128::from));
                let (inside, outside) = match last {
                    Some(..0) => (Int::EMPTY, target.offset.clone()),
                    Some(last) => (target.offset.clamp(0, last), target.offset.outside(0, last)),
                    // A flexible array member has a start, though no end.
                    None if target.start.high() > 0 => (target.offset.at_least(0), target.offset.at_most(-1)),
                    None => (target.offset.clone(), Int::EMPTY),
                };
                strays.add(Target { offset: saturated(outside.add(&moved)), ..target.clone() });
                let start = saturated(target.start.add(&inside).plus(at));
                Some(Target { region: target.region, window, start, offset: saturated(index.int().clone()) })
            });
            pointer.absolute = pointer.absolute.add(&moved).wrap(self.address);
            let exact = strays.targets().is_empty() && index.int().within(-FAR, FAR);
            term = Term { value: pointer.into(), form: index.form.filter(|_| exact) };
        }
        if !strays.targets().is_empty() {
            term = term.value.join(&strays.into()).into();
        }
        Some(if crate::state::offsets(&term.value).is_some() { term } else { term.value.into() })
    }

    /// A pointer moved by a number of bytes.
    pub(crate) fn offset(&mut self, state: &mut State, pointer: &Term, bytes: &Term) -> Option<Term> {
        if pointer.value.as_int().is_some() {
            let sum = self.sum(state, pointer, bytes, true);
            return self.wrapped(state, sum, self.address);
        }
        let mut exact = true;
        let mut moved = pointer.value.to_pointer().map(|target| {
            let offset = target.offset.add(bytes.int());
            exact &= offset.within(-FAR, FAR);
            Some(Target { offset: saturated(offset), ..target.clone() })
        });
        moved.absolute = moved.absolute.add(bytes.int()).wrap(self.address);
        let related = exact && moved.absolute.is_empty() && (pointer.form.is_some() || bytes.form.is_some());
        let form = related.then(|| self.form(state, pointer)?.add(&self.form(state, bytes)?)).flatten();
        Some(Term { value: moved.into(), form })
    }

    /// Whether two pointers surely aim into one and the same object.
    pub(super) fn share_a_region(&self, left: &Value, right: &Value) -> bool {
        let sure = |value: &Value| crate::state::offsets(value).is_some();
        let Some(first) = left.targets().first().filter(|_| sure(left) && sure(right)) else { return false };
        !self.regions.is_summary(first.region)
            && left.targets().iter().chain(right.targets()).all(|target| target.region == first.region)
    }

    /// How far into its region a pointer is.
    pub(crate) fn position(&self, pointer: &Term) -> Term {
        let targets = pointer.value.targets();
        let start = Int::union(targets.iter().map(|target| target.start.clone())).as_constant();
        let form = pointer.form.as_ref().zip(start).map(|(form, start)| form.plus(start));
        Term::new(Int::union(targets.iter().map(Target::position)), form)
    }

    /// Checks that two pointers may be ordered or subtracted.
    pub(super) fn relate_pointers(&mut self, left: &Value, right: &Value, site: SiteId) {
        let absolute = |value: &Value| value.as_int().is_some_and(|addresses| !self.is_wild(addresses));
        if !(self.share_a_region(left, right) || (absolute(left) && absolute(right))) {
            let shared = left.targets().iter().any(|a| right.targets().iter().any(|b| a.region == b.region));
            let definite = !shared && [left, right].iter().all(|value| crate::state::offsets(value).is_some());
            self.fail(site, Kind::PointerRelation, Action::Other, definite, |this| {
                format!("one {}, and the other {}", this.aim(left), this.aim(right))
            });
        }
    }

    pub(super) fn distance(
        &mut self,
        state: &mut State,
        left: &Term,
        right: &Term,
        scale: u64,
        site: SiteId,
    ) -> Option<Term> {
        self.relate_pointers(&left.value, &right.value, site);
        let width = Width::signed(self.address.bits);
        let bytes = match (left.value.as_int(), right.value.as_int()) {
            (Some(_), Some(_)) => left.minus(right),
            _ if self.share_a_region(&left.value, &right.value) => self.position(left).minus(&self.position(right)),
            _ => {
                [left, right].into_iter().for_each(|term| self.escapes.add(&term.value));
                return Some(width.any().into());
            }
        };
        let bytes = self.tighten(state, bytes).and_then(|bytes| self.wrapped(state, bytes, width))?;
        let (values, is_whole) = (bytes.int().divide(&Int::constant(scale.into())), bytes.int().is_multiple_of(scale));
        // Compilers take the bytes for whole elements: they shift, or multiply by an inverse, where C would divide.
        Some(match (is_whole, scale.is_power_of_two()) {
            (false, false) => width.any().into(),
            (false, true) if bytes.int().low() < 0 => {
                let shifted = bytes.int().shift_right(&Int::constant(scale.ilog2().into()));
                Int::union([values, shifted]).into()
            }
            (true, _) | (false, true) => self.quotient(state, &bytes, scale.into(), values),
        })
    }

    /// The addresses modulo a power of two, as far as alignment tells.
    pub(super) fn low_bits(&mut self, value: &Value, modulus: i128) -> Int {
        let pointer = value.to_pointer();
        if pointer.dangling {
            return Int::range(0, modulus - 1);
        }
        if modulus > 256 {
            self.escapes.add(value);
        }
        let of_target =
            |target: &Target| Int::congruent(0, modulus, self.regions.align(target.region), 0).add(&target.position());
        Int::union(pointer.targets().iter().map(of_target).chain([pointer.absolute.clone()]))
            .and(&Int::constant(modulus - 1))
    }

    /// An operation on an integer that holds an address, if it is one that keeps track of the object.
    pub(super) fn address_arithmetic(
        &mut self,
        state: &mut State,
        op: BinaryOp,
        left: &Term,
        right: &Term,
        width: Width,
    ) -> Option<Term> {
        let commutes = matches!(op, BinaryOp::Add | BinaryOp::And | BinaryOp::Or);
        let (address, number) = if commutes && left.value.as_int().is_some() { (right, left) } else { (left, right) };
        if number.value.as_int().is_none() {
            let distance = self.position(left).minus(&self.position(right));
            let known = op == BinaryOp::Subtract
                && self.share_a_region(&left.value, &right.value)
                && self.is_near(state, &left.value)
                && self.is_near(state, &right.value);
            return self.wrapped(state, distance, width).filter(|_| known);
        }
        // The sum wraps, so a large unsigned number is a small negative one.
        let signed = Width::signed(self.address.bits);
        let plain = address.value.to_pointer().absolute;
        let with_numbers =
            |term: Term, numbers: Int| Term { value: term.value.map_numbers(|_| numbers.wrap(width)), form: term.form };
        match (op, number.value.as_constant()) {
            (BinaryOp::Add | BinaryOp::Subtract, _) if width.bits > signed.bits && !number.int().fits(signed) => None,
            (BinaryOp::Add | BinaryOp::Subtract, _) if plain.is_empty() || !width.signed => {
                let bytes = number.times(if op == BinaryOp::Add { 1 } else { -1 });
                let moved =
                    self.wrapped(state, bytes.clone(), signed).and_then(|bytes| self.offset(state, address, &bytes))?;
                let near = self.is_near(state, &moved.value) || (!width.signed && width.bits == self.address.bits);
                Some(with_numbers(moved, plain.add(bytes.int()))).filter(|_| near)
            }
            (BinaryOp::Remainder, Some(modulus @ 1..)) if modulus.count_ones() == 1 => {
                Some(self.low_bits(&address.value, modulus).into())
            }
            (BinaryOp::And, Some(mask @ 0..=0xffff)) => Some(
                self.low_bits(&address.value, (mask as u128 + 1).next_power_of_two() as i128).and(number.int()).into(),
            ),
            (BinaryOp::And, Some(mask)) => {
                let unit = Some(-Int::constant(mask).wrap(signed).low())
                    .filter(|unit| (1..=1 << 16).contains(unit) && unit.count_ones() == 1)?;
                Some(with_numbers(self.aligned_down(&address.value, unit).into(), plain.and(number.int())))
            }
            _ => None,
        }
    }

    fn aligned_down(&self, value: &Value, unit: i128) -> Value {
        let align = |target: &Target| {
            let position = target.position();
            let known = i128::from(self.regions.align(target.region)).min(unit);
            let lowered = position.and(&Int::constant(-known)).subtract(&Int::congruent(0, unit - 1, known as u64, 0));
            Some(match target.start.as_constant() {
                Some(start) => Target { offset: lowered.plus(-start), ..target.clone() },
                None => Target { offset: lowered, ..Target::start_of(target.region) },
            })
        };
        value.to_pointer().map(align).into()
    }

    /// Whether the pointer is so near its object that its address has not wrapped around.
    pub(super) fn is_near(&self, state: &State, value: &Value) -> bool {
        value
            .targets()
            .iter()
            .all(|target| target.position().within(-1024, self.size(state, target.region).high() + (1 << 20)))
    }

    /// A pointer cast to a record: where it has left its window for a record that is really there, it gets that record's.
    pub(super) fn as_record(&self, pointer: Term, record: TypeId) -> Term {
        let size = self.program.types[record].size.map_or(0, |size| size.0);
        let regains = |target: &Target| {
            target.window.is_some_and(|window| !target.offset.within(0, i128::from(window) - i128::from(size)))
                && self
                    .regions
                    .object(target.region)
                    .is_none_or(|object| self.holds(object.ty, &target.position(), size, target.window))
        };
        if !pointer.value.targets().iter().any(regains) {
            return pointer;
        }
        let widened = |target: &Target| Target {
            region: target.region,
            window: Some(size),
            start: target.position(),
            offset: Int::constant(0),
        };
        Value::from(
            pointer
                .value
                .to_pointer()
                .map(|target| Some(if regains(target) { widened(target) } else { target.clone() })),
        )
        .into()
    }

    /// Whether a record of `size` bytes stands at each of these positions of a type, or may have been put there.
    fn holds(&self, ty: TypeId, positions: &Int, size: u64, window: Option<u64>) -> bool {
        let ty = &self.program.types[ty];
        let room = ty.size.map_or(i128::MAX, |room| i128::from(room.0));
        match &ty.kind {
            _ if !positions.within(0, room - i128::from(size)) => false,
            TypeKind::Record(_) if room == size.into() => true,
            TypeKind::Record(record) => record.members.iter().any(|member| {
                member.width.is_none()
                    && self.holds(member.ty, &positions.plus(-i128::from(member.offset.0 / 8)), size, window)
            }),
            TypeKind::Array { element, .. } if self.program.scalar(*element).is_some() => {
                window.map(i128::from) != Some(room)
            }
            TypeKind::Array { element, .. } => {
                self.program.types[*element].size.filter(|stride| stride.0 > 0).is_some_and(|stride| {
                    self.holds(*element, &positions.remainder(&Int::constant(stride.0.into())), size, window)
                })
            }
            _ => false,
        }
    }

    /// What a pointer aims at, as the predicate of a sentence.
    pub(crate) fn aim(&self, value: &Value) -> String {
        let pointer = value.to_pointer();
        let mut parts: Vec<String> =
            pointer.targets().iter().map(|target| format!("into {}", self.regions.name(target.region))).collect();
        parts.dedup();
        if parts.len() > 3 {
            parts = vec![format!("into one of {} objects", parts.len())];
        }
        match pointer.absolute.as_constant() {
            _ if self.is_wild(&pointer.absolute) => return "is unknown".to_owned(),
            _ if pointer.absolute.is_empty() => {}
            Some(0) => parts.push("null".to_owned()),
            Some(address) => parts.push(format!("{address:#x}")),
            None => parts.push(format!("{:#x}..={:#x}", pointer.absolute.low(), pointer.absolute.high())),
        }
        parts.extend(pointer.dangling.then(|| "into an object that has ended".to_owned()));
        format!(
            "{} {}",
            if parts.first().is_some_and(|first| first.starts_with("into")) { "points" } else { "is" },
            parts.join(" or ")
        )
    }
}
