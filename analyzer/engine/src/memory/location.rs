//! From a path, or a pointer and a size, to the bits that an access may touch.

use airtight_domains::{Int, Region, Spread, Target, Value};
use airtight_ir::{Access, Base, Expr, SiteId, Step};
use smallvec::SmallVec;

use crate::interpreter::{Action, Interpreter, Term, multipliers};
use crate::plan::Slot;
use crate::state::State;

/// Sets of offsets with gaps become at most this many spreads.
const MAX_SPREADS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Read,
    Write,
}

impl Mode {
    pub fn action(self) -> Action {
        if self == Self::Read { Action::Read } else { Action::Write }
    }
}

/// The valid part of an access in one region.
#[derive(Clone, Debug)]
pub(crate) struct Spot {
    pub region: Region,
    /// Where it starts, in bits.
    pub spreads: SmallVec<[Spread; 1]>,
    /// Where it starts, in bytes.
    pub position: Term,
    /// The byte that it surely stays before.
    pub end: u64,
    /// The start and size of the array that it steps through, if the start is known.
    pub array: Option<(u64, u64)>,
    /// The size of the elements of that array.
    pub stride: u64,
}

/// Where an access goes if it does not end the run.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub spots: SmallVec<[Spot; 1]>,
    /// It may go to a register region.
    pub registers: bool,
    /// It may go through a pointer of which nothing is known.
    pub wild: bool,
    /// One of its checks may fail.
    pub flawed: bool,
    /// In bytes.
    pub size: Term,
    pub site: SiteId,
}

impl Location {
    /// Its spot, if it surely goes to that region.
    pub fn sole(&self) -> Option<&Spot> {
        match self.spots.as_slice() {
            [spot] if !self.registers && !self.wild => Some(spot),
            _ => None,
        }
    }
}

impl Spot {
    /// Its offset in bits, if there is just one.
    pub fn single(&self) -> Option<u64> {
        if let [spread] = self.spreads.as_slice() { spread.as_single() } else { None }
    }
}

/// An index along a path.
pub(super) struct Index<'p> {
    pub values: Int,
    pub stride: u64,
    pub count: Option<u64>,
    /// The member that it indexes, or empty.
    pub member: &'p str,
    /// How many indices of the same array come before it.
    pub dimension: usize,
}

