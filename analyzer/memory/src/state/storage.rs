//! What a state knows of one region: its content, and ghosts that say what the content alone cannot.

use std::hash::Hash;
use std::rc::Rc;

use airtight_domains::{Cell, Content, Int, Lattice, Length, Marked, Thresholds, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Storage {
    pub content: Content,
    pub ghosts: Option<Rc<Ghosts>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ghosts {
    /// The size in bytes, for a region that has no fixed one.
    pub size: Option<Int>,

    pub strings: Vec<Text>,
    pub tails: Vec<Tail>,
    pub fills: Vec<Fill>,
}

/// The string in a character array.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// The first byte of the array.
    pub start: u64,
    pub length: Length,
    /// Whether the bytes up to the first terminator, or all if there is none, are initialised.
    pub initialized: bool,
}

/// A terminator up to which an array is initialised, though others may lie before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tail {
    /// The first byte of the array, and its size.
    pub array: (u64, u64),
    /// From the start of the array.
    pub place: Int,
}

/// The cells that a loop may fill one after the other, such as one member of each element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Course {
    /// The first byte of the first cell to be written.
    pub anchor: u64,
    /// In bytes; negative if the loop runs downwards.
    pub stride: i64,
    pub bits: u8,
}

/// "Initialised up to here": the cells of a course before `edge` hold values of `cell`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fill {
    pub course: Course,
    /// The first byte of the next cell to be written.
    pub edge: Int,
    pub cell: Cell,
}

impl Marked for Storage {
    fn marks(&self) -> u64 {
        let of_fill =
            |fill: &Fill| fill.cell.value.targets().iter().fold(0, |marks, target| marks | target.region.mark());
        self.fills().iter().fold(self.content.marks(), |marks, fill| marks | of_fill(fill))
    }
}

impl From<Content> for Storage {
    fn from(content: Content) -> Self {
        Self { content, ghosts: None }
    }
}

impl Storage {
    pub fn sized(content: Content, size: Int) -> Self {
        Self { content, ghosts: Some(Rc::new(Ghosts { size: Some(size), ..Ghosts::default() })) }
    }

