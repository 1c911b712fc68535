//! The sorts of the operands and results of ACSL's operators and built-in predicates.

use airtight_ir::contract::{Predicate, Range, Sort, Term, TermKind};
use airtight_ir::{self as ir, BinaryOp, Comparison};

use super::Read;
use super::grammar::{Reader, Value};
use crate::text::Punct;
use crate::types::Type;

/// Constants are smaller than this, so that the analysis can compute with them.
const LIMIT: i128 = 1 << 66;

/// A conjunction or a disjunction, with those of its own kind spliced in.
pub(super) fn junction(is_and: bool, parts: Vec<Predicate>) -> Predicate {
    let spliced = |part| match (part, is_and) {
        (Predicate::All(inner), true) | (Predicate::Any(inner), false) => inner,
        (other, _) => vec![other],
    };
    match <[Predicate; 1]>::try_from(parts.into_iter().flat_map(spliced).collect::<Vec<_>>()) {
        Ok([only]) => only,
        Err(parts) if is_and => Predicate::All(parts),
        Err(parts) => Predicate::Any(parts),
    }
}

fn folded(punct: Punct, left: i128, right: i128) -> Option<i128> {
    let count = u32::try_from(right).ok().filter(|&count| count < 66);
    let value = match punct {
        Punct::Plus => left + right,
        Punct::Minus => left - right,
        Punct::Star => left.checked_mul(right)?,
        Punct::Slash => left.checked_div(right)?,
        Punct::Percent => left.checked_rem(right)?,
        Punct::Shl => left.checked_mul(1 << count?)?,
        Punct::Shr => left >> count?,
        Punct::Amp => left & right,
        Punct::Pipe => left | right,
        _ => left ^ right,
    };
    (-LIMIT..LIMIT).contains(&value).then_some(value)
}

fn as_real(term: Term) -> Term {
    match (term.as_int(), term.sort) {
        (_, Sort::Real) => term,
        (Some(value), _) => Term { kind: TermKind::Real(value as f64), sort: Sort::Real },
        (None, _) => Term { kind: TermKind::Cast(term.into()), sort: Sort::Real },
    }
}

impl Reader<'_, '_> {
    pub fn as_predicate(&mut self, value: Value) -> Read<Predicate> {
        match value {
            Value::Predicate(predicate) => Ok(predicate),
            other => self.as_term(other).and_then(|term| self.compare(Comparison::NotEqual, term, Term::int(0))),
        }
    }

    pub fn as_integer(&mut self, value: Value) -> Read<Term> {
        let term = self.as_term(value)?;
        if term.sort == Sort::Integer { Ok(term) } else { self.beyond("an integer is needed here") }
    }

    /// The analysis can show that memory is valid, and never that it is not.
    pub fn negated(&mut self, predicate: Predicate) -> Read<Predicate> {
        let is_and = matches!(predicate, Predicate::All(_));
        match predicate {
            Predicate::Truth(truth) => Ok(Predicate::Truth(!truth)),
            Predicate::Compare { op, operands, negated } => Ok(Predicate::Compare { op, operands, negated: !negated }),
            Predicate::All(parts) | Predicate::Any(parts) => {
                Ok(junction(!is_and, parts.into_iter().map(|part| self.negated(part)).collect::<Read<_>>()?))
            }
            Predicate::Valid { .. }
            | Predicate::Initialized(_)
            | Predicate::Separated(_)
            | Predicate::String { .. } => self.beyond("a predicate on memory cannot be negated, or stand before `==>`"),
        }
    }

    pub fn compare(&mut self, op: Comparison, left: Term, right: Term) -> Read<Predicate> {
        let operands = match (left.sort, right.sort) {
            (Sort::Integer, Sort::Integer) | (Sort::Pointer(_), Sort::Pointer(_)) => [left, right],
            (Sort::Integer | Sort::Real, Sort::Integer | Sort::Real) => [left, right].map(as_real),
            (sort @ Sort::Pointer(_), Sort::Integer) if right.as_int() == Some(0) => [left, Term { sort, ..right }],
            (Sort::Integer, sort @ Sort::Pointer(_)) if left.as_int() == Some(0) => [Term { sort, ..left }, right],
            _ => return self.beyond("a pointer cannot be compared with a number"),
        };
        Ok(Predicate::Compare { op, operands, negated: false })
    }

    pub fn arithmetic(&mut self, punct: Punct, left: Value, right: Value) -> Read<Value> {
        match (left, punct, right) {
            (pointer, Punct::Plus, Value::Interval(first, last)) => {
                let pointer = self.as_term(pointer)?;
                self.range(pointer, first, last).map(Value::Pointers)
            }
            (Value::Pointers(range), Punct::Plus | Punct::Minus, step) => {
                let step = self.as_integer(step)?;
                Ok(Value::Pointers(Range { pointer: self.operation(punct, range.pointer, step)?, ..range }))
            }
            (left, _, right) => {
                let (left, right) = (self.as_term(left)?, self.as_term(right)?);
                self.operation(punct, left, right).map(Value::Term)
            }
        }
    }

