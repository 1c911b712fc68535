//! Moves the chosen definitions, and all that they refer to, into the program's tables.

use std::collections::VecDeque;

use airtight_ir::{
    self as ir, Access, Base, Callee, ExprKind, FileId, FunctionId, Initial, Instruction, ObjectId, Operand, Place,
    SiteId, Step, Storage, Table, Terminator, TypeId, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Owned, SymbolTable};
use super::{Entity, Fragment};

/// The program's id for each of a unit's.
#[derive(Default)]
struct Numbers {
    files: Vec<Option<FileId>>,
    first_type: u32,
    objects: Vec<Option<ObjectId>>,
    functions: Vec<Option<FunctionId>>,
    sites: Vec<Option<SiteId>>,
}

pub struct Renumbering {
    pub(super) fragments: Vec<Fragment>,
    numbers: Vec<Numbers>,
    table: SymbolTable,
    pub(super) program: ir::Program,
    /// Entities that are in the program, and whose contents still have their unit's ids.
    pending: VecDeque<Owned>,
    /// The unit whose ids are being read.
    pub(super) unit: usize,
}

impl Renumbering {
    pub fn new(fragments: Vec<Fragment>, table: SymbolTable, machine: ir::Machine) -> Self {
        let (files, types, objects, functions, sites) =
            (Table::default(), Table::default(), Table::default(), Table::default(), Table::default());
        let program =
            ir::Program { machine, files, types, objects, functions, sites, notes: Vec::new(), contracts: Vec::new() };
        Self { fragments, numbers: Vec::new(), table, program, pending: VecDeque::new(), unit: 0 }
    }

    pub fn finish(mut self) -> ir::Program {
        let mut files = FxHashMap::default();
        for unit in 0..self.fragments.len() {
            self.unit = unit;
            self.add_files_and_types(&mut files);
        }
        self.add_constructors();
        for unit in 0..self.fragments.len() {
            self.unit = unit;
            self.add_definitions();
        }
        self.settle();
        // A local static is kept with its function, used or not; that function may have been overridden.
        for unit in 0..self.fragments.len() {
            for id in (0..self.numbers[unit].objects.len() as u32).map(ObjectId) {
                let owner = self.fragments[unit].objects[id].function;
                if owner.is_some_and(|owner| self.numbers[unit].functions[owner.0 as usize].is_some()) {
                    self.adopt((unit, Entity::Object(id)));
                }
            }
        }
        self.settle();
        self.add_contracts();
        self.settle();
        let mut seen = FxHashSet::default();
        self.program.notes.retain(|note| seen.insert((note.position, note.text.clone())));
        self.program
    }

    fn add_files_and_types(&mut self, known: &mut FxHashMap<String, FileId>) {
        let fragment = &mut self.fragments[self.unit];
        let mut files = Vec::new();
        for (index, file) in fragment.files.iter().enumerate() {
            let add = || self.program.files.push(file.to_ir(fragment.system_files[index]));
            let id = (file.is_input()).then(|| *known.entry(file.name.clone()).or_insert_with(add));
            id.inspect(|&id| self.program.files[id].unit |= index == 0);
            files.push(id);
        }
        self.numbers.push(Numbers {
            files,
            first_type: self.program.types.values().len() as u32,
            objects: vec![None; fragment.objects.values().len()],
            functions: vec![None; fragment.functions.values().len()],
            sites: vec![None; fragment.sites.values().len()],
        });
        let (types, notes) = (fragment.types.values().to_vec(), std::mem::take(&mut fragment.notes));
        for mut ty in types {
            self.type_kind(&mut ty.kind);
            self.program.types.push(ty);
        }
        for mut note in notes {
            self.position(&mut note.position);
            self.program.notes.push(note);
        }
    }

    /// They come first among the functions, in the order in which they run.
    fn add_constructors(&mut self) {
        let units = self.fragments.iter().enumerate();
        let mut all: Vec<_> = units
            .flat_map(|(unit, it)| it.constructors.iter().map(move |&(priority, id)| (priority, unit, id)))
            .collect();
        all.sort_by_key(|&(priority, ..)| priority);
        for (_, unit, id) in all {
            self.adopt((unit, Entity::Function(id)));
        }
    }

    fn add_definitions(&mut self) {
        let (unit, fragment) = (self.unit, &self.fragments[self.unit]);
        let is_local = |entity: &Entity| match *entity {
            Entity::Object(id) => fragment.objects[id].linkage == ir::Linkage::Internal,
            Entity::Function(id) => fragment.functions[id].linkage == ir::Linkage::Internal,
        };
        let chosen: FxHashSet<Owned> = fragment.exports.iter().map(|export| self.table.find(&export.symbol)).collect();
        let is_kept = |entity: &Entity| {
            chosen.contains(&(unit, *entity)) || is_local(entity) && !fragment.symbols.contains_key(entity)
        };
        for entity in fragment.entities().filter(is_kept).collect::<Vec<_>>() {
            self.adopt((unit, entity));
        }
    }

