//! Whether a call passes what its function takes. Pointers of all types are passed alike.

use airtight_ir::{Call, Callee, FunctionId, Scalar, TypeId, TypeKind};

use super::Passed;
use crate::interpreter::Interpreter;

impl Interpreter<'_> {
    /// Whether a function can be called through the type of a call.
    pub(super) fn suits(&self, function: FunctionId, call: &Call, arguments: &[Passed]) -> bool {
        let declared = &self.program.functions[function];
        let (Some(own), Some(used)) = (self.signature(declared.ty), self.signature(call.ty)) else { return true };
        let by_name = matches!(call.callee, Callee::Direct(_));
        let Some(body) = &declared.body else {
            return by_name
                || (own
                    .parameters
                    .iter()
                    .zip(&used.parameters)
                    .all(|(a, b)| self.same_lists(a, b, false) && own.variadic == used.variadic)
                    && self.same_shape(own.result, used.result));
        };
        let counted =
            body.parameters.len() == arguments.len() || (own.variadic && body.parameters.len() < arguments.len());
        let parameters = match (&own.parameters, &used.parameters) {
            (Some(_), Some(_)) if declared.ty == call.ty => true,
            (Some(a), Some(b)) => self.same_lists(a, b, by_name) && own.variadic == used.variadic,
            // A prototype takes a `float` as it is, and a call without one passes a `double`.
            (prototype, _) => body.parameters.iter().zip(arguments).all(|(&parameter, argument)| {
                let parameter = &self.program.objects[parameter];
                match (argument, self.program.scalar(parameter.ty)) {
                    (Passed::Scalar(_, from), Some(to @ Scalar::Float(_))) if prototype.is_some() => *from == to,
                    (Passed::Scalar(_, from), Some(to)) => self.is_promotion(*from, to),
                    (Passed::Bytes(storage), _) => {
                        parameter.size.is_some_and(|size| size.0 * 8 == storage.content.size())
                    }
                    (Passed::Scalar(..), None) => false,
                }
            }),
        };
        counted && parameters && (self.same_shape(own.result, used.result) || (by_name && call.result.is_none()))
    }

    /// Declarations of one name in several files often differ in the sign of a parameter, which `leniently` lets pass.
    fn same_lists(&self, a: &[TypeId], b: &[TypeId], leniently: bool) -> bool {
        a.len() == b.len()
            && a.iter().zip(b).all(|(&a, &b)| {
                if leniently { self.travels_as(a) == self.travels_as(b) } else { self.same_shape(a, b) }
            })
    }

    fn same_shape(&self, a: TypeId, b: TypeId) -> bool {
        a == b || (self.program.scalar(a) == self.program.scalar(b) && self.travels_as(a) == self.travels_as(b))
    }

    /// The size of a type, and whether it holds floats alone, which some conventions pass in registers of their own.
    fn travels_as(&self, ty: TypeId) -> (Option<u64>, bool) {
        let floats = match &self.program.types[ty].kind {
            TypeKind::Record(record) => record.members.iter().all(|member| self.travels_as(member.ty).1),
            TypeKind::Array { element, .. } => self.travels_as(*element).1,
            kind => matches!(kind, TypeKind::Float(_)),
        };
        (self.program.types[ty].size.map(|size| size.0), floats)
    }

    /// Whether a value of one type arrives intact, or merely cut short, where the other is expected.
    pub(super) fn is_promotion(&self, from: Scalar, to: Scalar) -> bool {
        matches!(from, Scalar::Float(_)) == matches!(to, Scalar::Float(_))
            && self.width(from).bits >= self.width(to).bits
            && (self.width(from).bits <= 32 || self.width(to).bits > 32 || matches!(to, Scalar::Float(_)))
    }

    pub(super) fn describe_mismatch(&self, function: FunctionId, call: &Call) -> String {
        let function = &self.program.functions[function];
        let (own, used) = (&self.program.types[function.ty].name, &self.program.types[call.ty].name);
        format!(
            "`{}` has type `{own}`, and is called as `{used}` with {} arguments",
            function.name,
            call.arguments.len()
        )
    }
}