    /// Whether both are the very same version.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.content.identity() == other.content.identity()
            && self.ghosts.as_ref().map(Rc::as_ptr) == other.ghosts.as_ref().map(Rc::as_ptr)
    }

    pub fn size(&self) -> Option<&Int> {
        self.ghosts.as_ref()?.size.as_ref()
    }

    pub(crate) fn strings(&self) -> &[Text] {
        self.ghosts.as_ref().map_or(&[], |ghosts| &ghosts.strings)
    }

    pub(crate) fn tails(&self) -> &[Tail] {
        self.ghosts.as_ref().map_or(&[], |ghosts| &ghosts.tails)
    }

    pub(crate) fn fills(&self) -> &[Fill] {
        self.ghosts.as_ref().map_or(&[], |ghosts| &ghosts.fills)
    }

    pub fn ghosts_mut(&mut self) -> &mut Ghosts {
        Rc::make_mut(self.ghosts.get_or_insert_default())
    }

    /// Changes the ghosts that it has. They stay the very same if nothing changes.
    pub(crate) fn change_ghosts(&mut self, change: impl FnOnce(&mut Ghosts)) {
        let Some(old) = self.ghosts.clone() else { return };
        let mut new = Ghosts::clone(&old);
        change(&mut new);
        if new != *old {
            self.ghosts = (new != Ghosts::default()).then(|| Rc::new(new));
        }
    }

    /// Forgets its strings, tails and fills.
    pub(crate) fn drop_facts(&mut self) {
        self.replace_facts(&|_| true, None);
    }

    /// Forgets the strings, tails and fills that a change of some ranges of bits may falsify. `after` knows the strings
    /// of the result.
    pub(crate) fn replace_facts(&mut self, changes: &dyn Fn((u64, u64)) -> bool, after: Option<&Self>) {
        let is_hit = |(start, size): (u64, u64)| changes((start * 8, (start + size) * 8));
        self.change_ghosts(|ghosts| {
            ghosts.strings.retain(|text| !is_hit((text.start, text.length.size)));
            ghosts.tails.retain(|tail| !is_hit(tail.array));
            ghosts.fills.retain(|_| !changes((0, u64::MAX)));
        });
        let found =
            after.iter().flat_map(|after| after.strings()).filter(|text| is_hit((text.start, text.length.size)));
        found.for_each(|text| self.set_text(text.clone()));
    }

    /// The string in `size` bytes from `start`: the known one, or what the bytes say.
    pub fn text(&self, start: u64, size: u64) -> Text {
        let known = self.strings().iter().find(|text| text.start == start && text.length.size == size);
        known.cloned().unwrap_or_else(|| self.scanned(start, size))
    }

    pub(crate) fn scanned(&self, start: u64, size: u64) -> Text {
        let scan = self.content.scan(start, size);
        Text { start, length: scan.length, initialized: scan.uninitialized.is_none() }
    }

    /// Records a string, in the place of what was known of the same array.
    pub fn set_text(&mut self, text: Text) {
        let strings = &mut self.ghosts_mut().strings;
        match strings.binary_search_by_key(&(text.start, text.length.size), |known| (known.start, known.length.size)) {
            Ok(at) => strings[at] = text,
            Err(at) => strings.insert(at, text),
        }
    }

    /// Where the tail of an array is: the known one, or else the end of its string if that can be one.
    pub(crate) fn tail(&self, array: (u64, u64)) -> Option<Int> {
        self.tails().iter().find(|tail| tail.array == array).map(|tail| tail.place.clone()).or_else(|| {
            let text = self.text(array.0, array.1);
            (text.initialized && !text.length.may_be_unterminated()).then_some(text.length.first)
        })
    }

    /// Records the tail of an array, or that it has none.
    pub(crate) fn set_tail(&mut self, array: (u64, u64), place: Option<Int>) {
        let tails = &mut self.ghosts_mut().tails;
        tails.retain(|tail| tail.array != array);
        tails.extend(place.map(|place| Tail { array, place }));
        tails.sort_by_key(|tail| tail.array);
    }

    /// The fill of a course; an empty one if none is known.
    pub fn fill(&self, course: Course) -> Fill {
        self.fills().iter().find(|fill| fill.course == course).cloned().unwrap_or_else(|| {
            let cell = Cell { value: Value::EMPTY, uninitialized: false, ..Cell::any(course.bits) };
            Fill { course, edge: Int::constant(course.anchor.into()), cell }
        })
    }

    /// Changes the cells that have one of `marks`, in content and fills alike.
    pub fn map_cells(&mut self, marks: u64, change: &mut dyn FnMut(&Cell) -> Cell) {
        self.content = self.content.map_cells(Some(marks), change);
        if !self.fills().is_empty() {
            self.ghosts_mut().fills.iter_mut().for_each(|fill| fill.cell = change(&fill.cell));
        }
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.content.includes(&other.content) && self.includes_facts(other)
    }

    /// Whether all that its ghosts say holds of another too.
    pub(crate) fn includes_facts(&self, other: &Self) -> bool {
        let has_text = |mine: &Text| {
            let theirs = other.text(mine.start, mine.length.size);
            mine.length.first.includes(&theirs.length.first) && (theirs.initialized || !mine.initialized)
        };
        let has_fill = |mine: &Fill| {
            let theirs = other.fill(mine.course);
            mine.edge.includes(&theirs.edge) && mine.cell.includes(&theirs.cell)
        };
        self.size().zip(other.size()).is_none_or(|(mine, theirs)| mine.includes(theirs))
            && self.strings().iter().all(has_text)
            && self.tails().iter().all(|mine| other.tail(mine.array).is_some_and(|theirs| mine.place.includes(&theirs)))
            && self.fills().iter().all(has_fill)
    }

    /// Joins or widens. `cells` combines two cells at a bit offset; with `stops`, ghosts are widened to them.
    pub fn combine(
        &self,
        other: &Self,
        cells: &mut dyn FnMut(u64, &Cell, &Cell) -> Cell,
        stops: Option<&[i128]>,
    ) -> Self {
        let mut result = Self { content: self.content.combine(&other.content, cells), ghosts: self.ghosts.clone() };
        if self.ghosts == other.ghosts {
            return result;
        }
        let capacity = i128::from(self.content.size() / 8);
        let ints = |a: &Int, b: &Int, least: i128, greatest: i128| match stops {
            Some(stops) => a.widen_within(b, &[stops, &[0, greatest - 1]].concat(), least, greatest),
            None => a.join(b),
        };
        result.ghosts_mut().size = self.size().zip(other.size()).map(|(a, b)| ints(a, b, 0, capacity));

        for known in self.strings().iter().chain(other.strings()) {
            let [a, b] = [self, other].map(|side| side.text(known.start, known.length.size));
            let first = ints(&a.length.first, &b.length.first, 0, a.length.size.into());
            result.set_text(Text {
                length: Length { first, ..a.length },
                initialized: a.initialized && b.initialized,
                ..a
            });
        }
        for &Tail { array, .. } in self.tails().iter().chain(other.tails()) {
            let both = self.tail(array).zip(other.tail(array));
            result.set_tail(array, both.map(|(a, b)| ints(&a, &b, 0, i128::from(array.1) - 1)));
        }
        let added = other.fills().iter().filter(|fill| self.fills().iter().all(|known| known.course != fill.course));
        result.ghosts_mut().fills = self
            .fills()
            .iter()
            .chain(added)
            .map(|known| {
                let [a, b] = [self, other].map(|side| side.fill(known.course));
                let reach = i128::from(a.course.stride.abs());
                let cell =
                    if stops.is_some() { a.cell.widen(&b.cell, &Thresholds::NONE) } else { a.cell.join(&b.cell) };
                // The content bounds the values too, so widening them here loses little.
                Fill { edge: ints(&a.edge, &b.edge, -reach, capacity + reach), cell, course: a.course }
            })
            .collect();
        result
    }
}
