//! The README and the manual, followed word for word.

use std::fs;
use std::path::{Path, PathBuf};

use crate::certify::make_keys;
use crate::sandbox::{OPEN, Sandbox};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each fenced block as its language and its lines.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(language, lines)| (language.to_owned(), lines.to_owned())).collect()
}

/// Cargo has already built the binary, and the test suite cannot run inside itself.
fn without_cargo(script: &str) -> String {
    script
        .replace("cargo run --release --", "airtight")
        .replace("cargo install --locked --path cli", &format!("test -f '{}/cli/src/main.rs'", root().display()))
        .replace("scripts/test", &format!("test -x '{}/scripts/test'", root().display()))
}

/// Runs the `sh` blocks of a page in a copy of the examples. A `text` block has lines that the block before it must
/// print, with `...` for those left out. A command may fail only where those lines say so.
fn follow(page: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(0, &format!("cp -r '{}/examples' . && pwd > ~/folder", root().display()));
    let blocks = blocks(page);
    let scripts: Vec<_> = blocks.iter().enumerate().filter(|(_, (language, _))| language == "sh").collect();
    assert!(!scripts.is_empty(), "{page}");
    for (index, (_, script)) in scripts {
        let expected = blocks.get(index + 1).filter(|(language, _)| language == "text").map_or("", |block| &block.1);
        let fails = expected.contains(" FAIL  ") || expected.contains(" REJECTED  ");
        let script = format!("set -e; cd \"$(cat ~/folder)\"; trap 'pwd > ~/folder' EXIT\n{}", without_cargo(script));
        let output = sandbox.run(fails.into(), &script).out;
        let mut printed = output.lines();
        for line in expected.lines().filter(|line| *line != "...") {
            assert!(printed.any(|it| it == line), "{page} shows `{line}`, which is not in\n{output}");
        }
    }
    sandbox
}

#[test]
fn the_readme() {
    follow("README.md").run(0, "airtight verify airtight-evidence/*");
}

#[test]
fn the_tutorial() {
    follow("docs/tutorial.md").run(0, "test -s recorder/pack/report.pdf && test -s recorder/pack/report.html");
}

#[test]
fn manual_pages_and_completions() {
    let sandbox = follow("docs/installation.md");
    let page = sandbox.run(0, "man --warnings -M ~/.local/share/man airtight-check").says(&["--interrupt", "EXAMPLES"]);
    assert_eq!(page.errors, "");
    let complete =
        "COMP_WORDS=(airtight check --trust); COMP_CWORD=2; _airtight airtight --trust check; echo $COMPREPLY";
    let source = ". ~/.local/share/bash-completion/completions/airtight";
    sandbox.run(0, &format!("bash -c '{source}; {complete}'")).says(&["--trust-volatile"]);
}

#[test]
fn each_recipe_writes_the_file_that_it_hands_on() {
    let recipes =
        blocks("docs/campaigns.md").into_iter().filter(|(language, _)| ["yaml", "groovy"].contains(&&**language));
    let expected = [(1, "pack/junit.xml"), (0, "airtight.sarif"), (1, "pack/junit.xml")];
    let recipes: Vec<_> = recipes.collect();
    assert_eq!(recipes.len(), expected.len());
    for ((_, recipe), (status, report)) in recipes.iter().zip(expected) {
        let sandbox = Sandbox::with(&[("a.c", OPEN), ("airtight.toml", "sources = 'a.c'")]);
        make_keys(&sandbox, &["secret"]);
        sandbox.run(1, "airtight check --format json > baseline.json");
        let command = recipe.lines().find_map(|line| Some(line[line.find("airtight c")?..].trim_end_matches('\'')));
        sandbox.run(status, &format!("SIGNING_KEY=$PWD/secret; {}", command.unwrap()));
        assert!(recipe.rsplit_once(command.unwrap()).unwrap().1.contains(report), "{recipe}");
        assert!(sandbox.read(report).contains("table[index]"), "{report}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_its_heading() {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([root().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in
            prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()).filter(|it| !it.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            let anchor = |line: &str| {
                let title = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
                title.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
            };
            let has_heading =
                || fs::read_to_string(&target).unwrap().lines().any(|it| it.starts_with('#') && anchor(it) == heading);
            assert!(heading.is_empty() || has_heading(), "{}: {link}", page.display());
        }
    }
}
