//! A persistent map with integer keys (a big-endian Patricia tree, after Okasaki and Gill).
//!
//! Equal key sets give equal shapes, so two versions of a map can be compared in time that follows their differences.

use std::rc::Rc;

/// A value with a small summary, by which [`Map::for_each_marked`] finds it without visiting the others.
pub trait Marked: Clone {
    /// A set of 64 marks.
    fn marks(&self) -> u64;
}

/// An ordered map whose clones share their structure.
#[derive(Clone, Debug)]
pub struct Map<V>(Option<Rc<Node<V>>>);

#[derive(Clone, Debug)]
enum Node<V> {
    Leaf { key: u64, value: V },
    Branch { prefix: u64, bit: u64, marks: u64, sides: [Rc<Node<V>>; 2] },
}

/// The bits of `key` above `bit`.
fn above(key: u64, bit: u64) -> u64 {
    key & !(bit | (bit - 1))
}

impl<V: Marked> Node<V> {
    /// The common prefix and the branching bit, which is 0 for a leaf.
    fn span(&self) -> (u64, u64) {
        match *self {
            Self::Leaf { key, .. } => (key, 0),
            Self::Branch { prefix, bit, .. } => (prefix, bit),
        }
    }

    fn marks(&self) -> u64 {
        match self {
            Self::Leaf { value, .. } => value.marks(),
            Self::Branch { marks, .. } => *marks,
        }
    }

    fn insert(node: &mut Rc<Self>, key: u64, value: V) {
        let (prefix, bit) = node.span();
        if bit == 0 && prefix == key {
            match Rc::get_mut(node) {
                Some(leaf) => *leaf = Self::Leaf { key, value },
                None => *node = Rc::new(Self::Leaf { key, value }),
            }
        } else if bit != 0 && above(key, bit) == prefix {
            if let Self::Branch { marks, sides, .. } = Rc::make_mut(node) {
                Self::insert(&mut sides[usize::from(key & bit != 0)], key, value);
                *marks = sides[0].marks() | sides[1].marks();
            }
        } else {
            let bit = 1 << (key ^ prefix).ilog2();
            let marks = value.marks() | node.marks();
            let leaf = Rc::new(Self::Leaf { key, value });
            let sides = if key & bit == 0 { [leaf, node.clone()] } else { [node.clone(), leaf] };
            *node = Rc::new(Self::Branch { prefix: above(key, bit), bit, marks, sides });
        }
    }

    /// Takes out a key that lies below this branch.
    fn remove(node: &mut Rc<Self>, key: u64) -> Option<V> {
        let Self::Branch { bit, sides, .. } = &**node else { return None };
        let side = usize::from(key & bit != 0);
        if let Self::Leaf { .. } = &*sides[side] {
            let (leaf, rest) = (sides[side].clone(), sides[1 - side].clone());
            *node = rest;
            return Self::into_value(leaf);
        }
        let Self::Branch { marks, sides, .. } = Rc::make_mut(node) else { return None };
        let value = Self::remove(&mut sides[side], key);
        *marks = sides[0].marks() | sides[1].marks();
        value
    }

    fn into_value(leaf: Rc<Self>) -> Option<V> {
        match Rc::unwrap_or_clone(leaf) {
            Self::Leaf { value, .. } => Some(value),
            Self::Branch { .. } => None,
        }
    }

    fn update<R>(node: &mut Rc<Self>, key: u64, change: impl FnOnce(&mut V) -> R) -> R {
        match Rc::make_mut(node) {
            Self::Leaf { value, .. } => change(value),
            Self::Branch { bit, marks, sides, .. } => {
                let result = Self::update(&mut sides[usize::from(key & *bit != 0)], key, change);
                *marks = sides[0].marks() | sides[1].marks();
                result
            }
        }
    }

    /// One tree of two whose keys part above the branching bits of both.
    fn link(left: Option<Rc<Self>>, right: Option<Rc<Self>>) -> Option<Rc<Self>> {
        let (Some(a), Some(b)) = (&left, &right) else { return left.or(right) };
        let bit = 1 << (a.span().0 ^ b.span().0).ilog2();
        Some(Rc::new(Self::Branch {
            prefix: above(a.span().0, bit),
            bit,
            marks: a.marks() | b.marks(),
            sides: [a.clone(), b.clone()],
        }))
    }

    fn split(node: &Rc<Self>, key: u64) -> [Option<Rc<Self>>; 2] {
        match &**node {
            _ if node.span().0 >= key => [None, Some(node.clone())],
            Self::Branch { prefix, bit, sides, .. } if prefix | bit | (bit - 1) >= key => {
                let [[a, b], [c, d]] = sides.each_ref().map(|side| Self::split(side, key));
                [Self::link(a, c), Self::link(b, d)]
            }
            Self::Leaf { .. } | Self::Branch { .. } => [Some(node.clone()), None],
        }
    }

