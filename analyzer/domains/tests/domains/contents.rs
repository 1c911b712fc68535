//! Contents against arrays of bits. Each content goes with some concrete memories that it must cover.

use airtight_domains::{ByteOrder, Cell, Content, Lattice, Spread};

use crate::cells::{self, Bits, decoded, encoded, holds};
use crate::laws::STOPS;
use crate::seeds::{Rng, for_seeds, pick};

const SAMPLES: usize = 4;

#[derive(Clone)]
struct Memory {
    content: Content,
    order: ByteOrder,
    samples: Vec<Bits>,
}

/// Offsets for accesses of `size` bits inside `total` bits, as a spread and one by one.
fn spread(rng: &mut Rng, total: u64, size: u64) -> (Spread, Vec<u64>) {
    let base = rng.u64(..=(total - size).min(128)) / 8 * 8 + rng.u64(..8) * u64::from(size < 8);
    let base = base.min(total - size);
    let (mut spread, mut offsets) = (Spread::at(base), vec![base]);
    for _ in 0..rng.u8(..4) {
        let stride = pick(rng, &[8, 16, 24, 32, 40, 64, 96, 192, size.next_multiple_of(8)]);
        let most = ((total - size - spread.last()) / stride + 1).min(20_000 / offsets.len() as u64).max(1);
        let count = if rng.bool() { most } else { rng.u64(1..=most.min(4)) };
        spread = spread.and(stride, count);
        offsets = offsets.iter().flat_map(|offset| (0..count).map(move |at| offset + at * stride)).collect();
    }
    (spread, offsets)
}

fn cell_size(rng: &mut Rng, most: u64) -> u8 {
    pick(rng, &[1, 3, 8, 8, 8, 16, 16, 32, 32, 32, 64u64]).min(most) as u8
}

fn range(from: u64, size: u64) -> std::ops::Range<usize> {
    from as usize..(from + size) as usize
}

impl Memory {
    /// Repeated cells and repeated groups of them.
    fn new(rng: &mut Rng, size: u64, order: ByteOrder) -> Self {
        let bits = if size.is_multiple_of(8) { cell_size(rng, size).max(8) } else { (size % 8) as u8 };
        let bits = if rng.u8(..20) == 0 { cell_size(rng, size) } else { bits };
        let element = pick(rng, &[16, 24, 32, 48, 64, 96]);
        let head = if size >= 2 * element && rng.bool() {
            let (group, count) = (Self::new(rng, element, order), size / element);
            let sample = |_| (0..count).flat_map(|_| pick(rng, &group.samples)).collect();
            Self { content: group.content.repeated(count), order, samples: (0..SAMPLES).map(sample).collect() }
        } else {
            let ((cell, members), most) = (cells::draw(rng, bits), size / u64::from(bits));
            let count = if rng.bool() { most } else { rng.u64(1..=most) };
            let sample = |_| (0..count).flat_map(|_| encoded(pick(rng, &members), bits, order)).collect();
            Self { content: Content::filled(cell, count, order), order, samples: (0..SAMPLES).map(sample).collect() }
        };
        if head.size() == size {
            return head;
        }
        let tail = Self::new(rng, size - head.size(), order);
        let samples = head.samples.iter().zip(&tail.samples).map(|(a, b)| [&a[..], b].concat()).collect();
        Self { content: Content::sequence([head.content, tail.content], order), order, samples }
    }

    fn size(&self) -> u64 {
        self.content.size()
    }

    fn part(&self, rng: &mut Rng) -> Self {
        let size = if rng.bool() { cell_size(rng, self.size()).into() } else { 8 * rng.u64(1..=12) };
        Self::new(rng, size.min(self.size()), self.order)
    }

    fn store(&mut self, rng: &mut Rng) {
        let part = self.part(rng);
        let at = pick(rng, &spread(&mut rng.clone(), self.size(), part.size()).1);
        if part.size() <= 64 && rng.bool() {
            self.content.store_cell(at, part.content.cell(0, part.size() as u8));
        } else {
            self.content.store(at, &part.content);
        }
        self.samples
            .iter_mut()
            .for_each(|bits| bits[range(at, part.size())].copy_from_slice(&pick(rng, &part.samples)));
    }

