//! Function definitions (C17 6.9.1), with their scopes and labels.

use rustc_hash::FxHashMap;

use super::Parser;
use super::declarator::{Declared, Naming, Parameters};
use super::names::Ordinary;
use super::specifier::Specifiers;
use super::statement::OpenSwitch;
use crate::diagnostic::{Result, fail};
use crate::text::{Extent, Punct, Symbol};
use crate::tree::{
    Body, Expr, ExprKind, FunctionId, LabelId, Linkage, Scope, ScopeId, Stmt, Storage, Variable, VariableId,
};
use crate::types::Type;

/// The function whose body is being parsed.
pub struct FunctionState {
    pub id: FunctionId,
    pub result: Type,
    pub scope: ScopeId,
    pub switches: Vec<OpenSwitch>,
    pub open_loops: usize,
    pub indirect_labels: Vec<LabelId>,
    /// Declared by `__label__`, innermost last.
    pub local_labels: Vec<(Symbol, LabelId)>,
    labels: FxHashMap<Symbol, LabelId>,
    uses: Vec<(Symbol, LabelId, Extent)>,
}

impl Parser<'_> {
    pub(super) fn current_function(&self) -> Option<FunctionId> {
        self.function.as_ref().map(|function| function.id)
    }

    pub(super) fn in_function(&mut self) -> Result<&mut FunctionState> {
        let here = self.here();
        let Some(function) = &mut self.function else { fail!(here, "this can only stand inside a function") };
        Ok(function)
    }

    pub(super) fn open_scope(&mut self) -> Option<ScopeId> {
        let function = self.function.as_mut()?;
        function.scope = self.tree.add_scope(Scope { parent: Some(function.scope), variables: Vec::new() });
        Some(function.scope)
    }

    pub(super) fn add_to_scope(&mut self, id: VariableId) {
        if let Some(function) = &self.function {
            self.tree[id].owner = Some(function.id);
            self.tree[function.scope].variables.push(id);
        }
    }

    /// The label with this name, which may be defined later.
    pub(super) fn label(&mut self, name: Symbol, at: Extent) -> Result<LabelId> {
        let fresh = self.tree.add_label(None);
        let function = self.in_function()?;
        let local = function.local_labels.iter().rev().find(|(local, _)| *local == name).map(|&(_, label)| label);
        let label = local.unwrap_or_else(|| *function.labels.entry(name).or_insert(fresh));
        function.uses.push((name, label, at));
        Ok(label)
    }

    pub(super) fn sees_function_body(&self, declared: &Declared) -> bool {
        let declares_parameters = |parameters: &Parameters| !parameters.names.is_empty() && self.specifiers_at(0);
        declared
            .parameters
            .as_ref()
            .is_some_and(|parameters| self.sees(Punct::LBrace) || declares_parameters(parameters))
    }

    pub(super) fn function_definition(&mut self, specifiers: &Specifiers, mut declared: Declared) -> Result<()> {
        let id = match self.function {
            None => self.declare_function(specifiers, &declared)?,
            Some(_) => self.declare_nested_function(&declared),
        };
        if specifiers.is_assembly {
            // Without a body it is treated like any function that the sources do not define.
            return self.skip_brackets();
        }
        let result = self.tree.types.as_function(self.tree[id].ty).map_or(Type::VOID, |signature| signature.result);
        if self.tree[id].body.is_some() {
            fail!(declared.at, "`{}` is defined twice", self.text(declared.name));
        }
        if !result.is_void() && !self.tree.types.is_complete(result) {
            fail!(declared.at, "this function returns the incomplete type `{}`", self.tree.spell(result));
        }
        let outer = self.function.replace(FunctionState {
            id,
            result,
            scope: self.tree.add_scope(Scope { parent: None, variables: Vec::new() }),
            switches: Vec::new(),
            open_loops: 0,
            indirect_labels: Vec::new(),
            local_labels: Vec::new(),
            labels: FxHashMap::default(),
            uses: Vec::new(),
        });
        self.names.enter();
        let body = self.nested(|parser| parser.body(id, declared.parameters.take().unwrap_or_default()))?;
        self.names.leave();
        self.function = outer;
        (self.tree[id].body, self.tree[id].span) = (Some(body), declared.at);
        Ok(())
    }

    fn declare_nested_function(&mut self, declared: &Declared) -> FunctionId {
        let id = match self.names.ordinary_here(declared.name) {
            Some(Ordinary::Function(announced)) => announced,
            _ => self.new_function(declared.name, declared.ty, declared.at),
        };
        (self.tree[id].linkage, self.tree[id].is_inline_only) = (Linkage::None, false);
        self.names.bind(declared.name, Ordinary::Function(id));
        id
    }

    fn body(&mut self, id: FunctionId, mut written: Parameters) -> Result<Body> {
        if !written.names.is_empty() {
            written.variables = self.old_style_parameters(&written.names)?;
        }
        let mut statements = Vec::new();
        let parameters = self.receive_arguments(id, &written.variables, &mut statements)?;
        statements.extend(written.prelude.into_iter().chain(self.prelude.drain(..)).map(Stmt::Expr));
        let scope = self.in_function()?.scope;
        self.expect(Punct::LBrace)?;
        let end = self.block_items(&mut statements)?;
        let function = self.in_function()?;
        let (uses, indirect_labels) =
            (std::mem::take(&mut function.uses), std::mem::take(&mut function.indirect_labels));
        if let Some(&(name, _, at)) = uses.iter().find(|(_, label, _)| self.tree[*label].is_none()) {
            fail!(at, "this function has no label `{}`", self.text(name));
        }
        Ok(Body { parameters, scope, statements, indirect_labels, end })
    }

    fn old_style_parameters(&mut self, names: &[(Symbol, Extent)]) -> Result<Vec<VariableId>> {
        while self.specifiers_at(0) {
            let specifiers = self.specifiers()?;
            loop {
                let declared = self.declarator(&specifiers, Naming::Named)?;
                if names.iter().all(|(name, _)| *name != declared.name) {
                    fail!(declared.at, "`{}` is no parameter of this function", self.text(declared.name));
                }
                self.parameter(&declared)?;
                if !self.eat(Punct::Comma) {
                    break;
                }
            }
            self.expect(Punct::Semicolon)?;
        }
        let int = self.tree.types.int();
        let variable = |&(name, at)| match self.names.ordinary_here(name) {
            Some(Ordinary::Variable(id)) => id,
            _ => self.tree.add_variable(Variable::new(name, int, Storage::Automatic, at)),
        };
        Ok(names.iter().map(variable).collect())
    }

    /// The variables in which the arguments arrive. One that arrives in another type than it is declared with, such
    /// as the promoted argument of an old-style definition, is converted first.
    fn receive_arguments(
        &mut self,
        id: FunctionId,
        declared: &[VariableId],
        out: &mut Vec<Stmt>,
    ) -> Result<Vec<VariableId>> {
        let prototype =
            self.tree.types.as_function(self.tree[id].ty).and_then(|signature| signature.parameters.clone());
        if prototype.as_ref().is_some_and(|types| types.len() != declared.len()) {
            fail!(self.here(), "this definition and the function's prototype differ in their number of parameters");
        }
        let mut arriving = Vec::new();
        for (index, &variable) in declared.iter().enumerate() {
            let Variable { name, ty, span, .. } = self.tree[variable];
            if !self.tree.types.is_complete(ty) {
                fail!(span, "this parameter has the incomplete type `{}`", self.tree.spell(ty));
            }
            self.names.bind(name, Ordinary::Variable(variable));
            self.add_to_scope(variable);
            let passed = prototype.as_ref().map_or_else(|| self.tree.types.promoted_argument(ty), |types| types[index]);
            if self.tree.types.composite(passed, ty.plain()).is_some() {
                arriving.push(variable);
                continue;
            }
            let argument = self.tree.add_variable(Variable::new(name, passed, Storage::Automatic, span));
            self.add_to_scope(argument);
            arriving.push(argument);
            let value = self.tree.cast(Expr::new(ExprKind::Variable(argument), passed, span), ty, span)?;
            out.push(Stmt::Declare(variable, Some(self.initialiser(ty, Some(value), false)?.0)));
        }
        Ok(arriving)
    }
}
