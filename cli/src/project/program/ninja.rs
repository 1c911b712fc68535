//! The commands of a Ninja file, as "Ninja file reference" in Ninja's manual defines them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::BuildFiles;
use crate::failure::Failure;
use crate::project::paths::portable;

/// CMake nests three files, and no variables. The limit ends those that name each other.
const DEEPEST: usize = 8;

type Variables = HashMap<String, String>;

/// One `build` statement.
#[derive(Default)]
pub struct Edge {
    pub rule: String,
    outputs: Vec<String>,
    inputs: Vec<String>,
    pub variables: Variables,
}

#[derive(Default)]
pub struct Manifest {
    pub edges: Vec<Edge>,
    /// Their variables are expanded only for an edge.
    rules: HashMap<String, Variables>,
    variables: Variables,
}

/// The statement that an indented line belongs to.
enum Open {
    Rule(String),
    Edge,
    Other,
}

impl Manifest {
    /// Reads `build.ninja` in the absolute `folder`.
    pub fn read(folder: &Path, files: &mut BuildFiles) -> Result<Self, Failure> {
        let mut manifest = Self::default();
        manifest.include(folder, &mut vec![folder.join("build.ninja")], files)?;
        Ok(manifest)
    }

    /// Reads the last of `chain`, which holds the files that include each other.
    fn include(&mut self, folder: &Path, chain: &mut Vec<PathBuf>, files: &mut BuildFiles) -> Result<(), Failure> {
        let path = chain.last().cloned().unwrap_or_default();
        let (text, shown) = (files.read(&path)?, files.root.reach(&path));
        let mut open = Open::Other;
        for (offset, line) in logical_lines(&text) {
            let failure = |cause| Failure::in_text(&shown, &text, offset, format!("not a Ninja file: {cause}"));
            let binding = || line.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.trim_start()));
            if line.starts_with(' ') {
                let (name, value) = binding().ok_or_else(|| failure("expected `name = value`"))?;
                self.bind(&open, name, value);
                continue;
            }
            open = Open::Other;
            match line.split_once(' ').unwrap_or((&line, "")) {
                ("rule", name) => open = Open::Rule(name.trim().to_owned()),
                ("build", rest) => {
                    self.edges.push(self.edge(rest).ok_or_else(|| failure("expected `build OUTPUT: RULE`"))?);
                    open = Open::Edge;
                }
                ("include" | "subninja", name) => {
                    let inner = folder.join(portable(&self.expand_global(name.trim())));
                    if chain.len() > DEEPEST || chain.contains(&inner) {
                        return Err(failure("it includes itself"));
                    }
                    chain.push(inner);
                    self.include(folder, chain, files)?;
                    chain.pop();
                }
                ("default" | "pool", _) => {}
                _ => {
                    let (name, value) = binding().ok_or_else(|| failure("expected a statement"))?;
                    self.variables.insert(name, self.expand_global(value));
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, open: &Open, name: String, value: &str) {
        let expanded = self.expand_global(value);
        match (open, self.edges.last_mut()) {
            (Open::Rule(rule), _) => drop(self.rules.entry(rule.clone()).or_default().insert(name, value.to_owned())),
            (Open::Edge, Some(edge)) => drop(edge.variables.insert(name, expanded)),
            (Open::Edge | Open::Other, _) => {}
        }
    }

    fn edge(&self, statement: &str) -> Option<Edge> {
        let outputs = split_unescaped(statement, ':')[0];
        let explicit = |list| {
            let paths = split_unescaped(list, ' ').into_iter().filter(|path| !path.is_empty());
            paths.take_while(|path| !path.starts_with('|')).map(|path| self.expand_global(path)).collect::<Vec<_>>()
        };
        let rest = explicit(statement.get(outputs.len() + 1..)?);
        let (rule, inputs) = rest.split_first()?;
        Some(Edge { rule: rule.clone(), outputs: explicit(outputs), inputs: inputs.to_vec(), ..Edge::default() })
    }

    fn expand_global(&self, text: &str) -> String {
        expand(text, |name| self.variables.get(name).cloned().unwrap_or_default())
    }

    /// A variable such as `command`, as `edge` sees it. Those in `hidden` count as empty.
    pub fn value(&self, edge: &Edge, name: &str, hidden: &[&str]) -> String {
        let quoted = |paths: &[String]| {
            paths.iter().map(|path| format!("'{}'", path.replace('\'', r"'\''"))).collect::<Vec<_>>().join(" ")
        };
        let of_rule = || self.rules.get(&edge.rule)?.get(name);
        match name {
            _ if hidden.contains(&name) || hidden.len() > DEEPEST => String::new(),
            "in" | "in_newline" => quoted(&edge.inputs),
            "out" => quoted(&edge.outputs),
            _ => match (edge.variables.get(name), of_rule()) {
                (None, Some(text)) => expand(text, |inner| self.value(edge, inner, &[hidden, &[name]].concat())),
                (value, _) => value.or(self.variables.get(name)).cloned().unwrap_or_default(),
            },
        }
    }
}

/// Without comments and empty lines, and joined where `$` ends a line. Each comes with its offset.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    let (mut lines, mut offset, mut continues) = (Vec::<(usize, String)>::new(), 0, false);
    for raw in text.split_inclusive('\n') {
        let line = raw.trim_end_matches(['\r', '\n']);
        let is_code = continues || !line.trim().is_empty() && !line.trim_start().starts_with('#');
        let goes_on = is_code && (line.len() - line.trim_end_matches('$').len()) % 2 == 1;
        let line = &line[..line.len() - usize::from(goes_on)];
        match lines.last_mut() {
            Some((_, last)) if continues => last.push_str(line.trim_start()),
            _ if is_code => lines.push((offset, line.to_owned())),
            _ => {}
        }
        (offset, continues) = (offset + raw.len(), goes_on);
    }
    lines
}

