//! Lists the requirements and the cases, so that a new file is embedded without being named anywhere.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn walk(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { walk(&path, files)? } else { files.push(path) }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in ["requirements", "cases"] {
        println!("cargo::rerun-if-changed={folder}");
        walk(Path::new(folder), &mut files)?;
    }
    let mut names: Vec<String> = files.iter().map(|path| path.to_string_lossy().replace('\\', "/")).collect();
    names.retain(|name| !name.contains("/."));
    names.sort();
    let entry = |name: &String| {
        format!("({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n")
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("files.rs"), format!("&[\n{}]", names.iter().map(entry).collect::<String>()))
}
