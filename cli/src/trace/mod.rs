//! Links requirements to functions, by tags in comments and by mapping files.

pub mod requirements;
mod table;
mod tags;

use std::collections::BTreeMap;
use std::path::Path;

use airtight_reports::{BrokenLink, Evidence, Function, Input, Place, Requirement, Role, Traceability};
use regex::Regex;
use requirements::Mapping;
use tags::Subject;

use crate::failure::Failure;
use crate::files::{read_plain_file, text_of};
use crate::project::Project;
use crate::project::paths::spelled;

pub struct Tracer {
    requirements: Vec<Requirement>,
    /// Each with its file.
    mappings: Vec<(String, Mapping)>,
    pattern: Regex,
    pub inputs: Vec<Input>,
}

/// A claim that these functions implement a requirement.
struct Link {
    place: Place,
    requirement: String,
    /// Indices, or why there are none.
    functions: Result<Vec<usize>, String>,
}

impl Tracer {
    /// None for a project without requirements.
    pub fn load(project: &Project) -> Result<Option<Self>, Failure> {
        let settings = &project.settings;
        if settings.requirements.is_empty() {
            let is_idle = settings.requirement_maps.is_empty() && settings.requirement_tag.is_none();
            return if is_idle { Ok(None) } else { Err(Failure::new("tags and maps need --requirements FILE")) };
        }
        let pattern = Regex::new(settings.requirement_tag.as_deref().unwrap_or(tags::DEFAULT_PATTERN));
        let pattern =
            pattern.map_err(|error| Failure::new(format!("--requirement-tag is no regular expression: {error}")))?;
        let mut tracer = Self { requirements: Vec::new(), mappings: Vec::new(), pattern, inputs: Vec::new() };
        let mut places = BTreeMap::new();
        for path in &settings.requirements {
            let requirements = tracer.read(project, path, requirements::parse)?;
            if requirements.iter().all(|(_, requirement)| requirement.text.is_empty()) {
                let cause = "no requirement has a text; its column needs a heading such as `Text` or `Description`";
                crate::console::note(&format!("warning: {}: {cause}", project.root.reach(path).display()));
            }
            for (line, requirement) in requirements {
                let place = format!("{}:{line}", project.root.reach(path).display());
                if let Some(first) = places.insert(requirement.id.clone(), place.clone()) {
                    return Err(Failure::new(format!(
                        "{place}: the id `{}` is already used at {first}",
                        requirement.id
                    )));
                }
                tracer.requirements.push(requirement);
            }
        }
        for path in &settings.requirement_maps {
            let mappings = tracer.read(project, path, requirements::parse_map)?;
            tracer.mappings.extend(mappings.into_iter().map(|mapping| (spelled(path), mapping)));
        }
        Ok(Some(tracer))
    }

    fn read<T>(&mut self, project: &Project, path: &Path, parse: fn(&str) -> Result<T, String>) -> Result<T, Failure> {
        let near = project.root.reach(path);
        let bytes = read_plain_file(&near).map_err(|cause| Failure::in_file(&near, cause))?;
        self.inputs.push(Input::new(Role::Requirements, spelled(path), &bytes));
        parse(&text_of(&near, &bytes)).map_err(|cause| Failure::new(format!("{}:{cause}", near.display())))
    }

    pub fn apply(&self, evidence: &mut Evidence) {
        let known: std::collections::BTreeSet<_> =
            self.requirements.iter().map(|requirement| &requirement.id).collect();
        let mut broken_links = Vec::new();
        for Link { place, requirement, functions } in self.links(evidence) {
            match if known.contains(&requirement) { functions } else { Err("there is no such requirement".into()) } {
                Ok(indices) => {
                    indices.into_iter().for_each(|it| evidence.functions[it].requirements.push(requirement.clone()))
                }
                Err(cause) => broken_links.push(BrokenLink { place, requirement, cause }),
            }
        }
        for function in &mut evidence.functions {
            function.requirements.sort();
            function.requirements.dedup();
        }
        evidence.traceability = Some(Traceability { requirements: self.requirements.clone(), broken_links });
    }

    fn links(&self, evidence: &Evidence) -> Vec<Link> {
        let functions = &evidence.functions;
        let mut links = Vec::new();
        for (file, text) in &evidence.sources {
            let defined: Vec<_> = functions.iter().enumerate().filter(|(_, function)| function.file == *file).collect();
            links.extend(tags::find(text, &self.pattern, &defined).into_iter().map(|tag| Link {
                place: Place { file: file.clone(), line: tag.line, column: 1 },
                requirement: tag.requirement,
                functions: match tag.subject {
                    Some(Subject::Definition(index)) => Ok(vec![index]),
                    Some(Subject::Prototype(name)) => {
                        named(functions, &name, file).or_else(|_| named(functions, &name, ""))
                    }
                    None => Err("the tag is neither in a function nor directly before one".into()),
                },
            }));
        }
        links.extend(self.mappings.iter().map(|(file, mapping)| Link {
            place: Place { file: file.clone(), line: mapping.line, column: 1 },
            requirement: mapping.requirement.clone(),
            functions: named(functions, &mapping.function, &mapping.file),
        }));
        links
    }
}

/// The function `name` in a file whose path ends in `file`.
fn named(functions: &[Function], name: &str, file: &str) -> Result<Vec<usize>, String> {
    let is_meant = |&index: &usize| functions[index].name == name && Path::new(&functions[index].file).ends_with(file);
    match (0..functions.len()).filter(is_meant).collect::<Vec<_>>() {
        none if none.is_empty() => Err(format!("the sources define no function {name}")),
        one if one.len() == 1 => Ok(one),
        _ => Err(format!("several files define {name}; name one in a column File")),
    }
}
