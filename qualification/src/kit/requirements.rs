//! The tool operational requirements: one file for each topic.

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Topic {
    topic: String,
    #[serde(default)]
    pub limits: Vec<String>,
    #[serde(default, rename = "requirement")]
    requirements: Vec<Requirement>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Requirement {
    pub id: String,
    #[serde(skip)]
    pub topic: String,
    pub text: String,
    /// There is no input that the tool should object to, so no faulty case is needed.
    #[serde(default)]
    pub safe_only: bool,
    /// What it is the requirement for, as words between spaces.
    #[serde(default)]
    pub kinds: String,
    #[serde(default)]
    pub models: String,
    #[serde(default)]
    pub targets: String,
    #[serde(default)]
    pub facts: String,
}

impl Topic {
    /// `{models}` and `{targets}` in a text stand for those names, so that they are written once.
    pub fn into_requirements(self) -> impl Iterator<Item = Requirement> {
        let spelled =
            |names: &str| names.split_whitespace().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        self.requirements.into_iter().map(move |it| {
            let text = it.text.replace("{models}", &spelled(&it.models)).replace("{targets}", &spelled(&it.targets));
            Requirement { topic: self.topic.clone(), text: text.split_whitespace().collect::<Vec<_>>().join(" "), ..it }
        })
    }
}
