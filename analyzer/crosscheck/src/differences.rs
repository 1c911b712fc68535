//! How two layouts of one type differ, and why.

use std::collections::{HashMap, HashSet};

use airtight_targets::{Bits, Bytes};

use crate::causes::{Builds, Cause};
use crate::comparison::{DifferingRecord, Mismatch, MismatchKind};
use crate::layout::{Enumerator, Field, Form, Layout, LayoutId, Layouts};
use crate::source_types::canonical_name;

/// A layout of the sources, and one of the ELF.
pub(crate) type Sides = (LayoutId, LayoutId);

pub(crate) struct Differences<'a> {
    source: &'a Layouts,
    binary: &'a Layouts,
    builds: &'a Builds,
    causes: HashMap<Sides, Option<Cause>>,
    roots: HashMap<Sides, Option<&'a str>>,
    visited: HashSet<Sides>,
    /// The subject of each member that was compared.
    pub members: HashSet<String>,
    pub mismatches: Vec<Mismatch>,
    pub records: Vec<DifferingRecord>,
}

impl<'a> Differences<'a> {
    pub fn new(source: &'a Layouts, binary: &'a Layouts, builds: &'a Builds) -> Self {
        let (causes, roots, visited, members, mismatches, records) = Default::default();
        Self { source, binary, builds, causes, roots, visited, members, mismatches, records }
    }

    /// The reason for the first difference that moves bytes, or else of any difference.
    pub fn cause(&mut self, sides: Sides) -> Option<Cause> {
        if let Some(known) = self.causes.get(&sides) {
            return known.clone();
        }
        let (source, binary) = (&self.source[sides.0], &self.binary[sides.1]);
        let sizes = differing(source.size, binary.size);
        let cause = match (&source.form, &binary.form) {
            (Form::Array { element: ours, length: a }, Form::Array { element: theirs, length: b }) => {
                let length = differing(*a, *b).map(|_| Cause::Declarations);
                // A length is often a `sizeof`, so a difference in the element comes first.
                most_telling([self.cause((*ours, *theirs)), length])
            }
            (Form::Record { members: ours }, Form::Record { members: theirs }) if is_private(ours, theirs) => {
                sizes.map(|_| Cause::Declarations)
            }
            (Form::Record { members: ours }, Form::Record { members: theirs }) => {
                self.record_cause(ours, theirs, sizes)
            }
            (Form::Enum { enumerators: ours }, Form::Enum { enumerators: theirs }) => {
                let values = !enumerator_differences(ours, theirs, binary.size).is_empty();
                match sizes {
                    Some(_) if values => Some(Cause::Declarations),
                    Some((ours, theirs)) if ours < theirs => Some(Cause::WiderEnums(theirs)),
                    Some(_) => Some(Cause::ShorterEnums),
                    None => values.then_some(Cause::Values),
                }
            }
            _ => scalar_cause(source, binary),
        };
        self.causes.insert(sides, cause.clone());
        cause
    }

    fn record_cause(&mut self, ours: &[Field], theirs: &[Field], sizes: Option<(Bytes, Bytes)>) -> Option<Cause> {
        let padding = |tighter| if tighter { Cause::Tighter } else { Cause::Looser };
        if !ours.iter().map(|field| &field.name).eq(theirs.iter().map(|field| &field.name)) {
            let same_places = sizes.is_none()
                && paired(ours, theirs).iter().all(|pair| match pair {
                    (Some(ours), Some(theirs)) => {
                        ours.offset == theirs.offset && self.cause((ours.layout, theirs.layout)).is_none()
                    }
                    _ => false,
                });
            return (!same_places).then_some(Cause::Declarations);
        }
        let mut causes = Vec::new();
        for (ours, theirs) in ours.iter().zip(theirs) {
            causes.push(self.cause((ours.layout, theirs.layout)));
            let bit_field = ours.width.or(theirs.width).is_some();
            causes.push(self.extents(ours, theirs).filter(|_| bit_field).map(|_| Cause::Declarations));
            causes.push((ours.offset != theirs.offset).then(|| padding(theirs.offset < ours.offset)));
        }
        causes.push(sizes.map(|(ours, theirs)| padding(theirs < ours)));
        most_telling(causes)
    }

