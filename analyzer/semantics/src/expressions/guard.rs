//! Conditions: which memories make them true, and which false.

use airtight_domains::{Float, Int, Pointer, Relation, Target, Value};
use airtight_ir::{Comparison, Expr, ExprKind, Scalar};
use airtight_memory::Memory;
use airtight_memory::door::inputs;
use airtight_memory::facts::constraints;
use airtight_memory::regions::Identity;
use airtight_memory::state::State;
use airtight_memory::term::{Term, format};
use airtight_prepare::graph::unconverted;

use crate::expressions::{addresses, evaluate, narrowing, thresholds};

/// A comparison whose operands are evaluated.
pub struct Test<'e> {
    relation: Relation,
    ty: Scalar,
    left: (&'e Expr, Term),
    /// No expression stands for a constant that the program does not spell, such as the zero of `if (x)`.
    right: (Option<&'e Expr>, Term),
}

fn relation(op: Comparison) -> Relation {
    match op {
        Comparison::Equal => Relation::Equal,
        Comparison::NotEqual => Relation::NotEqual,
        Comparison::Less => Relation::Less,
        Comparison::LessOrEqual => Relation::LessOrEqual,
        Comparison::Greater => Relation::Greater,
        Comparison::GreaterOrEqual => Relation::GreaterOrEqual,
    }
}

impl<'e> Test<'e> {
    /// Compares an evaluated expression with a constant.
    pub fn against(expr: &'e Expr, term: Term, relation: Relation, constant: i128) -> Self {
        let constant = if let Scalar::Float(_) = expr.ty {
            Float::constant(constant as f64).into()
        } else {
            Term::constant(constant)
        };
        Self { relation, ty: expr.ty, left: (expr, term), right: (None, constant) }
    }
}

/// Evaluates the operands of a condition, which is true where it is not zero.
pub fn test<'e>(memory: &mut Memory, state: &mut State, condition: &'e Expr) -> Option<Test<'e>> {
    let ExprKind::Compare { op, left, right, site } = &condition.kind else {
        let term = evaluate::evaluate(memory, state, condition)?;
        thresholds::notice(memory, state, condition, &term.value, &Value::constant(0), true, true);
        return Some(Test::against(condition, term, Relation::NotEqual, 0));
    };
    let (a, b) = (evaluate::evaluate(memory, state, left)?, evaluate::evaluate(memory, state, right)?);
    site.inspect(|&site| addresses::relate_pointers(memory, &a.value, &b.value, site));
    let equality = matches!(op, Comparison::Equal | Comparison::NotEqual);
    for (expr, value, other, with) in [(left, &a, right, &b), (right, &b, left, &a)] {
        let literal = matches!(unconverted(other).kind, ExprKind::Int(_) | ExprKind::Float(_));
        thresholds::notice(memory, state, expr, &value.value, &with.value, literal, equality);
    }
    Some(Test { relation: relation(*op), ty: left.ty, left: (left, a), right: (Some(right), b) })
}

/// Whether a test may have an outcome.
pub(crate) fn may_give(memory: &mut Memory, state: &State, test: &Test, outcome: bool) -> bool {
    let relation = if outcome { test.relation } else { test.relation.negated() };
    operands(memory, state, test, outcome).is_some()
        && self::difference(memory, state, test).is_none_or(|difference| {
            constraints::tighten(state, difference)
                .is_some_and(|tight| !tight.int().satisfying(relation, &Int::constant(0)).is_empty())
        })
}

/// Keeps the memories in which a test has an outcome.
pub fn assume(memory: &mut Memory, state: &mut State, test: &Test, outcome: bool) -> Option<()> {
    let [left, right] = operands(memory, state, test, outcome)?;
    if let Some(difference) = self::difference(memory, state, test) {
        let relation = if outcome { test.relation } else { test.relation.negated() };
        constraints::assume_sign(memory, state, difference, relation)?;
    }
    narrowing::narrow(memory, state, test.left.0, &test.left.1.value, &left)?;
    narrowing::narrow_string(memory, state, test.left.0, &left)?;
    let Some(expr) = test.right.0 else { return Some(()) };
    narrowing::narrow(memory, state, expr, &test.right.1.value, &right)?;
    narrowing::narrow_string(memory, state, expr, &right)
}

/// The left operand minus the right, if relations can say something of it.
fn difference(memory: &Memory, state: &State, test: &Test) -> Option<Term> {
    let (left, right) = (&test.left.1, &test.right.1);
    let difference = match (left.value.as_int(), right.value.as_int()) {
        _ if left.form.is_none() && right.form.is_none() => return None,
        (Some(_), Some(_)) => left.minus(right),
        _ if are_comparable(memory, state, left, right) => left.position().minus(&right.position()),
        _ => return None,
    };
    difference.form.is_some().then_some(difference)
}

