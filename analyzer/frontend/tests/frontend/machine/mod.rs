//! Runs the IR on concrete values, so that a lowering can be compared with what a compiler makes of the same C.
//!
//! It follows the IR's documentation and nothing else. It panics where a check of a correct program would fail.

mod arithmetic;
mod library;
mod memory;

use std::collections::HashMap;

use airtight_ir::*;

use self::memory::Memory;

/// An integer or an address, or a floating number.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Int(i128),
    Float(f64),
}

impl Value {
    fn int(self) -> i128 {
        let Self::Int(value) = self else { panic!("{self:?} is no integer") };
        value
    }

    fn address(self) -> u64 {
        self.int() as u64
    }
}

const FIRST_FUNCTION: u64 = 0x100;
/// What an uninitialised or dead object holds.
const POISON: u8 = 0xa5;

#[derive(Default)]
struct Frame {
    addresses: HashMap<ObjectId, u64>,
    /// Where the variable arguments lie, end to end.
    further: u64,
}

pub struct Runner<'a> {
    program: &'a Program,
    memory: Memory,
    frames: Vec<Frame>,
    statics: HashMap<ObjectId, u64>,
    steps_left: u64,
    printed: String,
}

/// What `main` prints, unless it needs more blocks than this.
pub fn run_within(program: &Program, steps: u64) -> Option<String> {
    let (memory, statics) = (Memory::new(program.machine.byte_order), HashMap::new());
    let mut runner = Runner { program, memory, frames: Vec::new(), statics, steps_left: steps, printed: String::new() };
    runner.load();
    let named = |function: &&Function| function.constructor;
    let main = program.functions.values().iter().find(|function| &*function.name == "main").unwrap();
    for function in program.functions.values().iter().filter(named).chain([main]) {
        runner.enter(function, Vec::new())?;
    }
    Some(runner.printed)
}

pub fn run(program: &Program) -> String {
    run_within(program, 10_000_000).expect("the program does not end")
}

