//! Which files of a build are analysed, and which are listed as left out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use airtight_reports::NotAnalysed;
use glob::{MatchOptions, Pattern};

use super::compiler::Compilation;
use super::paths::{Root, spelled};
use crate::failure::Failure;

const BY_COMPONENT: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: true };

/// The files that the `sources` of a project file name, in order.
pub fn expand(pattern: &str, root: &Root) -> Result<Vec<PathBuf>, String> {
    let path = root.join(pattern);
    if path.is_file() {
        return Ok(vec![root.respell(root.path(), Path::new(pattern))]);
    }
    let prefix =
        if Path::new(pattern).is_absolute() { String::new() } else { Pattern::escape(&spelled(root.path())) + "/" };
    let whole = if path.is_dir() { format!("{prefix}{}/*.c", Pattern::escape(pattern)) } else { prefix + pattern };
    let found =
        glob::glob_with(&whole, BY_COMPONENT).map_err(|error| format!("`{pattern}` is no pattern: {}", error.msg))?;
    let mut files = Vec::new();
    for path in found {
        let path = path.map_err(|error| error.to_string())?;
        if path.is_file() {
            files.push(root.respell(root.path(), path.strip_prefix(root.path()).unwrap_or(&path)));
        }
    }
    if files.is_empty() { Err(format!("`{pattern}` matches no file")) } else { Ok(files) }
}

#[derive(Default)]
pub struct Selection {
    /// Each with its index among all that were offered.
    pub chosen: Vec<(usize, Compilation)>,
    pub left_out: Vec<NotAnalysed>,
    pub notes: Vec<String>,
}

impl Selection {
    /// Considers the `offered` files at `indices`, in that order.
    pub fn new(offered: &[Compilation], indices: &[usize], exclude: &[String]) -> Result<Self, Failure> {
        let patterns = exclude.iter().map(|text| pattern(text, offered)).collect::<Result<Vec<_>, _>>()?;
        let mut selection = Self::default();
        let mut places: BTreeMap<PathBuf, usize> = BTreeMap::new();
        for (index, compilation) in indices.iter().map(|&index| (index, offered[index].clone())) {
            let excluded = patterns.iter().find(|pattern| excludes(pattern, &compilation));
            let excluded = excluded.map(|pattern| format!("excluded by {pattern}"));
            let path = spelled(&compilation.unit.path);
            if let Some(reason) = compilation.other_language().map(str::to_owned).or(excluded) {
                selection.left_out.push(NotAnalysed { path, reason });
            } else if let Some(&place) = places.get(&compilation.unit.path) {
                same_again(&selection.chosen[place].1, &compilation)?;
                selection.notes.push(format!("{path} is listed twice with the same flags, and was read once"));
            } else {
                places.insert(compilation.unit.path.clone(), selection.chosen.len());
                selection.chosen.push((index, compilation));
            }
        }
        selection.left_out.retain(|file| !places.contains_key(Path::new(&file.path)));
        selection.left_out.sort();
        selection.left_out.dedup();
        Ok(selection)
    }
}

/// A pattern that leaves nothing out is a misspelt one.
fn pattern(text: &str, offered: &[Compilation]) -> Result<Pattern, Failure> {
    let plain = text.replace('\\', "/");
    let pattern = Pattern::new(plain.trim_start_matches("./").trim_end_matches('/'));
    let pattern = pattern.map_err(|error| Failure::new(format!("`{text}` is no pattern to exclude: {}", error.msg)))?;
    if offered.iter().any(|compilation| excludes(&pattern, compilation)) {
        Ok(pattern)
    } else {
        Err(Failure::new(format!(
            "`{text}` excludes nothing: no C file, folder or object file of the project matches it"
        )))
    }
}

/// Whether `pattern` matches any run of folders and names in the path of the source or of its object file.
fn excludes(pattern: &Pattern, compilation: &Compilation) -> bool {
    let matches = |path: &PathBuf| {
        let path = spelled(path);
        let cuts = || path.match_indices('/').map(|(index, _)| index);
        [0].into_iter().chain(cuts().map(|cut| cut + 1)).any(|start| {
            let mut ends = cuts().chain([path.len()]).filter(|&end| end > start);
            ends.any(|end| pattern.matches_with(&path[start..end], BY_COMPONENT))
        })
    };
    matches(&compilation.unit.path) || compilation.output.iter().any(matches)
}

fn same_again(first: &Compilation, second: &Compilation) -> Result<(), Failure> {
    if (&first.unit, &first.machine, &first.last_dirs) == (&second.unit, &second.machine, &second.last_dirs) {
        return Ok(());
    }
    let failure = Failure::in_file(&first.unit.path, "the build lists this file twice, with different flags");
    let failure = failure.help("--program NAME takes the files of one CMake target");
    Err(match (&first.output, &second.output) {
        (Some(one), Some(other)) if one != other => {
            failure.help(format!("once for {}, and once for {}", spelled(one), spelled(other))).help(format!(
                "choose by leaving the other out: --exclude {} or --exclude {}",
                distinction(other, one),
                distinction(one, other)
            ))
        }
        _ => failure.help("choose by removing the other entry from the database, or leave the file out with --exclude"),
    })
}

/// The first folder or name in `path` that `other` lacks: in most builds, the name of a program or a library.
fn distinction(path: &Path, other: &Path) -> String {
    let own = path.iter().find(|part| other.iter().all(|theirs| theirs != *part));
    own.map_or_else(|| spelled(path), |part| part.to_string_lossy().into_owned())
}
