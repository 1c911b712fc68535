//! Random statements.

use super::Generator;
use super::places::not_moved;
use super::scope::Sort;

const DEEPEST_BLOCK: usize = 5;

type Writer = fn(&mut Generator);

/// Each sort of statement with its usual weight.
pub(super) const SORTS: [(u32, Writer); 17] = [
    (14, Generator::assignment),
    (10, Generator::update),
    (5, Generator::pointer_assignment),
    (3, Generator::record_operation),
    (2, Generator::float_assignment),
    (4, |generator| generator.declaration(false)),
    (8, Generator::branch),
    (2, Generator::switch),
    (3, Generator::jump),
    (8, Generator::call),
    (6, Generator::string_store),
    (4, Generator::string_query),
    (2, Generator::reception),
    (12, Generator::attempt),
    (5, Generator::claim),
    (2, Generator::critical_section),
    (24, Generator::idiom),
];

impl Generator {
    pub fn statement(&mut self) {
        self.budget = self.budget.saturating_sub(1);
        let mut ticket = self.random.u32(..self.weights.iter().sum::<u32>());
        let drawn = |weight: &u32| ticket.checked_sub(*weight).map(|rest| ticket = rest).is_none();
        let sort = self.weights.iter().position(drawn).unwrap_or_default();
        if self.scope.depth() < DEEPEST_BLOCK {
            let is_contracted = !self.contracted.is_empty() && self.chance(20);
            if is_contracted { self.contracted_call() } else { SORTS[sort].1(self) }
        } else {
            self.update()
        }
        if self.chance(25) {
            self.observation();
        }
    }

    /// Up to `most` statements, as far as the budget goes.
    pub fn statements(&mut self, most: u32) {
        for _ in 0..self.random.u32(1..=most) {
            if self.budget > 0 { self.statement() } else { self.observation() }
        }
    }

    pub fn observation(&mut self) {
        let usual = std::mem::take(&mut self.recklessness);
        let values = [0; 3].map(|_| self.scalar());
        self.scope.line(&format!("probe({});", values.join(", ")));
        if self.chance(50) {
            let value = self.place(false).value();
            self.scope.line(&format!("TRY(probe({value}, 0, 0));"));
        }
        self.recklessness = usual;
    }

    pub fn statement_or_attempt(&mut self, statement: &str, safe_percent: u32) {
        let plain = self.chance(safe_percent);
        self.scope.line(&if plain { format!("{statement};") } else { format!("TRY({statement});") });
    }

    fn assignment(&mut self) {
        let value = self.expression(2);
        let place = self.place(true);
        let statement = match self.random.u8(..3) {
            0 => {
                let int = self.target(|it| it.sort == Sort::Integer && it.is_int && !it.parameter);
                format!("SET({}, {value})", int.map(|it| it.place).unwrap_or_default())
            }
            _ if place.bit_field => format!("{} = {}", place.text, not_moved("char", &value)),
            _ => format!("SET({}, {})", place.text, not_moved("char", &value)),
        };
        let through_pointer = statement.contains("STAR(");
        self.statement_or_attempt(&statement, if through_pointer { 70 } else { 95 });
    }

    fn update(&mut self) {
        let place = self.place(true);
        let text = if place.bit_field || self.chance(50) { self.scalar_place() } else { place.text.clone() };
        let statement = match self.random.u8(..10) {
            _ if place.bit_field && self.chance(70) => {
                format!("{}{}", place.text, self.pick(&["++", "--", " += 3", " ^= 5"]))
            }
            0..=4 => format!("STEP({text}, {})", self.pick(&["++", "++", "--"])),
            5..=7 => format!("UPDATE({text}, {}, {})", self.pick(&["+=", "-="]), self.expression(0)),
            _ => format!(
                "UPDATE({text}, {}, {})",
                self.pick(&["*=", "/=", "%=", "&=", "|=", "^=", ">>="]),
                self.random.u8(1..8)
            ),
        };
        let through_pointer = statement.contains("STAR(");
        self.statement_or_attempt(&statement, if through_pointer { 70 } else { 95 });
    }

    fn pointer_assignment(&mut self) {
        let sorts = [Sort::IntPointer, Sort::TextPointer, Sort::RecordPointer, Sort::PointerPointer, Sort::View];
        let Some(variable) = self.target(|it| sorts.contains(&it.sort) && !it.parameter) else {
            return self.declare_fresh("int *$ = #P", false);
        };
        let (place, value) = match variable.sort {
            Sort::TextPointer => (variable.place, self.buffer(true).0),
            Sort::RecordPointer => (variable.place, self.record_pointer()),
            Sort::PointerPointer => (format!("STAR({})", variable.value()), self.int_pointer()),
            Sort::View => (format!("{}.p", variable.place), self.int_pointer()),
            _ if self.chance(25) => {
                (variable.place, format!("({} ? {} : {})", self.condition(0), self.int_pointer(), self.int_pointer()))
            }
            _ => (variable.place, self.int_pointer()),
        };
        self.scope.line(&format!("SET({place}, {value});"));
    }