    /// The program's entity for one of a unit's.
    fn adopt(&mut self, (unit, entity): Owned) -> Entity {
        let (fragment, numbers) = (&mut self.fragments[unit], &mut self.numbers[unit]);
        let adopted = match entity {
            Entity::Object(id) if let Some(known) = numbers.objects[id.0 as usize] => return Entity::Object(known),
            Entity::Function(id) if let Some(known) = numbers.functions[id.0 as usize] => {
                return Entity::Function(known);
            }
            Entity::Object(id) => {
                let storage = std::mem::replace(&mut fragment.objects[id].storage, Storage::Temporary);
                let adopted = self.program.objects.push(ir::Object { storage, ..fragment.objects[id].clone() });
                Entity::Object(*numbers.objects[id.0 as usize].insert(adopted))
            }
            Entity::Function(id) => {
                let body = fragment.functions[id].body.take();
                let adopted = self.program.functions.push(ir::Function { body, ..fragment.functions[id].clone() });
                Entity::Function(*numbers.functions[id.0 as usize].insert(adopted))
            }
        };
        self.pending.push_back((unit, adopted));
        adopted
    }

    /// What a reference in the unit at hand refers to.
    fn resolve(&mut self, entity: Entity) -> Entity {
        let symbol = self.fragments[self.unit].symbols.get(&entity);
        self.adopt(symbol.map_or((self.unit, entity), |symbol| self.table.find(symbol)))
    }

    /// The same for a function, unless the program does without it.
    pub(super) fn adopted_function(&self, entity: Entity) -> Option<FunctionId> {
        let symbol = self.fragments[self.unit].symbols.get(&entity);
        match symbol.map_or((self.unit, entity), |symbol| self.table.find(symbol)) {
            (unit, Entity::Function(id)) => self.numbers[unit].functions[id.0 as usize],
            (_, Entity::Object(_)) => None,
        }
    }

    fn settle(&mut self) {
        while let Some((unit, entity)) = self.pending.pop_front() {
            self.unit = unit;
            match entity {
                Entity::Object(id) => self.settle_object(id),
                Entity::Function(id) => self.settle_function(id),
            }
        }
    }

    fn settle_object(&mut self, id: ObjectId) {
        let storage = std::mem::replace(&mut self.program.objects[id].storage, Storage::Temporary);
        let mut object = ir::Object { storage, ..self.program.objects[id].clone() };
        self.header(&mut object.ty, &mut object.unit, &mut object.position);
        object.function.iter_mut().for_each(|owner| self.owner(owner));
        if let Storage::Static(parts) = &mut object.storage {
            for part in parts {
                match part {
                    Initial::Scalar { value, .. } => self.expr(value),
                    Initial::Bytes { .. } => {}
                }
            }
        }
        self.program.objects[id] = object;
    }

    fn settle_function(&mut self, id: FunctionId) {
        let body = self.program.functions[id].body.take();
        let mut function = ir::Function { body, ..self.program.functions[id].clone() };
        self.header(&mut function.ty, &mut function.unit, &mut function.position);
        if let Some(body) = &mut function.body {
            body.parameters.iter_mut().chain(&mut body.result).chain(&mut body.locals).for_each(|id| self.object(id));
            self.position(&mut body.end);
            for block in body.blocks.values_mut() {
                self.position(&mut block.position);
                block.instructions.iter_mut().for_each(|instruction| self.instruction(instruction));
                match &mut block.terminator {
                    Terminator::Branch { condition: value, .. } | Terminator::Switch { value, .. } => self.expr(value),
                    Terminator::Jump(_) | Terminator::Choice(_) | Terminator::Return | Terminator::Stop => {}
                }
            }
        }
        self.program.functions[id] = function;
    }

    fn header(&self, ty: &mut TypeId, unit: &mut FileId, position: &mut ir::Position) {
        self.ty(ty);
        *unit = self.main_file();
        self.position(position);
    }

    fn main_file(&self) -> FileId {
        self.numbers[self.unit].files[0].expect("a unit's main file is an input")
    }

    fn position(&self, position: &mut ir::Position) {
        *position = match self.numbers[self.unit].files[position.file.0 as usize] {
            Some(file) => ir::Position { file, ..*position },
            None => ir::Position { file: self.main_file(), line: 1, column: 1 },
        };
    }

    pub(super) fn ty(&self, ty: &mut TypeId) {
        ty.0 += self.numbers[self.unit].first_type;
    }

    fn type_kind(&self, kind: &mut TypeKind) {
        match kind {
            TypeKind::Pointer { to: inner, .. } | TypeKind::Array { element: inner, .. } => self.ty(inner),
            TypeKind::Record(record) => record.members.iter_mut().for_each(|member| self.ty(&mut member.ty)),
            TypeKind::Function(it) => {
                it.parameters.iter_mut().flatten().chain([&mut it.result]).for_each(|ty| self.ty(ty))
            }
            TypeKind::Void
            | TypeKind::Bool
            | TypeKind::Int(_)
            | TypeKind::Enum { .. }
            | TypeKind::Float(_)
            | TypeKind::Opaque => {}
        }
    }

