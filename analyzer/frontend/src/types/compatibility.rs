//! Compatible and composite types within one unit (C17 6.2.7).

use rustc_hash::FxHashMap;

use super::{Length, Signature, Type, TypeKind, Types};

/// Typedefs can share parts so that a type is exponentially larger than its text.
type Seen = FxHashMap<(Type, Type), Option<Type>>;

impl Types {
    /// The type that says all that two compatible ones say; `None` if they are not compatible.
    pub fn composite(&mut self, first: Type, second: Type) -> Option<Type> {
        self.merge(first, second, &mut Seen::default())
    }

    fn merge(&mut self, first: Type, second: Type, seen: &mut Seen) -> Option<Type> {
        if first.qualifiers != second.qualifiers {
            return None;
        }
        if first.id == second.id {
            return Some(first);
        }
        if let Some(&known) = seen.get(&(first, second)) {
            return known;
        }
        let merged = self.merge_kinds(first, second, seen).map(|merged| Type { id: merged.id, ..first });
        seen.insert((first, second), merged);
        merged
    }

    fn merge_kinds(&mut self, first: Type, second: Type, seen: &mut Seen) -> Option<Type> {
        match (self.kind(first).clone(), self.kind(second).clone()) {
            (TypeKind::Enum(_), TypeKind::Int(int)) => (self.as_int(first) == Some(int)).then_some(first),
            (TypeKind::Int(int), TypeKind::Enum(_)) => (self.as_int(second) == Some(int)).then_some(second),
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) => self.merge(a, b, seen).map(|both| self.pointer_to(both)),
            (TypeKind::Array(a, a_length), TypeKind::Array(b, b_length)) => {
                let length = match (a_length, b_length) {
                    (Length::Fixed(a), Length::Fixed(b)) if a != b => return None,
                    (Length::Fixed(_), _) | (_, Length::Unknown) => a_length,
                    _ => b_length,
                };
                let element = self.merge(a, b, seen)?;
                self.array_of(element, length)
            }
            (TypeKind::Function(a), TypeKind::Function(b)) => self.merge_signatures(&a, &b, seen),
            _ => None,
        }
    }

    fn merge_signatures(&mut self, first: &Signature, second: &Signature, seen: &mut Seen) -> Option<Type> {
        let result = self.merge(first.result, second.result, seen)?;
        let parameters = match (&first.parameters, &second.parameters) {
            (Some(a), Some(b)) if a.len() != b.len() || first.is_variadic != second.is_variadic => return None,
            (Some(a), Some(b)) => Some(a.iter().zip(b).map(|(&a, &b)| self.merge(a, b, seen)).collect::<Option<_>>()?),
            (Some(only), None) | (None, Some(only)) => Some(only.clone()),
            (None, None) => None,
        };
        Some(self.function(result, parameters, first.is_variadic || second.is_variadic))
    }

    /// `None` if it would be larger than the largest object.
    pub fn array_of(&mut self, element: Type, length: Length) -> Option<Type> {
        if let Length::Fixed(length) = length {
            let size = self.size(element).map_or(1, |size| size.0.max(1));
            length.checked_mul(size).filter(|&size| size <= self.abi.largest_object().0)?;
        }
        Some(self.intern(TypeKind::Array(element, length)))
    }
}
