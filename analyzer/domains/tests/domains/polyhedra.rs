//! Polyhedra against sets of points: all the points of small boxes, and some points of 64-bit ones.

use airtight_domains::{Linear, Polyhedron, Variable};

use crate::seeds::{Rng, for_seeds, pick};

const DIMENSIONS: usize = 4;
const LIMIT: i128 = 1 << 64;
type Point = [i128; DIMENSIONS];

#[derive(Clone)]
struct Shape {
    polyhedron: Polyhedron,
    points: Vec<Point>,
}

fn variable(rng: &mut Rng) -> Variable {
    Variable(rng.u32(..DIMENSIONS as u32))
}

fn value(form: &Linear, point: &Point) -> i128 {
    form.offset() + form.terms().iter().map(|term| point[term.0.0 as usize] * i128::from(term.1)).sum::<i128>()
}

fn form(rng: &mut Rng) -> Linear {
    (0..rng.u8(..4)).fold(Linear::constant(rng.i128(-3..=3)), |sum, _| {
        let factor = pick(rng, &[1, 1, 1, 1, -1, -1, -1, 2, -2, 3, -4, 1000, -(1 << 30)]);
        sum.combined(1, &variable(rng).into(), factor).expect("the numbers are small")
    })
}

impl Shape {
    fn new(rng: &mut Rng, wide: bool) -> Self {
        let mut shape = Self { polyhedron: Polyhedron::default(), points: vec![[0; DIMENSIONS]] };
        for at in 0..DIMENSIONS {
            let low = rng.i128(-3..3);
            let values: Vec<i128> = match rng.u8(..3) {
                0 if wide => vec![0, 1, rng.u64(..).into(), LIMIT - 1],
                1 if wide => vec![-LIMIT / 2, -1, rng.i64(..).into(), LIMIT / 2 - 1],
                _ => (low..=low + rng.i128(0..4)).collect(),
            };
            assert!(shape.polyhedron.restrict(Variable(at as u32), values[0], values[values.len() - 1]));
            let with =
                |point: Point| values.iter().map(move |&x| std::array::from_fn(|i| if i == at { x } else { point[i] }));
            shape.points = shape.points.into_iter().flat_map(with).collect();
        }
        shape
    }

    /// A constraint that some point satisfies, often only just.
    fn assume(&mut self, rng: &mut Rng) {
        let direction = form(rng);
        let reach = value(&direction, &pick(rng, &self.points));
        if reach.abs() <= LIMIT {
            let form = direction.plus(-reach);
            for side in [form.negated(), form].iter().take(rng.usize(1..=2)) {
                assert!(self.polyhedron.assume(side), "{side:?}");
                self.points.retain(|point| value(side, point) <= 0);
            }
        }
    }

    /// The range of `form` over the points, a little enlarged.
    fn assign(&mut self, rng: &mut Rng) {
        let to = variable(rng);
        let form = if rng.u8(..4) == 0 { Linear::from(to).plus(1) } else { form(rng) };
        let (low, high) = self.polyhedron.range(&form).expect("there are points");
        if -LIMIT <= low && high <= LIMIT {
            self.polyhedron.assign(to, &form, low - rng.i128(0..2), high + rng.i128(0..2));
            self.points.iter_mut().for_each(|point| point[to.0 as usize] = value(&form, point));
        }
    }

    fn forget(&mut self, rng: &mut Rng) {
        let gone = variable(rng);
        self.polyhedron.forget(gone);
        assert!(!self.polyhedron.is_related(gone) && self.polyhedron.restrict(gone, -2, 2));
        self.points.iter_mut().for_each(|point| point[gone.0 as usize] = rng.i128(-2..=2));
    }

    fn merge(&mut self, rng: &mut Rng, wide: bool) {
        let mut other = if rng.bool() { self.clone() } else { Self::new(rng, wide) };
        (0..rng.u8(..4)).for_each(|_| if rng.bool() { other.assume(rng) } else { other.assign(rng) });
        if !self.polyhedron.includes(&other.polyhedron) {
            let hints = [form(rng), form(rng)];
            let joined = self.polyhedron.join(&other.polyhedron, &hints);
            self.polyhedron = match rng.u8(..4) {
                kind @ 0..2 => self.polyhedron.widen(&joined, |_| Some((-20, 20)), &hints, kind == 0),
                _ => joined,
            };
        }
        self.points.extend(other.points);
    }

    fn check(&self, rng: &mut Rng) {
        let form = form(rng);
        let (low, high) = self.polyhedron.range(&form).expect("there are points");
        let entailed = self.polyhedron.entails(&form);
        for point in &self.points {
            assert!(self.polyhedron.contains(|at| point[at.0 as usize]), "{point:?} of {:?}", self.polyhedron);
            let value = value(&form, point);
            assert!((low..=high).contains(&value) && (!entailed || value <= 0), "{form:?} of {:?}", self.polyhedron);
        }
    }
}

fn stays_sound(rng: &mut Rng, wide: bool) {
    let mut shape = Shape::new(rng, wide);
    for _ in 0..12 {
        match rng.u8(..10) {
            0..3 => shape.assume(rng),
            3..6 => shape.assign(rng),
            6 => shape.forget(rng),
            _ => shape.merge(rng, wide),
        }
        shape.check(rng);
    }
}

#[test]
fn small_boxes() {
    for_seeds(400, |rng| stays_sound(rng, false));
}

#[test]
fn boxes_of_64_bits() {
    for_seeds(400, |rng| stays_sound(rng, true));
}

#[test]
fn a_join_finds_the_relation_between_counters() {
    let (i, j) = (Variable(0), Variable(1));
    let at = |x, y| {
        let mut point = Polyhedron::default();
        assert!(point.restrict(i, x, x) && point.restrict(j, y, y));
        point
    };
    let line = at(0, 5).join(&at(1, 7), &[]);
    let wide = at(0, 5).widen(&line, |_| Some((0, 1000)), &[], false);
    let gap = Linear::from(j).combined(1, &i.into(), -2).expect("the numbers are small");
    assert_eq!((line.range(&gap), wide.range(&gap)), (Some((5, 5)), Some((5, 5))));
}

#[test]
fn operations_on_forms_agree_with_their_values() {
    for_seeds(3000, |rng| {
        let (a, b, point) = (form(rng), form(rng), [(); DIMENSIONS].map(|()| rng.i128(-9..=9)));
        let (x, y, factor) = (value(&a, &point), value(&b, &point), rng.i64(1..5));
        let at = |form: Option<Linear>| form.map(|form| value(&form, &point));
        assert!(at(a.add(&b)).is_none_or(|sum| sum == x + y));
        assert!(at(a.subtract(&b)).is_none_or(|difference| difference == x - y));
        assert_eq!(value(&a.negated().plus(y), &point), y - x);
        assert!(at(a.divided(factor)).is_none_or(|quotient| quotient * i128::from(factor) == x));
        if let Some(multiple) = a.times(factor.into()) {
            assert_eq!(value(&multiple, &point), x * i128::from(factor));
            assert_eq!(multiple.divided(factor), Some(a));
        }
    });
}
