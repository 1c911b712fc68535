//! Inline assembly, with the constraints that it was written with.

use airtight_frontend::Constraint;
use airtight_ir::{Access, Assembly, Expr, IntType, Scalar};

use crate::syntax;
use crate::units::Writer;

fn operand(constraint: &Constraint, value: &str) -> String {
    let name: String = constraint.name.iter().map(|name| format!("[{name}] ")).collect();
    format!("{name}{}({})", syntax::string(constraint.text.as_bytes()), syntax::bare(value))
}

impl Writer<'_> {
    pub fn assembly(&mut self, assembly: &Assembly) {
        let form = self.frame.function.and_then(|id| self.whole.form(id)?.assemblies.get(self.frame.assemblies));
        self.frame.assemblies += 1;
        let fits = |form: &&airtight_frontend::AssemblyForm| {
            let also_read = form.outputs.iter().filter(|output| output.text.contains('+')).count();
            form.outputs.len() == assembly.outputs.len() && also_read + form.inputs.len() == assembly.inputs.len()
        };
        let Some(form) = form.filter(fits).filter(|_| assembly.outputs.iter().all(|it| it.bit_field.is_none())) else {
            return self
                .omit("an operand of assembly that is no plain scalar", self.program.sites[assembly.site].position);
        };
        let outputs = form.outputs.iter().zip(&assembly.outputs);
        let outputs: Vec<_> =
            outputs.map(|(constraint, access)| operand(constraint, &self.output(access, constraint))).collect();
        let inputs = form.inputs.iter().zip(&assembly.inputs[assembly.inputs.len() - form.inputs.len()..]);
        let inputs: Vec<_> =
            inputs.map(|(constraint, (value, _))| operand(constraint, &self.input(value, constraint))).collect();
        // The size of a memory operand is lost, so the compiler must take it for any size.
        let memory = form.inputs.iter().any(|input| input.is_place).then(|| "memory".to_owned());
        let clobbers: Vec<_> = form.clobbers.iter().chain(&memory).map(|it| syntax::string(it.as_bytes())).collect();
        let sections = [outputs, inputs, clobbers];
        // Without a colon, `%` has no meaning in the template.
        let is_basic = sections.iter().all(Vec::is_empty) && !["%%", "%="].iter().any(|it| assembly.text.contains(it));
        let sections: String =
            sections.iter().filter(|_| !is_basic).map(|it| format!(" : {}", it.join(", "))).collect();
        self.emit(format!("__asm__ __volatile__({}{sections})", syntax::string(assembly.text.as_bytes())));
    }

    fn output(&mut self, access: &Access, constraint: &Constraint) -> String {
        let (spot, bits) = (self.locate(access), access.size.bits().0);
        let own = spot.object.and_then(|id| self.native_scalar(id));
        // `w`, `t`, `f` and `d` ask ARM and PowerPC for a float register.
        let float = [(32, airtight_ir::FloatType::Single), (64, airtight_ir::FloatType::Double)];
        let float = float.iter().find(|it| it.0 == bits && constraint.text.contains(['w', 't', 'f', 'd']));
        let int = matches!(bits, 8 | 16 | 32 | 64).then_some(Scalar::Int(IntType { bits: bits as u8, signed: false }));
        match own.or(float.map(|it| Scalar::Float(it.1))).or(int) {
            Some(ty) => self.lvalue(&spot, ty),
            None => format!("*({} *){}", self.block(access.size, spot.align), spot.address),
        }
    }

    fn input(&mut self, input: &Expr, constraint: &Constraint) -> String {
        let value = self.value(input);
        if constraint.is_place && input.ty == Scalar::Pointer { format!("*(const char *){value}") } else { value }
    }
}
