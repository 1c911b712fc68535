//! Changes as text, JSON and Markdown.

use std::fmt::Write as _;

use crate::wording::{counted, number, visible};
use crate::{Change, Changes, Evidence, FORMAT, Terminal, Topic};

impl Changes {
    /// How many findings are new, repaired and unchanged.
    pub(crate) fn statement(&self) -> String {
        let counts = self.groups().map(|(name, changes)| format!("{} {name}", number(changes.len()))).join(", ");
        match self.set_aside {
            0 => counts,
            count => format!("{counts}; of the repaired, {} only justified, skipped or not reached", number(count)),
        }
    }

    pub(crate) fn outcome_reason(&self) -> String {
        if self.new.is_empty() { "no regression".into() } else { counted(self.new.len(), "regression") }
    }

    fn targets(&self, new: &Evidence) -> String {
        if self.baseline.target == new.target {
            new.target.clone()
        } else {
            format!("{}, was {}", new.target, self.baseline.target)
        }
    }

    /// For scripts. `new` is the later of the two results.
    pub fn json(&self, new: &Evidence) -> String {
        let document = serde_json::json!({
            "format": FORMAT, "target": new.target, "baseline": self.baseline,
            "new": self.new, "repaired": self.repaired, "unchanged": self.unchanged,
        });
        format!("{document:#}\n")
    }

    /// For the comments of a merge request.
    pub fn markdown(&self, new: &Evidence) -> String {
        let mut text = format!("## {}: {}\n\n", escaped(&new.project.name), self.outcome_reason());
        let _ = writeln!(
            text,
            "{}. Target: {}. Reached: {}.",
            self.statement(),
            escaped(&self.targets(new)),
            new.reach_statement()
        );
        let cut_short = new.cut_short_statement().map(|statement| ("Cut short", statement));
        for (name, statement) in new.behind_error_rows(6).into_iter().chain(cut_short) {
            let _ = writeln!(text, "\n{name}: {}.", escaped(&statement));
        }
        for (name, changes) in self.groups().into_iter().filter(|(_, changes)| !changes.is_empty()) {
            let _ = writeln!(text, "\n### {}\n\n| What | Id | Place | Finding |\n|---|---|---|---|", capitalised(name));
            for change in changes {
                let cells = [change.topic.name(), change.short_id(), &change.location(), &change.text].map(escaped);
                let _ = writeln!(text, "| {} |", cells.join(" | "));
            }
        }
        text
    }
}

impl Change {
    pub(crate) fn short_id(&self) -> &str {
        self.id.get(..8).filter(|_| self.topic == Topic::Check).unwrap_or(&self.id)
    }

    pub(crate) fn location(&self) -> String {
        self.place.as_ref().map(crate::Place::file_and_line).unwrap_or_default()
    }

    pub(crate) fn line(&self) -> String {
        let place = self.place.iter().map(|place| format!("{}: ", place.file_and_line())).collect::<String>();
        let id = if self.topic == Topic::Check { format!("  {}", self.short_id()) } else { String::new() };
        format!("{place}{}{id}", self.text)
    }
}

impl Terminal {
    /// What is new, repaired and unchanged in `new`.
    pub fn changes(self, changes: &Changes, new: &Evidence) -> String {
        let groups =
            changes.groups().map(|(name, changes)| self.part(&capitalised(name), changes.iter().map(Change::line)));
        groups.concat()
            + &self.row("Target", &changes.targets(new))
            + &self.row("Reached", &new.reach_statement())
            + &self.rows(&new.behind_error_rows(6))
            + &self.rows(&Vec::from_iter(new.cut_short_statement().map(|statement| ("Cut short", statement))))
            + &self.row("Changes", &changes.statement())
            + &self.regressions(changes)
    }

    pub(crate) fn regressions(self, changes: &Changes) -> String {
        let passes = changes.new.is_empty();
        self.outcome(passes, if passes { "PASS" } else { "FAIL" }, &changes.outcome_reason())
    }
}

pub(crate) fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

/// Every character that CommonMark or the big forges give a meaning is escaped, so that a user's text stays text.
pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in visible(text).chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '>' | '|' | '~' | '#' | '!' | '$' | '@' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
