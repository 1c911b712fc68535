//! Terms as text, with macros expanded and constants folded.

use super::{Contract, Lvalue, LvalueKind, Predicate, Range, Sort, Term, TermKind};
use crate::{BinaryOp, Comparison, Program};

/// Writes the parts of one contract in ACSL.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    /// It has the names of variables and types.
    pub program: &'a Program,
    /// It has the names of parameters.
    pub contract: &'a Contract,
}

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Bits,
    Sum,
    Product,
    Prefix,
    Postfix,
}

impl Spelling<'_> {
    /// A term.
    pub fn term(self, term: &Term) -> String {
        self.within(term, Level::Bits)
    }

    /// An lvalue.
    pub fn lvalue(self, lvalue: &Lvalue) -> String {
        self.path(lvalue).0
    }

    /// A range as a set of pointers, such as `p + (0 .. n - 1)`.
    pub fn pointers(self, range: &Range) -> String {
        match (range.first.as_int(), range.last.as_int()) {
            (Some(0), Some(0)) => self.term(&range.pointer),
            _ => format!("{} + ({})", self.within(&range.pointer, Level::Sum), self.bounds(range)),
        }
    }

    /// A range as a set of lvalues, such as `p[0 .. n - 1]`.
    pub fn elements(self, range: &Range) -> String {
        match (&range.pointer.kind, range.first.as_int(), range.last.as_int()) {
            (TermKind::Address(lvalue), Some(0), Some(0)) => self.lvalue(lvalue),
            (_, Some(0), Some(0)) => format!("*{}", self.within(&range.pointer, Level::Prefix)),
            _ => format!("{}[{}]", self.within(&range.pointer, Level::Postfix), self.bounds(range)),
        }
    }

    /// A predicate.
    pub fn predicate(self, predicate: &Predicate) -> String {
        let joined = |parts: &[Predicate], between| {
            let part = |part: &Predicate| match part {
                Predicate::Any(_) => format!("({})", self.predicate(part)),
                _ => self.predicate(part),
            };
            parts.iter().map(part).collect::<Vec<_>>().join(between)
        };
        let reading = |writable: &bool| if *writable { "" } else { "_read" };
        match predicate {
            Predicate::Truth(truth) => format!("\\{truth}"),
            Predicate::Compare { op, operands, negated } => {
                let [left, right] = operands.each_ref().map(|term| self.within(term, Level::Sum));
                let text = format!("{left} {} {right}", op.spelling());
                if *negated { format!("!({text})") } else { text }
            }
            Predicate::Valid { range, writable } => format!("\\valid{}({})", reading(writable), self.pointers(range)),
            Predicate::Initialized(range) => format!("\\initialized({})", self.pointers(range)),
            Predicate::Separated([a, b]) => format!("\\separated({}, {})", self.pointers(a), self.pointers(b)),
            Predicate::String { pointer, writable } => {
                format!("valid{}_string({})", reading(writable), self.term(pointer))
            }
            Predicate::All(parts) => self.chain(parts).unwrap_or_else(|| joined(parts, " && ")),
            Predicate::Any(parts) => joined(parts, " || "),
        }
    }

    /// `a <= b && b < c` as `a <= b < c`.
    fn chain(self, parts: &[Predicate]) -> Option<String> {
        use Comparison::{Less, LessOrEqual};
        let [
            first @ Predicate::Compare { op: Less | LessOrEqual, operands: [_, middle], negated: false },
            Predicate::Compare { op: op @ (Less | LessOrEqual), operands: [again, last], negated: false },
        ] = parts
        else {
            return None;
        };
        (middle == again)
            .then(|| format!("{} {} {}", self.predicate(first), op.spelling(), self.within(last, Level::Sum)))
    }

    fn bounds(self, range: &Range) -> String {
        format!("{} .. {}", self.term(&range.first), self.term(&range.last))
    }

    fn within(self, term: &Term, least: Level) -> String {
        enclosed(self.operation(term), least)
    }

    fn operation(self, term: &Term) -> (String, Level) {
        let infix = |[left, right]: &[Term; 2], sign: &str, level: Level| {
            let tighter = if level == Level::Sum { Level::Product } else { Level::Prefix };
            (format!("{} {sign} {}", self.within(left, level), self.within(right, tighter)), level)
        };
        let call = |name: &str, inner: &Term| (format!("{name}({})", self.term(inner)), Level::Postfix);
        match (&term.kind, term.sort) {
            (TermKind::Int(0), Sort::Pointer(_)) => ("\\null".to_owned(), Level::Postfix),
            (TermKind::Int(value), _) => (value.to_string(), Level::Prefix),
            (TermKind::Real(value), _) => (format!("{value:?}"), Level::Prefix),
            (TermKind::Read(lvalue), _) => self.path(lvalue),
            (TermKind::Address(lvalue), _) => match &lvalue.kind {
                LvalueKind::Element(array, index) if index.as_int() == Some(0) => self.path(array),
                _ => (format!("&{}", self.lvalue(lvalue)), Level::Prefix),
            },
            (TermKind::Binary(BinaryOp::Add, pair) | TermKind::Offset(pair, _), _) => infix(pair, "+", Level::Sum),
            (TermKind::Binary(BinaryOp::Subtract, pair) | TermKind::Distance(pair, _), _) => {
                infix(pair, "-", Level::Sum)
            }
            (TermKind::Binary(BinaryOp::Multiply, pair), _) => infix(pair, "*", Level::Product),
            (TermKind::Binary(BinaryOp::Divide, pair), _) => infix(pair, "/", Level::Product),
            (TermKind::Binary(BinaryOp::Remainder, pair), _) => infix(pair, "%", Level::Product),
            (TermKind::Binary(_, pair), _) => infix(pair, "&", Level::Bits),
            (TermKind::Wrap(inner, int), _) => {
                let sign = if int.signed { "" } else { "u" };
                (format!("({sign}int{}_t){}", int.bits, self.within(inner, Level::Prefix)), Level::Prefix)
            }
            (TermKind::Cast(inner), Sort::Pointer(to)) => {
                (format!("({} *){}", self.program.types[to].name, self.within(inner, Level::Prefix)), Level::Prefix)
            }
            (TermKind::Cast(inner), Sort::Integer | Sort::Real) => self.operation(inner),
            (TermKind::Length(inner), _) => call("strlen", inner),
            (TermKind::ItemSize(inner), _) => call("\\item_size", inner),
            (TermKind::Old(inner), _) => call("\\old", inner),
        }
    }

    fn path(self, lvalue: &Lvalue) -> (String, Level) {
        let text = match &lvalue.kind {
            LvalueKind::Parameter(at) => self.contract.parameters[*at].0.to_string(),
            LvalueKind::Result => "\\result".to_owned(),
            LvalueKind::Object(object) => self.program.objects[*object].name.to_string(),
            LvalueKind::Pointee(Term { kind: TermKind::Offset(pair, _), .. }, _) => {
                format!("{}[{}]", self.within(&pair[0], Level::Postfix), self.term(&pair[1]))
            }
            LvalueKind::Pointee(pointer, _) => {
                return (format!("*{}", self.within(pointer, Level::Prefix)), Level::Prefix);
            }
            LvalueKind::Member { record, name, .. } if name.is_empty() => return self.path(record),
            LvalueKind::Member { record, name, .. } | LvalueKind::Bits(record, name, _) => match &record.kind {
                LvalueKind::Pointee(pointer, _) if !matches!(pointer.kind, TermKind::Offset(..)) => {
                    format!("{}->{name}", self.within(pointer, Level::Postfix))
                }
                _ => format!("{}.{name}", enclosed(self.path(record), Level::Postfix)),
            },
            LvalueKind::Element(array, index) => {
                format!("{}[{}]", enclosed(self.path(array), Level::Postfix), self.term(index))
            }
        };
        (text, Level::Postfix)
    }
}

fn enclosed((text, level): (String, Level), least: Level) -> String {
    if level < least { format!("({text})") } else { text }
}
