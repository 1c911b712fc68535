//! The target that a build's compiler and flags stand for.

use std::collections::BTreeMap;

use airtight_frontend::MacroOption;
use airtight_targets::Target;

use super::compiler::Compilation;
use super::paths::{portable, spelled};
use crate::failure::Failure;

/// The built-in target for a cross-compiler, known by its name or Clang's `--target`. None for the host's compiler.
pub fn likely_target(compilation: &Compilation) -> Option<&'static str> {
    let compiler =
        compilation.compiler.as_deref().and_then(|it| Some(portable(it).file_name()?.to_string_lossy().to_lowercase()));
    let triple = compilation.triple.clone().or(compiler).unwrap_or_default();
    let value = |name: &str| compilation.machine.iter().rev().find_map(|flag| flag.strip_prefix(name));
    let has = |flag: &str| compilation.machine.iter().any(|given| given == flag);
    let cpu = value("-mcpu=").or_else(|| value("-march=")).unwrap_or("");
    let any = |text: &str, starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    if triple.starts_with("aarch64") {
        Some("cortex-a53")
    } else if any(&triple, &["powerpc", "ppc"]) {
        Some(match cpu {
            _ if has("-m64") || any(&triple, &["powerpc64", "ppc64"]) && !has("-m32") => "e6500",
            _ if any(cpu, &["854", "e500"]) => "e500",
            _ if any(cpu, &["60", "7", "G3", "G4"]) => "powerpc-750",
            _ => "mpc5554",
        })
    } else if any(&triple, &["arm", "thumb"]) || any(cpu, &["cortex-m", "cortex-r"]) {
        Some(match cpu {
            _ if has("-mabi=apcs-gnu") => "arm7tdmi-apcs",
            _ if any(cpu, &["cortex-m0", "cortex-m1", "cortex-m23", "armv6-m", "armv6s-m"]) => "cortex-m0",
            "cortex-m3" | "armv7-m" => "cortex-m3",
            _ if cpu.starts_with("cortex-m7") => "cortex-m7",
            _ if cpu.starts_with("cortex-m") => "cortex-m4",
            _ if any(cpu, &["cortex-r4", "armv7-r"]) => {
                if has("-mbig-endian") {
                    "tms570"
                } else {
                    "cortex-r4"
                }
            }
            _ if cpu.starts_with("cortex-r") => "cortex-r5",
            _ if triple.contains("linux") => "cortex-a9-linux",
            _ if any(cpu, &["cortex-a", "armv7-a"]) => "cortex-a9",
            _ => Target::DEFAULT,
        })
    } else {
        None
    }
}

/// A guess that no user has read must not bring a board's registers with it.
pub fn core_of(target: &'static str) -> &'static str {
    match target {
        "mpc5554" => "e200",
        "tms570" => "cortex-r4",
        core => core,
    }
}

/// Applies the build's `-m` flags to `base`. One program has one ABI; flags that only change macros may vary by file.
pub fn follow_flags(base: &Target, compilations: &mut [Compilation]) -> Result<Target, Failure> {
    let mut targets: BTreeMap<Vec<String>, (Target, BTreeMap<String, String>)> = BTreeMap::new();
    for Compilation { machine, unit, .. } in compilations.iter() {
        if !targets.contains_key(machine) {
            let mut target = base.clone();
            target
                .apply_flags(machine.iter().map(String::as_str))
                .map_err(|error| Failure::in_file(&unit.path, error))?;
            let macros = target.predefined_macros();
            targets.insert(machine.clone(), (target, macros));
        }
    }
    let Some((first, others)) = compilations.split_first_mut() else { return Ok(base.clone()) };
    let (target, macros) = &targets[&first.machine];
    for other in others.iter_mut().filter(|other| other.machine != first.machine) {
        let (its_target, its_macros) = &targets[&other.machine];
        if its_target.abi != target.abi {
            let describe = |it: &Compilation| format!("{} has `{}`", spelled(&it.unit.path), it.machine.join(" "));
            let failure =
                Failure::new(format!("the build mixes two ABIs: {}, and {}", describe(first), describe(other)));
            return Err(failure.help(
                "if these belong to different programs, choose one with --program, or leave one out with --exclude",
            ));
        }
        let gone = macros.keys().filter(|name| !its_macros.contains_key(*name)).cloned().map(MacroOption::Undefine);
        let changed = its_macros.iter().filter(|(name, body)| macros.get(*name) != Some(body));
        other
            .unit
            .macros
            .splice(..0, gone.chain(changed.map(|(name, body)| MacroOption::Define(format!("{name}={body}")))));
    }
    Ok(target.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cross_compiler_names_its_target() {
        for (command, expected) in [
            ("gcc", None),
            ("/opt/bin/arm-none-eabi-gcc -mcpu=cortex-m0plus", Some("cortex-m0")),
            ("C:\\gnu\\arm-none-eabi-gcc.exe -mcpu=cortex-r4f -mbig-endian", Some("tms570")),
            ("arm-linux-gnueabihf-gcc", Some("cortex-a9-linux")),
            ("powerpc-eabivle-gcc -mcpu=e200z4", Some("mpc5554")),
            ("powerpc-linux-gnu-gcc -m64", Some("e6500")),
            ("clang -mcpu=cortex-m3", Some("cortex-m3")),
        ] {
            let mut words = command.split(' ').map(str::to_owned);
            let compilation =
                Compilation { compiler: words.next(), machine: words.collect(), ..Compilation::default() };
            assert_eq!(likely_target(&compilation), expected, "{command}");
            assert!(expected.is_none_or(|name| Target::named(name).is_ok()));
        }
    }
}
