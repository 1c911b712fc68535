//! A persistent map with integer keys (a big-endian Patricia tree, after Okasaki and Gill).
//!
//! Equal key sets give equal shapes, so two versions of a map can be compared in time that follows their differences.

mod pairs;

use std::rc::Rc;

pub use pairs::Choice;

/// A value with a small summary, by which [`Map::for_each_marked`] finds it without visiting the others.
pub trait Marked: Clone {
    /// A set of 64 marks.
    fn marks(&self) -> u64;
}

/// An ordered map whose clones share their structure.
#[derive(Clone, Debug)]
pub struct Map<V>(Option<Tree<V>>);

/// Leaves and branches are allocated apart, so that a branch, of which each change copies many, stays small.
#[derive(Clone, Debug)]
enum Tree<V> {
    Leaf(Rc<Leaf<V>>),
    Branch(Rc<Branch<V>>),
}

#[derive(Clone, Debug)]
struct Leaf<V> {
    key: u64,
    marks: u64,
    value: V,
}

#[derive(Clone, Debug)]
struct Branch<V> {
    /// The common prefix of the keys, and below it the bit in which the sides differ.
    middle: u64,
    marks: u64,
    sides: [Tree<V>; 2],
}

/// The bits of `key` above `bit`.
fn above(key: u64, bit: u64) -> u64 {
    key & !(bit | (bit - 1))
}

impl<V: Marked> Branch<V> {
    fn bit(&self) -> u64 {
        self.middle & self.middle.wrapping_neg()
    }

    /// The least and the greatest key that it could hold.
    fn range(&self) -> (u64, u64) {
        (self.middle - self.bit(), self.middle + (self.bit() - 1))
    }

    fn side(&self, key: u64) -> usize {
        usize::from(key >= self.middle)
    }

    fn change<R>(this: &mut Rc<Self>, key: u64, change: impl FnOnce(&mut Tree<V>) -> R) -> R {
        let branch = Rc::make_mut(this);
        let result = change(&mut branch.sides[branch.side(key)]);
        branch.marks = branch.sides[0].marks() | branch.sides[1].marks();
        result
    }
}

impl<V: Marked> Tree<V> {
    fn leaf(key: u64, value: V) -> Self {
        Self::Leaf(Rc::new(Leaf { key, marks: value.marks(), value }))
    }

    /// The common prefix and the branching bit, which is 0 for a leaf.
    fn span(&self) -> (u64, u64) {
        match self {
            Self::Leaf(leaf) => (leaf.key, 0),
            Self::Branch(branch) => (branch.range().0, branch.bit()),
        }
    }

    fn marks(&self) -> u64 {
        match self {
            Self::Leaf(leaf) => leaf.marks,
            Self::Branch(branch) => branch.marks,
        }
    }

    fn address(&self) -> usize {
        match self {
            Self::Leaf(leaf) => Rc::as_ptr(leaf).addr(),
            Self::Branch(branch) => Rc::as_ptr(branch).addr(),
        }
    }

    /// One tree of two whose keys part above the branching bits of both.
    fn link(a: Self, b: Self) -> Self {
        let bit = 1 << (a.span().0 ^ b.span().0).ilog2();
        let (middle, marks) = (above(a.span().0, bit) | bit, a.marks() | b.marks());
        Self::Branch(Rc::new(Branch { middle, marks, sides: if a.span().0 < middle { [a, b] } else { [b, a] } }))
    }

    fn link_any(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.into_iter().chain(b).reduce(Self::link)
    }

    fn insert(&mut self, key: u64, value: V) {
        match self {
            Self::Leaf(leaf) if leaf.key == key => match Rc::get_mut(leaf) {
                Some(leaf) => *leaf = Leaf { key, marks: value.marks(), value },
                None => *self = Self::leaf(key, value),
            },
            Self::Branch(branch) if (branch.range().0..=branch.range().1).contains(&key) => {
                Branch::change(branch, key, |side| side.insert(key, value));
            }
            Self::Leaf(_) | Self::Branch(_) => *self = Self::link(self.clone(), Self::leaf(key, value)),
        }
    }

    /// Takes out a key that lies below this branch.
    fn remove(&mut self, key: u64) -> Option<V> {
        let Self::Branch(branch) = self else { return None };
        let side = branch.side(key);
        let Self::Leaf(leaf) = &branch.sides[side] else { return Branch::change(branch, key, |side| side.remove(key)) };
        let leaf = leaf.clone();
        *self = branch.sides[1 - side].clone();
        Some(Rc::unwrap_or_clone(leaf).value)
    }