    pub fn operation(&mut self, punct: Punct, left: Term, right: Term) -> Read<Term> {
        let (kind, sort) = match (left.sort, punct, right.sort) {
            (Sort::Integer, _, Sort::Integer) => return self.on_integers(punct, left, right),
            (Sort::Integer, Punct::Plus, Sort::Pointer(_)) => return self.operation(punct, right, left),
            (Sort::Pointer(_), Punct::Minus, Sort::Integer) => {
                let back = self.on_integers(punct, Term::int(0), right)?;
                return self.operation(Punct::Plus, left, back);
            }
            (Sort::Pointer(_), Punct::Plus, Sort::Integer) if right.as_int() == Some(0) => return Ok(left),
            (sort @ Sort::Pointer(to), Punct::Plus, Sort::Integer) => {
                (TermKind::Offset([left, right].into(), self.stride(to)?), sort)
            }
            (Sort::Pointer(to), Punct::Minus, Sort::Pointer(other)) if self.stride(to)? == self.stride(other)? => {
                (TermKind::Distance([left, right].into(), self.stride(to)?), Sort::Integer)
            }
            _ => return self.beyond(format!("`{}` is not read on these operands", punct.spelling())),
        };
        Ok(Term { kind, sort })
    }

    fn on_integers(&mut self, punct: Punct, left: Term, right: Term) -> Read<Term> {
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            return folded(punct, left, right)
                .map_or_else(|| self.beyond("this constant has no value, or is too large"), |it| Ok(Term::int(it)));
        }
        let op = match punct {
            Punct::Plus => BinaryOp::Add,
            Punct::Minus => BinaryOp::Subtract,
            Punct::Star => BinaryOp::Multiply,
            Punct::Slash => BinaryOp::Divide,
            Punct::Percent => BinaryOp::Remainder,
            Punct::Amp if [&left, &right].iter().any(|mask| mask.as_int().is_some_and(|it| it >> 63 == 0)) => {
                BinaryOp::And
            }
            _ => return self.beyond(format!("`{}` is read only on constants", punct.spelling())),
        };
        Ok(Term { kind: TermKind::Binary(op, [left, right].into()), sort: Sort::Integer })
    }

    pub fn prefixed(&mut self, punct: Punct, operand: Value) -> Read<Value> {
        match punct {
            Punct::Star => return self.dereference(operand),
            Punct::Amp => return self.address(operand),
            Punct::Bang => return self.as_predicate(operand).and_then(|it| self.negated(it)).map(Value::Predicate),
            _ => {}
        }
        let term = self.as_term(operand)?;
        Ok(Value::Term(match (punct, &term.kind) {
            (Punct::Plus, _) => term,
            (Punct::Minus, TermKind::Real(value)) => Term { kind: TermKind::Real(-value), sort: Sort::Real },
            _ => self.operation(Punct::Minus, Term::int(if punct == Punct::Tilde { -1 } else { 0 }), term)?,
        }))
    }

    pub fn cast(&mut self, operand: Term, ty: Type) -> Read<Term> {
        let types = &self.c.tree.types;
        match (operand.sort, types.pointee(ty), types.as_int(ty).filter(|_| !types.is_bool(ty))) {
            (Sort::Integer | Sort::Pointer(_), Some(to), _) if operand.as_int().is_some_and(|it| it >> 64 == 0) => {
                Ok(Term { sort: self.pointer_to(to), ..operand })
            }
            (Sort::Pointer(_), Some(to), _) => {
                Ok(Term { kind: TermKind::Cast(operand.into()), sort: self.pointer_to(to) })
            }
            (Sort::Integer, _, Some(int)) => Ok(match operand.as_int() {
                Some(value) => Term::int(int.convert(value)),
                None => {
                    let int = ir::IntType { bits: int.bits as u8, signed: int.signed };
                    Term { kind: TermKind::Wrap(operand.into(), int), sort: Sort::Integer }
                }
            }),
            _ => self.beyond(format!("this cast to `{}` is not read", self.c.tree.spell(ty))),
        }
    }

    pub fn built_in(&mut self, name: &str, arguments: Vec<Value>) -> Read<Value> {
        if name == "\\separated" {
            let ranges = arguments.into_iter().map(|it| self.as_pointers(it)).collect::<Read<Vec<_>>>()?;
            if !(2..=16).contains(&ranges.len()) {
                return self.beyond("`\\separated` takes from 2 to 16 ranges");
            }
            let pairs = (0..ranges.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
            let pairs = pairs.map(|pair| Predicate::Separated(pair.map(|at| ranges[at].clone())));
            return Ok(Value::Predicate(junction(true, pairs.collect())));
        }
        let Ok([argument]) = <[Value; 1]>::try_from(arguments) else {
            return self.beyond(format!("`{name}` takes one argument"));
        };
        let (writable, integer) = (!name.contains("_read"), |kind| Value::Term(Term { kind, sort: Sort::Integer }));
        Ok(match name {
            "\\valid" | "\\valid_read" => {
                Value::Predicate(Predicate::Valid { range: self.as_pointers(argument)?, writable })
            }
            "\\initialized" => Value::Predicate(Predicate::Initialized(self.as_pointers(argument)?)),
            "valid_string" | "valid_read_string" => {
                Value::Predicate(Predicate::String { pointer: self.as_characters(argument)?, writable })
            }
            "strlen" => integer(TermKind::Length(self.as_characters(argument)?.into())),
            "\\item_size" => integer(TermKind::ItemSize(self.as_term(argument)?.into())),
            "\\old" => {
                let term = self.as_term(argument)?;
                Value::Term(Term { sort: term.sort, kind: TermKind::Old(term.into()) })
            }
            _ => return self.beyond(format!("`{name}` takes no argument")),
        })
    }

    fn as_characters(&mut self, value: Value) -> Read<Term> {
        let term = self.as_term(value)?;
        match term.sort {
            Sort::Pointer(to) if self.stride(to)?.0 == 1 => Ok(term),
            _ => self.beyond("a pointer to characters is needed here"),
        }
    }
}
