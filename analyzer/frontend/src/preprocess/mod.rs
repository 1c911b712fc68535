//! The preprocessor (C17 6.10, with GCC's extensions). Every token keeps its place in the user's text.

mod alignment;
mod annotation;
mod compiler;
mod condition;
mod directive;
mod expansion;
mod include;
mod macros;
mod pragma;
mod predefined;
mod substitution;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use airtight_targets::Target;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::{annotation::Annotation, pragma::Pragma};
use self::{directive::Conditional, expansion::Context, include::SearchPath, macros::Macro};
use crate::diagnostic::{Diagnostic, Error, Result, fail};
use crate::text::{FileStore, Lexer, Punct, SourceFile, SourceMap, Span, Symbol, Symbols, Token};
use crate::unit::Edition;
use crate::{Standard, Unit, limits};

/// A unit after preprocessing.
#[derive(Default)]
pub(crate) struct Preprocessed {
    /// The last one is `End`.
    pub tokens: Vec<Token>,
    /// Each with the index of the token that follows it. They stand apart, so one may be written anywhere.
    pub pragmas: Vec<(usize, Pragma)>,
    pub symbols: Symbols,
    pub map: SourceMap,
    pub notes: Vec<Error>,
    pub annotations: Vec<Annotation>,
    /// How many of the tokens and annotations are the unit's own. The rest come from files of contracts.
    pub own_tokens: usize,
    pub own_annotations: usize,
    /// Those files, by their index in the map.
    pub contract_files: Vec<usize>,
}

/// What the units of one run share.
pub(crate) struct Workspace {
    store: FileStore,
    compilers: compiler::Compilers,
}

impl Workspace {
    pub fn new(root: &Path) -> Self {
        Self { store: FileStore::new(root), compilers: compiler::Compilers::default() }
    }
}

pub(crate) fn preprocess(
    unit: &Unit,
    target: &Target,
    workspace: &Workspace,
) -> std::result::Result<Preprocessed, Diagnostic> {
    let store = &workspace.store;
    let directory = store.root().join(&unit.directory);
    let path = directory.join(&unit.path);
    let unreadable = |why: &str| Diagnostic::about_file(store.name_of(&path), format!("cannot read this file: {why}"));
    let main = store.open(&path, unit.standard.has_trigraphs()).map_err(|why| unreadable(&why))?;
    let main = main.ok_or_else(|| unreadable(if path.is_dir() { "it is a folder" } else { "it does not exist" }))?;
    if let Some(command) = unit.cc.as_ref().filter(|command| !command.is_empty()) {
        return compiler::preprocess(command, unit, &main, target, workspace);
    }
    let definitions = predefined::definitions(unit, &target.predefined_macros());
    Preprocessor::new(store, unit.standard, SearchPath::of(unit, &directory)).run(&definitions, unit, &main)
}

/// A file that is being read.
struct Frame {
    lexer: Lexer,
    /// Where in the search path it was found, for `#include_next`.
    found_in: Option<usize>,
    is_system: bool,
    conditionals: Vec<Conditional>,
    /// Whether a token or a directive has been read from it.
    begun: bool,
    /// What `#line` adds to `__LINE__`, and what it makes of `__FILE__`. Positions stay physical.
    line_shift: i64,
    presumed_name: Option<Symbol>,
}

struct Preprocessor<'a> {
    store: &'a FileStore,
    standard: Standard,
    search: SearchPath,
    out: Preprocessed,
    frames: Vec<Frame>,
    contexts: Vec<Context>,
    /// A token of the file that was read while looking for a macro's `(`.
    lookahead: Option<Token>,
    /// By symbol.
    macros: Vec<Option<Rc<Macro>>>,
    pushed_macros: FxHashMap<Symbol, Vec<Option<Rc<Macro>>>>,
    /// The files, by name, that lie wholly inside an `#ifndef` of this macro.
    guards: FxHashMap<String, Symbol>,
    included_once: FxHashSet<PathBuf>,
    in_condition: bool,
    /// A macro that expanded to nothing hands the space before it to the next token.
    pending_space: bool,
    counter: u32,
    spent: Spent,
}

/// What counts against the limits.
#[derive(Default)]
struct Spent {
    included_bytes: usize,
    macro_depth: usize,
    macro_work: usize,
    made_text: usize,
}

impl<'a> Preprocessor<'a> {
    fn new(store: &'a FileStore, standard: Standard, search: SearchPath) -> Self {
        let mut preprocessor = Self {
            store,
            standard,
            search,
            out: Preprocessed::default(),
            frames: Vec::new(),
            contexts: Vec::new(),
            lookahead: None,
            macros: Vec::new(),
            pushed_macros: FxHashMap::default(),
            guards: FxHashMap::default(),
            included_once: FxHashSet::default(),
            in_condition: false,
            pending_space: false,
            counter: 0,
            spent: Spent::default(),
        };
        preprocessor.define_special_macros();
        preprocessor
    }

