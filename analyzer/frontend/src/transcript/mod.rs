//! What a compiler needs to know of a unit and an analysis does not. With it, the IR can be written as C again.

mod text;

use std::collections::BTreeMap;
use std::path::Path;

use airtight_ir::{self as ir, Instruction, SiteId};
use airtight_targets::Target;
use rustc_hash::FxHashMap;

use crate::preprocess::{self, Workspace};
use crate::text::{Extent, Punct, TokenKind};
use crate::tree::{self, Asm, AsmOperand, Attributes, Definition, Storage, Tree};
use crate::{Diagnostic, Unit, lower, parse};

/// The attributes that change how a function is compiled, called or ordered, and nothing that is analysed.
const FOR_COMPILER: &str = "always_inline cmse_nonsecure_entry constructor destructor externally_visible interrupt \
    isr long_call longcall noinline noipa optimize pcs retain short_call shortcall target used";

/// One unit, as its compiler sees it.
#[derive(Clone, Debug)]
pub struct Transcript {
    /// The unit's main file, named as in [`ir::SourceFile::path`].
    pub file: String,
    /// The unit after preprocessing, with `#line` directives.
    pub text: Vec<u8>,
    /// The functions that it declares or defines, by name.
    pub functions: BTreeMap<String, FunctionForm>,
    /// The first construct whose behaviour the IR covers without saying what it is.
    pub omission: Option<Omission>,
}

/// A construct that cannot be written again from the IR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission {
    /// What it is, as a noun phrase.
    pub what: String,
    /// The file that holds it.
    pub file: String,
    /// From 1.
    pub line: u32,
}

/// How a function is to be compiled.
#[derive(Clone, Debug, Default)]
pub struct FunctionForm {
    /// Its `asm` label.
    pub symbol: Option<String>,
    /// Its `section` attribute.
    pub section: Option<String>,
    /// Its `aligned` attribute.
    pub align: Option<ir::Bytes>,
    /// Attributes such as `interrupt("IRQ")`, separated by commas.
    pub attributes: String,
    /// One for each [`Instruction::Assembly`], in the order of the blocks.
    pub assemblies: Vec<AssemblyForm>,
}

/// The operands of an `asm` statement.
#[derive(Clone, Debug)]
pub struct AssemblyForm {
    /// One for each of [`ir::Assembly::outputs`].
    pub outputs: Vec<Constraint>,
    /// These are the last of [`ir::Assembly::inputs`], which start with the outputs that are also read.
    pub inputs: Vec<Constraint>,
    /// What else it changes.
    pub clobbers: Vec<String>,
}

/// Where the compiler is to put an operand.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// By which the template may refer to it.
    pub name: Option<String>,
    /// Such as `=r`.
    pub text: String,
    /// The operand is an lvalue; the IR gives such an input by its address.
    pub is_place: bool,
}

/// What lowering leaves out of the IR.
#[derive(Default)]
pub(crate) struct Residue {
    assemblies: FxHashMap<SiteId, AssemblyForm>,
    omission: Option<(&'static str, Extent)>,
}

impl Residue {
    pub fn omit(&mut self, what: &'static str, at: Extent) {
        self.omission.get_or_insert((what, at));
    }

