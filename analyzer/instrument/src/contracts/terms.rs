//! The values in a clause. Each is put into a variable, and a read that is not valid is not done.

use airtight_ir::contract::{Lvalue, LvalueKind, Sort, Term, TermKind};
use airtight_ir::{BinaryOp, FloatType, IntType, Scalar, TypeKind};

use crate::arithmetic::{operator, wrap};
use crate::bounds::Pointer;
use crate::places::{Spot, moved};
use crate::syntax;
use crate::units::Writer;

/// The variable that says how the evaluation of the atom at hand went.
pub const STATE: &str = "airtight_state";
const LONG: IntType = IntType { bits: 64, signed: true };

/// A parameter or the result.
#[derive(Clone)]
pub struct Held {
    pub value: String,
    pub bounds: Option<String>,
    /// For a record.
    pub address: String,
}

/// What the names in a clause stand for.
#[derive(Clone, Default)]
pub struct Scope {
    pub parameters: Vec<Held>,
    pub result: Option<Held>,
    /// Each term under `\old`, with its value and the state of its evaluation.
    old: Vec<(Term, Pointer, String)>,
    /// Something was met that cannot be tested.
    pub is_partial: bool,
}

fn type_of(sort: Sort) -> &'static str {
    match sort {
        Sort::Integer => "long long",
        Sort::Real => "double",
        Sort::Pointer(_) => "void *",
    }
}

fn number(value: String) -> Pointer {
    Pointer { value, bounds: "airtight_absolute()".to_owned() }
}