    fn run(
        mut self,
        definitions: &[u8],
        unit: &Unit,
        main: &Arc<SourceFile>,
    ) -> std::result::Result<Preprocessed, Diagnostic> {
        match self.read_unit(definitions, unit, main).and_then(|()| self.read_contracts(&unit.contracts)) {
            Ok(()) => Ok(self.out),
            Err(error) => Err(self.out.map.diagnostic(error, &[])),
        }
    }

    fn read_unit(&mut self, definitions: &[u8], unit: &Unit, main: &Arc<SourceFile>) -> Result<()> {
        // The main file comes first in the map, so that the default span is its beginning.
        self.out.map.add(main);
        self.enter(Arc::new(SourceFile::built_in(SourceFile::COMMAND_LINE, definitions)), None, Span::default())?;
        self.read_file()?;
        for path in &unit.forced_includes {
            self.force_include(path)?;
            self.read_file()?;
        }
        self.enter(main.clone(), None, Span::default())?;
        let mut end = self.read_file()?;
        end.span = self.out.tokens.last().map_or(Span::default(), |last| last.span);
        self.out.tokens.push(end);
        Ok(())
    }

    /// Reads the file that was just entered, with all that it includes, and returns its `End`.
    fn read_file(&mut self) -> Result<Token> {
        loop {
            let token = self.next_expanded()?;
            if token.is_end() {
                if let Some(open) = self.frames.pop().and_then(|mut frame| frame.conditionals.pop()) {
                    fail!(open.span, "this `#if` has no `#endif`");
                }
                if self.frames.is_empty() {
                    return Ok(token);
                }
            } else if !self.pragma_operator(token)? {
                if self.out.tokens.len() >= limits::TOKENS {
                    fail!(token.span, "the file grows beyond the limit of {} tokens", limits::TOKENS);
                }
                self.out.tokens.push(token);
            }
        }
    }

    fn enter(&mut self, file: Arc<SourceFile>, found_in: Option<usize>, from: Span) -> Result<()> {
        if self.frames.len() >= limits::INCLUDE_DEPTH {
            let message = format!("includes are nested deeper than the limit of {}", limits::INCLUDE_DEPTH);
            return Err(Error::new(from, message).help(format!("does `{}` include itself?", file.name)));
        }
        self.spent.included_bytes += file.code.len() + 1024;
        if self.spent.included_bytes > limits::INCLUDED_BYTES {
            fail!(from, "the included text exceeds the limit of {} MiB", limits::INCLUDED_BYTES >> 20);
        }
        let base = self.out.map.add(&file);
        let beside_system = found_in.is_none() && self.frames.last().is_some_and(|frame| frame.is_system);
        let is_system = beside_system || found_in.is_some_and(|index| index >= self.search.system_from);
        if is_system {
            self.out.map.mark_as_system(base);
        }
        if let Some(&offset) = file.false_splices.first() {
            let span = Span { start: base + offset, end: base + offset, ..Span::default() };
            let message = "this Shift-JIS character ends in the byte of a backslash; the next line is not joined to it";
            let help = "GCC joins the two lines unless it is given -finput-charset=cp932";
            self.out.notes.push(Error::new(span, message).help(help));
        }
        let lexer = Lexer::new(file, base, self.standard.edition >= Edition::C23);
        let conditionals = Vec::new();
        self.frames.push(Frame {
            lexer,
            found_in,
            is_system,
            conditionals,
            begun: false,
            line_shift: 0,
            presumed_name: None,
        });
        Ok(())
    }

    /// The next token of the innermost file, after obeying the directives before it.
    fn next_in_file(&mut self) -> Result<Token> {
        if let Some(token) = self.lookahead.take() {
            return Ok(token);
        }
        loop {
            let Some(frame) = self.frames.last_mut() else { return Ok(expansion::END) };
            let token = frame.lexer.next(&mut self.out.symbols)?;
            let is_first = !std::mem::replace(&mut frame.begun, true);
            if frame.lexer.has_annotations() {
                self.keep_annotations();
            }
            if !(token.starts_line && token.is(Punct::Hash)) {
                return Ok(token);
            }
            self.directive(is_first)?;
        }
    }

    fn frame(&mut self) -> &mut Frame {
        self.lexer_and_symbols().0
    }

    fn lexer_and_symbols(&mut self) -> (&mut Frame, &mut Symbols) {
        (self.frames.last_mut().expect("directives are read from a file"), &mut self.out.symbols)
    }

    fn next_in_line(&mut self) -> Result<Token> {
        let (frame, symbols) = self.lexer_and_symbols();
        frame.lexer.next_in_line(symbols)
    }

    fn rest_of_line(&mut self) -> Result<Vec<Token>> {
        let (frame, symbols) = self.lexer_and_symbols();
        frame.lexer.rest_of_line(symbols)
    }

    /// Tokens as text, with one space wherever they had any.
    fn spell(&self, tokens: &[Token]) -> Vec<u8> {
        let mut text = Vec::new();
        for token in tokens {
            if token.after_space && !text.is_empty() {
                text.push(b' ');
            }
            text.extend_from_slice(token.spelling(&self.out.symbols));
        }
        text
    }
}
