//! Accesses at one of many offsets, such as `table[i].name[j]`.

use airtight_targets::ByteOrder;
use smallvec::SmallVec;

use super::Content;
use super::run::{Cursor, Run, Runs, Unit, concatenate, push, push_repeated};
use crate::int::gcd;
use crate::lattice::Joiner;
use crate::{Cell, Int, Lattice, Width};

/// A read of one of more different integers than this does not keep the gaps between them.
const LONG_ROW: u64 = 256;

/// Elements that do not line up with an access are visited one by one only if they are this few.
const ENUMERATION_LIMIT: u64 = 1024;

/// A stride in bits, and how many times it is taken, counting 0.
type Dimension = (u64, u64);

/// A set of bit offsets: a base, plus a multiple of each stride.
///
/// Dimensions stay apart, so a store to `queues[i].data[j]` leaves `queues[k].count` alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Spread {
    base: u64,
    /// By falling stride.
    dimensions: SmallVec<[Dimension; 2]>,
}

impl Spread {
    /// One offset.
    pub fn at(base: u64) -> Self {
        Self { base, dimensions: SmallVec::new() }
    }

    /// Each of these offsets plus each of `0, stride, .., (count - 1) * stride`.
    pub fn and(mut self, stride: u64, count: u64) -> Self {
        if count > 1 && stride > 0 {
            let at = self.dimensions.partition_point(|dimension| dimension.0 > stride);
            self.dimensions.insert(at, (stride, count));
        }
        self
    }

    /// Each of these offsets plus `distance`.
    pub fn moved(self, distance: u64) -> Self {
        Self { base: self.base + distance, ..self }
    }

    /// Each of these offsets minus `distance`.
    pub fn moved_back(self, distance: u64) -> Self {
        Self { base: self.base - distance, ..self }
    }

    /// The sums of one of these offsets and one of `other`.
    pub fn plus(&self, other: &Self) -> Self {
        other.dimensions.iter().fold(self.clone().moved(other.base), |all, &(stride, count)| all.and(stride, count))
    }

    pub(super) fn dimensions(&self) -> &[Dimension] {
        &self.dimensions
    }

    /// The only offset.
    pub fn as_single(&self) -> Option<u64> {
        self.dimensions.is_empty().then_some(self.base)
    }

    /// The least offset.
    pub fn first(&self) -> u64 {
        self.base
    }

    /// The greatest offset.
    pub fn last(&self) -> u64 {
        self.base + reach(&self.dimensions, 0)
    }

    /// Whether `size` bits at one of these offsets may overlap `other_size` bits at one of `other`.
    pub fn may_overlap(&self, size: u64, other: &Self, other_size: u64) -> bool {
        // Modulo a stride, the two may occupy different parts of each element.
        let apart_modulo = |&(period, _): &Dimension| {
            let extent = |spread: &Self, size: u64| {
                let inner = spread.dimensions.iter().filter(|dimension| !dimension.0.is_multiple_of(period));
                inner.map(|(stride, count)| stride * (count - 1)).sum::<u64>() + size
            };
            let gap = (other.base % period + period - self.base % period) % period;
            extent(self, size) <= gap && gap + extent(other, other_size) <= period
        };
        self.base < other.last() + other_size
            && other.base < self.last() + size
            && !self.dimensions.iter().chain(&other.dimensions).any(apart_modulo)
    }

    /// The greatest common divisor of `size` and all strides.
    pub fn grain(&self, size: u64) -> u64 {
        self.dimensions.iter().fold(size, |all, dimension| gcd(all, dimension.0))
    }

    /// The same offsets, with dimensions that interleave for accesses of `size` bits merged. Only the last dimension
    /// can then be narrower than the access.
    fn nested(&self, size: u64) -> Self {
        let mut dimensions = self.dimensions.clone();
        while let Some(at) =
            (1..dimensions.len()).rev().find(|&at| dimensions[at - 1].0 < reach(&dimensions[at..], size))
        {
            let stride = gcd(dimensions[at - 1].0, dimensions[at].0);
            dimensions[at - 1] = (stride, reach(&dimensions[at - 1..=at], 0) / stride + 1);
            dimensions.remove(at);
        }
        Self { base: self.base, dimensions }
    }

