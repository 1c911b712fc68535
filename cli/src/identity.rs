//! What comes from the user's environment: their name, their key, whom they trust, and the time.

use std::env;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use airtight_reports::pack::{Signers, SigningKey};
use jiff::Timestamp;

use crate::console;
use crate::failure::Failure;

/// RFC 3339, in UTC.
pub const TIME: &str = "%Y-%m-%dT%H:%M:%SZ";
const OWN_KEY: &str = "id_ed25519";
const OWN_SIGNERS: &str = "allowed_signers";

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn configuration_folder() -> Option<PathBuf> {
    let given =
        ["XDG_CONFIG_HOME", "APPDATA"].into_iter().filter_map(variable).map(PathBuf::from).find(|it| it.is_absolute());
    Some(given.or_else(|| Some(env::home_dir()?.join(".config")))?.join("airtight"))
}

pub fn login_name() -> Option<String> {
    let of_system = || output(Command::new("id").arg("-un"));
    ["USER", "LOGNAME", "USERNAME"].into_iter().find_map(variable).or_else(of_system).filter(|name| !name.is_empty())
}

/// What `git` prints in `folder`, if it is installed and succeeds.
pub fn git(folder: &Path, arguments: &[&str]) -> Option<String> {
    let mut git = Command::new("git");
    output(git.args(["--no-optional-locks", "-c", "core.fsmonitor=false"]).args(arguments).current_dir(folder))
}

fn output(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// `SOURCE_DATE_EPOCH` (reproducible-builds.org) if it is set, and else the clock.
pub fn now() -> Result<Timestamp, Failure> {
    let Some(text) = variable("SOURCE_DATE_EPOCH") else { return Ok(Timestamp::now()) };
    let time =
        text.parse().ok().filter(|seconds| *seconds >= 0).and_then(|seconds| Timestamp::from_second(seconds).ok());
    time.ok_or_else(|| Failure::new(format!("SOURCE_DATE_EPOCH is `{text}`, which is no number of seconds since 1970")))
}

/// The key at `path`, or else the user's own, which is made on first use.
pub fn signing_key(path: Option<&Path>) -> Result<SigningKey, Failure> {
    if let Some(path) = path {
        return read_key(path);
    }
    let no_home = || Failure::new("there is no home folder to keep a signing key in").help("give a key with --key");
    let path = configuration_folder().ok_or_else(no_home)?.join(OWN_KEY);
    if !path.exists() {
        SigningKey::create(&path, &login_name().unwrap_or_else(|| "airtight".into()))?;
        console::note(&format!("Made your signing key. Those who verify your packs need {}.pub", path.display()));
    }
    read_key(&path)
}

fn read_key(path: &Path) -> Result<SigningKey, Failure> {
    Ok(SigningKey::read(path, variable("SSH_AUTH_SOCK").as_deref().map(Path::new), || passphrase(path))?)
}

fn passphrase(key: &Path) -> Result<String, String> {
    match variable("AIRTIGHT_PASSPHRASE") {
        Some(passphrase) => Ok(passphrase),
        None if std::io::stdin().is_terminal() => {
            rpassword::prompt_password(format!("Passphrase of {}: ", key.display())).map_err(|error| error.to_string())
        }
        None => Err("no terminal can ask for its passphrase; use ssh-add, or set AIRTIGHT_PASSPHRASE".into()),
    }
}

/// Those of `list`, or else the user's own key and list.
pub fn signers(list: Option<&Path>) -> Result<Signers, Failure> {
    let mut signers = Signers::default();
    let own = |name| Some(configuration_folder()?.join(name)).filter(|path| list.is_none() && path.exists());
    if let Some(list) = list.map(Path::to_owned).or_else(|| own(OWN_SIGNERS)) {
        signers.add_list(&list)?;
    }
    if let Some(key) = own(OWN_KEY) {
        signers.add_own_key(&key)?;
    }
    Ok(signers)
}
