//! Static objects and their initialisers.

use std::collections::BTreeMap;

use airtight_ir::{Expr, ExprKind, Initial, IntType, Linkage, Object, ObjectId, Scalar, Storage};

use crate::units::Writer;
use crate::{bit_fields, runtime, syntax};

const BYTE: Scalar = Scalar::Int(IntType { bits: 8, signed: false });

#[derive(Clone, Copy)]
enum Piece<'a> {
    Byte(u8),
    Value(&'a Expr),
}

/// Neighbouring pieces of one type.
struct Run<'a> {
    offset: u64,
    ty: Scalar,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Writer<'a> {
    /// The name of a static object, which is declared if need be.
    pub fn static_name(&mut self, id: ObjectId) -> String {
        let object = &self.program.objects[id];
        if let Some(name) = self.objects.get(&id) {
            return name.clone();
        }
        let name = match (&object.storage, runtime::stand_in(self.whole, object)) {
            (_, Some(function)) => {
                self.parts.declarations.push(format!("extern int *{function}(void);"));
                format!("(*{function}())")
            }
            (Storage::Literal(bytes), _) => {
                let (name, text) = (self.fresh("text"), syntax::string(bytes.strip_suffix(&[0]).unwrap_or(bytes)));
                let aligned =
                    syntax::attributes([(object.align.0 > 1).then(|| format!("aligned({})", object.align.0))]);
                self.parts.declarations.push(format!("{aligned}static const char {name}[{}] = {text};", bytes.len()));
                name
            }
            _ => {
                let name = match object.linkage {
                    Linkage::None if syntax::is_simple(&object.name) && !object.name.is_empty() => {
                        self.fresh(&object.name)
                    }
                    Linkage::None => self.fresh("literal"),
                    Linkage::Internal | Linkage::External => object.name.to_string(),
                };
                if object.linkage != Linkage::External && object.unit != self.unit {
                    self.omit("an alias of a static variable in another file", object.position);
                }
                let declaration = self.object_declaration(id, &name, "extern ");
                let label = object.symbol.iter().map(|it| format!(" __asm__({})", syntax::string(it.as_bytes())));
                self.parts.declarations.push(format!("{declaration}{};", label.collect::<String>()));
                name
            }
        };
        self.objects.insert(id, name.clone());
        name
    }

    /// Whether the object is declared as the scalar that it is, so that its name reads and writes it.
    pub fn native_scalar(&self, id: ObjectId) -> Option<Scalar> {
        let object = &self.program.objects[id];
        let is_whole = |scalar: &Scalar| match &object.storage {
            Storage::Static(parts) => match parts.as_slice() {
                [Initial::Scalar { value, .. }] => value.ty == *scalar,
                others => others.is_empty(),
            },
            Storage::Literal(_) => false,
            Storage::External { .. } | Storage::Automatic | Storage::Temporary => true,
        };
        self.program.scalar(object.ty).filter(is_whole).filter(|_| runtime::stand_in(self.whole, object).is_none())
    }

    fn object_declaration(&mut self, id: ObjectId, name: &str, external: &str) -> String {
        let object = &self.program.objects[id];
        let runs = if object.unit == self.unit { self.runs(object) } else { Vec::new() };
        let (ty, suffix) = match (self.native_scalar(id), object.size) {
            (Some(scalar), _) => (syntax::name(scalar).to_owned(), ""),
            (None, None) => ("char".to_owned(), "[]"),
            (None, Some(size)) if runs.is_empty() => (self.block(size, object.align.0), ""),
            (None, Some(size)) => (self.layout(id, &runs, size.0), ""),
        };
        let is_kept = matches!(object.storage, Storage::External { defined: true });
        let section = object.section.as_deref().or(is_kept.then_some(".noinit"));
        let is_natural = self.native_scalar(id).is_some() && object.size == Some(object.align);
        let attributes = syntax::attributes([
            (!is_natural).then(|| format!("aligned({})", object.align.0)),
            section.map(|section| format!("section({})", syntax::string(section.as_bytes()))),
            (section.is_some() && object.unit == self.unit && external.is_empty()).then(|| "used".to_owned()),
            object.weak.then(|| "weak".to_owned()),
        ]);
        let class = if object.linkage == Linkage::External { external } else { "static " };
        let words = [(object.read_only, "const "), (object.volatile, "volatile ")];
        let qualifiers: String = words.iter().filter(|word| word.0).map(|word| word.1).collect();
        let thread = if object.thread_local { "__thread " } else { "" };
        format!("{attributes}{class}{thread}{}{suffix}", syntax::declaration(&ty, &format!("{qualifiers}{name}")))
    }

    /// A structure with one member for each run of the initialiser, and for each gap.
    fn layout(&mut self, id: ObjectId, runs: &[Run], size: u64) -> String {
        let (mut members, mut end) = (String::new(), 0);
        for run in runs.iter().map(Some).chain([None]) {
            let offset = run.map_or(size, |run| run.offset);
            if offset > end {
                members += &format!("    char zero_{end}[{}];\n", offset - end);
            }
            let Some(Run { ty, pieces, .. }) = run else { break };
            let member = format!("at_{offset}[{}]", pieces.len());
            members += &format!("    {};\n", syntax::declaration(syntax::name(*ty), &member));
            end = offset + pieces.len() as u64 * self.size(*ty).0;
        }
        self.once(format!("{id:?}"), "layout", |this, name| {
            this.parts.types.push(format!("typedef struct __attribute__((packed, may_alias)) {{\n{members}}} {name};"));
        })
    }

    fn runs(&self, object: &'a Object) -> Vec<Run<'a>> {
        let mut runs: Vec<Run> = Vec::new();
        for (offset, piece) in self.pieces(object) {
            let ty = if let Piece::Value(value) = piece { value.ty } else { BYTE };
            match runs.last_mut() {
                Some(run) if run.ty == ty && run.offset + run.pieces.len() as u64 * self.size(ty).0 == offset => {
                    run.pieces.push(piece);
                }
                _ => runs.push(Run { offset, ty, pieces: vec![piece] }),
            }
        }
        runs
    }

    /// The front end gives parts that do not overlap, except that bit-fields share bytes.
    fn pieces(&self, object: &'a Object) -> BTreeMap<u64, Piece<'a>> {
        let (mut pieces, order) = (BTreeMap::new(), self.program.machine.byte_order);
        let Storage::Static(parts) = &object.storage else { return pieces };
        for part in parts {
            match part {
                Initial::Bytes { offset, bytes } => {
                    pieces.extend((offset.0..).zip(bytes.iter().map(|&it| Piece::Byte(it))))
                }
                Initial::Scalar { offset, width, value } if self.is_whole_bytes(part) => {
                    debug_assert_eq!(*width, self.size(value.ty).bits());
                    pieces.insert(offset.0 / 8, Piece::Value(value));
                }
                Initial::Scalar { offset, width, value } => {
                    for chunk in bit_fields::chunks(offset.0, width.0, 8, order) {
                        let bits = (constant(value).unwrap_or(0) >> chunk.from) as u8 & chunk.mask() as u8;
                        let earlier = if let Some(&Piece::Byte(byte)) = pieces.get(&chunk.offset) { byte } else { 0 };
                        pieces.insert(chunk.offset, Piece::Byte(earlier | bits << chunk.shift));
                    }
                }
            }
        }
        pieces
    }

    fn is_whole_bytes(&self, part: &Initial) -> bool {
        match part {
            Initial::Scalar { offset, width, value } => offset.0 % 8 == 0 && *width == self.size(value.ty).bits(),
            Initial::Bytes { .. } => true,
        }
    }

    pub fn define_object(&mut self, id: ObjectId) {
        let (object, name) = (&self.program.objects[id], self.static_name(id));
        let is_unknown = |part: &Initial| matches!(part, Initial::Scalar { value, .. } if constant(value).is_none());
        if let Storage::Static(parts) = &object.storage
            && parts.iter().any(|part| !self.is_whole_bytes(part) && is_unknown(part))
        {
            self.omit("a bit-field whose initialiser is no plain number", object.position);
        }
        let (declaration, runs) = (self.object_declaration(id, &name, ""), self.runs(object));
        let value = match (self.native_scalar(id), runs.as_slice()) {
            (_, []) => String::new(),
            (Some(_), [run, ..]) => format!(" = {}", self.piece(run.pieces[0])),
            (None, _) => format!(" = {{\n{}}}", runs.iter().map(|run| self.run(run)).collect::<String>()),
        };
        self.parts.data.push(format!("{declaration}{value};"));
        if self.whole.tracks && !object.thread_local {
            self.seed(object, &name);
        }
    }

    fn piece(&mut self, piece: Piece) -> String {
        match piece {
            Piece::Byte(byte) => byte.to_string(),
            Piece::Value(value) => syntax::bare(&self.value(value)).to_owned(),
        }
    }

    fn run(&mut self, run: &Run) -> String {
        let byte = |piece: &Piece| if let Piece::Byte(byte) = piece { Some(*byte) } else { None };
        if let Some(bytes) = run.pieces.iter().map(byte).collect::<Option<Vec<u8>>>() {
            return format!("    .at_{} = {},\n", run.offset, syntax::string(&bytes));
        }
        let values: Vec<String> = run.pieces.iter().map(|&piece| self.piece(piece)).collect();
        let lines: Vec<String> = values.chunks(8).map(|line| line.join(", ")).collect();
        format!("    .at_{} = {{{}}},\n", run.offset, lines.join(",\n        "))
    }

    /// No code has stored the pointers of an initialiser, so their bounds are constants that the support looks up.
    fn seed(&mut self, object: &'a Object, name: &str) {
        let mut seeds = Vec::new();
        for (offset, piece) in self.pieces(object) {
            if let Piece::Value(value @ Expr { ty: Scalar::Pointer, .. }) = piece
                && let Some(bounds) = self.constant_bounds(value)
            {
                let value = self.value(value);
                seeds.push(format!(
                    "        {{(airtight_word)&{name} + {offset}, (airtight_word){value}, {bounds}}},\n"
                ));
            }
        }
        if !seeds.is_empty() {
            let (start, size) = (format!("(airtight_word)&{name}"), object.size.unwrap_or_default().0);
            let list = format!("(const struct airtight_seed[]){{\n{}    }}", seeds.concat());
            self.holders.push(format!("    {{{start}, {start} + {size}, {}, {list}}},\n", seeds.len()));
        }
    }
}

/// The value of an integer constant, but for wrapping to a narrower type.
pub fn constant(expr: &Expr) -> Option<i128> {
    match &expr.kind {
        ExprKind::Int(value) => Some(*value),
        ExprKind::Convert { operand, .. } if !matches!(expr.ty, Scalar::Float(_)) => constant(operand),
        _ => None,
    }
}
