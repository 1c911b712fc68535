//! Whether a call passes what its function takes. Pointers of all types are passed alike.

use airtight_ir::{Call, Callee, FunctionId, Scalar, TypeId, TypeKind};
use airtight_memory::Memory;

use crate::driver::Passed;

/// Whether a function can be called through the type of a call.
pub(crate) fn suits(memory: &Memory, function: FunctionId, call: &Call, arguments: &[Passed]) -> bool {
    let declared = &memory.program.functions[function];
    let (Some(own), Some(used)) = (memory.signature(declared.ty), memory.signature(call.ty)) else { return true };
    let by_name = matches!(call.callee, Callee::Direct(_));
    let Some(body) = &declared.body else {
        return by_name
            || (own
                .parameters
                .iter()
                .zip(&used.parameters)
                .all(|(a, b)| same_lists(memory, a, b, false) && own.variadic == used.variadic)
                && same_shape(memory, own.result, used.result));
    };
    let counted = body.parameters.len() == arguments.len() || (own.variadic && body.parameters.len() < arguments.len());
    let parameters = match (&own.parameters, &used.parameters) {
        (Some(_), Some(_)) if declared.ty == call.ty => true,
        (Some(a), Some(b)) => same_lists(memory, a, b, by_name) && own.variadic == used.variadic,
        // A prototype takes a `float` as it is, and a call without one passes a `double`.
        (prototype, _) => body.parameters.iter().zip(arguments).all(|(&parameter, argument)| {
            let parameter = &memory.program.objects[parameter];
            match (argument, memory.program.scalar(parameter.ty)) {
                (Passed::Scalar(_, from), Some(to @ Scalar::Float(_))) if prototype.is_some() => *from == to,
                (Passed::Scalar(_, from), Some(to)) => is_promotion(memory, *from, to),
                (Passed::Bytes(storage), _) => parameter.size.is_some_and(|size| size.0 * 8 == storage.content.size()),
                (Passed::Scalar(..), None) => false,
            }
        }),
    };
    counted && parameters && (same_shape(memory, own.result, used.result) || (by_name && call.result.is_none()))
}

/// Declarations of one name in several files often differ in the sign of a parameter, which `leniently` lets pass.
fn same_lists(memory: &Memory, a: &[TypeId], b: &[TypeId], leniently: bool) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(&a, &b)| {
            if leniently { travels_as(memory, a) == travels_as(memory, b) } else { same_shape(memory, a, b) }
        })
}

fn same_shape(memory: &Memory, a: TypeId, b: TypeId) -> bool {
    a == b || (memory.program.scalar(a) == memory.program.scalar(b) && travels_as(memory, a) == travels_as(memory, b))
}

/// The size of a type, and whether it holds floats alone, which some conventions pass in registers of their own.
fn travels_as(memory: &Memory, ty: TypeId) -> (Option<u64>, bool) {
    let floats = match &memory.program.types[ty].kind {
        TypeKind::Record(record) => record.members.iter().all(|member| travels_as(memory, member.ty).1),
        TypeKind::Array { element, .. } => travels_as(memory, *element).1,
        kind => matches!(kind, TypeKind::Float(_)),
    };
    (memory.program.types[ty].size.map(|size| size.0), floats)
}

/// Whether a value of one type arrives intact, or merely cut short, where the other is expected.
pub(crate) fn is_promotion(memory: &Memory, from: Scalar, to: Scalar) -> bool {
    matches!(from, Scalar::Float(_)) == matches!(to, Scalar::Float(_))
        && memory.width(from).bits >= memory.width(to).bits
        && (memory.width(from).bits <= 32 || memory.width(to).bits > 32 || matches!(to, Scalar::Float(_)))
}
