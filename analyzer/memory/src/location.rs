//! From a path, or a pointer and a size, to the bits that an access may touch.

use airtight_domains::{Content, Int, Region, Spread};
use airtight_ir::{Access, Base, ExprKind, SiteId, Step};
use airtight_prepare::graph::unconverted;
use smallvec::SmallVec;

use crate::alarms::Action;
use crate::state::{Storage, Subject, Text};
use crate::term::Term;

/// Sets of offsets with gaps become at most this many spreads.
const MAX_SPREADS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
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
pub struct Spot {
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
pub struct Location {
    pub spots: SmallVec<[Spot; 1]>,
    /// It may go to a register region.
    pub registers: bool,
    /// It may go through a pointer of which nothing is known.
    pub wild: bool,
    /// One of its checks may fail.
    pub flawed: bool,
    /// The runs in which one fails go on.
    pub tolerated: bool,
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
pub struct Index<'p> {
    pub values: Int,
    pub stride: u64,
    pub count: Option<u64>,
    /// The member that it indexes, or empty.
    pub member: &'p str,
    /// How many indices of the same array come before it.
    pub dimension: usize,
}

/// An access with its operands evaluated.
pub struct Request<'p> {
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
pub enum Last {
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

    pub fn add_member(&mut self, bytes: u64) {
        self.members += i128::from(bytes);
        self.total = self.total.plus(bytes);
        self.last = Last::Member;
    }
}

/// Strides in bits, each with its count.
type Dimensions = SmallVec<[(u64, u64); 2]>;

/// The bit offsets of the sums of one member of each set, which must not be negative.
pub fn spreads(terms: &[Int], bits: u64) -> SmallVec<[Spread; 1]> {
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

impl Request<'_> {
    /// The bytes that the path adds, without those of one index.
    pub fn others(&self, skipped: usize) -> Int {
        let others = self.indices.iter().enumerate().filter(|(at, _)| *at != skipped);
        others.fold(Int::constant(self.members), |sum, (_, index)| sum.add(&index.values.times(index.stride.into())))
    }
}

pub(crate) fn is_literal(expr: &airtight_ir::Expr) -> bool {
    matches!(unconverted(expr).kind, ExprKind::Int(_))
}

/// Whether an access steps through an array, so that its cell is one of many even where its place is known.
pub(crate) fn walks(access: &Access, spot: &Spot) -> bool {
    match (access.place.steps.last(), &access.place.base) {
        (Some(Step::Index { index, .. }), _) => !is_literal(index),
        (None, Base::Pointer { pointer, .. }) => match &pointer.kind {
            ExprKind::Offset { index, .. } => !is_literal(index),
            _ => spot.array.is_none_or(|(_, size)| size > access.size.0),
        },
        (Some(Step::Member { .. }), _) | (None, Base::Object(_)) => false,
    }
}

/// The alignment in bits that the compiler takes the base of an access to have, or 0 for all that it really has.
pub fn alignment_of(access: &Access) -> u64 {
    if let Base::Pointer { align, .. } = access.place.base { align.0 * 8 } else { 0 }
}

/// What a write puts in memory.
#[derive(Clone)]
pub struct Payload {
    /// As many bytes as may be written.
    pub content: Content,
    /// How many of them are.
    pub size: Term,
    /// The place of the first zero among them, if there surely is one.
    pub terminator: Option<Term>,
    /// The strings of the arrays that lie wholly inside it.
    pub strings: Vec<Text>,
    /// It is written at the terminator of the string that starts at this byte of the region.
    pub appended_to: Option<u64>,
    pub bit_field: bool,
    /// The compiler may write it byte by byte.
    pub bytewise: bool,
    /// The subject that already has the new value.
    pub sets: Option<Subject>,
}

impl Payload {
    pub fn scalar(content: Content, size: Term) -> Self {
        Self {
            content,
            size,
            terminator: None,
            strings: Vec::new(),
            appended_to: None,
            bit_field: false,
            bytewise: false,
            sets: None,
        }
    }

    pub fn whole(storage: Storage) -> Self {
        let size = Term::constant(storage.content.size() / 8);
        Self { strings: storage.strings().to_vec(), ..Self::scalar(storage.content, size) }
    }

    pub fn is_initialized(&self) -> bool {
        !self.content.may_be_uninitialized(0, self.content.size())
    }
}

/// The bits in which all possible sizes agree to be counted.
pub(crate) fn grain_of(size: &Int) -> u64 {
    Spread::at(0).and(size.step() * 8, 2).grain(size.low() as u64 * 8).max(8)
}
