//! The campaign file: projects, targets and configurations, and the jobs that they multiply to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::failure::Failure;
use crate::files::{read_plain_file, text_of};
use crate::project::paths::{normal, portable};
use crate::project::{Settings, file, words, working_folder};

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u32,
    name: Option<String>,
    #[serde(default)]
    matrix: Vec<Matrix>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Matrix {
    projects: Vec<String>,
    #[serde(default)]
    targets: Vec<String>,
    /// Options as on the command line, by name.
    #[serde(default)]
    configurations: BTreeMap<String, String>,
}

pub struct Campaign {
    pub name: String,
    /// Absolute. The paths of the jobs are relative to it.
    pub folder: PathBuf,
    pub jobs: Vec<Job>,
}

pub struct Job {
    /// That of its pack.
    pub name: String,
    pub project: PathBuf,
    pub settings: Settings,
}

impl Campaign {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let text = text_of(path, &read_plain_file(path).map_err(|cause| Failure::in_file(path, cause))?);
        let file: File = toml::from_str(&text).map_err(|error| file::syntax(path, &text, &error))?;
        if file.format != FORMAT {
            return Err(Failure::in_file(
                path,
                format!("this release reads format {FORMAT}, and the file has {}", file.format),
            ));
        }
        let mut jobs = Vec::new();
        for matrix in &file.matrix {
            jobs.extend(matrix.jobs().map_err(|cause| Failure::in_file(path, cause))?);
        }
        if jobs.is_empty() {
            return Err(
                Failure::in_file(path, "there is no job").help("add `[[matrix]]` with `projects = [\"folder\"]`")
            );
        }
        let mut names = BTreeSet::new();
        if let Some(twice) = jobs.iter().find(|job| !names.insert(job.name.to_lowercase())) {
            return Err(Failure::in_file(
                path,
                format!("two jobs have the name `{}`; give them different configurations", twice.name),
            ));
        }
        let folder = normal(&working_folder()?.join(path).join(".."));
        Ok(Self { name: file.name.unwrap_or_else(|| "Campaign".into()), folder, jobs })
    }
}

impl Matrix {
    fn jobs(&self) -> Result<Vec<Job>, String> {
        let targets = or_one(self.targets.iter().map(String::as_str).collect(), "");
        let configurations =
            or_one(self.configurations.iter().map(|(name, it)| (name.as_str(), it.as_str())).collect(), ("", ""));
        let mut jobs = Vec::new();
        for project in &self.projects {
            for target in &targets {
                for (configuration, options) in &configurations {
                    let fill = |word: &String| word.replace("{project}", project).replace("{target}", target);
                    let settings =
                        words::split(options).and_then(|words| crate::arguments::settings(words.iter().map(fill)));
                    let mut settings =
                        settings.map_err(|cause| format!("the configuration `{configuration}`: {cause}"))?;
                    settings.target = Some(target.to_string()).filter(|it| !it.is_empty()).or(settings.target);
                    jobs.push(Job {
                        name: name([project, target, configuration]),
                        project: portable(project),
                        settings,
                    });
                }
            }
        }
        Ok(jobs)
    }
}

fn or_one<T>(items: Vec<T>, default: T) -> Vec<T> {
    if items.is_empty() { vec![default] } else { items }
}

/// Such as `gauge.cortex-m4.debug`. It is safe as the name of a folder.
fn name(parts: [&str; 3]) -> String {
    let slug = |part: &str| {
        let part = part.trim_end_matches("airtight.toml").trim_end_matches(".toml");
        part.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty()).collect::<Vec<_>>().join("-")
    };
    let [project, target, configuration] = parts.map(slug);
    let project = if project.is_empty() { "project".into() } else { project };
    [project, target, configuration].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".")
}
