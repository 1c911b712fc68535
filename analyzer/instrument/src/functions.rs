//! Functions: their declarations, and their blocks as labels and jumps.

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::{BlockId, Body, FunctionId, Id, Linkage, ObjectId, Position, Terminator};

use crate::syntax;
use crate::units::Writer;

/// The function that is being written.
#[derive(Default)]
pub struct Frame {
    pub function: Option<FunctionId>,
    pub names: BTreeMap<ObjectId, String>,
    /// For each local pointer whose address is never taken, the variable that holds its bounds.
    pub bounds: BTreeMap<ObjectId, String>,
    /// For each variable-length array, the variable that holds its size.
    pub arrays: BTreeMap<ObjectId, String>,
    /// How many `asm` statements have been written.
    pub assemblies: usize,
    /// What the postconditions remember of the function's beginning.
    pub entry: Option<crate::contracts::Scope>,
    /// The variable that holds what its `assigns` allows.
    pub assigns: Option<String>,
    text: String,
    /// The statements of the instruction at hand, and its temporaries so far.
    pending: Vec<String>,
    temporaries: usize,
    /// The line that was quoted last.
    line: Option<(airtight_ir::FileId, u32)>,
}

impl Writer<'_> {
    pub fn emit(&mut self, statement: String) {
        self.frame.pending.push(statement);
    }

    /// Declares a variable of the function, ahead of the instruction at hand.
    pub fn declare(&mut self, declaration: &str) {
        self.frame.text += &format!("    {declaration};\n");
    }

    /// Sets the statements so far aside, so that those of an operand can be gathered.
    pub fn take_pending(&mut self) -> Vec<String> {
        self.replace_pending(Vec::new())
    }

    pub fn replace_pending(&mut self, statements: Vec<String>) -> Vec<String> {
        std::mem::replace(&mut self.frame.pending, statements)
    }

    /// A variable that lives to the end of the instruction.
    pub fn temporary(&mut self, ty: &str, value: &str) -> String {
        let name = loop {
            self.frame.temporaries += 1;
            let name = format!("v{}", self.frame.temporaries);
            if !self.is_taken(&name) {
                break name;
            }
        };
        self.emit(format!("{} = {}", syntax::declaration(ty, &name), syntax::bare(value)));
        name
    }

    /// Evaluates something once, so that its guard and its use see the same value.
    pub fn pin(&mut self, ty: &str, value: String) -> String {
        if syntax::is_simple(&value) { value } else { self.temporary(ty, &value) }
    }

    /// Ends an instruction.
    fn flush(&mut self) {
        let Frame { text, pending, temporaries, .. } = &mut self.frame;
        let (open, indent, close) = if *temporaries > 0 { ("    {\n", 8, "    }\n") } else { ("", 4, "") };
        let statements: String = pending.drain(..).map(|it| format!("{:indent$}{it};\n", "")).collect();
        *text += &format!("{open}{statements}{close}");
        *temporaries = 0;
    }

    /// Shows the user's line above the code that came from it.
    fn quote(&mut self, at: Position) {
        if self.frame.line.replace((at.file, at.line)) != Some((at.file, at.line)) {
            let line = self.whole.line(at).trim();
            self.frame.text += &format!("    {}\n", syntax::comment(&format!("{}: {line}", at.line)));
        }
    }

    /// The name of a function, which is declared if need be.
    pub fn function_name(&mut self, id: FunctionId) -> String {
        let function = &self.program.functions[id];
        if let Some(name) = self.built_in(id) {
            return name;
        }
        if self.functions.insert(id) {
            let is_elsewhere = function.unit != self.unit && function.body.is_some();
            let is_copied = || self.whole.transcripts.get(&function.unit).is_some_and(|it| it.omission.is_some());
            if is_elsewhere && function.linkage != Linkage::External {
                self.omit("an alias of a static function in another file", function.position);
            } else if is_elsewhere && function.position.file != function.unit && is_copied() {
                self.omit("an inline function that a copied file shares", function.position);
            }
            let (head, symbol) = (self.head(id, false), self.whole.form(id).and_then(|form| form.symbol.as_ref()));
            let label: String =
                symbol.iter().map(|it| format!(" __asm__({})", syntax::string(it.as_bytes()))).collect();
            self.parts.declarations.push(format!("{head}{label};"));
        }
        function.name.to_string()
    }

    /// The compiler's name for a function that the sources call as `__builtin_NAME`, or that cannot be declared.
    pub fn built_in(&self, id: FunctionId) -> Option<String> {
        let function = Some(&self.program.functions[id]).filter(|it| it.body.is_none())?;
        let is_declared = self.whole.form(id).is_some() && !self.whole.defined.contains(&*function.name);
        match &*function.name {
            name if name.starts_with("__builtin_") => Some(name.to_owned()),
            name if name == "alloca" || !is_declared => Some(format!("__builtin_{name}")),
            _ => None,
        }
    }

    /// The result and the parameters that a function is declared with; `None` without a prototype.
    pub fn declared_types(&mut self, id: FunctionId) -> (String, Option<Vec<String>>) {
        let (function, objects) = (&self.program.functions[id], &self.program.objects);
        let Some(signature) = self.signature(function.ty) else { return ("void".to_owned(), None) };
        let defined = function.body.as_ref().map(|body| body.parameters.iter().map(|&it| objects[it].ty).collect());
        let parameters = defined.or_else(|| signature.parameters.clone()).map(|all: Vec<_>| {
            let types = all.into_iter().map(|ty| self.passed_type(ty, function.position));
            types.chain(signature.variadic.then(|| "...".to_owned())).collect()
        });
        (self.passed_type(signature.result, function.position), parameters)
    }

    fn head(&mut self, id: FunctionId, is_definition: bool) -> String {
        let (function, (result, mut parameters)) = (&self.program.functions[id], self.declared_types(id));
        let named = function.body.iter().filter(|_| is_definition).flat_map(|body| &body.parameters);
        for (ty, id) in parameters.iter_mut().flatten().zip(named) {
            let volatile = if self.program.objects[*id].volatile { "volatile " } else { "" };
            *ty = syntax::declaration(ty, &format!("{volatile}{}", self.frame.names[id]));
        }
        let form = self.whole.form(id).cloned().unwrap_or_default();
        let (is_own, is_inline) = (function.unit == self.unit, form.attributes.contains("always_inline"));
        let is_marked = ["interrupt", "isr"].iter().any(|word| form.attributes.contains(word));
        let attributes = syntax::attributes([
            Some(form.attributes.clone())
                .filter(|all| !all.is_empty() && (is_own || all.contains("call") || all.contains("pcs"))),
            form.section.map(|section| format!("section({})", syntax::string(section.as_bytes()))),
            form.align.map(|align| format!("aligned({})", align.0)),
            (function.interrupt && !is_marked).then(|| "interrupt".to_owned()),
            function.weak.then(|| "weak".to_owned()),
        ]);
        let class = match function.linkage {
            Linkage::Internal if function.body.is_some() && is_inline => "static __inline__ ",
            Linkage::Internal if function.body.is_some() => "static ",
            _ => "",
        };
        let list =
            parameters.map_or(String::new(), |all| if all.is_empty() { "void".to_owned() } else { all.join(", ") });
        let attributes = if is_definition { "" } else { &attributes };
        format!("{attributes}{class}{}", syntax::declaration(&result, &format!("{}({list})", function.name)))
    }

    pub fn define_function(&mut self, id: FunctionId, body: &Body) {
        self.frame = Frame { function: Some(id), ..Frame::default() };
        self.function_name(id);
        self.name_variables(body);
        self.declare_variables(body);
        self.receive_arguments(id, body);
        self.flush();
        self.remember_entry(id, body);
        self.flush();
        self.open_frame(id, body);
        self.flush();
        let falls_to = |block: BlockId| BlockId::new(block.index() + 1);
        let jumps = |(id, block): (BlockId, &airtight_ir::Block)| {
            let is_switch = matches!(block.terminator, Terminator::Switch { .. });
            block.terminator.successors().into_iter().filter(move |&next| is_switch || next != falls_to(id))
        };
        let labels: BTreeSet<BlockId> = body.blocks.iter().flat_map(jumps).collect();
        for (block_id, block) in body.blocks.iter() {
            if labels.contains(&block_id) {
                self.frame.text += &format!("block_{}:;\n", block_id.0);
            }
            for instruction in &block.instructions {
                crate::statements::site_of(instruction).inspect(|&site| self.quote(self.program.sites[site].position));
                self.instruction(instruction);
                self.flush();
            }
            let site = block.terminator.expr().and_then(crate::statements::first_site);
            site.inspect(|&site| self.quote(self.program.sites[site].position));
            self.terminator(&block.terminator, falls_to(block_id), body);
            self.flush();
        }
        let (head, frame) = (self.head(id, true), std::mem::take(&mut self.frame));
        self.parts.code.push(format!("{head} {{\n{}}}\n", frame.text));
    }

    fn terminator(&mut self, terminator: &Terminator, next: BlockId, body: &Body) {
        let jump = |target: BlockId| format!("goto block_{}", target.0);
        let last = match terminator {
            Terminator::Jump(target) => *target,
            Terminator::Branch { condition, then, otherwise } => {
                let condition = self.value(condition);
                let (test, taken, last) = match *then == next {
                    true => (format!("!{condition}"), otherwise, then),
                    false => (syntax::bare(&condition).to_owned(), then, otherwise),
                };
                self.emit(if *taken == next {
                    format!("(void)({test})")
                } else {
                    format!("if ({test}) {}", jump(*taken))
                });
                *last
            }
            Terminator::Switch { value, cases, default } => {
                let (int, value) = (self.int_type(value.ty), self.value(value));
                let arms = cases.iter().map(|case| {
                    let high = if case.high > case.low {
                        format!(" ... {}", syntax::integer(case.high, int))
                    } else {
                        String::new()
                    };
                    format!("\n        case {}{high}: {};", syntax::integer(case.low, int), jump(case.target))
                });
                let arms = format!("{}\n        default: {};", arms.collect::<String>(), jump(*default));
                return self.emit(format!("switch ({}) {{{arms}\n    }}", syntax::bare(&value)));
            }
            Terminator::Choice(_) => return self.omit("`asm goto`", body.end),
            Terminator::Return => return self.return_from(body),
            Terminator::Stop => return self.emit("__builtin_trap()".to_owned()),
        };
        if last != next {
            self.emit(jump(last));
        }
    }
}
