//! The result of the cross-check.

use serde::{Deserialize, Serialize};

use super::{TypeLayout, grouped};

/// The comparison of the sources with an ELF file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Binary {
    /// Its path.
    pub file: String,
    /// Its machine, kind and debug information.
    pub description: String,
    /// How many data symbols were compared.
    pub symbols: usize,
    /// How many members of structs and unions were compared.
    pub members: usize,
    /// Of how many variables the initial bytes were compared.
    pub initial_values: usize,
    /// Every difference.
    pub mismatches: Vec<Mismatch>,
    /// Both layouts of each struct and union that differs, after those that it holds.
    pub layouts: Vec<BothLayouts>,
    /// What only the ELF file has, such as start-up code. It is no mismatch, and it was not analysed.
    pub only_in_binary: Vec<String>,
    /// What only the sources have, and so could not be compared.
    pub only_in_source: Vec<String>,
    /// What limited the comparison, such as missing debug information.
    pub notes: Vec<String>,
}

/// A difference between the sources and the ELF file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mismatch {
    /// What differs, such as `size`.
    pub kind: String,
    /// The symbol or member.
    pub subject: String,
    /// What the sources give on the target.
    pub source: String,
    /// What the ELF file has.
    pub binary: String,
    /// The likely reason.
    #[serde(default)]
    pub cause: String,
    /// The innermost named type from which it follows, such as the enum that a struct holds.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub root: String,
}

/// A struct or union that the sources and the ELF file lay out differently.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BothLayouts {
    /// As in the subjects of its mismatches.
    pub name: String,
    /// What the sources give on the target.
    pub source: TypeLayout,
    /// What the ELF file has.
    pub binary: TypeLayout,
}

/// The mismatches of one cause.
pub(crate) struct CauseGroup<'a> {
    pub cause: &'a str,
    pub count: usize,
    pub roots: Vec<RootGroup<'a>>,
}

/// What follows from one type: that type, the types that hold it, and then variables.
pub(crate) struct RootGroup<'a> {
    /// Empty for the mismatches that follow from no named type.
    pub root: &'a str,
    pub subjects: Vec<Subject<'a>>,
}

/// A type with its members, or anything else that differs.
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub mismatches: Vec<&'a Mismatch>,
    pub layouts: Vec<&'a BothLayouts>,
}

impl Binary {
    /// The mismatches as people are shown them.
    pub(crate) fn by_cause(&self) -> Vec<CauseGroup<'_>> {
        let layouts = grouped(&self.layouts, |it| &it.name);
        let drawn: Drawn = layouts.into_iter().enumerate().map(|(rank, all)| (&*all[0].name, (rank, all))).collect();
        let causes = grouped(&self.mismatches, |it| &it.cause).into_iter().map(|all| {
            let (cause, count) = (all[0].cause.as_str(), all.len());
            let roots = grouped(all, |it| &it.root).into_iter().map(|all| RootGroup::new(all, &drawn));
            CauseGroup { cause, count, roots: roots.collect() }
        });
        causes.collect()
    }
}

/// The layouts of each name, and their place in the order from inner to outer types.
type Drawn<'a> = std::collections::BTreeMap<&'a str, (usize, Vec<&'a BothLayouts>)>;

impl<'a> RootGroup<'a> {
    fn new(mismatches: Vec<&'a Mismatch>, drawn: &Drawn<'a>) -> Self {
        let root = mismatches[0].root.as_str();
        let owner = |it: &'a Mismatch| {
            let record = it.subject.rsplit_once('.').map(|(record, _)| record);
            record.filter(|record| it.places_a_member() && drawn.contains_key(record)).unwrap_or(&it.subject)
        };
        let subject = |mismatches: Vec<&'a Mismatch>| {
            let name = owner(mismatches[0]);
            Subject { name, mismatches, layouts: drawn.get(name).map(|(_, all)| all.clone()).unwrap_or_default() }
        };
        let mut subjects: Vec<_> = grouped(mismatches, owner).into_iter().map(subject).collect();
        subjects.sort_by_key(|it| (it.name != root, drawn.get(it.name).map_or(usize::MAX, |(rank, _)| *rank)));
        Self { root, subjects }
    }
}

impl Subject<'_> {
    /// Those that its layouts do not show.
    pub fn stated(&self) -> impl Iterator<Item = &Mismatch> {
        let is_drawn = |it: &Mismatch| it.places_a_member() && it.subject != self.name;
        self.mismatches.iter().copied().filter(move |it| !is_drawn(it))
    }
}

impl Mismatch {
    fn places_a_member(&self) -> bool {
        matches!(self.kind.as_str(), "offset" | "member-size" | "member")
    }
}
