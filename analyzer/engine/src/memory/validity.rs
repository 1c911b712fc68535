//! The checks of a memory access.

use airtight_domains::{Int, Region, Target};
use smallvec::SmallVec;

use super::location::{Index, Last, Location, Mode, Request, Spot, spreads};
use crate::Kind;
use crate::interpreter::{Fact, Interpreter, Term};
use crate::state::{State, Subject};

/// Addresses below this are taken for null plus an offset.
const NULL_PAGE: i128 = 4096;

/// The failures of one access, over all that its pointer may be.
#[derive(Default)]
struct Flaws {
    /// Each kind with its first description, and the number of alternatives that surely fail so.
    found: Vec<(Kind, String, usize)>,
    alternatives: usize,
}

impl Flaws {
    fn add(&mut self, kind: Kind, surely: bool, describe: impl FnOnce() -> String) {
        match self.found.iter_mut().find(|flaw| flaw.0 == kind) {
            Some(flaw) => flaw.2 += usize::from(surely),
            None => self.found.push((kind, describe(), usize::from(surely))),
        }
    }
}

fn plural(count: &Int, noun: &str) -> String {
    format!("{count} {noun}{}", if count.as_constant() == Some(1) { "" } else { "s" })
}

impl Interpreter<'_> {
    /// Checks an access, and returns where it goes if it does not end the run.
    pub(super) fn validate(&mut self, state: &mut State, request: &Request) -> Option<Location> {
        let mut location = Location {
            spots: SmallVec::new(),
            registers: false,
            wild: false,
            flawed: false,
            size: request.size.clone(),
            site: request.site,
        };
        let mut flaws = Flaws::default();
        let base = &request.base.value;
        for target in base.targets() {
            if request.indirect && !self.quiet {
                self.experience.reach(request.site, target.region);
            }
            location.spots.extend(self.validate_target(state, request, target, &mut flaws));
        }
        if base.sole_target().is_none() {
            self.validate_addresses(state, request, &mut location, &mut flaws);
        }
        location.flawed = !flaws.found.is_empty();
        for (kind, values, surely) in flaws.found {
            self.fail(request.site, kind, request.mode.action(), surely >= flaws.alternatives, |_| values);
        }
        if request.size.int().step() != 0 && !location.registers && !location.wild {
            let room =
                location.spots.iter().map(|spot| i128::from(spot.end) - spot.position.int().low()).max().unwrap_or(0);
            location.size = request.size.with(request.size.int().at_most(room))?;
        }
        let harmless =
            request.size.int().contains(0) && location.spots.is_empty() && !location.registers && !location.wild;
        if harmless {
            location.size = Term::constant(0);
        }
        (harmless || !location.spots.is_empty() || location.registers || location.wild).then_some(location)
    }

    /// Checks the values of a pointer that aim at no region.
    fn validate_addresses(&mut self, state: &State, request: &Request, location: &mut Location, flaws: &mut Flaws) {
        let pointer = request.base.value.to_pointer();
        let aim = format!("the pointer {}", self.aim(&request.base.value));
        for (kind, applies) in [(Kind::Dangling, pointer.dangling), (Kind::Null, pointer.absolute.contains(0))] {
            if applies {
                flaws.alternatives += 1;
                flaws.add(kind, true, || aim.clone());
            }
        }
        let bases = pointer.absolute.without(0);
        if bases.is_empty() {
            return;
        }
        flaws.alternatives += 1;
        let addresses = bases.add(request.total.int());
        let invalid = self.outside_registers(&addresses, request.size.int().high().max(1));
        location.registers = self.outside_registers(&addresses, request.size.int().low().max(1)) != addresses;
        location.wild = self.is_wild(&bases);
        if !bases.is_multiple_of(request.align) {
            flaws.add(Kind::Alignment, bases.step() == 0, || {
                format!("{aim}, and its type needs a multiple of {}", request.align)
            });
        }
        if location.wild {
            self.escapes.add(&request.base.value);
            self.escaped(state);
            let written = (request.mode == Mode::Write).then_some(Kind::ReadOnly);
            [Kind::Bounds, Kind::Subobject, Kind::Dangling]
                .into_iter()
                .chain(written)
                .for_each(|kind| flaws.add(kind, false, || aim.clone()));
            return;
        }
        if !invalid.is_empty() {
            let kind = if bases.within(1, NULL_PAGE - 1) && !location.registers { Kind::Null } else { Kind::Bounds };
            let shown = if invalid.step() == 0 {
                format!("{:#x}", invalid.low())
            } else {
                format!("{:#x}..={:#x}", addresses.low().max(0), addresses.high().max(0))
            };
            flaws.add(kind, !location.registers, || {
                format!("the address {shown} is not inside a register region; `--mmio` declares one")
            });
        }
        if let Some(index) = request.indices.iter().find(|index| location.registers && !index.strays().is_empty()) {
            flaws.add(Kind::Subobject, false, || index.describe("the registers"));
        }
    }

    fn validate_target(
        &mut self,
        state: &mut State,
        request: &Request,
        target: &Target,
        flaws: &mut Flaws,
    ) -> Option<Spot> {
        let (region, length) = (target.region, &request.size);
        let offset = Term::new(target.offset.clone(), request.base.form.clone());
        let inner = self.sum(state, &offset, &request.total, true);
        let inner =
            if offset.form.is_some() || request.indices.len() > 1 { self.tighten(state, inner)? } else { inner };
        let position = inner.and(&target.start.clone().into());
        flaws.alternatives += 1;
        let sizes = self.size(state, region);
        if sizes.is_empty() {
            self.footprint.note_whole(region, false);
            flaws.add(Kind::Dangling, false, || format!("{} has ended", self.regions.name(region)));
            return None;
        }
        if self.may_be_freed(state, region) {
            flaws.add(Kind::Dangling, false, || format!("{} may have been freed", self.regions.name(region)));
        }
        let size = match self.regions.fixed_size(region) {
            Some(size) => Term::constant(size),
            None => {
                self.footprint.note_whole(region, false);
                self.ghost_term(state, region, &Subject::Size(region), sizes)
            }
        };
        let valid = position.with(position.int().clamp(0, size.int().high() - length.int().low()));
        let end = self.sum(state, &position, length, true);
        if position.int().low() < 0 || !self.must_be_at_most(state, &end, &size) {
            let surely = valid.is_none() || self.is_at_most(state, &size.plus(1), &end);
            // An index into a member or a row leaves that long before it leaves the object.
            let is_inner = request.indices.iter().any(|index| !index.member.is_empty() || index.dimension > 0);
            let when = self.condition(state, request.site, &[position.times(-1), end.minus(&size)], surely || is_inner);
            flaws.add(Kind::Bounds, surely, || {
                self.describe_bounds(request, target, position.int(), size.int()) + &when
            });
        } else if !self.quiet {
            self.remember_validity(request, position.int(), end.int(), size.int());
        }
        let valid = valid?;
        let (leaves_window, leaves_dimension) =
            self.leaves_subobject(state, request, target, &inner, size.int(), flaws);
        self.check_alignment(request, target, flaws);
        self.check_writable(request, region, flaws)?;
        let window_end = target
            .window
            .filter(|_| !leaves_window)
            .map_or(i128::MAX, |window| target.start.high() + i128::from(window));
        let end = (valid.int().high() + length.int().high())
            .min(size.int().high())
            .min(window_end.max(valid.int().high() + length.int().low()));
        let terms = self.terms(request, target, valid.int(), leaves_window || leaves_dimension, size.int().high());
        let (array, stride) = array_of(request, target, self.regions.capacity(region));
        Some(Spot { region, spreads: spreads(&terms, request.bits), position: valid, end: end as u64, array, stride })
    }

    fn check_alignment(&self, request: &Request, target: &Target, flaws: &mut Flaws) {
        let region = target.region;
        let aligned = target.position().is_multiple_of(request.align);
        if !aligned || self.regions.align(region) < request.align {
            let surely = !aligned
                && self.regions.align(region) >= request.align
                && target.position().step().is_multiple_of(request.align);
            flaws.add(Kind::Alignment, surely, || {
                let (name, known) = (self.regions.name(region), self.regions.align(region));
                format!(
                    "it is at byte {} of {name}, which is aligned to {known}, and its type needs {}",
                    target.position(),
                    request.align
                )
            });
        }
    }

    /// `None` for a write to a constant.
    fn check_writable(&self, request: &Request, region: Region, flaws: &mut Flaws) -> Option<()> {
        let length = &request.size;
        let constant = self.regions.object(region).is_some_and(|object| object.read_only)
            || region == self.regions.of_ghost(crate::state::Ghost::Text)
            || self.given(region) == Some(false);
        if request.mode == Mode::Write
            && constant
            && (request.indirect || !crate::state::is_transient(region))
            && length.int().high() > 0
        {
            flaws.add(Kind::ReadOnly, length.int().low() > 0, || format!("{} is constant", self.regions.name(region)));
            return None;
        }
        Some(())
    }

    /// Whether the access may leave the pointer's window, and a dimension of its path, and yet stay in its object.
    fn leaves_subobject(
        &mut self,
        state: &mut State,
        request: &Request,
        target: &Target,
        inner: &Term,
        size: &Int,
        flaws: &mut Flaws,
    ) -> (bool, bool) {
        let length = &request.size;
        let window = target.window.map(i128::from);
        let below = inner.int().low() < 0 && target.start.high() > 0;
        let above = window.is_some_and(|window| {
            let end = self.sum(state, inner, length, true);
            target.start.low() + window < size.high() && !self.must_be_at_most(state, &end, &Term::constant(window))
        });
        if below || above {
            let surely =
                inner.int().clamp(0, window.map_or(i128::MAX >> 8, |window| window - length.int().low())).is_empty();
            let excess = window.map(|window| self.sum(state, inner, length, true).plus(-window));
            let when =
                self.condition(state, request.site, &[inner.times(-1), excess.unwrap_or(Term::constant(0))], surely);
            flaws.add(Kind::Subobject, surely, || {
                let room = window.map_or("the rest".to_owned(), |window| plural(&Int::constant(window), "byte"));
                let name = self.regions.name(target.region);
                format!(
                    "it takes {} at offset {} of a member or row that has {room}, inside {name}{when}",
                    plural(length.int(), "byte"),
                    inner.int()
                )
            });
        }
        let stray = request.indices.iter().enumerate().find(|(at, index)| {
            let strays = index.strays();
            !strays.is_empty() && {
                let positions = strays.times(index.stride.into()).add(&request.others(*at)).add(&target.position());
                !positions.clamp(0, size.high() - length.int().low()).is_empty()
            }
        });
        if let Some((_, index)) = stray.filter(|_| !below && !above) {
            flaws.add(Kind::Subobject, index.strays() == index.values, || {
                index.describe(&self.regions.name(target.region))
            });
        }
        (below || above, stray.is_some())
    }

    /// Sets whose sums cover the valid positions: one for each dimension if they all lie inside, or else just one.
    fn terms(&self, request: &Request, target: &Target, valid: &Int, strays: bool, size: i128) -> SmallVec<[Int; 4]> {
        let varying = request
            .indices
            .iter()
            .map(|index| &index.values)
            .chain([&target.start, &target.offset])
            .filter(|set| set.step() != 0);
        if varying.count() > 1 && !strays {
            let last = target.window.map_or(size, i128::from) - request.size.int().low() - request.members;
            let offset = if request.indices.iter().all(|index| index.count.is_some()) {
                target.offset.at_most(last)
            } else {
                target.offset.clone()
            };
            let indices = request.indices.iter().map(|index| index.inside().times(index.stride.into()));
            let terms: SmallVec<[Int; 4]> = indices.chain([target.start.plus(request.members), offset]).collect();
            let [low, high] = [Int::low, Int::high].map(|end| terms.iter().map(end).sum::<i128>());
            if terms.iter().all(|term| !term.is_empty()) && low >= 0 && high + request.size.int().low() <= size {
                return terms;
            }
        }
        smallvec::smallvec![valid.clone()]
    }

    fn remember_validity(&mut self, request: &Request, position: &Int, end: &Int, size: &Int) {
        let fact = match request.indices.last().filter(|index| index.strays().is_empty()) {
            Some(Index { values, count: Some(count), .. }) => {
                Fact::Index { low: values.low(), high: values.high(), count: *count }
            }
            _ => Fact::Bytes { low: position.low(), high: end.high() - 1, size: size.as_constant().unwrap_or(-1) },
        };
        self.experience.passed(request.site, fact);
    }

    fn describe_bounds(&self, request: &Request, target: &Target, position: &Int, size: &Int) -> String {
        let name = self.regions.name(target.region);
        if let Some(index) = request.indices.iter().find(|index| !index.strays().is_empty()) {
            return index.describe(&name);
        }
        if self.input(target.region).is_some() || self.given(target.region).is_some() {
            return format!("it may leave the part of {name} that the contract calls valid");
        }
        let has = if size.high() == self.regions.capacity(target.region).into() && size.step() != 0 {
            "an unknown size".to_owned()
        } else {
            plural(size, "byte")
        };
        format!(
            "it takes {} at offset {} of {name}, which has {has}",
            plural(request.size.int(), "byte"),
            position.hull()
        )
    }
}

