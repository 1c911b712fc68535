//! Operations on several maps at once, in time that follows what they do not share.

use std::rc::Rc;

use super::{Branch, Map, Marked, Tree, above};

/// What stands at a key of both maps in their union. Keeping one side keeps its structure shared.
pub enum Choice<V> {
    /// The value of the first map.
    Left,
    /// The value of the second.
    Right,
    /// Another value.
    New(V),
}

impl<V: Marked> Tree<V> {
    fn union(a: &Self, b: &Self, both: &mut impl FnMut(&V, &V) -> Choice<V>) -> Self {
        let ((a_prefix, a_bit), (b_prefix, b_bit)) = (a.span(), b.span());
        let (branch, sides) = match (a, b) {
            _ if a.address() == b.address() => return a.clone(),
            (Self::Leaf(x), Self::Leaf(y)) if x.key == y.key => {
                return match both(&x.value, &y.value) {
                    Choice::Left => a.clone(),
                    Choice::Right => b.clone(),
                    Choice::New(value) => Self::leaf(x.key, value),
                };
            }
            (Self::Branch(x), Self::Branch(y)) if x.middle == y.middle => {
                (x, [0, 1].map(|at| Self::union(&x.sides[at], &y.sides[at], both)))
            }
            (Self::Branch(x), _) if a_bit > b_bit && above(b_prefix, a_bit) == a_prefix => {
                let (mut sides, at) = (x.sides.clone(), x.side(b_prefix));
                sides[at] = Self::union(&x.sides[at], b, both);
                (x, sides)
            }
            (_, Self::Branch(y)) if b_bit > a_bit && above(a_prefix, b_bit) == b_prefix => {
                let (mut sides, at) = (y.sides.clone(), y.side(a_prefix));
                sides[at] = Self::union(a, &y.sides[at], both);
                (y, sides)
            }
            _ => return Self::link(a.clone(), b.clone()),
        };
        let has_sides = |tree: &&Self| matches!(tree, Self::Branch(known) if (0..2).all(|at| known.sides[at].address() == sides[at].address()));
        [b, a].into_iter().find(has_sides).cloned().unwrap_or_else(|| {
            Self::Branch(Rc::new(Branch { middle: branch.middle, marks: sides[0].marks() | sides[1].marks(), sides }))
        })
    }

    pub(super) fn keys(&self) -> (u64, u64) {
        match self {
            Self::Leaf(leaf) => (leaf.key, leaf.key),
            Self::Branch(branch) => branch.range(),
        }
    }

    /// The least subtree that holds all its keys from `low` to `high`.
    fn around(&self, (low, high): (u64, u64)) -> Option<&Self> {
        let (first, last) = self.keys();
        match self {
            _ if last < low || high < first => None,
            Self::Branch(branch) if branch.side(low) == branch.side(high) => {
                branch.sides[branch.side(low)].around((low, high))
            }
            Self::Leaf(_) | Self::Branch(_) => Some(self),
        }
    }

    fn all_differences_in<'a, W: Marked>(
        &'a self,
        marks: u64,
        trees: [Option<&'a Tree<W>>; 2],
        test: &mut impl FnMut(u64, &'a V, [Option<&'a W>; 2]) -> bool,
    ) -> bool {
        if self.marks() & marks == 0 {
            return true;
        }
        let trees = trees.map(|tree| tree?.around(self.keys()));
        let value = |tree: Option<&'a Tree<W>>| if let Tree::Leaf(leaf) = tree? { Some(&leaf.value) } else { None };
        match self {
            _ if trees[0].map(Tree::address) == trees[1].map(Tree::address) => true,
            Self::Leaf(leaf) => test(leaf.key, &leaf.value, trees.map(value)),
            Self::Branch(branch) => branch.sides.iter().all(|side| side.all_differences_in(marks, trees, test)),
        }
    }
}

impl<V: Marked> Map<V> {
    /// The entries of both maps.
    pub fn union(&self, other: &Self, mut both: impl FnMut(&V, &V) -> Choice<V>) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Self(Some(Tree::union(a, b, &mut both))),
            (Some(_), None) => self.clone(),
            (None, _) => other.clone(),
        }
    }

    /// Tests the entries with one of `marks` at whose keys two other maps do not share their entries, until one fails.
    pub fn all_differences_in<'a, W: Marked>(
        &'a self,
        marks: u64,
        maps: [&'a Map<W>; 2],
        mut test: impl FnMut(u64, &'a V, [Option<&'a W>; 2]) -> bool,
    ) -> bool {
        self.0.as_ref().is_none_or(|root| root.all_differences_in(marks, maps.map(|map| map.0.as_ref()), &mut test))
    }
}
