//! Where the unknown pointers of an assumed predicate aim.
//!
//! A test cannot turn "any address" into a pointer to an object. So before a conjunction is assumed, each such pointer
//! that it calls valid gets an object, and each that it orders against another pointer is put into that one's object.

use airtight_ir::Comparison;
use airtight_ir::contract::{Contract, Lvalue, LvalueKind, Predicate, Sort, Term, TermKind};

/// The pointer that a pointer is computed from: the read of one, an address, or an old value.
pub(super) fn base_of(pointer: &Term) -> &Term {
    match &pointer.kind {
        TermKind::Offset(pair, _) => base_of(&pair[0]),
        TermKind::Cast(inner) => base_of(inner),
        TermKind::Address(lvalue) if let LvalueKind::Pointee(inner, _) = &lvalue.root().kind => base_of(inner),
        _ => pointer,
    }
}

pub(super) fn lvalue_of(base: &Term) -> Option<&Lvalue> {
    if let TermKind::Read(lvalue) = &base.kind { Some(lvalue) } else { None }
}

/// The pointer of which an atom says that it aims at valid memory.
pub(super) fn granted(atom: &Predicate) -> Option<&Term> {
    match atom {
        Predicate::Valid { range, .. } => Some(&range.pointer),
        Predicate::String { pointer, .. } => Some(pointer),
        Predicate::Truth(_)
        | Predicate::Compare { .. }
        | Predicate::Initialized(_)
        | Predicate::Separated(_)
        | Predicate::All(_)
        | Predicate::Any(_) => None,
    }
}

/// How one unknown pointer gets its value.
pub(super) struct Step<'c> {
    /// The read of the pointer.
    pub pointer: &'c Term,
    pub source: Source<'c>,
    /// The pointer whose object it ends up in.
    pub root: &'c Term,
}

impl<'c> Step<'c> {
    /// All that it evaluates.
    pub fn terms(&self) -> Vec<&'c Term> {
        match self.source {
            Source::NewObject => vec![self.pointer],
            Source::Beside(other) | Source::Equal(other) | Source::Handle(other) => vec![self.pointer, other],
        }
    }
}

pub(super) enum Source<'c> {
    NewObject,
    /// Somewhere in the object of this pointer.
    Beside(&'c Term),
    Equal(&'c Term),
    /// It is a handle with this `\item_size`.
    Handle(&'c Term),
}

/// Two pointers into one object; the first is not known to be the greater.
struct Link<'c> {
    sides: [&'c Term; 2],
    is_equality: bool,
}

fn links<'c>(atoms: &[&'c Predicate]) -> Vec<Link<'c>> {
    let mut found = Vec::new();
    for atom in atoms {
        if let Predicate::Compare { op, operands: [left, right], negated } = atom
            && matches!(left.sort, Sort::Pointer(_))
        {
            let is_equality = matches!(op, Comparison::Equal | Comparison::NotEqual);
            let as_written = matches!(op, Comparison::Equal | Comparison::Less | Comparison::LessOrEqual) != *negated;
            let sides = if as_written { [left, right] } else { [right, left] };
            found.extend((as_written || !is_equality).then_some(Link { sides, is_equality }));
        }
        for term in atom.terms() {
            term.walk(&mut |part| {
                if let TermKind::Distance(pair, _) = &part.kind {
                    found.push(Link { sides: [&pair[1], &pair[0]], is_equality: false });
                }
            });
        }
    }
    found.retain(|link| link.sides.iter().all(|side| base_of(side).as_int().is_none()));
    found.sort_by_key(|link| !link.is_equality);
    found
}

