//! The checks of a program, enumerated before it is analysed so that none is lost by not being visited.

use std::collections::BTreeMap;

use airtight_ir::{
    Access, Base, BinaryOp, Call, Callee, Expr, ExprKind, FunctionId, Instruction, Scalar, SiteId, Step, Storage, Table,
};
use airtight_prepare::Prepared;
use airtight_prepare::graph::{Code, Statement};

use crate::Kind;

/// The statements that hold each check.
pub(crate) type Sites = BTreeMap<(SiteId, Kind), smallvec::SmallVec<[Statement; 2]>>;

pub(crate) fn enumerate(prepared: &Prepared) -> Sites {
    let calls = prepared.defined().flat_map(|(caller, graph)| {
        let instructions = graph.body.blocks.values().iter().flat_map(|block| &block.instructions);
        instructions.filter_map(airtight_prepare::graph::callee_of).map(move |callee| (caller, callee))
    });
    let cycles = cycles(prepared, calls);
    let mut found: Vec<((SiteId, Kind), Statement)> = Vec::new();
    for (function, graph) in prepared.defined() {
        for (statement, _, code) in graph.statements() {
            let mut add = |site: SiteId, kind: Kind| found.push(((site, kind), statement));
            code.for_each_access(&mut |access, writes| of_access(prepared, access, writes, &mut add));
            code.walk(&mut |expr| of_expr(prepared, expr, &mut add));
            match code {
                Code::Instruction(Instruction::Call(call)) => {
                    of_call(prepared, call, |callee| cycles[callee] == cycles[function], &mut add)
                }
                Code::Instruction(Instruction::Copy { target, source })
                    if airtight_prepare::graph::may_share_bytes(target, source) =>
                {
                    add(target.site, Kind::Overlap)
                }
                Code::Instruction(Instruction::AssertionFailed(site)) => add(*site, Kind::Assertion),
                Code::Instruction(Instruction::Unsupported { site, .. }) => add(*site, Kind::Unsupported),
                Code::Instruction(Instruction::EnterArray { site, .. }) => add(*site, Kind::Bounds),
                Code::Instruction(Instruction::NextArgument { list, .. }) => {
                    [Kind::Bounds, Kind::Uninitialized, Kind::Call].into_iter().for_each(|kind| add(list.site, kind))
                }
                Code::Instruction(_) | Code::Terminator(_) => {}
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|entry| entry.1).collect())).collect()
}

fn of_access(prepared: &Prepared, access: &Access, writes: bool, add: &mut dyn FnMut(SiteId, Kind)) {
    let steps = &access.place.steps;
    let indexed = steps.iter().any(|step| matches!(step, Step::Index { .. }));
    let kinds = match &access.place.base {
        Base::Object(_) => [
            (Kind::Bounds, indexed),
            (Kind::Subobject, indexed && steps.len() > 1),
            (Kind::Null, false),
            (Kind::Alignment, false),
        ],
        Base::Pointer { align, .. } => {
            [(Kind::Bounds, true), (Kind::Subobject, true), (Kind::Null, true), (Kind::Alignment, align.0 > 1)]
        }
    };
    kinds.into_iter().filter(|entry| entry.1).for_each(|(kind, _)| add(access.site, kind));
    match access.place.object() {
        None => {
            [Kind::Dangling].into_iter().chain(writes.then_some(Kind::ReadOnly)).for_each(|kind| add(access.site, kind))
        }
        Some(object) if prepared.program.objects[object].weak => add(access.site, Kind::Null),
        Some(_) => {}
    }
}

fn of_expr(prepared: &Prepared, expr: &Expr, add: &mut dyn FnMut(SiteId, Kind)) {
    let signed = matches!(expr.ty, Scalar::Int(int) if int.signed);
    match &expr.kind {
        ExprKind::Read(access) => {
            if access
                .place
                .object()
                .is_none_or(|object| matches!(prepared.program.objects[object].storage, Storage::Automatic))
            {
                add(access.site, Kind::Uninitialized);
            }
        }
        ExprKind::Binary { op: BinaryOp::Divide | BinaryOp::Remainder, site: Some(site), .. } => {
            [Kind::Division].into_iter().chain(signed.then_some(Kind::Overflow)).for_each(|kind| add(*site, kind));
        }
        ExprKind::Binary { op: BinaryOp::ShiftLeft | BinaryOp::ShiftRight, site: Some(site), .. } => {
            add(*site, Kind::Shift)
        }
        ExprKind::Binary { site: Some(site), .. } | ExprKind::Unary { site: Some(site), .. } => {
            add(*site, Kind::Overflow)
        }
        ExprKind::Convert { site: Some(site), .. } => add(*site, Kind::Conversion),
        ExprKind::Compare { site: Some(site), .. } | ExprKind::Distance { site, .. } => {
            add(*site, Kind::PointerRelation)
        }
        ExprKind::Binary { site: None, .. }
        | ExprKind::Unary { site: None, .. }
        | ExprKind::Convert { site: None, .. }
        | ExprKind::Compare { site: None, .. }
        | ExprKind::Int(_)
        | ExprKind::Float(_)
        | ExprKind::Any
        | ExprKind::Address(_)
        | ExprKind::Function(_)
        | ExprKind::Offset { .. }
        | ExprKind::AsRecord { .. } => {}
    }
}

fn of_call(
    prepared: &Prepared,
    call: &Call,
    may_recurse: impl Fn(FunctionId) -> bool,
    add: &mut dyn FnMut(SiteId, Kind),
) {
    let Callee::Direct(callee) = call.callee else { return add(call.site, Kind::Call) };
    let modelled = prepared.models[callee].iter().flat_map(|model| model.kinds).copied();
    modelled.filter(|&kind| kind != Kind::Policy || !prepared.options.allow_heap).for_each(|kind| add(call.site, kind));
    if may_recurse(callee) && !prepared.options.allow_recursion {
        add(call.site, Kind::Policy);
    }
}

/// For each function, one function that stands for all with which it shares a cycle of these calls (Kosaraju).
pub(super) fn cycles(
    prepared: &Prepared,
    calls: impl Iterator<Item = (FunctionId, FunctionId)>,
) -> Table<FunctionId, Option<FunctionId>> {
    let empty = || prepared.graphs.iter().map(|_| Vec::new()).collect::<Table<FunctionId, Vec<FunctionId>>>();
    let (mut callees, mut callers) = (empty(), empty());
    for (caller, callee) in calls {
        callees[caller].push(callee);
        callers[callee].push(caller);
    }
    let (mut finished, mut seen) =
        (Vec::new(), prepared.graphs.iter().map(|_| false).collect::<Table<FunctionId, bool>>());
    let mut pending: Vec<(FunctionId, bool)> = prepared.graphs.iter().map(|(id, _)| (id, false)).collect();
    while let Some((function, done)) = pending.pop() {
        if done {
            finished.push(function);
        } else if !std::mem::replace(&mut seen[function], true) {
            pending.push((function, true));
            pending.extend(callees[function].iter().map(|&callee| (callee, false)));
        }
    }
    let mut cycles: Table<FunctionId, Option<FunctionId>> = prepared.graphs.iter().map(|_| None).collect();
    for &root in finished.iter().rev() {
        let mut pending = vec![root];
        while let Some(function) = pending.pop() {
            if cycles[function].is_none() {
                cycles[function] = Some(root);
                pending.extend(&callers[function]);
            }
        }
    }
    cycles
}