    fn update<R>(&mut self, key: u64, change: impl FnOnce(&mut V) -> R) -> R {
        match self {
            Self::Leaf(leaf) => {
                let leaf = Rc::make_mut(leaf);
                let result = change(&mut leaf.value);
                leaf.marks = leaf.value.marks();
                result
            }
            Self::Branch(branch) => Branch::change(branch, key, |side| side.update(key, change)),
        }
    }

    fn split(&self, key: u64) -> [Option<Self>; 2] {
        match self {
            _ if self.span().0 >= key => [None, Some(self.clone())],
            Self::Branch(branch) if branch.range().1 >= key => {
                let [[a, b], [c, d]] = branch.sides.each_ref().map(|side| side.split(key));
                [Self::link_any(a, c), Self::link_any(b, d)]
            }
            Self::Leaf(_) | Self::Branch(_) => [Some(self.clone()), None],
        }
    }

    fn floor(&self, wanted: u64) -> Option<(u64, &V)> {
        // The last tree that was passed on its right, all of whose keys are smaller.
        let (mut tree, mut smaller) = (self, None);
        loop {
            match tree {
                Self::Leaf(leaf) if leaf.key <= wanted => return Some((leaf.key, &leaf.value)),
                Self::Branch(branch) if wanted >= branch.middle => {
                    (tree, smaller) = (&branch.sides[1], Some(&branch.sides[0]))
                }
                Self::Branch(branch) if wanted >= branch.range().0 => tree = &branch.sides[0],
                Self::Leaf(_) | Self::Branch(_) => tree = smaller.take()?,
            }
        }
    }

    fn all<'a>(&'a self, from: u64, to: u64, test: &mut impl FnMut(u64, &'a V) -> bool) -> bool {
        match self {
            Self::Leaf(leaf) => !(from..to).contains(&leaf.key) || test(leaf.key, &leaf.value),
            Self::Branch(branch) => {
                (from >= branch.middle || branch.sides[0].all(from, to, test))
                    && (to <= branch.middle || branch.sides[1].all(from, to, test))
            }
        }
    }

    fn for_each_marked<'a>(&'a self, wanted: u64, visit: &mut impl FnMut(u64, &'a V)) {
        match self {
            _ if self.marks() & wanted == 0 => {}
            Self::Leaf(leaf) => visit(leaf.key, &leaf.value),
            Self::Branch(branch) => branch.sides.iter().for_each(|side| side.for_each_marked(wanted, visit)),
        }
    }

    fn all_differences<'a>(
        left: Option<&'a Self>,
        right: Option<&'a Self>,
        keys @ (from, to): (u64, u64),
        test: &mut impl FnMut(u64, Option<&'a V>, Option<&'a V>) -> bool,
    ) -> bool {
        let (a, b) = match (left, right) {
            (None, None) => return true,
            (Some(a), None) => return a.all(from, to, &mut |key, value| test(key, Some(value), None)),
            (None, Some(b)) => return b.all(from, to, &mut |key, value| test(key, None, Some(value))),
            (Some(a), Some(b)) if a.address() == b.address() => return true,
            (Some(a), Some(b)) if [a, b].iter().all(|tree| tree.keys().1 < from || to <= tree.keys().0) => return true,
            (Some(a), Some(b)) => (a, b),
        };
        let ((a_prefix, a_bit), (b_prefix, b_bit)) = (a.span(), b.span());
        let place = |tree, prefix: u64, bit: u64| if prefix & bit == 0 { [tree, None] } else { [None, tree] };
        let (lefts, rights) = match (a, b) {
            (Self::Leaf(a), Self::Leaf(b)) if a.key == b.key => return test(a.key, Some(&a.value), Some(&b.value)),
            (Self::Branch(a), Self::Branch(b)) if a.middle == b.middle => {
                (a.sides.each_ref().map(Some), b.sides.each_ref().map(Some))
            }
            (Self::Branch(a), _) if a_bit > b_bit && above(b_prefix, a_bit) == a_prefix => {
                (a.sides.each_ref().map(Some), place(right, b_prefix, a_bit))
            }
            (_, Self::Branch(b)) if b_bit > a_bit && above(a_prefix, b_bit) == b_prefix => {
                (place(left, a_prefix, b_bit), b.sides.each_ref().map(Some))
            }
            _ if a_prefix < b_prefix => ([left, None], [None, right]),
            _ => ([None, left], [right, None]),
        };
        (0..2).all(|side| Self::all_differences(lefts[side], rights[side], keys, test))
    }
}

