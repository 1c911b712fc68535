//! One flat memory in the target's byte order, in which every access must lie inside an object.

use airtight_ir::ByteOrder;

const START: u64 = 0x10000;

pub struct Memory {
    order: ByteOrder,
    bytes: Vec<u8>,
    /// The start and the end of each object, in rising order.
    objects: Vec<(u64, u64)>,
}

impl Memory {
    pub fn new(order: ByteOrder) -> Self {
        Self { order, bytes: vec![0; START as usize], objects: Vec::new() }
    }

    pub fn allocate(&mut self, size: u64, align: u64, content: u8) -> u64 {
        let start = (self.bytes.len() as u64 + 1).next_multiple_of(align);
        self.bytes.resize((start + size) as usize, content);
        self.objects.push((start, start + size));
        start
    }

    pub fn mark(&self) -> usize {
        self.objects.len()
    }

    /// Frees what was allocated since a mark.
    pub fn release(&mut self, mark: usize) {
        self.objects.truncate(mark);
        self.bytes.truncate(self.objects.last().map_or(START, |&(_, end)| end) as usize);
    }

    fn end_of_object(&self, address: u64) -> u64 {
        let index = self.objects.partition_point(|&(start, _)| start <= address).checked_sub(1);
        self.objects[index.expect("an access lies in no object")].1
    }

    fn range(&self, address: u64, size: u64) -> std::ops::Range<usize> {
        assert!(address + size <= self.end_of_object(address), "an access leaves its object");
        address as usize..(address + size) as usize
    }

    pub fn read(&self, address: u64, size: u64) -> &[u8] {
        &self.bytes[self.range(address, size)]
    }

    pub fn write(&mut self, address: u64, bytes: &[u8]) {
        let range = self.range(address, bytes.len() as u64);
        self.bytes[range].copy_from_slice(bytes);
    }

    pub fn fill(&mut self, object: u64, content: u8) {
        let range = object as usize..self.end_of_object(object) as usize;
        self.bytes[range].fill(content);
    }

    pub fn string(&self, address: u64) -> Vec<u8> {
        (address..).map(|at| self.read(at, 1)[0]).take_while(|&byte| byte != 0).collect()
    }

    pub fn bytes_of(&self, bits: u128, size: u64) -> Vec<u8> {
        match self.order {
            ByteOrder::Little => bits.to_le_bytes()[..size as usize].to_vec(),
            ByteOrder::Big => bits.to_be_bytes()[16 - size as usize..].to_vec(),
        }
    }

    /// The bytes that hold some bits, their value, and how far up in that value the bits lie.
    fn unit(&self, start: u64, width: u64) -> (u64, u128, u64) {
        let size = (start % 8 + width).div_ceil(8);
        let (bytes, push) =
            (self.read(start / 8, size).iter(), |value: u128, byte: &u8| value << 8 | u128::from(*byte));
        match self.order {
            ByteOrder::Little => (size, bytes.rev().fold(0, push), start % 8),
            ByteOrder::Big => (size, bytes.fold(0, push), size * 8 - start % 8 - width),
        }
    }

    pub fn read_bits(&self, start: u64, width: u64) -> u128 {
        let (_, unit, shift) = self.unit(start, width);
        unit >> shift & u128::MAX >> (128 - width)
    }

    pub fn write_bits(&mut self, start: u64, width: u64, bits: u128) {
        let (size, unit, shift) = self.unit(start, width);
        let mask = u128::MAX >> (128 - width) << shift;
        self.write(start / 8, &self.bytes_of(unit & !mask | bits << shift & mask, size));
    }
}
