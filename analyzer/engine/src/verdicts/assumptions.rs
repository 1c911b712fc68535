//! All that the verdicts take on trust.

use std::collections::BTreeSet;

use airtight_ir::{ExprKind, Instruction, ObjectId, Position, Program, Scalar, Storage, TypeKind};
use airtight_prepare::Prepared;
use airtight_prepare::graph::Code;

use super::Findings;
use crate::Assumption;

const EXTERNAL: &str = "It has no body in the sources. It returns any value, may write and does initialise what its non-const pointer \
    arguments reach, stays inside the members or arrays that they point to, and may call the functions that it is handed. It keeps \
    no pointer, takes no integer for an address unless that is a plain cast of one, follows no unknown pointer that it finds \
    in memory, and touches no other variable.";
const SETJMP: &str = "It writes its buffer and returns once: no code outside the sources jumps back to it.";
const WEAK: &str = "It is declared weak, and is called only if the linker has found a definition.";
const LIBRARY: &str = "It behaves as the C standard or its usual manual says.";
const ASSEMBLY: &str = "Its outputs are any value. It writes only them and what its pointer operands reach, does \
    initialise that, keeps no pointer, and may call the functions that it is handed. Control leaves it only as the C around it says.";
const ORDER: &str = "Where C leaves the order open, the calls and assignments in an expression happen from left to right (the right \
    side of an assignment first), and its other reads after them.";
const START: &str = "Static objects hold their initial values when the entry starts, the stack is large enough, and nothing but the \
    analysed code changes an object that is not volatile. An initialiser sets padding, and the rest of a union, to zero.";
const PLACEMENT: &str = "No object lies in the first KiB or the last MiB of the address space, or within 1 MiB of its middle, where addresses near it would wrap around.";
const ROWS: &str = "A pointer that is made from one row of a variable-length array stays in that row. Only the bounds of \
    the whole array are checked for it.";
const FLOATS: &str = "Floating-point operations follow IEEE 754, round to nearest, keep subnormal numbers and do not trap. A \
    multiplication may be fused with an addition.";
const CONSISTENCY: &str = "Handlers and tasks share one processor and see memory in sequential consistency. An aligned access up to \
    the target's atomic width is not torn, also inside library copies. A handler is interrupted by other handlers only.";

fn assumption(kind: &'static str, subject: &str, text: &str, position: Option<Position>) -> Assumption {
    Assumption { kind, subject: subject.to_owned(), text: text.to_owned(), position }
}

pub(super) fn list(prepared: &Prepared, findings: &Findings) -> Vec<Assumption> {
    let (program, options) = (prepared.program, prepared.options);
    let mut all = BTreeSet::from(
        [("order of evaluation", ORDER), ("start-up and memory", START), ("placement of objects", PLACEMENT)]
            .map(|(subject, text)| assumption("semantics", subject, text, None)),
    );
    for &id in &findings.outside {
        let function = &program.functions[id];
        all.insert(match prepared.models[id] {
            Some(_) => assumption("library", &function.name, LIBRARY, None),
            None if function.name.contains("setjmp") => {
                assumption("external", &function.name, SETJMP, Some(function.position))
            }
            None if function.weak && !function.no_return => {
                assumption("external", &function.name, &format!("{EXTERNAL} {WEAK}"), Some(function.position))
            }
            None if function.no_return => assumption(
                "external",
                &function.name,
                &format!("{EXTERNAL} It does not return."),
                Some(function.position),
            ),
            None => assumption("external", &function.name, EXTERNAL, Some(function.position)),
        });
    }
    let (mut objects, mut floats) = (BTreeSet::<ObjectId>::new(), false);
    for (function, graph) in prepared.defined() {
        for (.., code) in graph.statements().filter(|entry| findings.reached[entry.0.index()]) {
            code.for_each_access(&mut |access, _| objects.extend(access.place.object()));
            code.walk(&mut |expr| {
                floats |= matches!(expr.ty, Scalar::Float(_));
                objects.extend(if let ExprKind::Address(place) = &expr.kind { place.object() } else { None });
            });
            if let Code::Instruction(Instruction::Assembly(assembly)) = code {
                let words: String =
                    assembly.text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(40).collect();
                let subject = format!("\"{words}\" in {}", program.functions[function].name);
                all.insert(assumption("assembly", &subject, ASSEMBLY, Some(program.sites[assembly.site].position)));
            }
        }
    }
    for object in objects.into_iter().map(|id| &program.objects[id]) {
        let (kind, text) = match object.storage {
            Storage::External { defined: false } => (
                "extern-object",
                "It is not defined in the sources. It has its declared size and starts with any value.",
            ),
            _ if object.volatile && options.trust_volatile => ("volatile", "It holds only what the program stores."),
            _ => continue,
        };
        all.insert(assumption(kind, &object.name, text, Some(object.position)));
    }
    all.extend(floats.then(|| assumption("semantics", "rounding mode", FLOATS, None)));
    all.extend(has_variable_rows(program).then(|| assumption("semantics", "rows of variable length", ROWS, None)));
    for range in &prepared.registers {
        let text = "Any access to these addresses is valid. A read gives any value, and a write changes no object of the program.";
        all.insert(assumption("registers", &format!("{:#x}..{:#x}", range.start, range.end), text, None));
    }
    all.extend(concurrency(prepared));
    all.into_iter().collect()
}

fn has_variable_rows(program: &Program) -> bool {
    program.types.values().iter().any(|ty| {
        matches!(ty.kind, TypeKind::Array { element: row, .. } | TypeKind::Pointer { to: row, .. }
            if matches!(program.types[row].kind, TypeKind::Array { .. }) && program.types[row].size.is_none())
    })
}

fn concurrency(prepared: &Prepared) -> Vec<Assumption> {
    let options = prepared.options;
    if !prepared.roles.is_concurrent() {
        return vec![assumption(
            "concurrency",
            "no handlers or tasks",
            "Nothing runs beside the entry. `--interrupt` and `--task` name what does.",
            None,
        )];
    }
    let sections = options.critical.iter().map(|(lock, unlock)| {
        let text = "No handler or task runs between these two calls, and such sections nest.";
        assumption("concurrency", &format!("{lock}:{unlock}"), text, None)
    });
    let start = options
        .start
        .iter()
        .map(|start| assumption("concurrency", start, "No handler or task runs before its first call.", None));
    sections.chain(start).chain([assumption("concurrency", "sequential consistency", CONSISTENCY, None)]).collect()
}
