//! What a read finds of a store, where each may be at one of many offsets.

use super::{Content, Spread};

/// More ways to overlap in part than this are not told apart.
const MAX_EDGES: i128 = 8;

/// A stride in bits, and how many times it is taken, counting 0.
type Dimension = (u64, u64);

struct Overlap<'o> {
    stored: &'o Content,
    /// The size of the read.
    size: u64,
    found: &'o mut dyn FnMut(Spread, Content),
}

fn reach(dimensions: &[Dimension]) -> i128 {
    dimensions.iter().map(|(stride, count)| i128::from(stride * (count - 1))).sum()
}

fn spread(base: i128, dimensions: &[Dimension]) -> Spread {
    dimensions.iter().fold(Spread::at(base as u64), |spread, &(stride, count)| spread.and(stride, count))
}

impl Content {
    /// Visits the parts of this content, stored at one of `stored`, that may lie in `size` bits at one of `read`. Each
    /// comes with its offsets from the start of the read.
    pub fn parts_within(&self, stored: &Spread, read: &Spread, size: u64, found: &mut dyn FnMut(Spread, Self)) {
        if !stored.may_overlap(self.size, read, size) {
            return;
        }
        let mut dimensions: Vec<Dimension> = stored.dimensions().iter().chain(read.dimensions()).copied().collect();
        dimensions.sort_unstable_by(|a, b| b.cmp(a));
        dimensions.dedup_by(|next, last| {
            last.1 += if next.0 == last.0 { next.1 - 1 } else { 0 };
            next.0 == last.0
        });
        Overlap { stored: self, size, found }.visit(i128::from(stored.first()) - i128::from(read.last()), &dimensions);
    }
}

impl Overlap<'_> {
    /// The store starts `base` bits behind the read, plus a multiple of each stride.
    fn visit(&mut self, base: i128, dimensions: &[Dimension]) {
        let (own, size, last) = (i128::from(self.stored.size), i128::from(self.size), base + reach(dimensions));
        let (from, to) = (base.max(0), (last + own).min(size));
        let Some((&(stride, count), inner)) = dimensions.split_first() else {
            if from < to {
                (self.found)(Spread::at(from as u64), self.stored.slice((from - base) as u64, (to - from) as u64));
            }
            return;
        };
        // The indices with which the store starts from `low` to `high`, whatever the inner ones are.
        let step = i128::from(stride);
        let between = |low: i128, high: i128| {
            (
                (low - base + step - 1).div_euclid(step).max(0),
                (high - base - reach(inner)).div_euclid(step).min(i128::from(count) - 1),
            )
        };
        let (first, end) = between(1 - own - reach(inner), size - 1 + reach(inner));
        let (low, high) = between((size - own).min(0), (size - own).max(0));
        let nested = (high - low + 1).max(0);
        if end - first + 1 - nested > MAX_EDGES {
            let grain = if [from, to, own, i128::from(spread(0, dimensions).grain(8))].iter().all(|it| it % 8 == 0)
                && base % 8 == 0
            {
                8
            } else {
                1
            };
            let any = self.stored.slice_among(&Spread::at(0).and(grain, self.stored.size / grain), grain);
            return (self.found)(Spread::at(from as u64).and(grain, (to - from) as u64 / grain), any);
        }
        if nested > 0 {
            let (start, all) = (base + low * step, [&[(stride, nested as u64)], inner].concat());
            match own <= size {
                true => (self.found)(spread(start, &all), self.stored.clone()),
                false => {
                    (self.found)(Spread::at(0), self.stored.slice_among(&spread(-start - reach(&all), &all), self.size))
                }
            }
        }
        let edges = if nested > 0 { [first..low, high + 1..end + 1] } else { [first..end + 1, 0..0] };
        edges.into_iter().flatten().for_each(|index| self.visit(base + index * step, inner));
    }
}
