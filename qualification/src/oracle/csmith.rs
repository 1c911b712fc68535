//! Csmith's programs, with unknown inputs and with probes after their statements.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use super::{OracleError, machine};

/// Pointers into packed structs are misaligned, and dangling ones are read: both are real failures.
const OPTIONS: &str = "--no-argc --quiet --no-packed-struct --no-dangling-global-pointers --max-array-dim 2";

pub(super) fn generate(seed: u64, folder: &Path) -> Result<String, OracleError> {
    let mut random = Rng::with_seed(seed);
    let mut command = Command::new("csmith");
    command.args(OPTIONS.split(' ')).args(["--seed", &seed.to_string()]).current_dir(folder);
    for (option, range) in
        [("funcs", 2..6), ("block-depth", 2..5), ("expr-complexity", 2..8), ("array-len-per-dim", 3..10)]
    {
        command.args([format!("--max-{option}"), random.u32(range).to_string()]);
    }
    // A volatile read is any value, which soon leaves little to get wrong.
    command.args((random.u8(..4) > 0).then_some("--no-volatiles"));
    Ok(instrument(&machine::succeed(&mut command)?, &mut random))
}

fn instrument(program: &str, random: &mut Rng) -> String {
    let program = program.split("/************************ statistics").next().unwrap_or(program);
    let (mut scalars, mut inputs) = (Vec::new(), Vec::new());
    let (mut result, mut previous) = (String::new(), "");
    for line in program.lines() {
        let statement = line.trim();
        if let Some(name) = declared_scalar(statement) {
            scalars.push(name);
            inputs.extend((name.starts_with("g_") && !statement.contains("const")).then_some(name));
        }
        result += line;
        let governed = ["if ", "for ", "else"].iter().any(|head| previous.starts_with(head));
        if statement == "crc32_gentab();" {
            for name in (0..random.u8(..4)).filter_map(|_| random.choice(&inputs)).collect::<Vec<_>>() {
                result += &format!(
                    " {name} = input(){};",
                    random.choice(["", " & 3", " & 15", " % 100"]).unwrap_or_default()
                );
            }
        } else if !governed && is_effect(statement) {
            let mut mentioned = words(statement).filter(|word| scalars.contains(word));
            let arguments: Vec<_> = (0..3).map(|_| mentioned.next().unwrap_or("0")).collect();
            result += &format!(" probe({});", arguments.join(", "));
        }
        result.push('\n');
        previous = statement;
    }
    result
}

/// The name in a declaration such as `static const int8_t g_2 = 1L;`.
fn declared_scalar(statement: &str) -> Option<&str> {
    let (declaration, _) = statement.split_once(" = ")?;
    let mut words = declaration.split(' ').filter(|word| !matches!(*word, "static" | "const" | "volatile"));
    let (ty, name) = (words.next()?, words.next()?);
    (ty.ends_with("_t") && !name.contains(['*', '['])).then_some(name)
}

fn is_effect(statement: &str) -> bool {
    statement.ends_with(';') && ["g_", "l_", "p_", "(", "++", "--"].iter().any(|start| statement.starts_with(start))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
}
