//! Gaps in the traces, in both directions.

use std::collections::BTreeSet;

use airtight_reports::qualification::Twin;
use airtight_targets::Target;

use super::Outline;
use super::requirements::Requirement;

/// A list of the tool's own, each of whose members needs a requirement.
struct Inventory {
    noun: &'static str,
    members: Vec<String>,
    claimed: fn(&Requirement) -> &str,
    /// Whether a case must also name it.
    is_named_by_cases: bool,
}

fn inventories() -> [Inventory; 4] {
    let kinds = airtight_engine::Kind::ALL.iter().map(|kind| kind.name().to_owned()).collect();
    let models = airtight_engine::modelled_functions().map(str::to_owned).collect();
    let description = Target::named(Target::DEFAULT).ok().and_then(|it| it.to_string().parse::<toml::Table>().ok());
    let facts =
        description.iter().filter_map(|it| it.get("abi")?.as_table()).flat_map(|abi| abi.keys().cloned()).collect();
    let inventory = |noun, members, claimed, is_named_by_cases| Inventory { noun, members, claimed, is_named_by_cases };
    [
        inventory("check kind", kinds, |it| &it.kinds, true),
        inventory("library model", models, |it| &it.models, true),
        inventory("target", Target::names().map(str::to_owned).collect(), |it| &it.targets, true),
        inventory("target fact", facts, |it| &it.facts, false),
    ]
}

fn names(text: &str, word: &str) -> bool {
    let is_part = |it: char| it.is_ascii_alphanumeric() || it == '_';
    text.match_indices(word)
        .any(|(at, _)| !text[..at].ends_with(is_part) && !text[at + word.len()..].starts_with(is_part))
}

pub fn gaps(requirements: &[Requirement], cases: &[Outline]) -> Vec<String> {
    let cases_of = |id: &String| cases.iter().filter(|case| case.requirements.contains(id)).collect::<Vec<_>>();
    let (mut gaps, mut seen) = (Vec::new(), BTreeSet::new());
    for name in requirements.iter().map(|it| it.id.as_str()).chain(cases.iter().map(|case| case.name)) {
        gaps.extend((!seen.insert(name)).then(|| format!("`{name}` is defined twice")));
    }
    for Requirement { id, safe_only, .. } in requirements {
        let needed = [Twin::Safe, Twin::Faulty].into_iter().filter(|&twin| twin == Twin::Safe || !safe_only);
        let missing = needed.filter(|twin| !cases_of(id).iter().any(|case| case.twins.contains(twin)));
        gaps.extend(missing.map(|twin| format!("the requirement {id} has no {} case", twin.name())));
    }
    for Outline { name, requirements: traced, .. } in cases {
        gaps.extend(traced.is_empty().then(|| format!("the case `{name}` traces to no requirement")));
        let unknown = traced.iter().filter(|id| requirements.iter().all(|known| known.id != **id));
        gaps.extend(unknown.map(|id| format!("the case `{name}` traces to {id}, which does not exist")));
    }
    for Inventory { noun, members, claimed, is_named_by_cases } in inventories() {
        let claims =
            || requirements.iter().flat_map(|it| claimed(it).split_whitespace().map(|member| (&it.id, member)));
        let unclaimed = members.iter().filter(|member| claims().all(|claim| claim.1 != *member));
        gaps.extend(unclaimed.map(|member| format!("the {noun} `{member}` has no requirement")));
        for (id, member) in claims() {
            if !members.iter().any(|known| known == member) {
                gaps.push(format!("the requirement {id} is for the {noun} `{member}`, which does not exist"));
            } else if is_named_by_cases && !cases_of(id).iter().any(|case| names(&case.text, member)) {
                gaps.push(format!("no case of {id} uses the {noun} `{member}`"));
            }
        }
    }
    gaps
}