impl Runner<'_> {
    fn load(&mut self) {
        let program = self.program;
        for (id, object) in program.objects.iter() {
            if !matches!(object.storage, Storage::Automatic | Storage::Temporary) {
                self.statics.insert(id, self.memory.allocate(object.size.unwrap_or_default().0, object.align.0, 0));
            }
        }
        for (id, object) in program.objects.iter() {
            match &object.storage {
                Storage::Literal(bytes) => self.memory.write(self.statics[&id], bytes),
                Storage::Static(parts) => parts.iter().for_each(|part| self.initialise(self.statics[&id], part)),
                Storage::External { .. } | Storage::Automatic | Storage::Temporary => {}
            }
        }
    }

    fn initialise(&mut self, object: u64, part: &Initial) {
        match part {
            Initial::Bytes { offset, bytes } => self.memory.write(object + offset.0, bytes),
            Initial::Scalar { offset, width, value } => {
                let (ty, value) = (value.ty, self.evaluate(value));
                self.memory.write_bits(object * 8 + offset.0, width.0, arithmetic::encode(value, ty));
            }
        }
    }

    /// Arguments and results are passed as the bytes that hold them.
    fn enter(&mut self, function: &Function, arguments: Vec<Vec<u8>>) -> Option<Vec<u8>> {
        let (body, mark, mut frame) = (function.body.as_ref().unwrap(), self.memory.mark(), Frame::default());
        for &id in body.parameters.iter().chain(&body.result).chain(&body.locals) {
            let object = &self.program.objects[id];
            let address = self.memory.allocate(object.size.unwrap_or_default().0, object.align.0, POISON);
            assert!(frame.addresses.insert(id, address).is_none(), "`{}` is listed twice", object.name);
        }
        for (parameter, bytes) in body.parameters.iter().zip(&arguments) {
            assert_eq!(self.program.objects[*parameter].size, Some(Bytes(bytes.len() as u64)), "{}", function.name);
            self.memory.write(frame.addresses[parameter], bytes);
        }
        let further = arguments.get(body.parameters.len()..).unwrap_or_default().concat();
        frame.further = self.memory.allocate(further.len() as u64, 1, 0);
        self.memory.write(frame.further, &further);
        self.frames.push(frame);
        let mut next = Some(BlockId(0));
        while let Some(block) = next.map(|id| &body.blocks[id]) {
            self.steps_left = self.steps_left.checked_sub(1)?;
            block.instructions.iter().try_for_each(|instruction| self.execute(instruction))?;
            next = self.successor(&block.terminator);
        }
        let result =
            body.result.map(|id| self.memory.read(self.object(id), self.program.objects[id].size.unwrap().0).to_vec());
        self.frames.pop();
        self.memory.release(mark);
        Some(result.unwrap_or_default())
    }

    fn successor(&mut self, terminator: &Terminator) -> Option<BlockId> {
        match terminator {
            Terminator::Jump(target) => Some(*target),
            Terminator::Branch { condition, then, otherwise } => match self.evaluate(condition) {
                Value::Int(0) | Value::Float(0.0) => Some(*otherwise),
                _ => Some(*then),
            },
            Terminator::Switch { value, cases, default } => {
                let value = self.evaluate(value).int();
                Some(
                    cases
                        .iter()
                        .find(|case| (case.low..=case.high).contains(&value))
                        .map_or(*default, |case| case.target),
                )
            }
            Terminator::Choice(targets) => targets.last().copied(),
            Terminator::Return => None,
            Terminator::Stop => panic!("the program stops after printing\n{}", self.printed),
        }
    }

    fn execute(&mut self, instruction: &Instruction) -> Option<()> {
        match instruction {
            Instruction::Assign { target, value } => {
                assert_eq!(target.size, self.program.machine.size_of(value.ty), "{}", self.describe(target.site));
                let bits = arithmetic::encode(self.evaluate(value), value.ty);
                let (start, width) = self.bits(target);
                self.memory.write_bits(start, width, bits);
            }
            Instruction::Copy { target, source } => {
                assert_eq!(target.size, source.size);
                let (bytes, address) = (self.bytes(source), self.bits(target).0 / 8);
                self.memory.write(address, &bytes);
            }
            Instruction::Zero(object) => self.memory.fill(self.object(*object), 0),
            Instruction::Enter(object) => self.memory.fill(self.object(*object), POISON),
            Instruction::Leave(objects) => objects.iter().for_each(|&id| self.memory.fill(self.object(id), POISON)),
            Instruction::Evaluate(value) => drop(self.evaluate(value)),
            Instruction::Call(call) => self.call(call)?,
            Instruction::EnterArray { object, size, .. } => {
                let size = u64::try_from(self.evaluate(size).int()).unwrap();
                let address = self.memory.allocate(size, self.program.objects[*object].align.0, POISON);
                self.frames.last_mut()?.addresses.insert(*object, address);
            }
            Instruction::StartArguments { list } => {
                let (start, width) = self.bits(list);
                self.memory.write_bits(start, width, self.frames.last()?.further.into());
            }
            Instruction::NextArgument { list, result } => {
                let ((start, width), size) = (self.bits(list), self.program.objects[*result].size?.0);
                let next = self.memory.read_bits(start, width) as u64;
                let bytes = self.memory.read(next, size).to_vec();
                self.memory.write(self.object(*result), &bytes);
                self.memory.write_bits(start, width, (next + size).into());
            }
            Instruction::Assembly(assembly) => assert!(assembly.outputs.is_empty()),
            Instruction::AssertionFailed(site) | Instruction::Unsupported { site, .. } => {
                panic!("{}", self.describe(*site))
            }
        }
        Some(())
    }

    fn call(&mut self, call: &Call) -> Option<()> {
        let function = match &call.callee {
            Callee::Direct(id) => &self.program.functions[*id],
            Callee::Indirect(pointer) => {
                &self.program.functions[FunctionId((self.evaluate(pointer).address() - FIRST_FUNCTION) as u32 / 4)]
            }
        };
        let result = if function.body.is_some() {
            let arguments = call.arguments.iter().map(|argument| self.operand(argument)).collect();
            self.enter(function, arguments)?
        } else {
            let scalars = call
                .arguments
                .iter()
                .map(|it| if let Operand::Scalar(value) = it { self.evaluate(value) } else { panic!() });
            let arguments: Vec<Value> = scalars.collect();
            let (value, size) =
                (self.library(&function.name, &arguments), call.result.and_then(|id| self.program.objects[id].size));
            self.memory.bytes_of(value as u128, size.unwrap_or_default().0)
        };
        call.result.inspect(|&id| self.memory.write(self.object(id), &result));
        Some(())
    }

    fn operand(&mut self, operand: &Operand) -> Vec<u8> {
        match operand {
            Operand::Aggregate(access) => self.bytes(access),
            Operand::Scalar(value) => {
                let bits = arithmetic::encode(self.evaluate(value), value.ty);
                self.memory.bytes_of(bits, self.program.machine.size_of(value.ty).0)
            }
        }
    }

    fn describe(&self, site: SiteId) -> String {
        format!("line {}: {}", self.program.sites[site].position.line, self.program.sites[site].text)
    }

    fn object(&self, id: ObjectId) -> u64 {
        *self.statics.get(&id).unwrap_or_else(|| &self.frames.last().unwrap().addresses[&id])
    }

    /// The address of a place, and how many bytes of its last member or row lie from there on.
    fn locate(&mut self, place: &Place) -> (u64, u64) {
        let mut room = u64::MAX;
        let mut address = match &place.base {
            Base::Object(id) => self.object(*id),
            Base::Pointer { pointer, .. } => self.evaluate(pointer).address(),
        };
        for step in &place.steps {
            let offset = match step {
                Step::Member { offset, size, .. } => {
                    room = size.map_or(u64::MAX, |size| size.0);
                    offset.0
                }
                Step::Index { index, stride, count } => {
                    let index = u64::try_from(self.evaluate(index).int()).expect("an index is negative");
                    room = count.map_or(u64::MAX, |count| (count - index) * stride.0);
                    index * stride.0
                }
            };
            address += offset;
        }
        (address, room)
    }

    /// The number of an access's first bit, and its width.
    fn bits(&mut self, access: &Access) -> (u64, u64) {
        let (address, room) = self.locate(&access.place);
        let (offset, width) =
            access.bit_field.map_or((0, access.size.bits().0), |field| (field.offset.0, field.width.0));
        assert!((offset + width).div_ceil(8) <= room, "{} leaves its member", self.describe(access.site));
        (address * 8 + offset, width)
    }

    fn bytes(&mut self, access: &Access) -> Vec<u8> {
        let address = self.bits(access).0 / 8;
        self.memory.read(address, access.size.0).to_vec()
    }
}