impl Index<'_> {
    fn inside(&self) -> Int {
        self.count.map_or_else(|| self.values.clone(), |count| self.values.clamp(0, i128::from(count) - 1))
    }

    /// The values that lie outside the dimension.
    fn strays(&self) -> Int {
        self.count.map_or_else(|| self.values.at_most(-1), |count| self.values.outside(0, i128::from(count) - 1))
    }

    fn describe(&self, object: &str) -> String {
        let name = if self.member.is_empty() { object.to_owned() } else { format!("`{}`", self.member) };
        let array = if self.dimension == 0 { name } else { format!("a row of {name}") };
        match self.count {
            Some(count) => format!(
                "the index is {}, and {array} has {}",
                self.values,
                plural(&Int::constant(count.into()), "element")
            ),
            None => format!("the index into {array} is {}", self.values),
        }
    }
}

/// The start and size of the innermost array of an access, and the size of its elements.
fn array_of(request: &Request, target: &Target, capacity: u64) -> (Option<(u64, u64)>, u64) {
    let (start, size, stride) = match request.indices.last() {
        Some(index) => {
            let start = request.others(request.indices.len() - 1).add(&target.position());
            (
                Some(start).filter(|_| request.last == Last::Index),
                index.count.map(|count| count * index.stride),
                index.stride,
            )
        }
        None if request.last == Last::Nothing => {
            (Some(target.start.clone()), target.window, request.size.int().low() as u64)
        }
        None => (None, None, 0),
    };
    let start = start.and_then(|start| u64::try_from(start.as_constant()?).ok()).filter(|&start| start < capacity);
    (start.map(|start| (start, size.unwrap_or(capacity).min(capacity - start))), stride)
}
