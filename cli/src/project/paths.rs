//! Paths relative to the project, so that results do not depend on where it lies.

use std::path::{Component, Path, PathBuf};

/// A path from a file that may have been written on Windows.
pub fn portable(text: &str) -> PathBuf {
    text.replace('\\', "/").into()
}

/// With `/` on every system.
pub fn spelled(path: &Path) -> String {
    match path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/") {
        text if text.is_empty() => ".".to_owned(),
        text => text,
    }
}

/// Without `.`, and without any `..` that can go. One after a symbolic link cannot: the link is resolved first.
pub fn normal(absolute: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in absolute.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                if path.is_symlink() {
                    path = path.canonicalize().unwrap_or(path);
                }
                path.pop();
            }
            other => path.push(other),
        }
    }
    path
}

/// The deepest folder that holds all of these absolute paths.
pub fn common_folder<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Option<&'a Path> {
    paths.into_iter().reduce(|common, path| common.ancestors().find(|it| path.starts_with(it)).unwrap_or(common))
}

/// The folder of the project: absolute, and without symbolic links.
#[derive(Clone, Debug)]
pub struct Root(PathBuf);

impl Root {
    pub fn new(folder: &Path) -> Self {
        Self(folder.canonicalize().unwrap_or_else(|_| normal(folder)))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn join(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(path)
    }

    /// A short way from the working folder to a path of the project, for opening it and for messages.
    pub fn reach(&self, path: impl AsRef<Path>) -> PathBuf {
        let absolute = self.join(path);
        let here = std::env::current_dir().unwrap_or_default();
        absolute.strip_prefix(here).unwrap_or(&absolute).to_owned()
    }

    /// `path`, which is relative to the absolute `base`, as the project spells it. What lies in the project is relative
    /// to it. What lies outside moves with the project if it was given as relative, and else stays where it is.
    pub fn respell(&self, base: &Path, path: &Path) -> PathBuf {
        let absolute = normal(&base.join(path));
        let resolved = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
        let inside = |path: &Path| path.strip_prefix(&self.0).ok().map(Path::to_owned);
        let mut spellings = inside(&absolute).or_else(|| inside(&resolved()?)).into_iter().chain({
            let common = common_folder([self.path(), &absolute]).filter(|_| path.is_relative());
            common.and_then(|common| {
                let up = self.0.strip_prefix(common).ok()?.components().map(|_| Component::ParentDir);
                Some(up.chain(absolute.strip_prefix(common).ok()?.components()).collect())
            })
        });
        match spellings.next() {
            Some(path) if path.as_os_str().is_empty() => ".".into(),
            Some(path) => path,
            None => absolute,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_relative_unless_it_was_fixed_outside() {
        let root = Root::new(Path::new("/nowhere/project"));
        let respell = |path| spelled(&root.respell(Path::new("/nowhere/project/build"), Path::new(path)));
        assert_eq!(respell("../src/./a.c"), "src/a.c");
        assert_eq!(respell("/nowhere/project/src/a.c"), "src/a.c");
        assert_eq!(respell(".."), ".");
        assert_eq!(respell("../../common"), "../common");
        assert_eq!(respell("/nowhere/sdk"), "/nowhere/sdk");
    }
}