    fn store_weakly(&mut self, rng: &mut Rng) {
        let part = self.part(rng);
        let (spread, offsets) = spread(rng, self.size(), part.size());
        let cut = pick(rng, &[8, 16, 32, part.size(), part.size(), part.size()]);
        let cut = if part.size().is_multiple_of(cut) { cut } else { part.size() };
        if cut == part.size() {
            self.content.store_among(&spread, &part.content);
        } else {
            self.content.store_cut(&spread, &part.content.cut_into(cut), cut);
        }
        for bits in &mut self.samples[1..] {
            let (at, stored) = (pick(rng, &offsets), pick(rng, &part.samples));
            for from in (0..part.size()).step_by(cut as usize).filter(|_| cut == part.size() || rng.bool()) {
                bits[range(at + from, cut)].copy_from_slice(&stored[range(from, cut)]);
            }
        }
    }

    /// Takes over some of the samples of a memory that this one now covers.
    fn adopt(&mut self, rng: &mut Rng, other: &Self) {
        self.samples.iter_mut().filter(|_| rng.bool()).zip(&other.samples).for_each(|(a, b)| a.clone_from(b));
    }

    fn relative(&self, rng: &mut Rng) -> Self {
        let mut other = if rng.bool() { self.clone() } else { Self::new(rng, self.size(), self.order) };
        (0..rng.u8(..3)).for_each(|_| if rng.bool() { other.store(rng) } else { other.store_weakly(rng) });
        other
    }

    fn merge(&mut self, rng: &mut Rng) {
        let other = self.relative(rng);
        if !self.content.includes(&other.content) {
            let (a, b) = (&self.content, &other.content);
            self.content = if rng.bool() { a.join(b) } else { a.widen(b, &STOPS) };
        }
        self.adopt(rng, &other);
    }

    /// Any mixture of the bytes of two memories.
    fn mix(&mut self, rng: &mut Rng) {
        let other = self.relative(rng);
        self.content = self.content.cut_into(8).join(&other.content.cut_into(8));
        for (mine, theirs) in self.samples.iter_mut().zip(&other.samples) {
            mine.chunks_mut(8).zip(theirs.chunks(8)).filter(|_| rng.bool()).for_each(|(a, b)| a.copy_from_slice(b));
        }
    }

    fn copy_range(&mut self, rng: &mut Rng) {
        let (other, from) = (self.relative(rng), rng.u64(..self.size() / 8) * 8);
        let size = rng.u64(1..=(self.size() - from) / 8) * 8;
        self.content.copy_range(&other.content, from, from + size);
        for (mine, theirs) in self.samples.iter_mut().zip(&other.samples) {
            mine[range(from, size)].copy_from_slice(&theirs[range(from, size)]);
        }
    }

    fn change(&mut self, rng: &mut Rng) {
        match rng.u8(..10) {
            0..3 => self.store(rng),
            3..6 => self.store_weakly(rng),
            6..8 => self.merge(rng),
            8 => self.mix(rng),
            _ => self.copy_range(rng),
        }
    }

    fn check_reads(&self, rng: &mut Rng) {
        let bits = cell_size(rng, self.size());
        let (spread, offsets) = spread(rng, self.size(), bits.into());
        let among = self.content.cell_among(&spread, bits);
        for _ in 0..6 {
            let at = pick(rng, &offsets);
            let cell = self.content.cell(at, bits);
            let unset = self.content.may_be_uninitialized(at, at + u64::from(bits));
            for real in self.samples.iter().map(|sample| &sample[range(at, bits.into())]) {
                assert!(
                    holds(&cell, real, self.order),
                    "{:x?} at {at} of {:?}",
                    decoded(real, self.order),
                    self.content
                );
                assert!(holds(&among, real, self.order), "{bits} bits at {at} of {spread:?} of {:?}", self.content);
                assert!(unset || !real.contains(&None));
            }
        }
    }

    fn check_slices(&self, rng: &mut Rng) {
        let size = (8 * rng.u64(1..=12)).min(self.size());
        let (spread, offsets) = spread(rng, self.size(), size);
        let samples = self.samples.iter().map(|sample| sample[range(pick(rng, &offsets), size)].to_vec()).collect();
        Self { content: self.content.slice_among(&spread, size), order: self.order, samples }.check_reads(rng);
    }

    fn check_scan(&self, rng: &mut Rng) {
        let from = rng.u64(..self.size() / 8);
        let size = rng.u64(..=self.size() / 8 - from);
        let scan = self.content.scan(from, size);
        assert_eq!(scan.length.size, size);
        for sample in &self.samples {
            let bytes = sample[range(from * 8, size * 8)].chunks(8).map(|byte| decoded(byte, self.order));
            let first = bytes.clone().position(|byte| byte == Some(0)).unwrap_or(size as usize);
            assert!(scan.length.first.contains(first as i128), "{first} from {from}: {scan:?} of {:?}", self.content);
            if let Some(unset) = bytes.take(first).position(|byte| byte.is_none()) {
                assert!(scan.uninitialized.is_some_and(|at| at <= unset as u64), "{unset}: {scan:?}");
            }
        }
    }
}

