//! `airtight sign`.

use airtight_reports::pack;

use crate::failure::Failure;
use crate::{Outcome, arguments, console, identity};

pub fn run(arguments: &arguments::Sign) -> Result<Outcome, Failure> {
    let key = identity::signing_key(arguments.key.as_deref())?;
    let file = pack::sign(&arguments.pack, &key, arguments.role.as_deref())?;
    let role = arguments.role.iter().map(|role| format!(" as {role}")).collect::<String>();
    let line = format!("{}{role}, in {}", key.fingerprint(), arguments.pack.join(file).display());
    console::print(&console::for_results().row("Signed", &line)).map(|()| Outcome::Pass)
}