    /// The innermost named type that differs for the same reason as this one.
    fn root(&mut self, sides: Sides) -> Option<&'a str> {
        if let Some(known) = self.roots.get(&sides) {
            return *known;
        }
        let (source, binary, cause) = (&self.source[sides.0], &self.binary[sides.1], self.cause(sides)?);
        let parts = match (&source.form, &binary.form) {
            (Form::Array { element: ours, .. }, Form::Array { element: theirs, .. }) => vec![(*ours, *theirs)],
            (Form::Record { members: ours }, Form::Record { members: theirs }) => {
                paired(ours, theirs).into_iter().filter_map(|(a, b)| Some((a?.layout, b?.layout))).collect()
            }
            _ => Vec::new(),
        };
        let part = parts.into_iter().find(|&part| self.cause(part).as_ref() == Some(&cause));
        // `int` is not to blame where the other side declares a `short`.
        let to_blame = matches!(source.form, Form::Record { .. } | Form::Enum { .. })
            || matches!(cause, Cause::BaseSize { .. } | Cause::PlainChar { .. });
        let root = part.and_then(|part| self.root(part)).or(source.name.as_deref().filter(|_| to_blame));
        self.roots.insert(sides, root);
        root
    }

    /// The bits that a member takes on each side, if they differ.
    fn extents(&self, ours: &Field, theirs: &Field) -> Option<(Bits, Bits)> {
        differing(self.source.extent(ours), self.binary.extent(theirs))
    }

    /// `within` is the type in which the difference lies, if both sides know it.
    pub fn add(
        &mut self,
        kind: MismatchKind,
        subject: &str,
        values: (impl ToString, impl ToString),
        cause: &Cause,
        within: Option<Sides>,
    ) {
        let root = within.and_then(|sides| self.root(sides)).unwrap_or_default().to_owned();
        let mismatch = Mismatch::new(kind, subject, values.0, values.1, &self.builds.explain(cause));
        self.mismatches.push(Mismatch { root, ..mismatch });
    }

    /// Lists the differences within a type. `path` names it unless it has a name of its own, and `sized` says that
    /// a difference in the size of `path` is already listed.
    pub fn report(&mut self, sides: Sides, path: &str, sized: bool) {
        let (source, binary) = (&self.source[sides.0], &self.binary[sides.1]);
        let composite = matches!(source.form, Form::Record { .. } | Form::Enum { .. });
        if composite && !self.visited.insert(sides) {
            return;
        }
        let (subject, sized) = source.name.as_deref().filter(|_| composite).map_or((path, sized), |name| (name, false));
        let cause = self.cause(sides).unwrap_or(Cause::Declarations);
        let sizes = differing(source.size, binary.size);
        if let Some(sizes) = sizes.filter(|_| !sized && !matches!(source.form, Form::Array { .. })) {
            self.add(MismatchKind::TypeSize, subject, sizes, &cause, Some(sides));
        }
        match (&source.form, &binary.form) {
            (Form::Array { element: ours, length: a }, Form::Array { element: theirs, length: b }) => {
                if let Some(lengths) = differing(*a, *b).filter(|_| !sized) {
                    self.add(MismatchKind::Length, subject, lengths, &cause, Some(sides));
                }
                self.report((*ours, *theirs), &format!("{subject}[]"), sized);
            }
            (Form::Record { members: ours }, Form::Record { members: theirs }) if is_private(ours, theirs) => {}
            (Form::Record { members: ours }, Form::Record { members: theirs }) => {
                for (index, pair) in paired(ours, theirs).into_iter().enumerate() {
                    self.report_member((subject, sides), index, pair, &cause);
                }
                if let Some((source, binary)) = differing(self.source.places(sides.0), self.binary.places(sides.1)) {
                    self.records.push(DifferingRecord { name: subject.to_owned(), source, binary });
                }
            }
            (Form::Enum { enumerators: ours }, Form::Enum { enumerators: theirs }) => {
                for (name, values) in enumerator_differences(ours, theirs, binary.size) {
                    self.add(MismatchKind::Enumerator, name, values, &Cause::Values, Some(sides));
                }
            }
            (Form::Integer { signed: ours }, Form::Integer { signed: theirs }) if ours != theirs => {
                let sign = |signed: &bool| if *signed { "signed" } else { "unsigned" };
                self.add(MismatchKind::Signedness, subject, (sign(ours), sign(theirs)), &cause, Some(sides));
            }
            (ours, theirs) => {
                if let Some(sorts) = differing(sort(ours), sort(theirs)) {
                    self.add(MismatchKind::Type, subject, sorts, &cause, Some(sides));
                }
            }
        }
    }

    fn report_member(
        &mut self,
        (record, within): (&str, Sides),
        index: usize,
        pair: (Option<&Field>, Option<&Field>),
        cause: &Cause,
    ) {
        let subject = format!("{record}.{}", pair.0.or(pair.1).map(|field| field.label(index)).unwrap_or_default());
        let (Some(ours), Some(theirs)) = pair else {
            let presence = |field: Option<&Field>| if field.is_some() { "present" } else { "absent" };
            return self.add(
                MismatchKind::Member,
                &subject,
                (presence(pair.0), presence(pair.1)),
                &Cause::Declarations,
                Some(within),
            );
        };
        let (sides, bit_field) = ((ours.layout, theirs.layout), ours.width.or(theirs.width).is_some());
        if ours.offset != theirs.offset {
            let place = |bits: Bits| if bit_field { format!("bit {bits}") } else { bits.floor_bytes().to_string() };
            self.add(MismatchKind::Offset, &subject, (place(ours.offset), place(theirs.offset)), cause, Some(within));
        }
        if let Some((a, b)) = self.extents(ours, theirs) {
            let size = |bits: Bits| if bit_field { format!("{bits} bits") } else { bits.floor_bytes().to_string() };
            let cause = self.cause(sides).filter(|_| !bit_field).unwrap_or(Cause::Declarations);
            self.add(MismatchKind::MemberSize, &subject, (size(a), size(b)), &cause, Some(within));
        }
        self.report(sides, &subject, !bit_field && self.extents(ours, theirs).is_some());
        self.members.insert(subject);
    }
}

