//! `airtight verify`.

use std::path::Path;

use airtight_reports::digest::sha256;
use airtight_reports::pack::{self, Signature};
use airtight_reports::wording::counted;
use airtight_reports::{Evidence, Role};

use crate::failure::Failure;
use crate::project::read_plain_file;
use crate::{Outcome, arguments, console, identity};

#[derive(Default)]
struct Report {
    rows: Vec<(&'static str, String)>,
    problems: Vec<String>,
}

pub fn run(arguments: &arguments::Verify) -> Result<Outcome, Failure> {
    let signers = identity::signers(arguments.signers.as_deref())?;
    if let Some(folder) = arguments.sources.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(Failure::in_file(folder, "--sources needs the project's folder, and this is none"));
    }
    let verification = pack::verify(&arguments.pack, &signers)?;
    let mut report =
        Report { problems: verification.problems.iter().map(ToString::to_string).collect(), rows: Vec::new() };
    report.rows.push(("Files", format!("{} as listed in SHA256SUMS", counted(verification.unchanged, "file"))));
    report.add_signatures(&verification.signatures);
    // What a pack says, and above all the paths in it, counts only once the pack is known to be genuine.
    if report.problems.is_empty() {
        let evidence = pack::read_results(&arguments.pack)?;
        report.rows.push(("Content", evidence.abstract_line()));
        if let Some(folder) = &arguments.sources {
            report.compare_sources(&evidence, folder);
        }
    } else if arguments.sources.is_some() {
        report.rows.push(("Sources", "not compared, as the pack itself does not verify".into()));
    }
    report.print()?;
    Ok(Outcome::of(report.problems.is_empty()))
}

impl Report {
    fn add_signatures(&mut self, signatures: &[Signature]) {
        for Signature { file, key, signer } in signatures {
            match signer {
                Some(signer) => self.rows.push(("Signed by", format!("{signer}, with the key {key}"))),
                None => self.problems.push(format!(
                    "the signer of {file} is not trusted: its key {key} is not among the allowed signers (--signers)"
                )),
            }
        }
    }

    fn compare_sources(&mut self, evidence: &Evidence, folder: &Path) {
        let (mut same, mut elsewhere) = (0, 0);
        for input in evidence.inputs.iter().filter(|input| input.role != Role::BuiltIn) {
            let (role, path) = (input.role.name(), folder.join(&input.path));
            match read_plain_file(&path) {
                Ok(bytes) if sha256(&bytes) == input.sha256 => same += 1,
                Ok(_) => self.problems.push(format!("the {role} file {} differs from what was analysed", input.path)),
                // An auditor has the project, but seldom the compiler whose headers it used.
                Err(_) if input.role == Role::Header && Path::new(&input.path).is_absolute() => elsewhere += 1,
                Err(_) if !path.exists() => self.problems.push(format!("the {role} file {} is missing", input.path)),
                Err(cause) => self.problems.push(format!("the {role} file {} {cause}", input.path)),
            }
        }
        self.rows.push(("Sources", format!("{} in {} as analysed", counted(same, "file"), folder.display())));
        if elsewhere > 0 {
            self.rows.push((
                "",
                format!("{} outside the project not found, and not compared", counted(elsewhere, "header")),
            ));
        }
    }

    fn print(&self) -> Result<(), Failure> {
        let terminal = console::for_results();
        let problems = self.problems.iter().map(|problem| ("Problem", problem.clone()));
        let rows: String =
            self.rows.iter().cloned().chain(problems).map(|(name, text)| terminal.row(name, &text)).collect();
        let last = match self.problems.len() {
            0 => terminal.outcome(true, "VERIFIED", "the pack is unchanged, and signed by a trusted key"),
            count => terminal.outcome(false, "REJECTED", &counted(count, "problem")),
        };
        console::print(&(rows + &last))
    }
}