/// A content whose size and byte order follow from `shape`.
pub fn draw(rng: &mut Rng, shape: u64) -> Content {
    let shape = &mut Rng::with_seed(shape);
    Memory::new(rng, 8 * shape.u64(1..=24), cells::order(shape)).relative(rng).content
}

fn stays_sound(rng: &mut Rng, bytes: u64) {
    let order = cells::order(rng);
    let mut memory = Memory::new(rng, 8 * bytes, order);
    for _ in 0..6 {
        memory.change(rng);
        assert_eq!(memory.size(), 8 * bytes);
        (0..4).for_each(|_| memory.check_reads(rng));
        memory.check_slices(rng);
        memory.check_scan(rng);
    }
}

#[test]
fn small_memories() {
    for_seeds(600, |rng| stays_sound(&mut rng.clone(), rng.u64(1..=48)));
}

#[test]
fn large_memories() {
    for_seeds(6, |rng| stays_sound(&mut rng.clone(), rng.u64(1500..=6000)));
}

#[test]
fn a_change_at_all_offsets_reaches_each() {
    for_seeds(1000, |rng| {
        let (order, stride, count) = (cells::order(rng), pick(rng, &[16, 24, 64]), rng.u64(1..6));
        let (mut memory, base) = (Memory::new(rng, 400, order), 8 * rng.u64(..4));
        memory.content.update_all(&Spread::at(base).and(stride, count), 16, |_| Cell::any(16));
        for (sample, at) in (0..SAMPLES).flat_map(|sample| (0..count).map(move |at| (sample, base + at * stride))) {
            memory.samples[sample][range(at, 16)].copy_from_slice(&encoded(Some(rng.u64(..)), 16, order));
        }
        (0..4).for_each(|_| memory.check_reads(rng));
    });
}

#[test]
fn overlaps_are_never_missed() {
    for_seeds(5000, |rng| {
        let (size, other_size) = (u64::from(cell_size(rng, 64)), u64::from(cell_size(rng, 64)));
        let ((a, xs), (b, ys)) = (spread(rng, 400, size), spread(rng, 400, other_size));
        let overlap = xs.iter().any(|&x| ys.iter().any(|&y| x < y + other_size && y < x + size));
        assert!(!overlap || a.may_overlap(size, &b, other_size), "{size} at {a:?}, {other_size} at {b:?}");
    });
}

#[test]
fn folding_an_array_loses_no_memory() {
    for_seeds(1500, |rng| {
        let (order, bytes) = (cells::order(rng), rng.u64(8..=96));
        let mut memory = Memory::new(rng, 8 * bytes, order);
        (0..rng.u8(..6)).for_each(|_| memory.store(rng));
        let size = u64::from(cell_size(rng, 64));
        memory.content.fold(&spread(rng, 8 * bytes, size).0, size, 1);
        assert_eq!(memory.size(), 8 * bytes);
        (0..4).for_each(|_| memory.check_reads(rng));
    });
}

#[test]
fn a_read_that_takes_in_the_parts_of_a_store_covers_each_way_in_which_they_overlap() {
    for_seeds(1500, |rng| {
        let (order, sizes) = (cells::order(rng), [rng.u64(1..=12), rng.u64(1..=12)].map(|bytes| 8 * bytes));
        let [mut read, stored] = sizes.map(|size| Memory::new(rng, size, order));
        let [(reads, froms), (stores, tos)] = sizes.map(|size| spread(rng, 400, size));
        stored.content.parts_within(&stores, &reads, sizes[0], &mut |at, part| read.content.store_among(&at, &part));
        for bits in &mut read.samples {
            let (from, to, new) = (pick(rng, &froms), pick(rng, &tos), pick(rng, &stored.samples));
            for at in from.max(to)..(from + sizes[0]).min(to + sizes[1]) {
                bits[(at - from) as usize] = new[(at - to) as usize];
            }
        }
        (0..4).for_each(|_| read.check_reads(rng));
    });
}

#[test]
fn fields_of_an_array_stay_apart() {
    let mut table = Content::filled(Cell::byte(airtight_domains::Int::constant(0)), 8 << 30, ByteOrder::Little);
    table.store_among(&Spread::at(32).and(64, 1 << 30), &Content::filled(Cell::any(32), 1, ByteOrder::Little));
    assert_eq!(table.cell_among(&Spread::at(0).and(64, 1 << 30), 32).value.as_constant(), Some(0));
}
