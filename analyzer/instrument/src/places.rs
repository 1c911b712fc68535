//! Paths to memory: their addresses, and the guards of an access.

use airtight_engine::Kind;
use airtight_ir::{Access, Base, Expr, IntType, ObjectId, Place, Scalar, Step, Storage};

use crate::bounds::Pointer;
use crate::syntax;
use crate::units::Writer;

const MEMORY: [Kind; 3] = [Kind::Bounds, Kind::Subobject, Kind::Null];

/// Where an access goes, once its guards have been written.
pub struct Spot {
    /// A `void *`.
    pub address: String,
    /// What is known of it.
    pub align: u64,
    pub volatile: bool,
    pub bit_field: Option<airtight_ir::BitField>,
    /// If the access takes a whole variable.
    pub object: Option<ObjectId>,
}

/// `pointer + index * scale`. The product wraps, so that the compiler assumes nothing about the index.
pub fn moved(pointer: &str, index: &str, scale: i64) -> String {
    let sign = if scale < 0 { '-' } else { '+' };
    match (index.trim_end_matches(['u', 'l']).parse::<u32>(), scale.unsigned_abs()) {
        (Ok(0), _) | (Ok(_), 0) => pointer.to_owned(),
        (Ok(index), scale) if scale < 1 << 31 => format!("({pointer} {sign} {})", u64::from(index) * scale),
        (_, 1) => format!("({pointer} {sign} {index})"),
        (_, scale) => format!("({pointer} {sign} (airtight_distance)((airtight_word){index} * {scale}))"),
    }
}

/// `index * scale` as a `long long` that does not wrap.
pub fn exact_bytes(index: &str, int: IntType, scale: i64) -> String {
    match int {
        IntType { bits: ..=32, .. } if scale.unsigned_abs() < 1 << 20 => format!("{index} * {scale}ll"),
        IntType { bits: 64, signed: false } => {
            format!("airtight_scale({index} >> 63 ? 1ll << 62 : (long long){index}, {scale})")
        }
        _ => format!("airtight_scale({index}, {scale})"),
    }
}

/// The first byte that an access takes from its place, and how many.
pub fn bytes_of(access: &Access) -> (u64, u64) {
    let Some(field) = access.bit_field else { return (0, access.size.0) };
    (field.offset.0 / 8, (field.offset.0 % 8 + field.width.0).div_ceil(8))
}

/// The largest power of two that divides both.
fn common(align: u64, offset: u64) -> u64 {
    1 << (align | offset).trailing_zeros()
}

/// An index that has been evaluated.
struct Index {
    value: String,
    int: IntType,
    stride: u64,
    count: Option<u64>,
}

