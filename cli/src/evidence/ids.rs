//! The ids of checks.
//!
//! An id is a hash of the file's name, the function, the kind, the text of the operation, and its ordinal among equal
//! ones in that function. It holds no line and no folder, so it survives edits elsewhere and a move of the project.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use airtight_engine::Kind;
use airtight_ir::{Id, Program, SiteId};
use airtight_reports::digest::fingerprint;
use airtight_reports::{Assumption, Check};
use rayon::prelude::*;

/// `checks` are in the order of the sources.
pub fn assign(checks: &mut [Check]) {
    let mut namesakes: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    for check in checks.iter() {
        namesakes.entry((tail(&check.place.file, 1), &check.function)).or_default().insert(&check.place.file);
    }
    let mut ordinals: BTreeMap<[&str; 4], usize> = BTreeMap::new();
    let mut taken = HashSet::new();
    let mut ids = Vec::with_capacity(checks.len());
    for check in checks.iter() {
        let file = distinct_tail(&check.place.file, &namesakes[&(tail(&check.place.file, 1), check.function.as_str())]);
        let key = [file, &check.function, check.kind.name(), &check.subject];
        let ordinal = ordinals.entry(key).or_default();
        // A collision of 64 bits is not to be expected, and only moves on to the next ordinal.
        let id = loop {
            *ordinal += 1;
            let id = id_of(key, *ordinal);
            if taken.insert(id.clone()) {
                break id;
            }
        };
        ids.push(id);
    }
    checks.iter_mut().zip(ids).for_each(|(check, id)| check.id = id);
}

fn id_of(key: [&str; 4], ordinal: usize) -> String {
    fingerprint(key.into_iter().chain([ordinal.to_string().as_str()]))
}

/// A check that may get an id.
pub struct Candidate<'a> {
    /// The id, or its start.
    pub id: &'a str,
    pub site: SiteId,
    pub kind: Kind,
}

/// The checks that may get one of the `wanted` ids, or an id that starts with one.
///
/// Only the analysis tells which kinds of check a site has, and so which ordinal each gets. So every kind is tried with
/// every ordinal, and an id stands for all the equal operations of its function.
pub fn candidates<'a>(program: &Program, wanted: &BTreeSet<&'a str>) -> Vec<Candidate<'a>> {
    let paths: Vec<String> = program.files.iter().map(|(file, _)| super::path(program, file)).collect();
    let mut namesakes: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    let mut operations: BTreeMap<[&str; 3], Vec<SiteId>> = BTreeMap::new();
    for (id, site) in program.sites.iter() {
        let (path, function) =
            (&paths[site.position.file.index()], super::checks::function_name(program, site.function));
        namesakes.entry((tail(path, 1), function)).or_default().insert(path);
        operations.entry([path, function, &site.text]).or_default().push(id);
    }
    let lengths: BTreeSet<usize> = wanted.iter().map(|id| id.len()).collect();
    let of_operation = |(&[path, function, text], sites): (&[&str; 3], &Vec<SiteId>)| {
        let folders = if namesakes[&(tail(path, 1), function)].len() > 1 { path.matches('/').count() } else { 0 };
        let mut found = Vec::new();
        for file in (1..=folders + 1).map(|count| tail(path, count)) {
            for &kind in Kind::ALL {
                for id in (1..=sites.len()).map(|ordinal| id_of([file, function, kind.name(), text], ordinal)) {
                    for &id in lengths.iter().filter_map(|&length| wanted.get(id.get(..length)?)) {
                        found.extend(sites.iter().map(|&site| Candidate { id, site, kind }));
                    }
                }
            }
        }
        found
    };
    operations.par_iter().flat_map_iter(of_operation).collect()
}

/// Several pieces of assembly in one function have the same subject, and are told apart by their order.
pub fn assign_to_assumptions(assumptions: &mut [Assumption]) {
    let mut ordinals: BTreeMap<String, usize> = BTreeMap::new();
    for assumption in assumptions {
        let first = fingerprint(["assumption", &assumption.kind, &assumption.subject]);
        let ordinal = ordinals.entry(first.clone()).and_modify(|count| *count += 1).or_insert(1);
        assumption.id = fingerprint([first.as_str(), &ordinal.to_string()]);
    }
}

/// The last `count` components of a path.
fn tail(path: &str, count: usize) -> &str {
    path.rmatch_indices('/').nth(count - 1).map_or(path, |(slash, _)| &path[slash + 1..])
}

/// Where files of one name define functions of one name, as many folders as tell them apart.
fn distinct_tail<'a>(path: &'a str, namesakes: &BTreeSet<&str>) -> &'a str {
    let is_distinct =
        |&count: &usize| namesakes.iter().all(|other| *other == path || tail(other, count) != tail(path, count));
    (1..=path.split('/').count()).find(is_distinct).map_or(path, |count| tail(path, count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_count_only_where_they_tell_files_apart() {
        assert_eq!(distinct_tail("/p/src/io.c", &["/p/src/io.c"].into()), "io.c");
        assert_eq!(distinct_tail("p/uart/io.c", &["p/uart/io.c", "p/spi/io.c"].into()), "uart/io.c");
        assert_eq!(distinct_tail("io.c", &["io.c", "spi/io.c"].into()), "io.c");
    }
}
