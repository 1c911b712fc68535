//! Instructions.

use airtight_engine::Kind;
use airtight_ir::{Access, Bytes, Expr, ExprKind, Instruction, ObjectId, Scalar, SiteId};

use crate::places::Spot;
use crate::syntax;
use crate::units::Writer;

/// What has no model, and yet is whole in the IR: the instruction only stands on the path on which it goes wrong.
const FAILURES: [&str; 2] =
    ["an index outside a row of a variable-length array", "a computed `goto` to what may be no label"];

pub fn first_site(expr: &Expr) -> Option<SiteId> {
    let mut first = None;
    expr.walk(&mut |part| {
        if let ExprKind::Read(access) = &part.kind {
            first.get_or_insert(access.site);
        }
    });
    first
}

/// A site on the line that an instruction came from.
pub fn site_of(instruction: &Instruction) -> Option<SiteId> {
    match instruction {
        Instruction::Assign { target, value } => first_site(value).or(Some(target.site)),
        Instruction::Copy { source: access, .. }
        | Instruction::StartArguments { list: access }
        | Instruction::NextArgument { list: access, .. } => Some(access.site),
        Instruction::Evaluate(value) => first_site(value),
        Instruction::Call(call) => Some(call.site),
        Instruction::Assembly(assembly) => Some(assembly.site),
        Instruction::EnterArray { site, .. }
        | Instruction::AssertionFailed(site)
        | Instruction::Unsupported { site, .. } => Some(*site),
        Instruction::Zero(_) | Instruction::Enter(_) | Instruction::Leave(_) => None,
    }
}

impl Writer<'_> {
    pub fn instruction(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Assign { target, value } => self.assign(target, value),
            Instruction::Copy { target, source } => self.copy(target, source),
            Instruction::Zero(id) => {
                let (address, size) = (self.object_address(*id), self.size_of_object(*id));
                self.emit(format!("__builtin_memset({address}, 0, {size})"));
            }
            Instruction::Evaluate(expr) => {
                let value = self.value(expr);
                self.emit(format!("(void){value}"));
            }
            Instruction::Call(call) => self.call(call),
            Instruction::Enter(id) => self.forget(*id),
            Instruction::EnterArray { object, size, site } => self.enter_array(*object, size, *site),
            Instruction::Leave(_) => {}
            // The original stops here too, so this is written whatever the verdict.
            Instruction::AssertionFailed(site) => {
                let site = self.guard(*site, &[Kind::Assertion]).unwrap_or_else(|| self.site(*site));
                self.emit(format!("airtight_fail({site}, AIRTIGHT_ASSERTION)"));
            }
            Instruction::Assembly(assembly) => self.assembly(assembly),
            Instruction::StartArguments { list } => self.start_arguments(list),
            Instruction::NextArgument { list, result } => self.next_argument(list, *result),
            Instruction::Unsupported { what, site, .. } if FAILURES.contains(&&**what) => {
                let kind = if &**what == FAILURES[0] { Kind::Subobject } else { Kind::Call };
                self.guard(*site, &[Kind::Unsupported]).inspect(|site| self.assert(site, kind, "0"));
            }
            Instruction::Unsupported { what, site, .. } => self.omit(what, self.program.sites[*site].position),
        }
    }

    fn size_of_object(&self, id: ObjectId) -> String {
        let fixed = || self.program.objects[id].size.unwrap_or_default().0.to_string();
        self.frame.arrays.get(&id).cloned().unwrap_or_else(fixed)
    }

    fn assign(&mut self, target: &Access, value: &Expr) {
        let has_companion = target.place.object().is_some_and(|id| self.frame.bounds.contains_key(&id));
        if !(self.whole.tracks && (value.ty == Scalar::Pointer || has_companion)) {
            let (text, spot) = (self.value(value), self.locate_store(target));
            return self.write(&spot, value.ty, &text);
        }
        let (pointer, spot) = (self.pointer(value), self.locate_store(target));
        let spot = self.pinned(&spot);
        self.store_bounds(&spot, &pointer);
        self.write(&spot, value.ty, &pointer.value);
    }

    fn copy(&mut self, target: &Access, source: &Access) {
        let (from, to) = (self.locate(source), self.locate_store(target));
        let (from, to) = (self.pinned(&from), self.pinned(&to));
        let size = target.size.0;
        if let Some(site) = self.guard(target.site, &[Kind::Overlap]) {
            let (to, from) = (&to.address, &from.address);
            self.emit(format!("if ({to} != {from}) airtight_apart({site}, {to}, {size}, {from}, {size})"));
        }
        let may_hold =
            |it: &Access| it.place.object().is_none_or(|id| self.holds_pointers(self.program.objects[id].ty));
        if self.whole.tracks && may_hold(source) && may_hold(target) {
            self.emit(format!("airtight_move({}, {}, {size})", to.address, from.address));
        }
        self.copy_bytes(&to, &from, target.size);
    }

    pub fn copy_bytes(&mut self, to: &Spot, from: &Spot, size: Bytes) {
        let block = self.block(size, to.align.min(from.align));
        let [to, from] =
            [to, from].map(|it| format!("*({}{block} *){}", if it.volatile { "volatile " } else { "" }, it.address));
        self.emit(format!("{to} = {from}"));
    }

    /// An earlier frame may have left bounds for these addresses, which would apply if outside code stored the same pointer.
    fn forget(&mut self, id: ObjectId) {
        if self.whole.tracks && self.holds_pointers(self.program.objects[id].ty) && !self.frame.bounds.contains_key(&id)
        {
            let (address, size) = (self.object_address(id), self.size_of_object(id));
            self.emit(format!("airtight_forget({address}, {size})"));
        }
    }

    /// The array keeps its room from one turn of a loop to the next, since `alloca` gives nothing back.
    fn enter_array(&mut self, id: ObjectId, size: &Expr, site: SiteId) {
        let bytes = self.value(size);
        let bytes = self.pin(syntax::name(size.ty), bytes);
        if let Some(site) = self.guard(site, &[Kind::Bounds]) {
            self.assert(&site, Kind::Bounds, &format!("{bytes} > 0 && {bytes} == (airtight_distance){bytes}"));
        }
        let (name, size) = (self.variable(id), self.size_of_object(id));
        let slack = self.program.objects[id].align.0 - 1;
        let block = format!("(airtight_word)__builtin_alloca(({size}_room = {size}_room + {size}) + {slack})");
        self.emit(format!("{size} = {bytes}"));
        self.emit(format!(
            "if ({size} > {size}_room) {name} = (void *)(({block} + {slack}) & ~(airtight_word){slack})"
        ));
        self.forget(id);
    }

    fn start_arguments(&mut self, list: &Access) {
        let body = self.frame.function.and_then(|id| self.program.functions[id].body.as_ref());
        let last = body.and_then(|body| body.parameters.last()).map_or("0".to_owned(), |&id| self.variable(id));
        let address = self.locate(list).address;
        self.emit(format!("__builtin_va_start(*(__builtin_va_list *){address}, {last})"));
    }

    /// Its `bounds` check is about a missing argument, which nothing tells at run time.
    fn next_argument(&mut self, list: &Access, result: ObjectId) {
        let (address, object) = (self.locate_with(list, None, None).address, &self.program.objects[result]);
        let (name, ty) = (self.variable(result), self.passed_type(object.ty, object.position));
        self.emit(format!("{name} = __builtin_va_arg(*(__builtin_va_list *){address}, {ty})"));
        if self.program.scalar(object.ty).is_none() {
            self.forget(result);
        }
        self.set_bounds(result, |value| format!("airtight_recall({value})"));
    }
}