    /// Where accesses of `size` bits overlap each other: the grain that they share, and the offsets of all grains.
    fn grains(&self, size: u64) -> Option<(u64, Self)> {
        let (&(stride, count), outer) = self.dimensions.split_last().filter(|(last, _)| last.0 < size)?;
        let grain = gcd(stride, size);
        Some((
            grain,
            Self { base: self.base, dimensions: outer.into() }.and(grain, ((count - 1) * stride + size) / grain),
        ))
    }
}

fn reach(dimensions: &[Dimension], size: u64) -> u64 {
    dimensions.iter().map(|(stride, count)| stride * (count - 1)).sum::<u64>() + size
}

/// The join of all `grain`-bit stretches of a sequence, as a cell.
pub(super) fn blurred(runs: &[Run], grain: u64, order: ByteOrder) -> Cell {
    let mut all: Option<Cell> = None;
    periods(runs, grain, order, &mut |period| {
        let cell = concatenate(&period, order);
        all = Some(all.take().map_or_else(|| cell.clone(), |all| all.join(&cell)));
        None
    });
    all.unwrap_or_else(|| Cell::any(grain as u8))
}

/// Told the runs of a stretch of memory; answers what is to stand there instead, if anything.
type Visit<'a> = dyn FnMut(Runs) -> Option<Runs> + 'a;

/// Visits each distinct stretch of `period` bits of a sequence, and returns the sequence if any was replaced.
fn periods(runs: &[Run], period: u64, order: ByteOrder, visit: &mut Visit) -> Option<Runs> {
    let mut cursor = Cursor::new(runs, order);
    let mut done: Vec<(Runs, u64)> = Vec::new();
    while let Some(run) = cursor.run() {
        let (unit, left) = (run.unit_size(), cursor.left_in_run());
        // The shortest stretch after which elements and periods line up again.
        let cycle = (unit / gcd(unit, period)).saturating_mul(period);
        let (length, count, changed);
        if cycle > period && left / cycle > 1 {
            (length, count) = (cycle, left / cycle);
            changed = periods(&cursor.peek(cycle), period, order, visit);
        } else if cycle > period && cycle > unit && left / period > ENUMERATION_LIMIT && period.is_multiple_of(8) {
            (length, count) = (period, left / period);
            let byte = blurred(&cursor.peek(count * period), 8, order);
            changed = visit([Run { count: period / 8, unit: Unit::Cell(byte) }].into_iter().collect());
        } else if cycle > period && matches!(run.unit, Unit::Group(_)) && cursor.left_in_unit() >= 2 * period {
            (length, count) = (cursor.left_in_unit() / period * period, 1);
            changed = periods(&cursor.peek(length), period, order, visit);
        } else {
            (length, count) = (period, cursor.repeats(period));
            changed = visit(cursor.peek(period));
        }
        match (changed, done.last_mut()) {
            (Some(element), Some(last)) if last.0 == element => last.1 += count,
            (Some(element), _) => done.push((element, count)),
            (None, _) => {}
        }
        cursor.skip(length * count);
    }
    let mut out = Runs::new();
    done.into_iter().for_each(|(element, count)| push_repeated(&mut out, element, count, order));
    (!out.is_empty()).then_some(out)
}

impl Content {
    /// How far before `base` the periods of a dimension should start, to follow the elements that are already there.
    fn lead(&self, base: u64, (stride, count): Dimension, extent: u64) -> Option<u64> {
        let existing = self.runs.floor(base + stride).filter(|(_, run)| run.unit_size() == stride && run.count > 1);
        let following = existing.map(|(start, _)| (base + stride - start) % stride);
        let fits = |&lead: &u64| lead <= base && lead + extent <= stride && base - lead + stride * count <= self.size;
        following.into_iter().chain([base % stride, 0, stride - extent]).find(fits)
    }

