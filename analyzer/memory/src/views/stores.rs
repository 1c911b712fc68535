//! The values that other threads may store in one region.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use airtight_domains::{Content, Lattice, Spread};
use rustc_hash::FxHashMap;

/// By place and size.
type Contents = BTreeMap<(Spread, u64), Content>;
/// What may be stored in the bits of a read, each with its offsets from the start of that.
pub type Parts = Rc<[(Spread, Content)]>;

#[derive(Clone, Default)]
pub struct Stores {
    contents: Contents,
    /// The answers of [`Stores::within`] since the last change.
    answers: RefCell<FxHashMap<(Spread, u64), Parts>>,
}

/// Returns whether the store is news.
fn add(contents: &mut Contents, spread: Spread, content: &Content) -> bool {
    let place = (spread, content.size());
    let all = match contents.get(&place) {
        Some(known) if known.includes(content) => return false,
        Some(known) => known.join(content),
        None => content.clone(),
    };
    contents.insert(place, all);
    true
}

impl Stores {
    /// Returns whether the store is news.
    pub fn add(&mut self, spread: &Spread, content: &Content) -> bool {
        let is_news = add(&mut self.contents, spread.clone(), content);
        if is_news {
            self.answers.get_mut().clear();
        }
        is_news
    }

    /// What may be stored in `size` bits at one of these offsets.
    pub fn within(&self, read: &Spread, size: u64) -> Parts {
        let find = || {
            let mut parts = Contents::new();
            for ((spread, _), content) in &self.contents {
                content.parts_within(spread, read, size, &mut |spread, part| _ = add(&mut parts, spread, &part));
            }
            // In this order, each part may land in what a larger one has left.
            let mut parts: Vec<_> = parts.into_iter().map(|(place, part)| (place.0, part)).collect();
            parts.sort_by_key(|part| std::cmp::Reverse(part.1.size()));
            parts.into()
        };
        self.answers.borrow_mut().entry((read.clone(), size)).or_insert_with(find).clone()
    }
}