impl Writer<'_> {
    pub fn object_address(&mut self, id: ObjectId) -> String {
        match self.frame.arrays.contains_key(&id) {
            true => self.frame.names[&id].clone(),
            false => format!("((void *)&{})", self.variable(id)),
        }
    }

    pub fn variable(&mut self, id: ObjectId) -> String {
        match self.program.objects[id].storage {
            Storage::Automatic | Storage::Temporary => self.frame.names.get(&id).cloned().unwrap_or_else(|| {
                self.omit("a variable of another function", self.program.objects[id].position);
                String::new()
            }),
            Storage::Static(_) | Storage::Literal(_) | Storage::External { .. } => self.static_name(id),
        }
    }

    /// The whole of a variable.
    pub fn spot_of(&mut self, id: ObjectId) -> Spot {
        let (address, object) = (self.object_address(id), &self.program.objects[id]);
        Spot { address, align: object.align.0, volatile: object.volatile, bit_field: None, object: Some(id) }
    }

    /// The start of a path, and its alignment.
    fn base(&mut self, base: &Base, with_bounds: bool) -> (Pointer, u64) {
        match base {
            Base::Object(id) => {
                let value = self.object_address(*id);
                let bounds = if with_bounds { self.object_bounds(*id, &value) } else { String::new() };
                (Pointer { value, bounds }, self.program.objects[*id].align.0)
            }
            Base::Pointer { pointer, align } if with_bounds => (self.pointer(pointer), align.0),
            Base::Pointer { pointer, align } => {
                (Pointer { value: self.value(pointer), bounds: String::new() }, align.0)
            }
        }
    }

    fn index(&mut self, index: &Expr, is_repeated: bool) -> String {
        let value = self.value(index);
        if is_repeated { self.pin(syntax::name(index.ty), value) } else { value }
    }

    /// The address of a place. Each step narrows the window to a member or an array.
    pub fn address(&mut self, place: &Place, with_bounds: bool) -> Pointer {
        let (Pointer { mut value, mut bounds }, _) = self.base(&place.base, with_bounds);
        let mut window = place.object().and_then(|id| self.program.objects[id].size).map(|size| size.0);
        for step in &place.steps {
            let size = match step {
                Step::Member { offset, size, .. } => {
                    value = moved(&value, "1", offset.0 as i64);
                    size.map(|size| size.0)
                }
                Step::Index { stride, count, .. } => count.map(|count| count * stride.0),
            };
            if with_bounds && (size.is_none() || size != window || matches!(step, Step::Member { .. })) {
                bounds = format!("airtight_narrow({bounds}, {value}, {})", size.unwrap_or(0));
            }
            window = size;
            if let Step::Index { index, stride, .. } = step {
                let text = self.index(index, with_bounds);
                bounds = if with_bounds { self.bounds_after(bounds, index, &text, stride.0 as i64) } else { bounds };
                (value, window) = (moved(&value, &text, stride.0 as i64), None);
            }
        }
        Pointer { value, bounds }
    }

    pub fn locate(&mut self, access: &Access) -> Spot {
        let (guard, aligned) = (self.guard(access.site, &MEMORY), self.guard(access.site, &[Kind::Alignment]));
        self.locate_with(access, guard, aligned)
    }

    /// `guard` and `aligned` are the sites at which a bad and a misaligned address are reported.
    pub fn locate_with(&mut self, access: &Access, guard: Option<String>, aligned: Option<String>) -> Spot {
        let (mut base, base_align) = self.base(&access.place.base, guard.is_some());
        if guard.is_none() && aligned.is_some() {
            base.value = self.pin("void *", base.value);
        }
        let (mut offset, mut indices) = (0, Vec::new());
        for step in &access.place.steps {
            match step {
                Step::Member { offset: member, .. } => offset += member.0,
                Step::Index { index, stride, count } => {
                    let (value, int) = (self.index(index, guard.is_some()), self.int_type(index.ty));
                    indices.push(Index { value, int, stride: stride.0, count: *count });
                }
            }
        }
        guard.inspect(|site| self.guard_access(site, access, &base, offset, &indices));
        if let Some(site) = aligned {
            self.assert(&site, Kind::Alignment, &format!("(airtight_word){} % {base_align} == 0", base.value));
        }
        let start = moved(&base.value, "1", offset as i64);
        Spot {
            address: indices.iter().fold(start, |address, it| moved(&address, &it.value, it.stride as i64)),
            align: indices.iter().fold(common(base_align, offset), |align, it| common(align, it.stride)),
            volatile: access.volatile,
            bit_field: access.bit_field,
            object: access.place.object().filter(|_| access.place.steps.is_empty() && access.bit_field.is_none()),
        }
    }

    fn guard_access(&mut self, site: &str, access: &Access, base: &Pointer, offset: u64, indices: &[Index]) {
        let (first, size) = bytes_of(access);
        let terms = indices.iter().map(|it| exact_bytes(&it.value, it.int, it.stride as i64));
        let members = (offset + first > 0 || indices.is_empty()).then(|| (offset + first).to_string());
        let offset = terms.chain(members).collect::<Vec<_>>().join(" + ");
        let check = format!("airtight_access({site}, {}, {}, {offset}, {size})", base.value, base.bounds);
        let inside = |Index { value, int, count, .. }: &Index| match count {
            Some(count) if int.signed => Some(format!("{value} >= 0 && {value} < {count}")),
            Some(count) => Some(format!("{value} < {count}u")),
            None => int.signed.then(|| format!("{value} >= 0")),
        };
        let inside = indices.iter().filter_map(inside).collect::<Vec<_>>().join(" && ");
        let is_fixed = |id: ObjectId| self.program.objects[id].size.is_some() && !self.program.objects[id].weak;
        let stray = format!("airtight_fail({site}, AIRTIGHT_SUBOBJECT)");
        self.emit(match access.place.object().is_some_and(is_fixed) && indices.iter().all(|it| it.count.is_some()) {
            _ if inside.is_empty() => check,
            // Indices within their dimensions stay in the variable; the rest only tells which way they failed.
            true => format!("if (!({inside}) && {check}) {stray}"),
            false => format!("if ({check} && !({inside})) {stray}"),
        });
    }

    /// The variable's name, if the spot is all of it and has its type.
    pub fn direct(&self, spot: &Spot, ty: Scalar) -> Option<ObjectId> {
        spot.object
            .filter(|&id| self.native_scalar(id) == Some(ty) && self.program.objects[id].volatile == spot.volatile)
    }

    pub fn lvalue(&mut self, spot: &Spot, ty: Scalar) -> String {
        match self.direct(spot, ty) {
            Some(id) => self.variable(id),
            None => format!("(*({} *){})", self.view(ty, spot.align, spot.volatile), spot.address),
        }
    }

    pub fn read(&mut self, spot: &Spot, ty: Scalar) -> String {
        let value = match spot.bit_field {
            Some(field) => {
                let spot = self.pinned(spot);
                self.read_bits(&spot, field, self.int_type(ty))
            }
            None => self.lvalue(spot, ty),
        };
        // A name passes for something that can be repeated, which a variable that others may write cannot.
        let is_shared = spot.object.is_some_and(|id| spot.volatile || !self.frame.names.contains_key(&id));
        if is_shared && syntax::is_simple(&value) { format!("({value})") } else { value }
    }

    pub fn write(&mut self, spot: &Spot, ty: Scalar, value: &str) {
        if let Some(field) = spot.bit_field {
            let spot = self.pinned(spot);
            return self.write_bits(&spot, field, self.int_type(ty), syntax::bare(value));
        }
        let target = self.lvalue(spot, ty);
        self.emit(format!("{} = {}", syntax::bare(&target), syntax::bare(value)));
    }

    /// The same spot, with an address that can be repeated.
    pub fn pinned(&mut self, spot: &Spot) -> Spot {
        let address =
            if spot.object.is_some() { spot.address.clone() } else { self.pin("void *", spot.address.clone()) };
        Spot { address, ..*spot }
    }
}