    /// Visits the stretches of `size` bits at the offsets, which must nest. A visitor replaces all of them or none.
    fn visit(&mut self, base: u64, dimensions: &[Dimension], size: u64, visit: &mut Visit) -> bool {
        let Some((&(stride, count), inner)) = dimensions.split_first().filter(|(first, _)| first.1 > 0) else {
            return visit(self.extract(base, base + size)).map(|runs| self.replace(base, base + size, runs)).is_some();
        };
        let (extent, order) = (reach(inner, size), self.order);
        let lead = self.lead(base, (stride, count), extent);
        // Where whole periods do not fit, the last access is visited by itself.
        let (lead, whole) = lead.map_or((0, count - 1), |lead| (lead, count));
        let (from, to) = (base - lead, base - lead + stride * whole);
        let changed = periods(&self.extract(from, to), stride, order, &mut |period| {
            if stride == size {
                return visit(period);
            }
            let mut element = Self::from_runs(period, order);
            element.visit(lead, inner, size, visit).then(|| element.extract(0, stride))
        });
        let changed = changed.map(|runs| self.replace(from, to, runs)).is_some();
        (whole < count && self.visit(to, inner, size, visit)) || changed
    }

    /// The join of the cells of `bits` bits at these offsets.
    pub fn cell_among(&self, spread: &Spread, bits: u8) -> Cell {
        if let Some(offset) = spread.as_single() {
            return self.cell(offset, bits);
        }
        let spread = spread.nested(bits.into());
        if spread.grains(bits.into()).is_some() {
            return self.slice_among(&spread, bits.into()).cell(0, bits);
        }
        if let Some(cell) = self.numbers_among(&spread, bits) {
            return cell;
        }
        let mut all = Joiner::default();
        self.clone().visit(spread.base, &spread.dimensions, bits.into(), &mut |runs| {
            all.add(concatenate(&runs, self.order));
            None
        });
        all.finish().unwrap_or_else(|| Cell::any(bits))
    }

    /// The same for a long row of integers of one type, of which only the bounds and the congruence are kept.
    fn numbers_among(&self, spread: &Spread, bits: u8) -> Option<Cell> {
        let &[(stride, count)] = spread.dimensions.as_slice() else { return None };
        (stride == u64::from(bits) && count > LONG_ROW).then_some(())?;
        let (mut all, mut runs): (Option<(Int, Width)>, u64) = (None, 0);
        let mut add = |start: u64, run: &Run| {
            let Unit::Cell(cell @ Cell { width, uninitialized: false, .. }) = &run.unit else { return None };
            let numbers =
                cell.value.as_int().filter(|_| width.bits == bits && start % stride == spread.base % stride)?;
            let (known, sign) = all.get_or_insert((Int::EMPTY, *width));
            (sign == width).then(|| (*known, runs) = (known.hull_with(numbers), runs + 1))
        };
        let is_plain = self.all_runs(spread.base, spread.base + stride * count, |start, run| add(start, run).is_some());
        all.filter(|_| is_plain && runs > LONG_ROW).map(|(numbers, width)| Cell::new(&numbers.into(), width))
    }

    /// Visits each distinct stretch of `size` bits at these offsets, or supersets of them.
    pub fn for_each_among(&self, spread: &Spread, size: u64, mut visit: impl FnMut(Self)) {
        let spread = spread.nested(size);
        if let Some((grain, grains)) = spread.grains(size) {
            return visit(self.slice_among(&grains, grain).repeated(size / grain));
        }
        self.clone().visit(spread.base, &spread.dimensions, size, &mut |runs| {
            visit(Self::from_runs(runs, self.order));
            None
        });
    }

    /// The join of the stretches of `size` bits at these offsets.
    pub fn slice_among(&self, spread: &Spread, size: u64) -> Self {
        let mut all = Joiner::default();
        self.for_each_among(spread, size, |part| all.add(part));
        all.finish().unwrap_or_else(|| self.slice(spread.base, size))
    }

