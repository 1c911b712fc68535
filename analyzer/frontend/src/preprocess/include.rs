//! `#include`: GCC's search order, then the same again as a Windows host would search.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Preprocessor;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Punct, SourceFile, Span, Token, TokenKind};
use crate::{Unit, literal};

pub struct SearchPath {
    /// The unit's working folder, where a forced include is looked for first.
    pub directory: PathBuf,
    pub folders: Vec<PathBuf>,
    /// The folders before this index serve `#include "..."` only.
    pub angled_from: usize,
    /// The folders from this index on hold the headers of a compiler or a C library.
    pub system_from: usize,
    /// Whether our own headers follow the last folder.
    pub ends_in_built_in: bool,
}

impl SearchPath {
    pub fn of(unit: &Unit, directory: &Path) -> Self {
        let mut folders: Vec<PathBuf> = unit.quote_dirs.iter().map(|folder| directory.join(folder)).collect();
        let angled_from = folders.len();
        // As in GCC, a folder that is named twice is searched once, and among the system's if it is one of them.
        let ordinary = unit.include_dirs.iter().filter(|folder| !unit.system_dirs.contains(folder));
        for folder in ordinary.chain(&unit.system_dirs).map(|folder| directory.join(folder)) {
            if !folders[angled_from..].contains(&folder) {
                folders.push(folder);
            }
        }
        // Builds also name the project's own folders with -isystem, to silence warnings.
        Self {
            directory: directory.to_owned(),
            system_from: folders.len(),
            folders,
            angled_from,
            ends_in_built_in: true,
        }
    }
}

struct Request {
    name: String,
    span: Span,
    /// A folder to try before the search path.
    first: Option<PathBuf>,
    /// Where in the search path to begin.
    from: usize,
}

type Found = Option<(Arc<SourceFile>, Option<usize>)>;

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: Span, next: bool) -> Result<()> {
        let (name, is_angled, span) = match self.frame().lexer.header_name()? {
            Some(header) => header,
            None => {
                let line = self.rest_of_line()?;
                self.computed_header(line, directive)?
            }
        };
        self.frame().lexer.skip_line()?;
        let request = self.request(&name, is_angled, next, span);
        self.obey(&request)
    }

    pub(super) fn force_include(&mut self, path: &Path) -> Result<()> {
        let (name, first) = (path.to_string_lossy().into_owned(), Some(self.search.directory.clone()));
        self.obey(&Request { name, span: Span::START, first, from: 0 })
    }

    pub(super) fn has_include(&mut self, operand: Vec<Token>, span: Span, next: bool) -> Result<bool> {
        let (name, is_angled, span) = self.computed_header(operand, span)?;
        let request = self.request(&name, is_angled, next, span);
        Ok(self.search_exactly(&request)?.is_some() || self.search_loosely(&request)?.is_some())
    }

    fn computed_header(&mut self, mut tokens: Vec<Token>, span: Span) -> Result<(Vec<u8>, bool, Span)> {
        if tokens.first().is_some_and(|token| token.kind == TokenKind::Identifier) {
            tokens = self.expand_all(tokens, span)?;
        }
        match &tokens[..] {
            [quoted, ..] if quoted.kind == TokenKind::String => {
                Ok((literal::split(quoted.spelling(&self.out.symbols)).1.to_vec(), false, quoted.span))
            }
            [open, name @ .., close] if open.is(Punct::Lt) && close.is(Punct::Gt) => {
                Ok((self.spell(name), true, open.span))
            }
            _ => fail!(span, "expected \"FILE\" or <FILE>"),
        }
    }

    fn request(&mut self, name: &[u8], is_angled: bool, next: bool, span: Span) -> Request {
        // A name that is not UTF-8 was saved in a Western code page, and the file system has it in UTF-8.
        let name = String::from_utf8(name.to_vec()).unwrap_or_else(|_| name.iter().map(|&b| char::from(b)).collect());
        let after = self.frame().found_in.filter(|_| next).map(|index| index + 1);
        let beside = self.frame().lexer.file().location.as_deref().and_then(Path::parent).map(Path::to_owned);
        let from = after.unwrap_or(if is_angled { self.search.angled_from } else { 0 });
        Request { name, span, first: beside.filter(|_| !is_angled && !next), from }
    }

    fn obey(&mut self, request: &Request) -> Result<()> {
        let mut found = self.search_exactly(request)?;
        if found.is_none() {
            found = self.search_loosely(request)?;
            if let Some((file, _)) = &found {
                let message = format!("`{}` is read as `{}`, as it would be on Windows", request.name, file.name);
                self.out.notes.push(Error::new(request.span, message));
            }
        }
        let Some((file, found_in)) = found else {
            let help = "name its folder with -I, or preprocess with your compiler and its headers: --cc COMMAND";
            return Err(Error::new(request.span, format!("cannot find the header `{}`", request.name)).help(help));
        };
        let is_guarded = self.guards.get(&file.name).is_some_and(|&guard| self.find_macro(guard).is_some());
        if is_guarded || file.identity.as_ref().is_some_and(|identity| self.included_once.contains(identity)) {
            return Ok(());
        }
        self.enter(file, found_in, request.span)
    }

    fn search_exactly(&self, request: &Request) -> Result<Found> {
        self.search(request, &request.name, |folder| Some(folder.join(&request.name)))
    }

    fn search_loosely(&self, request: &Request) -> Result<Found> {
        let name = request.name.replace('\\', "/");
        self.search(request, &name.to_lowercase(), |folder| ignoring_case(folder, &name))
    }

    fn search(&self, request: &Request, built_in: &str, resolve: impl Fn(&Path) -> Option<PathBuf>) -> Result<Found> {
        let absolute = Path::new(&request.name).is_absolute().then_some(&self.search.directory);
        let first = request.first.as_ref().or(absolute).map(|folder| (None, folder));
        let listed = self.search.folders.iter().enumerate().skip(request.from).map(|(at, folder)| (Some(at), folder));
        for (index, folder) in first.into_iter().chain(listed) {
            let Some(path) = resolve(folder) else { continue };
            match self.store.open(&path, self.standard.has_trigraphs()) {
                Ok(Some(file)) => return Ok(Some((file, index))),
                Ok(None) => {}
                Err(why) => fail!(request.span, "cannot read `{}`: {why}", self.store.name_of(&path)),
            }
        }
        let last = self.search.folders.len();
        let ours = self.store.built_in(built_in).filter(|_| self.search.ends_in_built_in && request.from <= last);
        Ok(ours.map(|file| (file, Some(last))))
    }
}

/// The one path below a folder that differs from `name` only in letter case.
fn ignoring_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut path = if name.starts_with('/') { PathBuf::from("/") } else { folder.to_owned() };
    for part in name.split('/').filter(|part| !part.is_empty()) {
        if path.join(part).exists() {
            path.push(part);
            continue;
        }
        let wanted = part.to_lowercase();
        let names = std::fs::read_dir(&path).ok()?.flatten().map(|entry| entry.file_name());
        match &names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).collect::<Vec<_>>()[..] {
            [only] => path.push(only),
            _ => return None,
        }
    }
    Some(path)
}