/// Whether two addresses compare like their positions.
fn are_comparable(memory: &Memory, state: &State, left: &Term, right: &Term) -> bool {
    let near = |term: &Term| {
        addresses::is_near(memory, state, &term.value)
            || constraints::tighten(state, term.clone())
                .is_none_or(|tight| addresses::is_near(memory, state, &tight.value))
    };
    addresses::share_a_region(memory, &left.value, &right.value) && near(left) && near(right)
}

/// The values of both operands with which a test can have an outcome.
fn operands(memory: &Memory, state: &State, test: &Test, outcome: bool) -> Option<[Value; 2]> {
    let (left, right) = (&test.left.1.value, &test.right.1.value);
    let relation = if outcome { test.relation } else { test.relation.negated() };
    let sides = [(left, relation, right), (right, relation.mirrored(), left)];
    let values: [Value; 2] = match (test.ty, left, right) {
        (Scalar::Float(float), ..) => [(left, test.relation, right), (right, test.relation.mirrored(), left)]
            .map(|(a, relation, b)| a.to_float().satisfying(relation, outcome, b.to_float(), format(float)).into()),
        (_, Value::Int(a), Value::Int(b)) => {
            [a.satisfying(relation, b).into(), b.satisfying(relation.mirrored(), a).into()]
        }
        _ if are_comparable(memory, state, &test.left.1, &test.right.1) => sides.map(|(a, relation, b)| {
            let others = Int::union(b.targets().iter().map(Target::position));
            a.to_pointer().map(|target| Some(placed(target, relation, &others))).into()
        }),
        _ => sides
            .map(|(a, relation, b)| among_pointers(memory, state, &a.to_pointer(), relation, &b.to_pointer()).into()),
    };
    values.iter().all(|value| !value.is_empty()).then_some(values)
}

/// The members of `pointer` that stand in `relation` to a member of `other`, when they may be in different objects.
fn among_pointers(memory: &Memory, state: &State, pointer: &Pointer, relation: Relation, other: &Pointer) -> Pointer {
    let near = |target: &Target| addresses::is_near(memory, state, &target.clone().into());
    let only_null = |pointer: &Pointer| pointer.absolute.within(0, 0);
    let no_region = other.targets().is_empty() && !other.dangling;
    let mut result = match (relation, other.targets()) {
        (Relation::Equal, _) if !other.dangling && only_null(other) => pointer.map(|target| {
            let (same, different): (Vec<&Target>, Vec<&Target>) =
                other.targets().iter().partition(|theirs| theirs.region == target.region);
            if !near(target)
                || !other.targets().iter().all(near)
                || different.iter().any(|theirs| may_meet(memory, state, target, theirs))
                || (memory.regions.is_summary(target.region) && !same.is_empty())
            {
                return Some(target.clone());
            }
            Some(placed(target, relation, &Int::union(same.into_iter().map(Target::position))))
        }),
        (Relation::NotEqual, [theirs])
            if other.absolute.is_empty() && !other.dangling && !memory.regions.is_summary(theirs.region) =>
        {
            pointer.map(|target| {
                Some(if target.region == theirs.region {
                    placed(target, relation, &theirs.position())
                } else {
                    target.clone()
                })
            })
        }
        _ => pointer.clone(),
    };
    if no_region {
        result.absolute = pointer.absolute.satisfying(relation, &other.absolute);
        // What has ended was never at address zero either.
        result.dangling &= relation != Relation::Equal || !only_null(other);
    } else if relation == Relation::Equal && !other.absolute.contains(0) && other.targets().iter().all(near) {
        result.absolute = pointer.absolute.without(0);
    }
    result
}

/// Whether addresses in two different regions may be equal: one lies outside its region, or they share storage.
fn may_meet(memory: &Memory, state: &State, a: &Target, b: &Target) -> bool {
    let inside = |target: &Target| match memory.regions.identity(target.region) {
        Identity::Function(_) => target.position().within(0, 0),
        _ => target.position().within(0, memory.size(state, target.region).low() - 1),
    };
    let shareable = |target: &Target| {
        memory.regions.object(target.region).is_some_and(|object| {
            matches!(
                object.storage,
                airtight_ir::Storage::Literal(_) | airtight_ir::Storage::External { defined: false }
            )
        })
    };
    !inside(a)
        || !inside(b)
        || (shareable(a) && shareable(b))
        || memory.regions.may_be_same([a.region, b.region])
        || inputs::may_be_one_object(memory, [a.region, b.region])
}

/// The addresses of a target whose positions stand in `relation` to one of `others`.
fn placed(target: &Target, relation: Relation, others: &Int) -> Target {
    let offset = target.offset.satisfying(relation, &others.subtract(&target.start));
    Target { start: target.start.satisfying(relation, &others.subtract(&offset)), offset, ..target.clone() }
}

/// Splits on the outcome of a test.
pub fn fork(memory: &mut Memory, state: State, test: &Test) -> [Option<State>; 2] {
    [(state.clone(), true), (state, false)]
        .map(|(mut state, outcome)| assume(memory, &mut state, test, outcome).map(|()| state))
}