    pub(super) fn object(&mut self, id: &mut ObjectId) {
        let Entity::Object(resolved) = self.resolve(Entity::Object(*id)) else { unreachable!("kinds were compared") };
        *id = resolved;
    }

    fn function(&mut self, id: &mut FunctionId) {
        let Entity::Function(resolved) = self.resolve(Entity::Function(*id)) else {
            unreachable!("kinds were compared")
        };
        *id = resolved;
    }

    /// The function that holds a site or a local is this unit's own, even where an alias keeps an overridden one alive.
    fn owner(&mut self, id: &mut FunctionId) {
        if let Entity::Function(own) = self.adopt((self.unit, Entity::Function(*id))) {
            *id = own;
        }
    }

    pub(super) fn site(&mut self, id: &mut SiteId) {
        if let Some(known) = self.numbers[self.unit].sites[id.0 as usize] {
            return *id = known;
        }
        let old = &mut self.fragments[self.unit].sites[*id];
        let mut site =
            ir::Site { text: std::mem::take(&mut old.text), macros: std::mem::take(&mut old.macros), ..*old };
        self.position(&mut site.position);
        site.macros.iter_mut().flat_map(|step| &mut step.defined).for_each(|position| self.position(position));
        site.function.iter_mut().for_each(|owner| self.owner(owner));
        *id = *self.numbers[self.unit].sites[id.0 as usize].insert(self.program.sites.push(site));
    }

    fn instruction(&mut self, instruction: &mut Instruction) {
        match instruction {
            Instruction::Assign { target, value } => {
                self.access(target);
                self.expr(value);
            }
            Instruction::Copy { target, source } => [target, source].into_iter().for_each(|access| self.access(access)),
            Instruction::Zero(object) | Instruction::Enter(object) => self.object(object),
            Instruction::Evaluate(value) => self.expr(value),
            Instruction::Call(call) => self.call(call),
            Instruction::EnterArray { object, size, site } => {
                self.object(object);
                self.expr(size);
                self.site(site);
            }
            Instruction::Leave(objects) => objects.iter_mut().for_each(|object| self.object(object)),
            Instruction::AssertionFailed(site) => self.site(site),
            Instruction::Assembly(assembly) => {
                self.site(&mut assembly.site);
                assembly.outputs.iter_mut().for_each(|output| self.access(output));
                assembly.inputs.iter_mut().for_each(|(input, _)| self.expr(input));
            }
            Instruction::StartArguments { list } => self.access(list),
            Instruction::NextArgument { list, result } => {
                self.access(list);
                self.object(result);
            }
            Instruction::Unsupported { outputs, site, .. } => {
                self.site(site);
                outputs.iter_mut().for_each(|output| self.access(output));
            }
        }
    }

    fn call(&mut self, call: &mut ir::Call) {
        self.site(&mut call.site);
        self.ty(&mut call.ty);
        call.result.iter_mut().for_each(|result| self.object(result));
        match &mut call.callee {
            Callee::Direct(function) => self.function(function),
            Callee::Indirect(pointer) => self.expr(pointer),
        }
        for argument in &mut call.arguments {
            match argument {
                Operand::Scalar(value) => self.expr(value),
                Operand::Aggregate(access) => self.access(access),
            }
        }
    }

    fn access(&mut self, access: &mut Access) {
        self.site(&mut access.site);
        self.place(&mut access.place);
    }

    fn place(&mut self, place: &mut Place) {
        match &mut place.base {
            Base::Object(object) => self.object(object),
            Base::Pointer { pointer, .. } => self.expr(pointer),
        }
        for step in &mut place.steps {
            match step {
                Step::Index { index, .. } => self.expr(index),
                Step::Member { .. } => {}
            }
        }
    }

    fn operation<const N: usize>(&mut self, operands: [&mut ir::Expr; N], site: Option<&mut SiteId>) {
        operands.into_iter().for_each(|operand| self.expr(operand));
        site.into_iter().for_each(|site| self.site(site));
    }

    fn expr(&mut self, expr: &mut ir::Expr) {
        match &mut expr.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Any => {}
            ExprKind::Read(access) => self.access(access),
            ExprKind::Address(place) => self.place(place),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Unary { operand, site, .. } | ExprKind::Convert { operand, site } => {
                self.operation([operand], site.as_mut())
            }
            ExprKind::Binary { left, right, site, .. } | ExprKind::Compare { left, right, site, .. } => {
                self.operation([left, right], site.as_mut());
            }
            ExprKind::Offset { pointer, index, .. } => self.operation([pointer, index], None),
            ExprKind::Distance { left, right, site, .. } => self.operation([left, right], Some(site)),
            ExprKind::AsRecord { pointer, record } => {
                self.expr(pointer);
                self.ty(record);
            }
        }
    }
}
