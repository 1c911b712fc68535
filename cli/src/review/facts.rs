//! Whether the facts of a check still lie within those that a reviewer saw.

use std::sync::LazyLock;

use regex::Regex;

/// Integers such as `-5..=8 or 12..=20 in steps of 2`, or floats such as `0.5 to 9`, that an operation may meet.
static VALUES: LazyLock<Regex> = LazyLock::new(|| {
    let lead = r"\b(?:the (?:result|value|count|index|divisor|shifted value) is|at offset)";
    let (float, range) = (r"-?\d+(?:\.\d+)?(?:e-?\d+)?", r"-?\d+(?:\.\.=-?\d+)?");
    let values = format!(r"({float}) to ({float})|({range}(?:(?:,| or) {range})*)(?: in steps of (\d+))?");
    Regex::new(&format!("({lead}) (?:{values})")).unwrap_or_else(|error| unreachable!("{error}"))
});

enum Values {
    Floats(f64, f64),
    Integers { ranges: Vec<(i128, i128)>, step: i128 },
}

impl Values {
    fn of(found: &regex::Captures) -> Option<Self> {
        let Some(list) = found.get(4) else {
            return Some(Self::Floats(found[2].parse().ok()?, found[3].parse().ok()?));
        };
        let range = |text: &str| {
            let (low, high) = text.split_once("..=").unwrap_or((text, text));
            low.parse().ok().zip(high.parse().ok())
        };
        let ranges = list.as_str().replace(" or ", ", ").split(", ").map(range).collect::<Option<_>>()?;
        let step = found.get(5).map_or(Some(1), |step| step.as_str().parse().ok().filter(|&step| step > 0))?;
        Some(Self::Integers { ranges, step })
    }

    fn includes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Floats(low, high), Self::Floats(from, to)) => low <= from && to <= high,
            (Self::Integers { ranges, step }, Self::Integers { ranges: parts, step: stride }) => {
                parts.iter().all(|&(from, to)| {
                    let holds = |&(low, high): &(i128, i128)| {
                        low <= from && to <= high && from.rem_euclid(*step) == low.rem_euclid(*step)
                    };
                    (from == to || stride % step == 0) && ranges.iter().any(holds)
                })
            }
            (Self::Floats(..), Self::Integers { .. }) | (Self::Integers { .. }, Self::Floats(..)) => false,
        }
    }
}

/// The words and the values of some facts. The condition of the failure follows from the code, and is left out.
fn parts(facts: &str) -> Option<(String, Vec<Values>)> {
    let condition = ["; it fails when `", "; it may fail when `"].iter().filter_map(|it| facts.rfind(it)).max();
    let facts = &facts[..condition.unwrap_or(facts.len())];
    let values = VALUES.captures_iter(facts).map(|found| Values::of(&found)).collect::<Option<_>>()?;
    Some((VALUES.replace_all(facts, "$1").into_owned(), values))
}

/// Whether `now` says what `seen` does, of the same values or fewer.
pub fn lie_within(now: &str, seen: &str) -> bool {
    now == seen
        || parts(now).zip(parts(seen)).is_some_and(|((words, values), (seen_words, seen))| {
            words == seen_words
                && values.len() == seen.len()
                && seen.iter().zip(&values).all(|(seen, now)| seen.includes(now))
        })
}

#[cfg(test)]
mod tests {
    use super::lie_within;

    #[test]
    fn fewer_values_lie_within_more_and_not_the_other_way() {
        for (fewer, more) in [
            ("the index is 2..=8, and `t` has 8 elements", "the index is 1..=8, and `t` has 8 elements"),
            ("the count is -5..=8", "the count is -246..=-226 or -5..=8"),
            ("the result is 2..=130 in steps of 2; it fails when `n >= 126`", "the result is -126..=131"),
            ("it takes 1 byte at offset 8 of `a`", "it takes 1 byte at offset 0..=16 in steps of 4 of `a`"),
            ("the value is 0.5 to 1e9, and so", "the value is -65535.5 to 1e9, and so"),
        ] {
            assert!(lie_within(fewer, more) && !lie_within(more, fewer), "{fewer}");
        }
    }

    #[test]
    fn any_other_change_does_not() {
        for (now, seen) in [
            ("the index is 0..=8, and `t` has 7 elements", "the index is 0..=8, and `t` has 8 elements"),
            ("the result is 0..=300, and the type holds 0..=127", "the result is 0..=300, and the type holds 0..=255"),
            ("error; the index is 8", "unproved; the index is 0..=8"),
            ("at offset 2..=6 in steps of 4", "at offset 0..=8 in steps of 4"),
            ("the value is 0 to 9 or NaN", "the value is 0 to 9"),
            ("the value is 2.5", "the value is 2.25"),
        ] {
            assert!(!lie_within(now, seen), "{now}");
        }
    }
}