/// The steps for a conjunction, in an order in which each uses only pointers that have their values.
pub(super) fn plan<'c>(atoms: &[&'c Predicate], is_unknown: &dyn Fn(&Lvalue) -> bool) -> Vec<Step<'c>> {
    let (links, mut steps) = (links(atoms), Vec::<Step>::new());
    let granted: Vec<&Term> = atoms.iter().filter_map(|atom| granted(atom)).map(base_of).collect();
    loop {
        let is_open =
            |base: &Term| lvalue_of(base).is_some_and(is_unknown) && steps.iter().all(|it| it.pointer != base);
        let waits = |term: &Term| {
            let mut waits = false;
            term.operands()
                .iter()
                .for_each(|it| it.walk(&mut |part| waits |= granted.contains(&part) && is_open(part)));
            waits
        };
        let both_ways =
            links.iter().flat_map(|link| [[0, 1], [1, 0]].map(|sides| (link, sides.map(|at| link.sides[at]))));
        let mut ready = both_ways.filter(|(_, [own, other])| {
            is_open(base_of(own)) && !is_open(base_of(other)) && !waits(base_of(own)) && !waits(other)
        });
        let anchored = ready.next().map(|(link, [own, other])| {
            let (pointer, base) = (base_of(own), base_of(other));
            let source = if link.is_equality && pointer == own { Source::Equal(other) } else { Source::Beside(other) };
            Step { pointer, source, root: steps.iter().find(|it| it.pointer == base).map_or(base, |it| it.root) }
        });
        let is_upper =
            |base: &Term| links.iter().any(|it| base_of(it.sides[1]) == base && base_of(it.sides[0]) != base);
        let first = granted.iter().filter(|base| is_open(base)).min_by_key(|base| (waits(base), is_upper(base)));
        match anchored.or(first.map(|&pointer| Step { pointer, source: Source::NewObject, root: pointer })) {
            Some(step) => steps.push(step),
            None => break,
        }
    }
    steps.extend(atoms.iter().filter_map(|atom| handle(atom, is_unknown)));
    steps
}

fn handle<'c>(atom: &'c Predicate, is_unknown: &dyn Fn(&Lvalue) -> bool) -> Option<Step<'c>> {
    let Predicate::Compare { op: Comparison::Equal, operands: [left, size], negated: false } = atom else {
        return None;
    };
    let TermKind::ItemSize(pointer) = &left.kind else { return None };
    lvalue_of(pointer).is_some_and(is_unknown).then_some(Step { pointer, source: Source::Handle(size), root: pointer })
}

/// Whether a precondition puts a pointer into the object of another. Only the first string of an array has a known
/// length, so a string at such a pointer is taken to be part of that one, as in CSSV.
pub(super) fn is_inner(contract: &Contract, pointer: &Term) -> bool {
    let mut atoms = Vec::new();
    contract.requires.iter().for_each(|clause| clause.content.for_each_atom(&mut |atom| atoms.push(atom)));
    plan(&atoms, &|_| true)
        .iter()
        .any(|step| step.pointer == base_of(pointer) && matches!(step.source, Source::Beside(_)))
}

/// Whether a call may leave an unknown value in an lvalue. A wrong "no" costs precision alone.
pub(super) fn is_changed(contract: &Contract, lvalue: &Lvalue) -> bool {
    let holds = |pointer: &Term| {
        let mut parts = std::iter::successors(Some(lvalue), |inner| match &inner.kind {
            LvalueKind::Member { record: outer, .. } | LvalueKind::Element(outer, _) => Some(outer),
            _ => None,
        });
        parts.any(|part| match (&part.kind, &pointer.kind) {
            (_, TermKind::Address(assigned)) => **assigned == *part,
            (LvalueKind::Pointee(own, _), _) => base_of(own) == base_of(pointer),
            _ => false,
        })
    };
    match lvalue.root().kind {
        LvalueKind::Result => true,
        LvalueKind::Parameter(_) => false,
        _ => {
            contract.assigns.is_empty()
                || contract.assigns.iter().flat_map(|it| &it.content).any(|it| holds(&it.pointer))
        }
    }
}

/// Whether a postcondition calls memory valid without saying in which known object it lies.
pub(in crate::contracts) fn gives_new_memory(contract: &Contract) -> bool {
    let mut atoms = Vec::new();
    contract.ensures.iter().for_each(|clause| clause.content.for_each_atom(&mut |atom| atoms.push(atom)));
    let steps = plan(&atoms, &|lvalue| is_changed(contract, lvalue));
    steps.iter().any(|step| matches!(step.source, Source::NewObject | Source::Handle(_)))
}
