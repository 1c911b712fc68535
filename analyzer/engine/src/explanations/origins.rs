//! Explanations: the statements through which a bad value came, back to what let it in.

use std::collections::VecDeque;

use airtight_ir::{Access, Call, ExprKind, Instruction, SiteId};
use airtight_prepare::graph::{Code, Statement, unconverted};

use super::Reached;
use super::dependencies::{Definition, Dependencies, Part};
use crate::{Kind, Origin};

/// The variables that one explanation follows.
const MAX_PARTS: usize = 200;

/// How likely a statement is to have let a bad value in; the greatest wins, and among equals the nearest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suspicion {
    None,
    Outside,
    Growth,
}

/// What a statement does, and where.
type Description = (Suspicion, SiteId, String);

impl<'a> Dependencies<'a> {
    /// The chain from a failing operation back to its likeliest cause, and that cause.
    pub fn origins(
        &self,
        site: SiteId,
        kind: Kind,
        statement: Statement,
        path: &[SiteId],
        definite: bool,
    ) -> (Vec<Origin>, Option<Origin>) {
        // What lets these in is a statement that is missing, or none at all.
        if matches!(kind, Kind::Uninitialized | Kind::Policy | Kind::Unsupported) {
            return (Vec::new(), None);
        }
        let roots = self.operands(site, self.statements[statement.index()].1);
        // Each step: a statement, and the step that it feeds.
        let mut steps: Vec<(Option<Origin>, Option<usize>)> = Vec::new();
        let mut pending: VecDeque<(Part, Option<usize>)> = roots.iter().map(|&part| (part, None)).collect();
        let (mut seen, mut best) = (roots, (Suspicion::None, None));
        while let Some((part, feeds)) = pending.pop_front() {
            let mut definitions: Vec<&Definition> = self.definitions_of(part).collect();
            // A parameter gets its value from the call on the path.
            let on_path = |definition: &&Definition| {
                matches!(definition.code, Code::Instruction(Instruction::Call(call))
                    if path.contains(&call.site))
            };
            if definitions.iter().any(on_path) {
                definitions.retain(|definition| {
                    on_path(definition) || !matches!(definition.code, Code::Instruction(Instruction::Call(_)))
                });
            }
            for definition in definitions {
                let (suspicion, origin) = self.describe(part, definition);
                if definite && suspicion != Suspicion::None {
                    continue;
                }
                steps.push((origin, feeds));
                let first_shown = best.1.is_none() && steps[steps.len() - 1].0.is_some();
                if (suspicion > best.0 && best.0 == Suspicion::None) || first_shown {
                    best = (suspicion, Some(steps.len() - 1));
                }
                for &source in &definition.sources {
                    if seen.len() < MAX_PARTS && !seen.contains(&source) {
                        seen.push(source);
                        pending.push_back((source, Some(steps.len() - 1)));
                    }
                }
            }
            if best.0 != Suspicion::None {
                break;
            }
        }
        let mut chain: Vec<Origin> =
            std::iter::successors(best.1, |&step| steps[step].1).filter_map(|step| steps[step].0.clone()).collect();
        let cause = chain.first().cloned().filter(|_| best.0 != Suspicion::None);
        chain.reverse();
        (chain, cause)
    }

    /// Whether the operation at a site takes a value straight from something volatile, of which no plan learns more.
    pub(crate) fn reads_volatile(&self, site: SiteId, statement: airtight_prepare::graph::Statement) -> bool {
        let objects = &self.prepared.program.objects;
        let is_volatile = |part: &Part| {
            part.member.is_none() && matches!(part.whole, Reached::Object(object) if objects[object].volatile)
        };
        !self.prepared.options.trust_volatile
            && self.operands(site, self.statements[statement.index()].1).iter().any(is_volatile)
    }