    /// Makes the elements that an access steps through alike, if they consist of more than `limit` runs. Later accesses
    /// then cost no more than one element does.
    pub fn fold(&mut self, spread: &Spread, size: u64, limit: u64) {
        let spread = spread.nested(size);
        let Some((&(stride, count), inner)) = spread.dimensions.split_first().filter(|(first, _)| first.0 >= size)
        else {
            return;
        };
        let lead = self.lead(spread.base, (stride, count), reach(inner, size));
        let (from, count) = lead.map_or((spread.base, count - 1), |lead| (spread.base - lead, count));
        let (to, all) = (from + stride * count, Spread::at(from).and(stride, count));
        let one = self.weight_in(from, from + stride, u64::MAX);
        if count > 1 && self.weight_in(from, to, limit.max(3 * one)) >= limit.max(3 * one) {
            self.store(from, &self.slice_among(&all, stride).repeated(count));
        }
    }

    /// Stores `part` at one of these offsets, or nowhere: a weak update.
    pub fn store_among(&mut self, spread: &Spread, part: &Self) {
        self.store_cut(spread, part, part.size);
    }

    /// A weak update that may store only some of the stretches of `cut` bits of `part`, which is already cut into them.
    pub fn store_cut(&mut self, spread: &Spread, part: &Self, cut: u64) {
        let spread = spread.nested(part.size);
        if let Some((coarse, grains)) = spread.grains(part.size) {
            let grain = gcd(coarse, cut);
            let grains = grains.and(grain, coarse / grain);
            let mixed = part.slice_among(&Spread::at(0).and(grain, part.size / grain), grain);
            return self.store_among(&grains, &mixed);
        }
        let (new, order) = (part.extract(0, part.size), self.order);
        let (mut result, mut grew) = (self.clone(), false);
        result.visit(spread.base, &spread.dimensions, part.size, &mut |old| {
            let pieces = (cut < part.size).then(|| periods(&old, cut, order, &mut Some)).flatten();
            let joined =
                super::zip::combine(pieces.as_ref().unwrap_or(&old), &new, 0, order, &mut |_, old, new| old.join(new));
            grew |= joined != old;
            Some(joined)
        });
        // A store into part of a cell can leave each part as it was and still make a new whole.
        if grew || !self.includes(&result) {
            *self = result;
        }
    }

    /// Changes the cell of `bits` bits at every one of these offsets, which must not overlap.
    pub fn update_all(&mut self, spread: &Spread, bits: u8, change: impl Fn(&Cell) -> Cell) {
        let order = self.order;
        let mut visit = |runs: Runs| Some(Runs::from_iter([Run::single(change(&concatenate(&runs, order)))]));
        self.visit(spread.base, &spread.dimensions, bits.into(), &mut visit);
    }

    /// The same with no cell across a multiple of `grain`, which must divide the size. A join then covers every mixture
    /// of the grains of both sides.
    pub fn cut_into(&self, grain: u64) -> Self {
        let cut = periods(&self.extract(0, self.size), grain, self.order, &mut Some);
        cut.map_or_else(|| self.clone(), |runs| Self::from_runs(runs, self.order))
    }

    /// This content `count` times.
    pub fn repeated(&self, count: u64) -> Self {
        let mut out = Runs::new();
        match count {
            1 => return self.clone(),
            0 => {}
            _ => push_repeated(&mut out, self.extract(0, self.size), count, self.order),
        }
        Self::from_runs(out, self.order)
    }

    /// These contents one after the other.
    pub fn sequence(parts: impl IntoIterator<Item = Self>, order: ByteOrder) -> Self {
        let mut out = Runs::new();
        parts.into_iter().for_each(|part| part.extract(0, part.size).into_iter().for_each(|run| push(&mut out, run)));
        Self::from_runs(out, order)
    }
}
