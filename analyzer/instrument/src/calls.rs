//! Calls, and how bounds get from a caller to its callee and back. Signatures stay as they are.

use airtight_engine::Kind;
use airtight_ir::{Access, Body, Call, Callee, FunctionId, Operand, Scalar, TypeId};

use crate::places::Spot;
use crate::syntax;
use crate::units::Writer;

/// An argument that has been evaluated.
pub struct Argument {
    pub ty: String,
    pub value: String,
    /// Of a pointer, if they are needed.
    pub bounds: Option<String>,
    /// Of a record.
    pub original: Option<String>,
}

impl Writer<'_> {
    pub fn call(&mut self, call: &Call) {
        let is_outside = matches!(call.callee, Callee::Direct(id) if self.program.functions[id].body.is_none());
        let required = match call.callee {
            Callee::Direct(id) => Some(id).filter(|&id| self.has_open_precondition(call, id)),
            Callee::Indirect(_) => None,
        };
        if is_outside && required.is_none() && self.call_library(call) {
            return;
        }
        let signature = self.signature(call.ty);
        let passes_bounds = self.whole.tracks && !is_outside;
        let mut arguments = self.arguments(call, passes_bounds || required.is_some());
        required.inspect(|&id| self.require(call, id, &mut arguments));
        let (callee, address) = self.callee(call, &arguments);
        let named =
            signature.filter(|it| it.variadic).and_then(|it| it.parameters.as_ref()).map_or(usize::MAX, Vec::len);
        for (index, argument) in arguments.iter().enumerate().filter(|_| passes_bounds) {
            let (place, value) = (index + 1, &argument.value);
            match (&argument.bounds, &argument.original) {
                (Some(bounds), _) if index >= named => self.emit(format!("airtight_offer({value}, {bounds})")),
                (Some(bounds), _) => self.emit(format!("airtight_pass({place}, {address}, {value}, {bounds})")),
                (_, Some(original)) => {
                    self.emit(format!("airtight_pass({place}, {address}, {original}, airtight_absolute())"))
                }
                (None, None) => {}
            }
        }
        self.invoke(call, &callee, &arguments);
        let Some(result) = call.result else { return };
        self.set_bounds(result, |value| match is_outside {
            true => format!("airtight_unknown({value})"),
            false => format!("airtight_receive(AIRTIGHT_RESULT, {address}, {value})"),
        });
        self.receive_record(result, "AIRTIGHT_RESULT", if is_outside { "\"\"" } else { &address });
    }

    pub fn invoke(&mut self, call: &Call, callee: &str, arguments: &[Argument]) {
        let values: Vec<&str> = arguments.iter().map(|argument| syntax::bare(&argument.value)).collect();
        let target: String = call.result.iter().map(|&result| format!("{} = ", self.variable(result))).collect();
        self.emit(format!("{target}{callee}({})", values.join(", ")));
    }

    pub fn arguments(&mut self, call: &Call, with_bounds: bool) -> Vec<Argument> {
        let parameters = self.signature(call.ty).and_then(|signature| signature.parameters.as_deref()).unwrap_or(&[]);
        let argument = |(index, operand): (usize, &Operand)| match operand {
            Operand::Scalar(expr) => {
                let (value, bounds) = if with_bounds && expr.ty == Scalar::Pointer {
                    let pointer = self.pointer(expr);
                    (pointer.value, Some(pointer.bounds))
                } else {
                    (self.value(expr), None)
                };
                Argument { ty: syntax::name(expr.ty).to_owned(), value, bounds, original: None }
            }
            Operand::Aggregate(access) => self.record_argument(access, parameters.get(index).copied()),
        };
        call.arguments.iter().enumerate().map(argument).collect()
    }

    fn record_argument(&mut self, access: &Access, parameter: Option<TypeId>) -> Argument {
        let (spot, at) = (self.locate(access), self.program.sites[access.site].position);
        let spot = self.pinned(&spot);
        let Some(id) = parameter.or(spot.object.map(|object| self.program.objects[object].ty)) else {
            self.omit("a part of an object that is passed by value without a prototype", at);
            return Argument { ty: String::new(), value: String::new(), bounds: None, original: None };
        };
        let (ty, align) = (self.passed_type(id, at), self.program.types[id].align.0);
        let mut value = format!("*({ty} *){}", spot.address);
        if spot.align < align || spot.volatile {
            value = self.temporary(&ty, "{}");
            let copy = Spot { address: format!("&{value}"), align, volatile: false, bit_field: None, object: None };
            self.copy_bytes(&copy, &spot, access.size);
        }
        Argument { ty, value, bounds: None, original: self.holds_pointers(id).then_some(spot.address) }
    }

    /// What to call, and its address. A function is cast if this call sees it with another type than its definition has.
    pub fn callee(&mut self, call: &Call, arguments: &[Argument]) -> (String, String) {
        let (signature, at) = (self.signature(call.ty), self.program.sites[call.site].position);
        let result = signature.map_or("void".to_owned(), |signature| self.passed_type(signature.result, at));
        let mut parameters: Vec<String> = arguments.iter().map(|argument| argument.ty.clone()).collect();
        if let Some(named) = signature.filter(|it| it.variadic).and_then(|it| it.parameters.as_ref()) {
            parameters.truncate(named.len());
            parameters.push("...".to_owned());
        }
        let address = match &call.callee {
            Callee::Direct(id) if let Some(name) = self.built_in(*id) => return (name, String::new()),
            Callee::Direct(id) => {
                let (name, declared) = (self.function_name(*id), self.declared_types(*id));
                if declared.0 == result && declared.1.is_none_or(|declared| declared == parameters) {
                    return (name.clone(), format!("(void *){name}"));
                }
                format!("(void *){name}")
            }
            Callee::Indirect(pointer) => {
                let value = self.value(pointer);
                let value = self.pin("void *", value);
                if self.whole.guards.asks(call.site, Kind::Call) {
                    let site = self.site(call.site);
                    self.assert(&site, Kind::Call, &format!("{value} != 0"));
                }
                value
            }
        };
        let list = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        (format!("(({result} (*)({list})){address})"), address)
    }

    fn receive_record(&mut self, id: airtight_ir::ObjectId, place: &str, function: &str) {
        let object = &self.program.objects[id];
        if self.whole.tracks && self.program.scalar(object.ty).is_none() && self.holds_pointers(object.ty) {
            let (name, size) = (self.variable(id), object.size.unwrap_or_default().0);
            self.emit(format!("airtight_receive_copy({place}, {function}, &{name}, {size})"));
        }
    }

    pub fn receive_arguments(&mut self, function: FunctionId, body: &Body) {
        let address = format!("(void *){}", self.function_name(function));
        for (place, &parameter) in (1..).zip(&body.parameters) {
            self.set_bounds(parameter, |value| format!("airtight_receive({place}, {address}, {value})"));
            self.receive_record(parameter, &place.to_string(), &address);
        }
    }

    pub fn return_from(&mut self, body: &Body) {
        self.frame.function.inspect(|&function| self.ensure(function, body));
        let (Some(result), Some(function)) = (body.result, self.frame.function) else {
            return self.emit("return".to_owned());
        };
        let (name, ty, function) =
            (self.variable(result), self.program.objects[result].ty, self.function_name(function));
        if self.whole.tracks && self.holds_pointers(ty) {
            let passed = match self.frame.bounds.get(&result) {
                Some(bounds) => format!("{name}, {bounds}"),
                None if self.program.scalar(ty).is_some() => format!("{name}, airtight_load(&{name}, {name})"),
                None => format!("&{name}, airtight_absolute()"),
            };
            self.emit(format!("airtight_pass(AIRTIGHT_RESULT, (void *){function}, {passed})"));
        }
        self.emit(format!("return {name}"));
    }
}