impl<V> Default for Map<V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<V: Marked> Map<V> {
    /// The value at a key.
    pub fn get(&self, wanted: u64) -> Option<&V> {
        let mut tree = self.0.as_ref()?;
        loop {
            match tree {
                Tree::Leaf(leaf) => return (leaf.key == wanted).then_some(&leaf.value),
                Tree::Branch(branch) => tree = &branch.sides[branch.side(wanted)],
            }
        }
    }

    /// The entry with the greatest key that is not above `key`.
    pub fn floor(&self, key: u64) -> Option<(u64, &V)> {
        self.0.as_ref()?.floor(key)
    }

    /// Adds or replaces an entry. The key `u64::MAX` is reserved.
    pub fn insert(&mut self, key: u64, value: V) {
        match &mut self.0 {
            Some(root) => root.insert(key, value),
            None => self.0 = Some(Tree::leaf(key, value)),
        }
    }

    /// Changes the value at a key, if there is one.
    pub fn update<R>(&mut self, key: u64, change: impl FnOnce(&mut V) -> R) -> Option<R> {
        self.get(key)?;
        Some(self.0.as_mut()?.update(key, change))
    }

    /// Takes an entry out.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        self.get(key)?;
        match self.0.take()? {
            Tree::Leaf(leaf) => Some(Rc::unwrap_or_clone(leaf).value),
            root => self.0.insert(root).remove(key),
        }
    }

    /// The entries below `key`, and the others.
    pub fn split(&self, key: u64) -> (Self, Self) {
        let [low, high] = self.0.as_ref().map_or([None, None], |root| root.split(key));
        (Self(low), Self(high))
    }

    /// The entries of both. All keys of `high` must have the same top bit, a higher one than any key here.
    pub fn followed_by(&self, high: &Self) -> Self {
        Self(Tree::link_any(self.0.clone(), high.0.clone()))
    }

    /// The entries with keys in `from..to`.
    pub fn range(&self, from: u64, to: u64) -> Self {
        self.split(from).1.split(to).0
    }

    /// Takes over the entries with keys in `from..to` from another map, and shares their structure with it.
    pub fn graft(&mut self, other: &Self, from: u64, to: u64) {
        let (below, above) = (self.split(from).0, self.split(to).1);
        *self = below.union(&other.range(from, to), |_, _| Choice::Right).union(&above, |_, _| Choice::Right);
    }

    /// Whether both are the very same version.
    pub fn is_same(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    /// A number that tells this version from every other that is alive.
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, Tree::address)
    }

    /// The marks of all values.
    pub fn marks(&self) -> u64 {
        self.0.as_ref().map_or(0, Tree::marks)
    }

    /// Tests the entries with keys in `from..to`, in order, until one fails.
    pub fn all<'a>(&'a self, from: u64, to: u64, mut test: impl FnMut(u64, &'a V) -> bool) -> bool {
        self.0.as_ref().is_none_or(|root| root.all(from, to, &mut test))
    }

    /// Visits every entry, in order.
    pub fn for_each<'a>(&'a self, mut visit: impl FnMut(u64, &'a V)) {
        self.all(0, u64::MAX, |key, value| {
            visit(key, value);
            true
        });
    }

    /// Visits the entries that have one of these marks, in order.
    pub fn for_each_marked<'a>(&'a self, marks: u64, mut visit: impl FnMut(u64, &'a V)) {
        if let Some(root) = &self.0 {
            root.for_each_marked(marks, &mut visit);
        }
    }

    /// Tests the keys whose entries the two maps do not share, in order, until one fails.
    pub fn all_differences<'a>(
        &'a self,
        other: &'a Self,
        mut test: impl FnMut(u64, Option<&'a V>, Option<&'a V>) -> bool,
    ) -> bool {
        self.all_differences_between(other, 0, u64::MAX, &mut test)
    }

    /// The same for the keys in `from..to`.
    pub fn all_differences_between<'a>(
        &'a self,
        other: &'a Self,
        from: u64,
        to: u64,
        test: &mut impl FnMut(u64, Option<&'a V>, Option<&'a V>) -> bool,
    ) -> bool {
        Tree::all_differences(self.0.as_ref(), other.0.as_ref(), (from, to), test)
    }
}
