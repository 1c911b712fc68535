//! The targets of a CMake build tree, from the files that its Makefile and Ninja generators write.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use airtight_text::decode;

use super::BuildFiles;
use super::command::LinkCommand;
use super::ninja::Manifest;
use crate::failure::Failure;
use crate::files::read_plain_file;
use crate::project::paths::{normal, portable};
use crate::project::words;

pub struct Target {
    pub name: String,
    /// `CMakeFiles/NAME.dir`, which holds its object files. Absolute.
    pub folder: PathBuf,
    /// An object library has none.
    pub link: Option<LinkCommand>,
    /// The files that this was read from.
    pub inputs: Vec<airtight_reports::Input>,
}

/// The targets of the build trees in which the absolute `folders` lie, custom ones too.
pub fn targets<'a>(folders: impl Iterator<Item = &'a Path>, files: &mut BuildFiles) -> Result<Vec<Target>, Failure> {
    let is_top = |folder: &&Path| folder.join("CMakeCache.txt").is_file();
    let folders: BTreeSet<_> = folders.collect();
    let tops: BTreeSet<_> = folders.iter().filter_map(|folder| folder.ancestors().find(is_top)).collect();
    let mut targets = Vec::new();
    for top in tops {
        let manifest = top.join("build.ninja").is_file().then(|| Manifest::read(top, files)).transpose()?;
        let list = top.join("CMakeFiles/TargetDirectories.txt");
        let list = read_plain_file(&list).map_err(|cause| Failure::in_file(&files.root.reach(&list), cause))?;
        for folder in decode(&list).lines().map(|line| normal(&top.join(portable(line)))) {
            let Some(name) = folder.file_name().and_then(|name| name.to_str()?.strip_suffix(".dir")) else { continue };
            let mut own = BuildFiles { root: files.root, inputs: Vec::new() };
            let link = match &manifest {
                Some(manifest) => from_ninja(manifest, top, &folder, &mut own)?,
                None => from_makefiles(&folder, &mut own)?,
            };
            targets.push(Target { name: name.to_owned(), link, inputs: own.inputs, folder });
        }
    }
    Ok(targets)
}

/// `link.txt` has one command in each line. They run in the folder that holds `CMakeFiles`.
fn from_makefiles(target: &Path, files: &mut BuildFiles) -> Result<Option<LinkCommand>, Failure> {
    let path = target.join("link.txt");
    let Some(folder) = target.ancestors().nth(2).filter(|_| path.exists()) else { return Ok(None) };
    let text = files.read(&path)?;
    parse(&text, folder, None, files).map_err(|cause| Failure::in_file(&files.root.reach(&path), cause))
}

fn from_ninja(
    manifest: &Manifest,
    top: &Path,
    target: &Path,
    files: &mut BuildFiles,
) -> Result<Option<LinkCommand>, Failure> {
    // With several configurations, each has a folder of its own in that of the target.
    let is_own = |value: &String| normal(&top.join(portable(value.trim_matches('"')))).starts_with(target);
    let mut links = manifest.edges.iter().filter(|edge| edge.rule.contains("_LINKER"));
    let Some(edge) = links.find(|edge| edge.variables.get("OBJECT_DIR").is_some_and(is_own)) else { return Ok(None) };
    let value = |name| manifest.value(edge, name, &["PRE_LINK", "POST_BUILD"]);
    // Ninja writes a response file only for the time that the command runs.
    let response = (value("rspfile"), value("rspfile_content"));
    let command = value("command");
    let command = command.strip_prefix("cmd.exe /C \"").and_then(|it| it.strip_suffix('"')).unwrap_or(&command);
    parse(command, top, Some(response), files).map_err(|cause| {
        Failure::in_file(&files.root.reach(top.join("build.ninja")), format!("in the rule `{}`, {cause}", edge.rule))
    })
}

fn parse(
    text: &str,
    folder: &Path,
    response: Option<(String, String)>,
    files: &mut BuildFiles,
) -> Result<Option<LinkCommand>, String> {
    let mut commands = Vec::new();
    for line in text.lines() {
        let words = words::with_response_files(&words::split(line)?, |name| match &response {
            Some((file, content)) if file.trim_matches('"') == name => Ok(content.clone()),
            _ => files.text(&folder.join(portable(name))),
        })?;
        commands.extend(words.split(|word| word == "&&").map(<[String]>::to_vec));
    }
    Ok(LinkCommand::parse(&commands, folder))
}