/// An access with its operands evaluated.
pub(super) struct Request<'p> {
    pub site: SiteId,
    pub mode: Mode,
    pub base: Term,
    /// Whether the base is a pointer, not a named object.
    pub indirect: bool,
    pub align: u64,
    pub indices: SmallVec<[Index<'p>; 2]>,
    /// The bytes that the members of the path add.
    pub members: i128,
    /// All the bytes that the path adds.
    pub total: Term,
    /// Whether the path ends in an index, or in nothing at all.
    pub last: Last,
    /// The bits that a bit-field adds beyond whole bytes.
    pub bits: u64,
    pub size: Term,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Last {
    Nothing,
    Member,
    Index,
}

impl<'p> Request<'p> {
    pub fn new(site: SiteId, mode: Mode, base: Term, size: Term) -> Self {
        let (indices, total) = (SmallVec::new(), Term::constant(0));
        Self {
            site,
            mode,
            base,
            indirect: true,
            align: 1,
            indices,
            members: 0,
            total,
            last: Last::Nothing,
            bits: 0,
            size,
        }
    }

    fn add_member(&mut self, bytes: u64) {
        self.members += i128::from(bytes);
        self.total = self.total.plus(bytes);
        self.last = Last::Member;
    }
}

/// Strides in bits, each with its count.
type Dimensions = SmallVec<[(u64, u64); 2]>;

/// The bit offsets of the sums of one member of each set, which must not be negative.
pub(crate) fn spreads(terms: &[Int], bits: u64) -> SmallVec<[Spread; 1]> {
    let mut partial: SmallVec<[(i128, Dimensions); 1]> = smallvec::smallvec![(0, SmallVec::new())];
    for term in terms {
        if let Some(constant) = term.as_constant() {
            partial.iter_mut().for_each(|entry| entry.0 += constant);
            continue;
        }
        let term = if partial.len() * term.intervals().count() > MAX_SPREADS { term.hull() } else { term.clone() };
        let extended = partial.iter().flat_map(|(base, dimensions)| {
            term.pieces().map(move |piece| {
                let dimension = (piece.step() * 8, piece.count() as u64);
                (base + piece.low(), dimensions.iter().copied().chain([dimension]).collect())
            })
        });
        partial = extended.collect();
    }
    let spread = |(base, dimensions): (i128, Dimensions)| {
        dimensions
            .into_iter()
            .fold(Spread::at(base as u64 * 8 + bits), |spread, (stride, count)| spread.and(stride, count))
    };
    partial.into_iter().map(spread).collect()
}

impl Interpreter<'_> {
    /// Evaluates the path of an access; `operand` gives the value of its pointer or of an index.
    fn request<'p>(
        &mut self,
        state: &mut State,
        access: &'p Access,
        mode: Mode,
        operand: &mut dyn FnMut(&mut Self, &mut State, &Expr, bool) -> Option<Term>,
    ) -> Option<Request<'p>> {
        let size = access.bit_field.map_or(access.size.0, |field| (field.offset.0 % 8 + field.width.0).div_ceil(8));
        let (base, align) = match &access.place.base {
            Base::Object(object) => (self.address_of_object(*object).into(), None),
            Base::Pointer { pointer, align } => (operand(self, state, pointer, true)?, Some(align.0)),
        };
        let mut request = Request::new(access.site, mode, base, Term::constant(size));
        (request.indirect, request.align) = (align.is_some(), align.unwrap_or(1));
        let (mut member, mut dimension) = ("", 0);
        for step in &access.place.steps {
            match step {
                Step::Member { name, offset, .. } => {
                    request.add_member(offset.0);
                    (member, dimension) = (name, 0);
                }
                Step::Index { index, stride, count } => {
                    let index = operand(self, state, index, false)?;
                    request.total = self.sum(state, &request.total, &index.times(stride.0.into()), true);
                    request.indices.push(Index {
                        values: index.int().clone(),
                        stride: stride.0,
                        count: *count,
                        member,
                        dimension,
                    });
                    (request.last, dimension) = (Last::Index, dimension + 1);
                }
            }
        }
        if let Some(field) = access.bit_field {
            request.add_member(field.offset.0 / 8);
            request.bits = field.offset.0 % 8;
        }
        Some(request)
    }

    /// Finds and checks the place of an access. The memories in which the access ends the run leave the state.
    pub(crate) fn locate(&mut self, state: &mut State, access: &Access, mode: Mode) -> Option<Location> {
        let mut operand = |this: &mut Self, state: &mut State, expr: &Expr, is_pointer: bool| match is_pointer {
            true => this.evaluate(state, expr).and_then(|pointer| this.tighten(state, pointer)),
            false => this.integer(state, expr),
        };
        let request = self.request(state, access, mode, &mut operand)?;
        let location = self.validate(state, &request)?;
        if !location.flawed {
            self.notice_indices(state, access);
        } else if !self.quiet && !self.muted && !location.wild {
            self.end_failing_paths(state, access, &request, &location)?;
        }
        Some(location)
    }

    /// The place of an access whose pointer and indices have these values.
    pub(super) fn locate_with(&mut self, state: &mut State, access: &Access, operands: &[Value]) -> Option<Location> {
        let mut operands = operands.iter();
        let mut operand = |_: &mut Self, _: &mut State, _: &Expr, _| operands.next().map(|value| value.clone().into());
        let request = self.request(state, access, Mode::Read, &mut operand)?;
        self.validate(state, &request)
    }

    /// Finds and checks `size` bytes at a pointer.
    pub(crate) fn locate_range(
        &mut self,
        state: &mut State,
        site: SiteId,
        pointer: &Term,
        size: &Term,
        mode: Mode,
    ) -> Option<Location> {
        let (pointer, size) = (self.tighten(state, pointer.clone())?, self.tighten(state, size.clone())?);
        self.validate(state, &Request::new(site, mode, pointer, size))
    }

    /// The one slot that an access surely and validly goes to.
    pub(crate) fn slot_of(&mut self, state: &mut State, access: &Access, bits: u8) -> Option<Slot> {
        self.fixed_slot(access, bits).or_else(|| {
            let location = self.locate(state, access, Mode::Read).filter(|location| !location.flawed)?;
            let spot = location.sole().filter(|spot| !self.regions.is_summary(spot.region))?;
            Some(Slot { region: spot.region, offset: spot.single()?, bits })
        })
    }

    /// The slot of a variable or one of its members, where no check but that of initialisation can fail.
    pub(super) fn fixed_slot(&mut self, access: &Access, bits: u8) -> Option<Slot> {
        let id = access.place.object()?;
        let mut offset = access.bit_field.map_or(0, |field| field.offset.0);
        for step in &access.place.steps {
            let Step::Member { offset: member, .. } = step else { return None };
            offset += member.0 * 8;
        }
        let object = &self.program.objects[id];
        (!object.weak && offset + u64::from(bits) <= object.size?.0 * 8).then(|| Slot {
            region: self.region(id),
            offset,
            bits,
        })
    }

    /// The size of an array is a threshold for the variables that index it.
    fn notice_indices(&mut self, state: &mut State, access: &Access) {
        for step in access.place.steps.iter().filter(|_| !self.quiet && !self.muted).collect::<SmallVec<[_; 4]>>() {
            if let Step::Index { index, count: Some(count), .. } = step {
                self.notice_bound(state, index, (*count).into());
            }
        }
    }

    /// Narrows the pointer and the indices to the values with which the access stays in its object.
    fn end_failing_paths(
        &mut self,
        state: &mut State,
        access: &Access,
        request: &Request,
        location: &Location,
    ) -> Option<()> {
        let valid = |target: &Target| {
            let spots = location.spots.iter().filter(|spot| spot.region == target.region);
            Int::union(spots.map(|spot| spot.position.int().hull()))
        };
        self.notice_indices(state, access);
        if let Base::Pointer { pointer, .. } = &access.place.base {
            let mut left = request.base.value.to_pointer().map(|target| {
                let offset = target.offset.meet(&valid(target).subtract(request.total.int()).subtract(&target.start));
                Some(Target { offset, ..target.clone() })
            });
            left.dangling = false;
            left.absolute = if location.registers { left.absolute.without(0) } else { Int::EMPTY };
            self.narrow(state, pointer, &request.base.value, &left.into())?;
        }
        let exprs = access
            .place
            .steps
            .iter()
            .filter_map(|step| if let Step::Index { index, .. } = step { Some(index) } else { None });
        for (at, (expr, index)) in exprs.zip(&request.indices).enumerate().filter(|_| !location.registers) {
            let others = request.others(at);
            let bytes = Int::union(
                request
                    .base
                    .value
                    .targets()
                    .iter()
                    .map(|target| valid(target).subtract(&target.position()).subtract(&others)),
            );
            if index.stride > 0 {
                let left = index.values.meet(&multipliers(&bytes, index.stride.into()));
                self.narrow(state, expr, &index.values.clone().into(), &left.into())?;
            }
        }
        Some(())
    }
}

impl Request<'_> {
    /// The bytes that the path adds, without those of one index.
    pub(super) fn others(&self, skipped: usize) -> Int {
        let others = self.indices.iter().enumerate().filter(|(at, _)| *at != skipped);
        others.fold(Int::constant(self.members), |sum, (_, index)| sum.add(&index.values.times(index.stride.into())))
    }
}