    /// What the operation at a site reads.
    fn operands(&self, site: SiteId, code: Code<'a>) -> Vec<Part<'a>> {
        let mut parts = Vec::new();
        code.for_each_access(&mut |access: &'a Access, writes| {
            if access.site == site {
                access.place.for_each_operand(&mut |operand| parts.splice(0..0, self.read_by(operand)).for_each(drop));
                parts.extend(if writes || !parts.is_empty() { Vec::new() } else { self.parts(access) });
            }
        });
        code.walk(&mut |expr| match &expr.kind {
            ExprKind::Binary { site: Some(own), .. }
            | ExprKind::Unary { site: Some(own), .. }
            | ExprKind::Convert { site: Some(own), .. }
            | ExprKind::Compare { site: Some(own), .. }
            | ExprKind::Distance { site: own, .. }
                if *own == site =>
            {
                parts.extend(self.read_by(expr))
            }
            _ => {}
        });
        if matches!(code, Code::Instruction(Instruction::Call(call)) if call.site == site) {
            self.used_by(code)
        } else {
            parts
        }
    }

    /// What a statement does to a part, in words, unless it only passes a value through a temporary.
    fn describe(&self, part: Part, definition: &Definition<'a>) -> (Suspicion, Option<Origin>) {
        let described = match definition.code {
            Code::Instruction(Instruction::Call(call)) => self.describe_call(part, call),
            Code::Instruction(Instruction::Assembly(assembly)) => {
                Some((Suspicion::Outside, assembly.site, "assembly may give any value".to_owned()))
            }
            Code::Instruction(Instruction::Assign { target, .. } | Instruction::Copy { target, .. }) => {
                self.describe_store(part, definition, target)
            }
            Code::Instruction(_) | Code::Terminator(_) => None,
        };
        described.map_or((Suspicion::None, None), |(suspicion, site, text)| {
            (suspicion, Some(Origin { position: self.prepared.program.sites[site].position, text }))
        })
    }

    fn name_of(&self, part: Part) -> &str {
        match part.whole {
            Reached::Object(object) => &self.prepared.program.objects[object].name,
            Reached::Function(_) | Reached::Blocks(_) => "",
        }
    }

    fn describe_call(&self, part: Part, call: &'a Call) -> Option<Description> {
        let (prepared, callee) = (self.prepared, *self.callees(call).first()?);
        let (name, function) = (self.name_of(part), &prepared.program.functions[callee].name);
        let (has_body, has_model) = (prepared.graphs[callee].is_some(), prepared.models[callee].is_some());
        let text = match (has_body, has_model, call.result.map(Reached::Object) == Some(part.whole)) {
            (true, _, true) => format!("`{function}` returns the value"),
            (true, _, false) => format!("`{name}` is passed to `{function}`"),
            (false, true, _) => format!("the value comes from `{function}`"),
            (false, false, true) => format!("`{function}` has no body, and may return any value"),
            (false, false, false) => format!("`{function}` has no body, and may store any value in `{name}`"),
        };
        Some((if has_body || has_model { Suspicion::None } else { Suspicion::Outside }, call.site, text))
    }

    fn describe_store(&self, part: Part, definition: &Definition<'a>, target: &Access) -> Option<Description> {
        let (sites, mut unsteady) = (&self.prepared.program.sites, None);
        definition.code.for_each_access(&mut |access, writes| {
            unsteady = unsteady.or((access.volatile && !writes).then_some(access.site))
        });
        if let Some(read) = unsteady.filter(|_| !self.prepared.options.trust_volatile) {
            let text = format!("`{}` is volatile, and may have any value", sites[read].text);
            return Some((Suspicion::Outside, read, text));
        }
        let is_computed = matches!(definition.code, Code::Instruction(Instruction::Assign { value, .. })
            if matches!(unconverted(value).kind, ExprKind::Binary { .. } | ExprKind::Offset { .. }));
        let is_own = |source: &Part| source.whole == part.whole && source.member == definition.member;
        let text = &sites[target.site].text;
        if is_computed && definition.sources.iter().any(is_own) {
            let text = format!("`{text}` is stepped, and its range is widened over all turns and calls");
            return Some((Suspicion::Growth, target.site, text));
        }
        let is_temporary = self.name_of(part).is_empty() && target.place.object().is_some();
        (!is_temporary).then(|| (Suspicion::None, target.site, format!("`{text}` is set")))
    }
}