fn differing<T: PartialEq>(source: Option<T>, binary: Option<T>) -> Option<(T, T)> {
    source.zip(binary).filter(|(source, binary)| source != binary)
}

/// Whether two C libraries fill a type such as `fd_set` with members of their own. Only its size then counts.
fn is_private(ours: &[Field], theirs: &[Field]) -> bool {
    let is_reserved = |field: &Field| field.name.as_ref().is_some_and(|name| name.starts_with("__"));
    !ours.is_empty() && ours.iter().all(|field| is_reserved(field) && theirs.iter().all(|it| it.name != field.name))
}

fn most_telling(causes: impl IntoIterator<Item = Option<Cause>>) -> Option<Cause> {
    causes.into_iter().flatten().min_by_key(|cause| !cause.moves_bytes())
}

fn sort(form: &Form) -> Option<&'static str> {
    match form {
        Form::Unknown => None,
        Form::Integer { .. } | Form::Enum { .. } => Some("integer"),
        Form::Float => Some("floating"),
        Form::Pointer => Some("pointer"),
        Form::Array { .. } => Some("array"),
        Form::Record { .. } => Some("record"),
    }
}

fn scalar_cause(source: &Layout, binary: &Layout) -> Option<Cause> {
    let canonical = |layout: &Layout| layout.name.as_deref().map(canonical_name);
    let common_name = source.name.clone().filter(|_| canonical(source) == canonical(binary));
    match (differing(source.size, binary.size), common_name, &source.form, &binary.form) {
        (_, _, ours, theirs) if differing(sort(ours), sort(theirs)).is_some() => Some(Cause::Declarations),
        (Some((source, binary)), Some(name), ..) => Some(Cause::BaseSize { name, source, binary }),
        (Some(_), None, _, Form::Unknown) => Some(Cause::Unexplained),
        (Some(_), None, ..) => Some(Cause::Declarations),
        (None, name, Form::Integer { signed: ours }, Form::Integer { signed: theirs }) if ours != theirs => {
            let plain_char = name.as_deref() == Some("char");
            Some(if plain_char { Cause::PlainChar { signed_in_binary: *theirs } } else { Cause::Signedness })
        }
        (None, ..) => None,
    }
}

/// Members by name, and anonymous ones in their order; then those that only the ELF has.
fn paired<'a>(ours: &'a [Field], theirs: &'a [Field]) -> Vec<(Option<&'a Field>, Option<&'a Field>)> {
    let mut remaining = HashMap::<_, Vec<_>>::new();
    for (index, field) in theirs.iter().enumerate().rev() {
        remaining.entry(&field.name).or_default().push(index);
    }
    let partner =
        |field: &'a Field| (Some(field), remaining.get_mut(&field.name).and_then(Vec::pop).map(|it| &theirs[it]));
    let mut pairs: Vec<_> = ours.iter().map(partner).collect();
    let mut extra: Vec<_> = remaining.into_values().flatten().collect();
    extra.sort_unstable();
    pairs.extend(extra.into_iter().map(|index| (None, Some(&theirs[index]))));
    pairs
}

/// DWARF may write a value without its sign, so values are equal if their bits are.
fn enumerator_differences<'a>(
    ours: &'a [Enumerator],
    theirs: &'a [Enumerator],
    size: Option<Bytes>,
) -> Vec<(&'a str, (String, String))> {
    let modulus = 1i128 << size.map_or(64, |size| size.bits().0.min(64));
    let values = |all: &'a [Enumerator]| all.iter().map(|it| (&*it.name, it.value)).collect::<HashMap<_, _>>();
    let (source, binary) = (values(ours), values(theirs));
    let names = ours.iter().chain(theirs.iter().filter(|it| !source.contains_key(&*it.name))).map(|it| &*it.name);
    let text = |value: Option<&i128>| value.map_or_else(|| "absent".to_owned(), i128::to_string);
    let agree = |name: &str| match (source.get(name), binary.get(name)) {
        (Some(&ours), Some(&theirs)) => ours == theirs || (ours - theirs).abs() == modulus && ours.min(theirs) < 0,
        _ => false,
    };
    names.filter(|name| !agree(name)).map(|name| (name, (text(source.get(name)), text(binary.get(name))))).collect()
}
