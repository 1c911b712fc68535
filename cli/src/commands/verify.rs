//! `airtight verify`.

use std::collections::BTreeSet;
use std::path::Path;

use airtight_reports::campaign::{PACKS, SUMMARY, Summary};
use airtight_reports::digest::sha256;
use airtight_reports::pack::{self, Signature, Signers};
use airtight_reports::qualification::Qualification;
use airtight_reports::wording::counted;
use airtight_reports::{Evidence, Role};

use crate::failure::Failure;
use crate::files::read_plain_file;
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
    let is_campaign = is_folder(&arguments.pack.join(SUMMARY)) && !arguments.pack.join("SHA256SUMS").exists();
    let folder = if is_campaign { arguments.pack.join(SUMMARY) } else { arguments.pack.clone() };
    let verification = pack::verify(&folder, &signers)?;
    let mut report =
        Report { problems: verification.problems.iter().map(ToString::to_string).collect(), rows: Vec::new() };
    report.rows.push(("Files", format!("{} as listed in SHA256SUMS", counted(verification.unchanged, "file"))));
    report.add_signatures(&verification.signatures, arguments);
    // What a pack says, and above all the paths in it, counts only once the pack is known to be genuine.
    if report.problems.is_empty() {
        report.add_content(&folder, is_campaign, arguments)?;
    } else if arguments.sources.is_some() {
        report.rows.push(("Sources", "not compared, as the pack itself does not verify".into()));
    }
    report.print()?;
    Ok(Outcome::of(report.problems.is_empty()))
}

/// A link to a folder is none.
fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

impl Report {
    /// Without `--require`, every signer must be trusted. With it, enough of them.
    fn add_signatures(&mut self, signatures: &[Signature], arguments: &arguments::Verify) {
        for Signature { file, key, signer, role } in signatures {
            let role = role.iter().map(|role| format!(" as {role}")).collect::<String>();
            let untrusted =
                format!("the signer of {file} is not trusted: its key {key} is not among the allowed signers");
            match signer {
                Some(signer) => self.rows.push(("Signed by", format!("{signer}{role}, with the key {key}"))),
                None if arguments.require.is_some() => self.rows.push(("Not counted", untrusted)),
                None => self.problems.push(untrusted),
            }
        }
        let trusted = || signatures.iter().filter(|signature| signature.signer.is_some());
        // A key has one name, and somebody with two keys is still one signer.
        let distinct = trusted().map(|signature| &signature.signer).collect::<BTreeSet<_>>().len();
        if let Some(required) = arguments.require.filter(|required| distinct < required.get()) {
            self.problems.push(format!(
                "{} signed, and --require asks for {required}",
                counted(distinct, "distinct trusted signer")
            ));
        }
        for role in &arguments.require_role {
            if !trusted().any(|signature| signature.role.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(role))) {
                self.problems.push(format!("no trusted signer has signed as {role}"));
            }
        }
    }

    fn add_content(&mut self, folder: &Path, is_campaign: bool, arguments: &arguments::Verify) -> Result<(), Failure> {
        if let Some(results) = Qualification::read(folder)? {
            if arguments.sources.is_some() {
                return Err(Failure::in_file(folder, "--sources needs a project's pack, and this is a qualification"));
            }
            let (outcome, statement) = (results.outcome(), results.statement());
            self.rows.push(("Content", format!("tool qualification, {}: {outcome}, {statement}", results.created)));
            self.rows.push(("Binary", format!("SHA-256 {}", results.binary)));
            self.rows.push(("Identity", format!("SHA-256 {}", pack::verify(folder, &Signers::default())?.identity())));
            return Ok(());
        }
        let Some(summary) = Summary::read(folder)? else {
            let (evidence, _) = pack::read_results(folder)?;
            self.rows.push(("Content", evidence.abstract_line()));
            self.rows.extend(evidence.qualification.iter().map(|cited| ("Tool cases", cited.statement())));
            self.rows.extend(
                evidence
                    .changes
                    .iter()
                    .map(|it| ("Follows", format!("the result with the SHA-256 {}", it.baseline.sha256))),
            );
            arguments.sources.iter().for_each(|sources| self.compare_sources(&evidence, sources));
            return Ok(());
        };
        if arguments.sources.is_some() {
            return Err(Failure::in_file(folder, "--sources needs the pack of one job, and this is a campaign"));
        }
        self.rows.push(("Content", format!("{}, {}: {}", summary.name, summary.created, summary.statement())));
        if is_campaign {
            self.add_jobs(&summary, &arguments.pack.join(PACKS));
        }
        Ok(())
    }

    fn add_jobs(&mut self, summary: &Summary, packs: &Path) {
        let mut intact = 0;
        for (name, named) in summary.jobs.iter().filter_map(|job| Some((&job.name, job.pack.as_ref()?))) {
            let path = packs.join(name);
            let verification =
                (is_folder(packs) && is_folder(&path)).then(|| pack::verify(&path, &Signers::default()).ok());
            let problems = match verification.flatten() {
                None => vec!["the pack is missing".to_owned()],
                Some(found) if !found.problems.is_empty() => found.problems.iter().map(ToString::to_string).collect(),
                Some(found) if found.identity() != named.sha256 => {
                    vec!["the pack is not the one that the summary names".into()]
                }
                Some(_) => Vec::new(),
            };
            intact += usize::from(problems.is_empty());
            self.problems.extend(problems.into_iter().map(|problem| format!("{name}: {problem}")));
        }
        self.rows.push(("Packs", format!("{} as the summary names them", counted(intact, "pack"))));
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
        let problems: Vec<_> = self.problems.iter().map(|problem| ("Problem", problem.clone())).collect();
        let last = match self.problems.len() {
            0 => terminal.outcome(true, "VERIFIED", "the pack is unchanged, and signed by a trusted key"),
            count => terminal.outcome(false, "REJECTED", &counted(count, "problem")),
        };
        console::print(&(terminal.rows(&self.rows) + &terminal.rows(&problems) + &last))
    }
}
