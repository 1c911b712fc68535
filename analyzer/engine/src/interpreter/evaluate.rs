//! The values of expressions.

use airtight_domains::{Float, Int, Pointer, Precision as Format, Target, Value, Width};
use airtight_ir::{Expr, ExprKind, Scalar, SiteId, UnaryOp};

use super::{Action, Fact, Interpreter, Term, format};
use crate::Kind;
use crate::state::State;

impl Interpreter<'_> {
    /// Evaluates an expression and its checks. The state loses the memories in which a memory error ends the run.
    pub(crate) fn evaluate(&mut self, state: &mut State, expr: &Expr) -> Option<Term> {
        let term = match &expr.kind {
            ExprKind::Int(value) => Term::constant(*value),
            ExprKind::Float(value) => match expr.ty {
                Scalar::Float(float) => Float::constant(*value).round(format(float)).into(),
                Scalar::Int(_) | Scalar::Pointer => self.any(expr.ty).into(),
            },
            ExprKind::Any => self.any(expr.ty).into(),
            ExprKind::Read(access) => {
                self.load(state, access, expr.ty).map(|term| self.bounded_read(state, access, expr.ty, term))?
            }
            ExprKind::Address(place) => self.address_of(state, place)?,
            ExprKind::Function(function) => {
                let mut pointer = Pointer::to([Target::start_of(self.regions.of_function(*function))]);
                let function = &self.program.functions[*function];
                if function.weak && function.body.is_none() {
                    pointer.absolute = Int::constant(0);
                }
                Value::from(pointer).into()
            }
            ExprKind::Unary { op, operand, site } => {
                let operand = self.evaluate(state, operand)?;
                self.unary(state, *op, operand, expr.ty, *site)?
            }
            ExprKind::Binary { op, left, right, site } => {
                let operands = [self.evaluate(state, left)?, self.evaluate(state, right)?];
                self.binary(state, *op, [left, right], operands, expr.ty, *site)?
            }
            ExprKind::Compare { .. } => {
                let test = self.test(state, expr)?;
                let possible = [false, true].map(|outcome| self.may_give(state, &test, outcome));
                Int::range(i128::from(!possible[0]), i128::from(possible[1])).into()
            }
            ExprKind::Convert { operand, site } => {
                let term = self.evaluate(state, operand)?;
                self.convert(state, term, operand.ty, expr.ty, *site)?
            }
            ExprKind::Offset { pointer, index, scale } => {
                let (pointer, index) = (self.evaluate(state, pointer)?, self.integer(state, index)?);
                self.offset(state, &pointer, &index.times((*scale).into()))?
            }
            ExprKind::Distance { left, right, scale, site } => {
                let (left, right) = (self.evaluate(state, left)?, self.evaluate(state, right)?);
                self.distance(state, &left, &right, scale.0, *site)?
            }
            ExprKind::AsRecord { pointer, record } => {
                let pointer = self.evaluate(state, pointer)?;
                self.as_record(pointer, *record)
            }
        };
        (!term.value.is_empty()).then_some(term)
    }

    /// Evaluates an expression to plain integers, as tight as the relations allow.
    pub(crate) fn integer(&mut self, state: &mut State, expr: &Expr) -> Option<Term> {
        let term = self.evaluate(state, expr)?;
        let term = self.as_number(term, self.width(expr.ty));
        self.tighten(state, term)
    }

    /// A term as plain integers. An address can be any integer, and its region escapes.
    pub(crate) fn as_number(&mut self, term: Term, width: Width) -> Term {
        if term.value.as_int().is_some() {
            return term;
        }
        self.escapes.add(&term.value);
        width.any().into()
    }

    pub(crate) fn quietly<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = std::mem::replace(&mut self.quiet, true);
        let result = work(self);
        self.quiet = before;
        result
    }

    /// The value of an expression, with no trace in the state or the log.
    pub(crate) fn peek(&mut self, state: &State, expr: &Expr) -> Option<Value> {
        self.quietly(|this| this.evaluate(&mut state.clone(), expr)).map(|term| term.value)
    }

    fn unary(
        &mut self,
        state: &mut State,
        op: UnaryOp,
        operand: Term,
        ty: Scalar,
        site: Option<SiteId>,
    ) -> Option<Term> {
        if let Scalar::Float(_) = ty {
            return Some(operand.value.to_float().negate().into());
        }
        let width = self.width(ty);
        let negated = self.as_number(operand, width).times(-1);
        match op {
            UnaryOp::Negate => self.checked(state, negated, width, site.map(|site| (site, Kind::Overflow))),
            UnaryOp::Complement => self.wrapped(state, negated.plus(-1), width),
        }
    }

    /// An integer brought into a type. A relation survives only if all its values wrap alike.
    pub(crate) fn wrapped(&self, state: &State, term: Term, width: Width) -> Option<Term> {
        if term.int().fits(width) {
            return Some(term);
        }
        let term = self.tighten(state, term)?;
        let (first, last) = (width.turns(term.int().low()), width.turns(term.int().high()));
        Some(if first == last && first.abs() < 2 {
            term.plus(-first * width.modulus())
        } else {
            term.int().wrap(width).into()
        })
    }

    /// The exact result of an operation, in a type. With a check, a result that does not fit fails and is any value.
    pub(crate) fn checked(
        &mut self,
        state: &State,
        term: Term,
        width: Width,
        check: Option<(SiteId, Kind)>,
    ) -> Option<Term> {
        let Some((site, kind)) = check.filter(|_| width.signed) else { return self.wrapped(state, term, width) };
        let term = if term.int().fits(width) { term } else { self.tighten(state, term)? };
        let values = term.int();
        if values.fits(width) {
            if kind == Kind::Overflow && !self.quiet {
                self.experience.passed(site, Fact::Result { low: values.low(), high: values.high() });
            }
            return Some(term);
        }
        let definite = values.clamp(width.least(), width.greatest()).is_empty();
        let when =
            self.condition(state, site, &[term.times(-1).plus(width.least()), term.plus(-width.greatest())], definite);
        self.fail(site, kind, Action::Other, definite, |_| {
            let result = if *values == Int::ANY { "too large".to_owned() } else { values.hull().to_string() };
            format!("the result is {result}, and the type holds {}{when}", width.any())
        });
        Some(width.any().into())
    }

    pub(crate) fn convert(
        &mut self,
        state: &mut State,
        term: Term,
        from: Scalar,
        to: Scalar,
        site: Option<SiteId>,
    ) -> Option<Term> {
        let width = self.width(to);
        match (from, to) {
            (Scalar::Float(_), Scalar::Float(float)) => Some(term.value.to_float().round(format(float)).into()),
            (Scalar::Float(_), Scalar::Int(_) | Scalar::Pointer) => {
                Some(self.truncate(term.value.to_float(), width, site).into())
            }
            (Scalar::Int(_) | Scalar::Pointer, Scalar::Float(float)) => {
                let number = self.as_number(term, self.width(from));
                let format: Format = format(float);
                Some(Float::from_int(self.tighten(state, number)?.int(), format).into())
            }
            _ if term.value.as_int().is_some() => self.wrapped(state, term, width),
            // An address may have its top bit set, and then extends to another number.
            _ if width.bits > self.width(from).bits && self.width(from).signed => {
                let number = self.as_number(term, self.width(from));
                self.wrapped(state, number, width)
            }
            _ if width.bits >= self.address.bits => {
                Some(Term { value: term.value.map_numbers(|numbers| numbers.wrap(width)), form: term.form })
            }
            (Scalar::Int(_) | Scalar::Pointer, Scalar::Int(_) | Scalar::Pointer) => {
                Some(self.low_bits(&term.value, width.modulus()).wrap(width).into())
            }
        }
    }

    fn truncate(&mut self, float: Float, width: Width, site: Option<SiteId>) -> Int {
        let whole = float.truncate();
        if whole.fits(width) && !float.may_be_nan() {
            if let Some(site) = site.filter(|_| !self.quiet) {
                self.experience.passed(site, Fact::Result { low: whole.low(), high: whole.high() });
            }
            return whole;
        }
        if let Some(site) = site {
            let definite = whole.clamp(width.least(), width.greatest()).is_empty();
            self.fail(site, Kind::Conversion, Action::Other, definite, |_| {
                format!("the value is {float}, and the type holds {}", width.any())
            });
        }
        width.any()
    }
}
