//! Float expressions that read a variable more than once, such as the low-pass filter `y + (x - y) * 0.1f`.
//!
//! Interval arithmetic takes each read for a different number, and then the filter seems to grow without bound. Here
//! the expression is rewritten as a sum of multiples of its variables, plus all that its roundings can add (the
//! linearisation of Miné).

use airtight_domains::{Float, Precision as Format, Value};
use airtight_ir::{BinaryOp, Expr, ExprKind, Scalar, UnaryOp};
use airtight_memory::Memory;
use airtight_memory::plan::Slot;
use airtight_memory::state::State;
use airtight_memory::term::format;

use crate::expressions::{access, evaluate};

/// Larger expressions are not rewritten.
const MAX_READS: usize = 12;

/// A real number: multiples of variables, plus a centre, plus or minus a radius.
#[derive(Default)]
struct Affine {
    /// Each variable with its factor and its values.
    terms: Vec<(Slot, f64, Float)>,
    centre: f64,
    radius: f64,
}

fn magnitude(values: Float) -> f64 {
    values.low().abs().max(values.high().abs())
}

impl Affine {
    fn times(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        Self { terms: self.terms, centre: self.centre * factor, radius: self.radius * factor.abs() }
    }

    fn plus(mut self, other: Self) -> Self {
        for term in other.terms {
            match self.terms.iter_mut().find(|known| known.0 == term.0) {
                Some(known) => known.1 += term.1,
                None => self.terms.push(term),
            }
        }
        Self { terms: self.terms, centre: self.centre + other.centre, radius: self.radius + other.radius }
    }

    /// A bound on the size of every number that went into it.
    fn size(&self) -> f64 {
        self.terms.iter().map(|term| term.1.abs() * magnitude(term.2)).sum::<f64>() + self.centre.abs() + self.radius
    }

    /// Allows for the rounding of one operation of the program, and of the arithmetic here, on numbers of some size.
    fn rounded(mut self, size: f64, format: Format) -> Self {
        let (relative, least) = if format == Format::Single { (1.2e-7, 2e-45) } else { (1e-14, 1e-300) };
        self.radius += size * relative + least;
        self
    }

    fn values(&self) -> Float {
        let ends = |pick: fn(f64, f64) -> f64| {
            self.terms.iter().map(|term| pick(term.1 * term.2.low(), term.1 * term.2.high())).sum::<f64>()
        };
        let slack = self.radius + self.size() * 1e-13;
        Float::range(ends(f64::min) + self.centre - slack, ends(f64::max) + self.centre + slack)
    }
}

/// The value of a float expression, cut to what its affine form allows.
pub(crate) fn tighten_float(memory: &mut Memory, state: &State, expr: &Expr, value: Value) -> Value {
    let (Scalar::Float(float), Value::Float(plain)) = (expr.ty, &value) else { return value };
    let mut reads = Vec::new();
    expr.walk(&mut |part| {
        if let ExprKind::Read(access) = &part.kind {
            reads.push(&access.place);
        }
    });
    let repeats = reads.len() <= MAX_READS
        && reads.iter().enumerate().any(|(at, place)| reads[..at].iter().any(|other| same_path(place, other)));
    let affine = (repeats && !plain.may_be_nan()).then(|| self::affine(memory, state, expr)).flatten();
    let tight = affine
        .filter(|affine| affine.size().is_finite())
        .map(|affine| plain.meet(affine.values()).representable(format(float)));
    tight.filter(|tight| !tight.is_empty()).map_or(value, Value::from)
}

/// `None` where a part may be infinite or NaN.
fn affine(memory: &mut Memory, state: &State, expr: &Expr) -> Option<Affine> {
    let Scalar::Float(float) = expr.ty else { return None };
    let values = Some(evaluate::peek(memory, state, expr)?.to_float())
        .filter(|values| !values.may_be_nan() && !values.may_be_infinite())?;
    let mut constant = |operand: &Expr| {
        Some(evaluate::peek(memory, state, operand)?.to_float())
            .filter(|values| values.low() == values.high())
            .map(Float::low)
    };
    let scaled = match &expr.kind {
        ExprKind::Binary { op: BinaryOp::Multiply, left, right, .. } => {
            constant(right).map(|factor| (left, factor)).or_else(|| Some((right, constant(left)?)))
        }
        ExprKind::Binary { op: BinaryOp::Divide, left, right, .. } => {
            constant(right).map(|divisor| (left, 1.0 / divisor))
        }
        ExprKind::Unary { op: UnaryOp::Negate, operand, .. } => Some((operand, -1.0)),
        ExprKind::Convert { operand, .. } if matches!(operand.ty, Scalar::Float(_)) => Some((operand, 1.0)),
        _ => None,
    };
    if let Some((operand, factor)) = scaled {
        let product = affine(memory, state, operand)?.times(factor);
        let size = product.size();
        return Some(product.rounded(size, format(float)));
    }
    let bits = memory.width(expr.ty).bits;
    let slot = match &expr.kind {
        ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Subtract), left, right, .. } => {
            let (a, b) = (
                affine(memory, state, left)?,
                affine(memory, state, right)?.times(if *op == BinaryOp::Add { 1.0 } else { -1.0 }),
            );
            let size = a.size() + b.size();
            return Some(a.plus(b).rounded(size, format(float)));
        }
        ExprKind::Read(access) => access::steady_slot(memory, &mut state.clone(), access, bits),
        _ => None,
    };
    Some(match slot.filter(|slot| !memory.is_shared(slot.region)) {
        Some(slot) => Affine { terms: vec![(slot, 1.0, values)], ..Affine::default() },
        None => {
            let (centre, radius) = (values.low() / 2.0 + values.high() / 2.0, values.high() / 2.0 - values.low() / 2.0);
            Affine { terms: Vec::new(), centre, radius }.rounded(magnitude(values), Format::Double)
        }
    })
}

/// Whether two paths may well name one variable; their slots decide.
fn same_path(a: &airtight_ir::Place, b: &airtight_ir::Place) -> bool {
    a.object() == b.object() && a.steps.len() == b.steps.len()
}
