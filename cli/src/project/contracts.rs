//! The options on contracts and on the environment.

use std::path::{Path, PathBuf};

use airtight_engine::{Bound, Options};
use airtight_frontend::ContractFile;
use airtight_ir::Program;

use super::paths::Root;
use crate::failure::Failure;
use crate::files::read_plain_file;

/// The calls of a kernel that begin its scheduling, and that open and close a critical section.
struct Kernel {
    name: &'static str,
    start: Option<&'static str>,
    critical: &'static [(&'static str, &'static str)],
}

const KERNELS: &[Kernel] = &[
    Kernel { name: "arinc653", start: Some("SET_PARTITION_MODE"), critical: &[] },
    Kernel {
        name: "freertos",
        start: Some("vTaskStartScheduler"),
        critical: &[("vPortEnterCritical", "vPortExitCritical"), ("vTaskEnterCritical", "vTaskExitCritical")],
    },
];

/// The name of the built-in contracts that a path stands for. `./freertos` is a file.
pub fn shipped(path: &Path) -> Option<&'static str> {
    ContractFile::SHIPPED.iter().copied().find(|name| path.as_os_str() == *name)
}

pub fn files(paths: &[PathBuf], root: &Root) -> Result<Vec<ContractFile>, Failure> {
    let file = |path: &PathBuf| match shipped(path) {
        Some(name) => Ok(ContractFile::Shipped(name.to_owned())),
        None => read_plain_file(&root.join(path)).map(|_| ContractFile::Path(path.clone())).map_err(|cause| {
            Failure::in_file(path, cause)
                .help(format!("the built-in contracts are {}", ContractFile::SHIPPED.join(", ")))
        }),
    };
    paths.iter().map(file).collect()
}

/// Gives the calls of the chosen kernels their roles. Handlers may run before a scheduler does, so with any of those
/// only the user can say where all begins.
pub fn add_kernels(options: &mut Options, paths: &[PathBuf], program: &Program) {
    let is_called = |name: &&str| program.functions.values().iter().any(|function| *function.name == **name);
    for kernel in
        KERNELS.iter().filter(|kernel| !options.modular && paths.iter().any(|it| shipped(it) == Some(kernel.name)))
    {
        if options.start.is_none() && options.interrupts.is_empty() {
            options.start = kernel.start.filter(is_called).map(str::to_owned);
        }
        for &(off, on) in kernel.critical.iter().filter(|pair| is_called(&pair.0)) {
            let is_known = options.critical.iter().any(|pair| pair.0 == off);
            options.critical.extend((!is_known).then(|| (off.to_owned(), on.to_owned())));
        }
    }
}

fn number(text: &str) -> Result<i128, String> {
    let digits = text.trim().replace('_', "").to_ascii_lowercase();
    let (sign, digits) = digits.strip_prefix('-').map_or((1, &*digits), |rest| (-1, rest));
    let parsed = digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16));
    parsed
        .map(|value| sign * i128::from(value))
        .map_err(|_| format!("`{}` is not a whole number of 64 bits", text.trim()))
}

pub fn bound(text: &str) -> Result<Bound, String> {
    let form = "expected NAME = LOW..=HIGH, such as `adc_read = 0..=4095`; both ends are included";
    let (subject, range) = text.split_once('=').ok_or(form)?;
    let (low, high) = range.split_once("..=").ok_or(form)?;
    let subject = match subject.trim().trim_end_matches("()") {
        "" => return Err(form.into()),
        address if address.starts_with(|it: char| it.is_ascii_digit()) => format!("{:#x}", number(address)?),
        name => name.to_owned(),
    };
    let (low, high) = (number(low)?, number(high)?);
    if low > high { Err("the range is empty".into()) } else { Ok(Bound { subject, low, high }) }
}

/// A bound on the command line replaces that of the project file on the same subject.
pub fn bounds_over(command_line: Vec<Bound>, mut file: Vec<Bound>) -> Vec<Bound> {
    file.retain(|bound| command_line.iter().all(|own| own.subject != bound.subject));
    [file, command_line].concat()
}