    fn floor(&self, wanted: u64) -> Option<(u64, &V)> {
        match self {
            Self::Leaf { key, value } => (*key <= wanted).then_some((*key, value)),
            Self::Branch { prefix, .. } if *prefix > wanted => None,
            Self::Branch { sides, .. } => sides[1].floor(wanted).or_else(|| sides[0].floor(wanted)),
        }
    }

    fn all<'a>(&'a self, from: u64, to: u64, test: &mut impl FnMut(u64, &'a V) -> bool) -> bool {
        match self {
            Self::Leaf { key, value } => !(from..to).contains(key) || test(*key, value),
            Self::Branch { prefix, bit, sides, .. } => {
                *prefix >= to || prefix | bit | (bit - 1) < from || sides.iter().all(|side| side.all(from, to, test))
            }
        }
    }

    fn for_each_marked<'a>(&'a self, wanted: u64, visit: &mut impl FnMut(u64, &'a V)) {
        match self {
            _ if self.marks() & wanted == 0 => {}
            Self::Leaf { key, value } => visit(*key, value),
            Self::Branch { sides, .. } => sides.iter().for_each(|side| side.for_each_marked(wanted, visit)),
        }
    }

    fn all_differences<'a>(
        left: Option<&'a Rc<Self>>,
        right: Option<&'a Rc<Self>>,
        test: &mut impl FnMut(u64, Option<&'a V>, Option<&'a V>) -> bool,
    ) -> bool {
        let (a, b) = match (left, right) {
            (None, None) => return true,
            (Some(a), None) => return a.all(0, u64::MAX, &mut |key, value| test(key, Some(value), None)),
            (None, Some(b)) => return b.all(0, u64::MAX, &mut |key, value| test(key, None, Some(value))),
            (Some(a), Some(b)) if Rc::ptr_eq(a, b) => return true,
            (Some(a), Some(b)) => (a, b),
        };
        let ((a_prefix, a_bit), (b_prefix, b_bit)) = (a.span(), b.span());
        let place = |node, prefix: u64, bit: u64| if prefix & bit == 0 { [node, None] } else { [None, node] };
        let (lefts, rights) = match (&**a, &**b) {
            (Self::Leaf { key, value }, Self::Leaf { value: other, .. }) if a_prefix == b_prefix => {
                return test(*key, Some(value), Some(other));
            }
            (Self::Branch { sides, .. }, Self::Branch { sides: others, .. }) if a.span() == b.span() => {
                (sides.each_ref().map(Some), others.each_ref().map(Some))
            }
            (Self::Branch { sides, .. }, _) if a_bit > b_bit && above(b_prefix, a_bit) == a_prefix => {
                (sides.each_ref().map(Some), place(right, b_prefix, a_bit))
            }
            (_, Self::Branch { sides, .. }) if b_bit > a_bit && above(a_prefix, b_bit) == b_prefix => {
                (place(left, a_prefix, b_bit), sides.each_ref().map(Some))
            }
            _ if a_prefix < b_prefix => ([left, None], [None, right]),
            _ => ([None, left], [right, None]),
        };
        Self::all_differences(lefts[0], rights[0], test) && Self::all_differences(lefts[1], rights[1], test)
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
        let mut node = self.0.as_deref()?;
        loop {
            match node {
                Node::Leaf { key, value } => return (*key == wanted).then_some(value),
                Node::Branch { bit, sides, .. } => node = &sides[usize::from(wanted & bit != 0)],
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
            Some(root) => Node::insert(root, key, value),
            None => self.0 = Some(Rc::new(Node::Leaf { key, value })),
        }
    }

    /// Changes the value at a key, if there is one.
    pub fn update<R>(&mut self, key: u64, change: impl FnOnce(&mut V) -> R) -> Option<R> {
        self.get(key)?;
        Some(Node::update(self.0.as_mut()?, key, change))
    }

    /// Takes an entry out.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        self.get(key)?;
        match self.0.as_mut()? {
            root if root.span().1 != 0 => Node::remove(root, key),
            _ => Node::into_value(self.0.take()?),
        }
    }

    /// The entries below `key`, and the others.
    pub fn split(&self, key: u64) -> (Self, Self) {
        let [low, high] = self.0.as_ref().map_or([None, None], |root| Node::split(root, key));
        (Self(low), Self(high))
    }

    /// The entries of both. All keys of `high` must have the same top bit, a higher one than any key here.
    pub fn followed_by(&self, high: &Self) -> Self {
        Self(Node::link(self.0.clone(), high.0.clone()))
    }

    /// Whether both are the very same version.
    pub fn is_same(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    /// A number that tells this version from every other that is alive.
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |root| Rc::as_ptr(root).addr())
    }

    /// The marks of all values.
    pub fn marks(&self) -> u64 {
        self.0.as_ref().map_or(0, |root| root.marks())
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
        Node::all_differences(self.0.as_ref(), other.0.as_ref(), &mut test)
    }
}