    pub fn note_assembly(&mut self, site: SiteId, asm: &Asm) {
        if !asm.labels.is_empty() {
            self.omit("`asm goto`", asm.span);
        }
        let constraints = |operands: &[AsmOperand]| {
            let constraint = |operand: &AsmOperand| Constraint {
                name: operand.name.clone(),
                text: operand.constraint.clone(),
                is_place: operand.expr.is_designator(),
            };
            operands.iter().map(constraint).collect()
        };
        let (outputs, inputs) = (constraints(&asm.outputs), constraints(&asm.inputs));
        self.assemblies.insert(site, AssemblyForm { outputs, inputs, clobbers: asm.clobbers.clone() });
    }
}

/// Remembers an attribute that only the compiler cares about.
pub(crate) fn keep_attribute(tree: &mut Tree, written: Extent, attributes: &mut Attributes) {
    let tokens = &tree.tokens[written.first as usize..=written.last as usize];
    let name = tree.symbols.text(tokens[0].symbol);
    if FOR_COMPILER.split(' ').any(|known| known == name.trim_matches('_')) {
        let earlier = attributes.for_compiler.map(|symbol| [tree.symbols.bytes(symbol), b", "].concat());
        let words: Vec<_> = tokens.iter().map(|token| token.spelling(&tree.symbols)).collect();
        let all = [earlier.unwrap_or_default(), words.join(&b' ')].concat();
        attributes.for_compiler = Some(tree.symbols.intern(&all));
    }
}

/// Reads the units once more, as [`compile`](crate::compile) does.
///
/// # Errors
///
/// The first error of each unit that has one.
pub fn transcribe(units: &[Unit], target: &Target, root: &Path) -> Result<Vec<Transcript>, Vec<Diagnostic>> {
    crate::each_unit(units, root, |unit, workspace| transcript(unit, target, workspace), Ok)
}

fn transcript(unit: &Unit, target: &Target, workspace: &Workspace) -> Result<Transcript, Diagnostic> {
    // Files of contracts are no part of the build.
    let (unit, mut target) = (&Unit { contracts: Vec::new(), ..unit.clone() }, target.clone());
    unit.flags.apply_to(&mut target.abi);
    let preprocessed = preprocess::preprocess(unit, &target, workspace)?;
    let text = text::spell(&preprocessed);
    let (tree, notes) = parse::parse(preprocessed, unit, target.abi)?;
    let mut fragment = lower::lower(&tree, notes, unit);

    let is_built_in = |function: &&tree::Function| {
        function.attributes.symbol.is_some_and(|symbol| tree.symbols.bytes(symbol).starts_with(b"__builtin_"))
    };
    let named = |function: &tree::Function| (tree.symbols.text(function.name).into_owned(), form(&tree, function));
    let mut functions: BTreeMap<_, _> = tree.functions.iter().filter(|it| !is_built_in(it)).map(named).collect();
    let mut omission = fragment.residue.omission.or_else(|| in_declarations(&tree));
    for function in fragment.functions.values() {
        let (Some(body), Some(form)) = (&function.body, functions.get_mut(&*function.name)) else { continue };
        for instruction in body.blocks.values().iter().flat_map(|block| &block.instructions) {
            if let Instruction::Assembly(assembly) = instruction {
                form.assemblies.extend(fragment.residue.assemblies.remove(&assembly.site));
            }
        }
        let written = tree.functions.iter().filter(|it| tree.symbols.bytes(it.name) == function.name.as_bytes());
        omission = omission.or_else(|| written.filter_map(|it| in_function(&tree, it)).next());
    }
    let omission = omission.map(|(what, at)| {
        let (file, offset) = tree.map.locate(tree.tokens[at.first as usize].span.start);
        Omission { what: what.to_owned(), file: file.name.clone(), line: file.line(offset) }
    });
    Ok(Transcript { file: fragment.files[0].name.clone(), text, functions, omission })
}

fn form(tree: &Tree, function: &tree::Function) -> FunctionForm {
    let text = |symbol: Option<_>| symbol.map(|symbol| tree.symbols.text(symbol).into_owned());
    let Attributes { symbol, section, aligned, for_compiler, .. } = function.attributes;
    let attributes = text(for_compiler).unwrap_or_default();
    FunctionForm { symbol: text(symbol), section: text(section), align: aligned, attributes, assemblies: Vec::new() }
}

fn in_declarations(tree: &Tree) -> Option<(&'static str, Extent)> {
    let of_variable = |variable: &tree::Variable| match variable.attributes {
        Attributes { alias: Some(_), .. } => Some(("an alias", variable.span)),
        Attributes { is_hardware: true, .. }
            if variable.storage == Storage::Static && variable.definition != Definition::Declared =>
        {
            Some(("a variable at a fixed address or in a register", variable.span))
        }
        _ if variable.initialiser.as_ref().is_some_and(|it| it.is_unknown) => {
            Some(("an initialiser that is not modelled", variable.span))
        }
        _ => None,
    };
    let alias = tree.functions.iter().find(|function| function.attributes.alias.is_some());
    let found = alias.map(|function| ("an alias", function.span));
    found.or_else(|| tree.variables.iter().find_map(of_variable)).or_else(|| assembly_outside_functions(tree))
}

fn assembly_outside_functions(tree: &Tree) -> Option<(&'static str, Extent)> {
    let (mut depth, mut starts_declaration) = (0_usize, true);
    for (index, token) in tree.tokens.iter().enumerate() {
        if depth == 0 && starts_declaration && matches!(token.spelling(&tree.symbols), b"asm" | b"__asm" | b"__asm__") {
            return Some(("assembly outside a function", Extent { first: index as u32, last: index as u32 }));
        }
        depth = (depth + usize::from(token.is(Punct::LBrace))).saturating_sub(token.is(Punct::RBrace).into());
        starts_declaration = token.is(Punct::Semicolon) || token.is(Punct::RBrace);
    }
    None
}

fn in_function(tree: &Tree, function: &tree::Function) -> Option<(&'static str, Extent)> {
    let body = function.body.as_ref()?;
    let extent = function.span.first..=body.end.last;
    let is_atomic = |&index: &u32| {
        let (token, prefixes) = (tree.tokens[index as usize], [&b"__atomic_"[..], b"__sync_"]);
        token.kind == TokenKind::Identifier && prefixes.iter().any(|it| token.spelling(&tree.symbols).starts_with(it))
    };
    let in_register = |it: &&tree::Variable| it.attributes.is_hardware && extent.contains(&it.span.first);
    if function.attributes.naked {
        Some(("a naked function", function.span))
    } else if function.linkage == tree::Linkage::None {
        Some(("a nested function", function.span))
    } else if let Some(variable) = tree.variables.iter().find(in_register) {
        Some(("a variable in a named register", variable.span))
    } else {
        extent.clone().find(is_atomic).map(|index| ("an atomic operation", Extent { first: index, last: index }))
    }
}
