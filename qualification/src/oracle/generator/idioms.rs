//! The templates of `idioms.txt`, whose head explains their notation, and of the files beside it.

use std::collections::HashMap;

use super::Generator;
use super::contracts::Clauses;

const IDIOMS: [&str; 4] =
    [include_str!("idioms.txt"), include_str!("buffers.txt"), include_str!("calls.txt"), include_str!("outside.txt")];
const KEPT: &str = include_str!("kept.txt");

/// The templates of a file, without its head.
pub(super) fn templates(file: &str) -> impl Iterator<Item = &str> {
    file.split("\n\n").skip(1)
}

impl Generator {
    pub fn idiom(&mut self) {
        if self.scope.in_critical_section() {
            return self.observation();
        }
        let template = self.pick(&IDIOMS.into_iter().flat_map(templates).collect::<Vec<_>>());
        self.instantiate(template, &mut Clauses::default());
    }

    pub fn idiom_with_kept_pointers(&mut self) {
        let template = self.pick(&Vec::from_iter(templates(KEPT)));
        self.instantiate(template, &mut Clauses::default());
    }

    /// Writes the statements of a template, and collects its clauses.
    pub fn instantiate(&mut self, template: &str, clauses: &mut Clauses) {
        let mut template = template.to_owned();
        let suffix = self.fresh("");
        for name in ["#N", "#M", "#L", "#T"] {
            template = template.replace(name, &self.fill_in(name));
        }
        let mut choices = HashMap::new();
        for line in template.lines().filter(|line| !line.starts_with("//")).flat_map(repeated) {
            // Names come first, since what is filled in has names of its own.
            let line = self.alternatives(&rename(line.trim_start(), &suffix), &mut choices);
            let line = self.fill_in(&line);
            match (line.as_str(), line.strip_prefix('^')) {
                ("", _) => {}
                (line, _) if clauses.take(line) || self.threads.take(line) => {}
                ("@", _) if self.chance(45) => self.statements(2),
                ("@", _) => {}
                ("?", _) if self.chance(30) => self.claim(),
                ("?", _) => self.observation(),
                (_, Some(outer)) => match outer.strip_prefix("var ") {
                    Some(declaration) => self.declare(declaration, true),
                    None => self.scope.outer_line(outer),
                },
                (line, None) => match line.strip_prefix("var ") {
                    Some(declaration) => self.declare(declaration, false),
                    None => self.scope.line(line),
                },
            }
        }
    }

    /// Takes one of each `«a¦b»`. Those that start with the same `1:` take the same one.
    fn alternatives(&mut self, text: &str, taken: &mut HashMap<char, usize>) -> String {
        let Some((before, rest)) = text.split_once('«') else { return text.to_owned() };
        let (inside, after) = rest.split_once('»').unwrap_or((rest, ""));
        let label = inside.chars().next().filter(|it| it.is_ascii_digit() && inside[1..].starts_with(':'));
        let choices: Vec<_> = inside[if label.is_some() { 2 } else { 0 }..].split('¦').collect();
        let drawn = self.random.usize(..choices.len());
        let chosen = label.map_or(drawn, |label| *taken.entry(label).or_insert(drawn));
        format!("{before}{}{}", choices[chosen], self.alternatives(after, taken))
    }

    /// Replaces each `#X` by something random of that sort.
    pub fn fill_in(&mut self, template: &str) -> String {
        let template = self.alternatives(template, &mut HashMap::new());
        let mut pieces = template.split('#');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            text += &match &piece[..1] {
                "N" => self.pick(&[2, 3, 4, 5, 8, 8, 10, 16, 17, 40, 130]).to_string(),
                "M" => self.random.u8(1..7).to_string(),
                "L" => self.pick(&[4, 4, 5, 6, 8, 12, 16, 33]).to_string(),
                "T" => self.integer_type().to_owned(),
                "K" => self.constant(),
                "I" => self.input(),
                "E" => self.expression(1),
                "F" => self.float(1),
                "C" => self.condition(1),
                "P" => self.int_pointer(),
                "R" => self.record_pointer(),
                "S" => self.source(),
                "D" => self.buffer(true).0,
                "B" => self.threads.start().to_owned(),
                other => unreachable!("the templates have no #{other}"),
            };
            text += &piece[1..];
        }
        text
    }
}

/// `*3 line` stands for the line three times.
fn repeated(line: &str) -> Vec<String> {
    let (indent, text) = line.split_at(line.len() - line.trim_start_matches(['^', ' ']).len());
    let counted = text.strip_prefix('*').and_then(|rest| rest.split_once(' '));
    let (count, text) = counted.and_then(|(count, rest)| Some((count.parse().ok()?, rest))).unwrap_or((1, text));
    vec![format!("{indent}{text}"); count]
}

/// `$x` is the value of the idiom's variable `x`, `%x` is its place, and `` `x `` is its name.
fn rename(line: &str, suffix: &str) -> String {
    let (mut text, mut rest) = (String::new(), line);
    while let Some(at) = rest.find(['$', '%', '`']) {
        let after = &rest[at + 1..];
        let name = &after[..after.find(|it: char| !it.is_ascii_lowercase()).unwrap_or(after.len())];
        text += &rest[..at];
        text += &match &rest[at..=at] {
            sigil if name.is_empty() => sigil.to_owned(),
            "$" => format!("GET(V({name}_{suffix}))"),
            "%" => format!("V({name}_{suffix})"),
            _ => format!("{name}_{suffix}"),
        };
        rest = &after[name.len()..];
    }
    text + rest
}