    fn record_operation(&mut self) {
        let statement = match (self.record(), self.record()) {
            (Some(to), Some(from)) if self.chance(60) => format!("COPY({to}, {from})"),
            (Some(to), _) if self.chance(70) => format!("CLEAR({to}, {})", self.pick(&["0", "0", "1", "255"])),
            _ => {
                let (to, from) = (self.int_pointer(), self.int_pointer());
                format!(
                    "LIB({}, {to}, {from}, {})",
                    self.pick(&["memcpy", "memmove"]),
                    self.pick(&["4", "4", "8", "2", "(input() & 7)"])
                )
            }
        };
        self.statement_or_attempt(&statement, 70);
    }

    fn float_assignment(&mut self) {
        let Some(variable) = self.target(|it| it.sort == Sort::Float) else {
            return self.declare_fresh("«float¦double» $ = #F", false);
        };
        let (value, ty) = (self.float(2), self.integer_type());
        self.scope.line(&format!("SET({}, {value});", variable.place));
        self.scope.line(&format!("TRY(probe(({ty}){}, 0, 0));", variable.value()));
    }

    fn branch(&mut self) {
        let pointer = self.variable(|it| matches!(it.sort, Sort::IntPointer | Sort::TextPointer));
        let condition = match pointer {
            Some(pointer) if self.chance(15) => pointer.value(),
            _ => self.condition(2),
        };
        self.scope.line(&format!("if ({condition}) {{"));
        self.observation();
        self.statements(3);
        if self.chance(45) {
            self.scope.line("} else {");
            self.statements(2);
        }
        self.scope.line("}");
    }

    fn switch(&mut self) {
        let value = self.expression(1);
        self.scope.line(&format!("switch ({value}) {{"));
        let mut labels = ["case 0", "case 1", "case 2", "case 3 ... 6", "case 255", "case -1", "default"];
        self.random.shuffle(&mut labels);
        for label in &labels[..self.random.usize(2..5)] {
            self.scope.line(&format!("{label}: {{"));
            self.statements(1);
            let end = if self.chance(75) { "} break;" } else { "}" };
            self.scope.line(end);
        }
        self.scope.line("}");
    }

    fn jump(&mut self) {
        if self.scope.in_critical_section() {
            return self.update();
        }
        let jump = match self.random.u8(..3) {
            _ if self.scope.in_loop() && self.chance(70) => self.pick(&["break", "continue"]).to_owned(),
            _ if !self.scope.returns_value() => "return".to_owned(),
            0 => format!("return {}", self.expression(0)),
            _ => format!("return {}", self.random.i8(-2..3)),
        };
        let condition = self.condition(1);
        self.scope.line(&format!("if ({condition}) {jump};"));
    }

    fn call(&mut self) {
        if self.functions.is_empty() {
            return self.update();
        }
        let [first, second] = [0; 2].map(|_| self.functions[self.random.usize(..self.functions.len())].name.clone());
        let callee = if self.chance(15) { format!("((input() & 1) ? {first} : {second})") } else { first };
        // The arguments may be evaluated in any order, and the result goes to a plain variable.
        let call = format!("{callee}({}, {}, {})", self.expression(1), self.int_pointer(), self.buffer(true).0);
        match self.random.u8(..3) {
            0 => self.scope.line(&format!("{call};")),
            1 => {
                let place = self.scalar_place();
                self.scope.line(&format!("SET({place}, {call});"));
            }
            _ => {
                let test = self.pick(&["== 0", "!= 0", "< 0", "> 0"]);
                self.scope.line(&format!("if ({call} {test}) {{"));
                self.observation();
                self.statements(2);
                self.scope.line("}");
            }
        }
    }

    fn attempt(&mut self) {
        let value = self.recklessly(|generator| match generator.random.u8(..8) {
            0..=2 => generator.place(false).value(),
            3 => format!(
                "RELATE({}, {}, {})",
                generator.int_pointer(),
                generator.pick(&["<", "-", ">="]),
                generator.int_pointer()
            ),
            4 => format!("GET(STAR({}))", generator.int_pointer()),
            _ => generator.expression(2),
        });
        self.scope.line(&format!("TRY(probe({value}, 0, 0));"));
    }

    pub fn claim(&mut self) {
        let (side, value) = (self.pick(&["BELOW", "ABOVE"]), self.linear_form());
        self.scope.line(&format!("{side}({value});"));
    }

    fn critical_section(&mut self) {
        if !self.scope.in_entry_or_task() || self.scope.in_critical_section() {
            return self.update();
        }
        self.scope.line("mask();");
        self.assignment();
        self.statements(2);
        self.observation();
        self.scope.line("unmask();");
    }
}
