//! Reading a file that may be anything, and writing one in a single step.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::console;
use crate::failure::Failure;

/// A device or a pipe might never end.
pub fn read_plain_file(path: &Path) -> Result<Vec<u8>, String> {
    match fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => Err("cannot be read: it is not a plain file".into()),
        _ => fs::read(path).map_err(|error| format!("cannot be read: {error}")),
    }
}

/// The text of a file that people write. No code page but Windows-1252 is read, so another one gets a warning.
pub fn text_of(path: &Path, bytes: &[u8]) -> String {
    if let Some(line) = airtight_text::line_in_another_code_page(bytes) {
        let cause = "this is not UTF-8, and comes out garbled as Windows-1252; save the file as UTF-8";
        console::note(&format!("warning: {}:{line}: {cause}", path.display()));
    }
    airtight_text::decode(bytes)
}

/// A reader meets the old content or the new, never half of either.
pub fn replace(path: &Path, text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // `make_in` gives the permissions of an ordinary new file, where a temporary one would be private.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(text.as_ref())?;
        file.as_file().sync_all()?;
        io::Result::Ok(file.persist(path)?)
    };
    write().map(drop).map_err(|error| Failure::in_file(path, format!("cannot be written: {error}")))
}
