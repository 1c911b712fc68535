//! Which statements give which variables their values, through calls and pointers. It guides plans and explanations,
//! and no verdict relies on it.

use airtight_ir::{Access, Callee, Expr, ExprKind, FunctionId, Instruction, ObjectId, Operand, SiteId, Step, Table};
use airtight_prepare::Prepared;
use airtight_prepare::graph::Code;
use rustc_hash::FxHashMap;

/// A variable or a block, with the name of the member that is meant, if any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part<'a> {
    pub whole: Reached,
    pub member: Option<&'a str>,
}

/// One way in which something gets a value.
pub(crate) struct Definition<'a> {
    pub function: FunctionId,
    pub code: Code<'a>,
    pub member: Option<&'a str>,
    /// What the value is computed from.
    pub sources: Vec<Part<'a>>,
}

pub(crate) struct Dependencies<'a> {
    pub(crate) prepared: &'a Prepared<'a>,
    reached: Table<SiteId, Vec<Reached>>,
    definitions: FxHashMap<Reached, Vec<Definition<'a>>>,
    /// The function and code of each statement.
    pub(crate) statements: Vec<(FunctionId, Code<'a>)>,
    /// The reached calls of each function, with the functions that make them.
    pub(crate) callers: FxHashMap<FunctionId, Vec<FunctionId>>,
}

impl<'a> Dependencies<'a> {
    pub fn new(prepared: &'a Prepared<'a>, reached: Table<SiteId, Vec<Reached>>, ran: &[bool]) -> Self {
        let statements = prepared
            .defined()
            .flat_map(|(function, graph)| graph.statements().map(move |entry| (function, entry.2)))
            .collect();
        let mut all =
            Self { prepared, reached, definitions: FxHashMap::default(), statements, callers: FxHashMap::default() };
        for index in (0..ran.len()).filter(|&index| ran[index]) {
            let (function, code) = all.statements[index];
            for (part, sources) in all.defined_by(function, code) {
                let definition = Definition { function, code, member: part.member, sources };
                all.definitions.entry(part.whole).or_default().push(definition);
            }
        }
        all
    }

    /// What an access goes to.
    pub(crate) fn parts(&self, access: &'a Access) -> Vec<Part<'a>> {
        let member = access
            .place
            .steps
            .iter()
            .rev()
            .find_map(|step| if let Step::Member { name, .. } = step { Some(&**name) } else { None });
        let wholes =
            access.place.object().map(Reached::Object).into_iter().chain(self.reached[access.site].iter().copied());
        wholes.map(|whole| Part { whole, member: member.filter(|name| !name.is_empty()) }).collect()
    }

    /// What an expression reads.
    pub(crate) fn read_by(&self, expr: &'a Expr) -> Vec<Part<'a>> {
        let mut parts = Vec::new();
        expr.walk(&mut |expr| {
            parts.extend(if let ExprKind::Read(access) = &expr.kind { self.parts(access) } else { Vec::new() })
        });
        parts.reverse();
        parts
    }

    /// All that a statement reads or writes.
    pub(crate) fn used_by(&self, code: Code<'a>) -> Vec<Part<'a>> {
        let mut parts = Vec::new();
        code.for_each_access(&mut |access, _| parts.extend(self.parts(access)));
        if let Code::Instruction(Instruction::Call(call)) = code {
            parts.extend(self.reached[call.site].iter().map(|&whole| Part { whole, member: None }));
        }
        parts
    }

    pub(crate) fn callees(&self, call: &airtight_ir::Call) -> Vec<FunctionId> {
        match call.callee {
            Callee::Direct(function) => vec![function],
            Callee::Indirect(_) => self.reached[call.site]
                .iter()
                .filter_map(|reached| if let Reached::Function(function) = reached { Some(*function) } else { None })
                .collect(),
        }
    }

    fn defined_by(&mut self, function: FunctionId, code: Code<'a>) -> Vec<(Part<'a>, Vec<Part<'a>>)> {
        let variable = |object| Part { whole: Reached::Object(object), member: None };
        let Code::Instruction(instruction) = code else { return Vec::new() };
        let Instruction::Call(call) = instruction else {
            let (mut written, mut sources) = (Vec::new(), Vec::new());
            instruction.for_each_expr(&mut |expr| sources.extend(self.read_by(expr)));
            instruction.for_each_access(&mut |access, writes| {
                if writes { &mut written } else { &mut sources }.extend(self.parts(access))
            });
            return written.into_iter().map(|part| (part, sources.clone())).collect();
        };
        let mut defined = Vec::new();
        for callee in self.callees(call) {
            self.callers.entry(callee).or_default().push(function);
            let Some(graph) = &self.prepared.graphs[callee] else {
                let touched = self.reached[call.site]
                    .iter()
                    .copied()
                    .chain([Reached::Blocks(call.site)])
                    .map(|whole| Part { whole, member: None });
                defined.extend(
                    call.result.map(variable).into_iter().chain(touched).map(|part| (part, self.used_by(code))),
                );
                continue;
            };
            for (&parameter, argument) in graph.body.parameters.iter().zip(&call.arguments) {
                defined.push((
                    variable(parameter),
                    match argument {
                        Operand::Scalar(expr) => self.read_by(expr),
                        Operand::Aggregate(access) => self.parts(access),
                    },
                ));
            }
            defined.extend(
                call.result
                    .zip(graph.body.result)
                    .map(|(result, returned)| (variable(result), vec![variable(returned)])),
            );
        }
        defined
    }

    /// The statements that may give a part its value.
    pub(crate) fn definitions_of(&self, part: Part<'a>) -> impl Iterator<Item = &Definition<'a>> {
        let all = self.definitions.get(&part.whole).into_iter().flatten();
        all.filter(move |definition| definition.member.zip(part.member).is_none_or(|(a, b)| a == b))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Reached {
    Object(ObjectId),
    Function(FunctionId),
    /// Any block that is allocated at a site.
    Blocks(SiteId),
}