fn split_unescaped(text: &str, separator: char) -> Vec<&str> {
    let mut escaped = false;
    let ends = |c: char| {
        let ends = c == separator && !escaped;
        escaped = c == '$' && !escaped;
        ends
    };
    text.split(ends).collect()
}

fn expand(text: &str, value: impl Fn(&str) -> String) -> String {
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('$') {
        expanded += before;
        let length = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-').unwrap_or(after.len());
        let (name, behind) =
            after.strip_prefix('{').and_then(|inner| inner.split_once('}')).unwrap_or(after.split_at(length));
        rest = behind;
        if !name.is_empty() {
            expanded += &value(name);
        } else if let Some(behind) = behind.strip_prefix('$') {
            expanded.push('$');
            rest = behind;
        }
    }
    expanded + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::paths::Root;

    fn read(text: &str) -> Result<Manifest, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("build.ninja"), text).unwrap();
        let root = Root::new(folder.path());
        Manifest::read(root.path(), &mut BuildFiles { root: &root, inputs: Vec::new() })
            .map_err(|failure| failure.render(airtight_reports::Terminal { colour: false }))
    }

    #[test]
    fn a_command_has_its_variables_and_escapes_expanded() {
        let text = "cc = gcc\n# a $\nrule link\n  command = ${cc} $in $\n     -o $out $flags $command\n\
                    build a$ b$:c | map: link $cc.o y$$.o | z.a || w\r\n  flags = -O$$\n";
        let manifest = read(text).unwrap();
        assert_eq!(manifest.value(&manifest.edges[0], "command", &[]), "gcc 'gcc.o' 'y$.o' -o 'a b:c' -O$ ");
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (text, cause) in [("build a", "OUTPUT: RULE"), ("include build.ninja", "itself"), ("what", "a statement")] {
            let message = read(&format!("a = 1\n{text}\n")).err().unwrap();
            assert!(message.contains("build.ninja:2:1") && message.contains(cause), "{message}");
        }
    }
}