impl Writer<'_> {
    pub(super) fn remember_old(&mut self, term: Term, scope: &mut Scope) {
        let outer = self.take_pending();
        self.emit(format!("enum airtight_state {STATE} = AIRTIGHT_EXACT"));
        let now = self.term(&term, scope);
        let value = self.keep(type_of(term.sort), "old", &now.value);
        let is_pointer = matches!(term.sort, Sort::Pointer(_));
        let bounds = if is_pointer { self.keep("airtight_bounds", "old_bounds", &now.bounds) } else { now.bounds };
        scope.old.push((term, Pointer { value, bounds }, self.keep("enum airtight_state", "old_state", STATE)));
        let statements: String = self.replace_pending(outer).iter().map(|it| format!("\n            {it};")).collect();
        self.emit(format!("{{{statements}\n        }}"));
    }

    pub(super) fn term(&mut self, term: &Term, scope: &mut Scope) -> Pointer {
        let Pointer { value, bounds } = self.term_of_kind(term, scope);
        Pointer { value: self.temporary(type_of(term.sort), &value), bounds }
    }

    fn term_of_kind(&mut self, term: &Term, scope: &mut Scope) -> Pointer {
        match &term.kind {
            TermKind::Int(value) => {
                if i64::try_from(*value).is_err() {
                    self.emit(format!("{STATE} = AIRTIGHT_TOO_LARGE"));
                }
                let cast = if let Sort::Pointer(_) = term.sort { "(void *)(airtight_word)" } else { "" };
                number(format!("{cast}{}", syntax::integer((*value as i64).into(), LONG)))
            }
            TermKind::Real(value) => number(syntax::float(*value, FloatType::Double)),
            TermKind::Read(lvalue) => self.read_lvalue(lvalue, scope),
            TermKind::Address(lvalue) => self.address_of(lvalue, scope),
            TermKind::Binary(op, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.term(operand, scope).value);
                let function = if matches!(op, BinaryOp::Divide | BinaryOp::Remainder) { "divide" } else { "compute" };
                number(format!("airtight_{function}(&{STATE}, {left}, '{}', {right})", operator(*op)))
            }
            TermKind::Offset(operands, stride) => {
                let [pointer, count] = operands.each_ref().map(|operand| self.term(operand, scope));
                self.stepped(pointer, &count.value, stride.0)
            }
            TermKind::Distance(operands, stride) => {
                let [left, right] = operands.each_ref().map(|operand| self.term(operand, scope).value);
                number(format!(
                    "(airtight_distance)((airtight_word){left} - (airtight_word){right}) / {}",
                    stride.0.max(1)
                ))
            }
            TermKind::Wrap(inner, int) => {
                let value = wrap(&self.term(inner, scope).value, *int);
                number(self.exactly(value, Scalar::Int(*int)))
            }
            TermKind::Cast(inner) => self.term(inner, scope),
            TermKind::Length(pointer) => {
                let Pointer { value, bounds } = self.term(pointer, scope);
                number(format!("airtight_strlen(&{STATE}, {value}, {bounds})"))
            }
            TermKind::Old(inner) if let Some((_, value, state)) = scope.old.iter().find(|old| old.0 == **inner) => {
                self.emit(format!("airtight_unless(&{STATE}, 1, {state})"));
                value.clone()
            }
            TermKind::Old(inner) => self.term(inner, scope),
            TermKind::ItemSize(_) => self.undecided(scope),
        }
    }

    fn undecided(&mut self, scope: &mut Scope) -> Pointer {
        scope.is_partial = true;
        self.emit(format!("{STATE} = AIRTIGHT_TOO_LARGE"));
        number("0".to_owned())
    }

    /// Only the widest unsigned type has values that a `long long` lacks.
    fn exactly(&mut self, value: String, ty: Scalar) -> String {
        if ty != Scalar::Int(IntType { signed: false, ..LONG }) {
            return value;
        }
        let value = self.temporary("long long", &value);
        self.emit(format!("airtight_unless(&{STATE}, {value} < 0, AIRTIGHT_TOO_LARGE)"));
        value
    }

    fn stepped(&mut self, Pointer { value, bounds }: Pointer, count: &str, stride: u64) -> Pointer {
        let bounds = format!("airtight_moved({bounds}, airtight_scale({count}, {stride}))");
        Pointer { value: moved(&value, count, stride as i64), bounds }
    }

    fn read_lvalue(&mut self, lvalue: &Lvalue, scope: &mut Scope) -> Pointer {
        // A further read of a register could change what the program does.
        let Some(ty) = self.program.scalar(lvalue.ty).filter(|_| !lvalue.volatile) else {
            return self.undecided(scope);
        };
        if let Some(Held { value, bounds, .. }) = held(lvalue, scope) {
            let value = self
                .exactly(if ty == Scalar::Pointer { format!("((void *)(airtight_word){value})") } else { value }, ty);
            return Pointer { bounds: bounds.unwrap_or_else(|| format!("airtight_unknown({value})")), value };
        }
        let (Pointer { value: address, bounds }, bit_field) = match &lvalue.kind {
            LvalueKind::Bits(record, _, field) => (self.address_of(record, scope), Some(*field)),
            _ => (self.address_of(lvalue, scope), None),
        };
        let size = bit_field.map_or(self.size(ty).0, |field| (field.offset.0 + field.width.0).div_ceil(8));
        let spot = Spot { address: self.pin("void *", address), align: 1, volatile: false, bit_field, object: None };
        let value = format!(
            "airtight_is_readable(&{STATE}, {}, {bounds}, {size}) ? {} : 0",
            spot.address,
            self.read(&spot, ty)
        );
        let value = self.temporary(syntax::name(ty), &value);
        Pointer { bounds: format!("airtight_load({}, {value})", spot.address), value: self.exactly(value, ty) }
    }

    fn address_of(&mut self, lvalue: &Lvalue, scope: &mut Scope) -> Pointer {
        let ty = &self.program.types[lvalue.ty];
        let narrowed = |Pointer { value, bounds }: Pointer, size: Option<airtight_ir::Bytes>| Pointer {
            bounds: format!("airtight_narrow({bounds}, {value}, {})", size.unwrap_or_default().0),
            value,
        };
        let pointer = match &lvalue.kind {
            LvalueKind::Parameter(_) | LvalueKind::Result => match held(lvalue, scope) {
                Some(Held { address, .. }) if self.program.scalar(lvalue.ty).is_none() => Pointer {
                    bounds: format!("airtight_object({address}, {}, 0)", ty.size.unwrap_or_default().0),
                    value: address,
                },
                _ => return self.undecided(scope),
            },
            LvalueKind::Object(id) => {
                let object = &self.program.objects[*id];
                if object.linkage != airtight_ir::Linkage::External && object.unit != self.unit {
                    return self.undecided(scope);
                }
                let value = self.object_address(*id);
                Pointer { bounds: self.object_bounds(*id, &value), value }
            }
            LvalueKind::Pointee(pointer, _) => self.term(pointer, scope),
            LvalueKind::Member { record, offset, size, .. } => {
                let Pointer { value, bounds } = self.address_of(record, scope);
                return narrowed(Pointer { value: moved(&value, "1", offset.0 as i64), bounds }, *size);
            }
            LvalueKind::Bits(record, ..) => return self.address_of(record, scope),
            LvalueKind::Element(array, index) => {
                let (array, index) = (self.address_of(array, scope), self.term(index, scope).value);
                self.stepped(array, &index, ty.size.unwrap_or_default().0)
            }
        };
        if let TypeKind::Array { .. } = ty.kind { narrowed(pointer, ty.size) } else { pointer }
    }
}

fn held(lvalue: &Lvalue, scope: &Scope) -> Option<Held> {
    match lvalue.kind {
        LvalueKind::Parameter(index) => scope.parameters.get(index).cloned(),
        LvalueKind::Result => scope.result.clone(),
        _ => None,
    }
}
