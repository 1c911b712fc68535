//! The ids of checks.
//!
//! An id is a hash of the file's name, the function, the kind, the text of the operation, and its ordinal among equal
//! ones in that function. It holds no line and no folder, so it survives edits elsewhere and a move of the project.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use airtight_reports::digest::fingerprint;
use airtight_reports::{Assumption, Check};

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
            let id = fingerprint(key.into_iter().chain([ordinal.to_string().as_str()]));
            if taken.insert(id.clone()) {
                break id;
            }
        };
        ids.push(id);
    }
    checks.iter_mut().zip(ids).for_each(|(check, id)| check.id = id);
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
