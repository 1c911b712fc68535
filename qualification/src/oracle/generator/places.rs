//! Variables, the integer lvalues inside them, and pointers to those.

use super::scope::{Sort, Variable, split};
use super::{Generator, INTEGERS};

/// An integer lvalue.
pub(super) struct Place {
    pub text: String,
    /// A bit-field has no address, so its accesses are not checked. It is always initialised.
    pub bit_field: bool,
}

impl Place {
    pub fn value(&self) -> String {
        format!("{}({})", if self.bit_field { "FIELD" } else { "GET" }, self.text)
    }
}

const LOCAL_DECLARATIONS: [&str; 17] = [
    "#T $ = #I",
    "#T $ = #I",
    "#T $ = #E",
    "int $ = #K",
    "#T $",
    "int $[#N] = {#K«¦, #I»}",
    "int $[#N]",
    "#T $[#N] = {0}",
    "char $[#L] = \"«¦a¦ab»\"",
    "char $[#L]",
    "struct record $ = {0}",
    "struct record $",
    "int *$ = #P",
    "char *$ = #D",
    "struct record *$ = #R",
    "struct view $ = {#P, #K}",
    "«float¦double» $ = #F",
];

const GLOBAL_DECLARATIONS: [&str; 16] = [
    "#T $ = #K",
    "#T $ = 0",
    "int $ = 0",
    "volatile int $ = 1",
    "int $[#N] = {#K}",
    "const «int¦#T» $[4] = {#K, #K, #K, #K}",
    "#T $[#N] = {0}",
    "int $[«2¦3¦5»][«2¦4¦7»] = {{#K}}",
    "«¦const »char $[#L] = \"«¦a¦ab»\"",
    "struct record $ = {0}",
    "struct record $[«2¦3¦9»] = {{0}}",
    "union word $ = {#K}",
    "int *$ = NULL",
    "int *$ = NULL",
    "char *$ = NULL",
    "«float¦double» $ = 0.5",
];

impl Generator {
    pub fn declaration(&mut self, global: bool) {
        let pointer = self.variable(|it| it.sort == Sort::IntPointer && !it.parameter);
        let template = match pointer {
            _ if global => self.pick(&GLOBAL_DECLARATIONS).to_owned(),
            Some(pointer) if self.chance(15) => format!("int **$ = (&{})", pointer.place),
            _ => self.pick(&LOCAL_DECLARATIONS).to_owned(),
        };
        self.declare_fresh(&template, global);
    }

    /// Declares from a template in which `$` stands for the name.
    pub fn declare_fresh(&mut self, template: &str, global: bool) {
        let name = self.fresh(if global { "g" } else { "v" });
        let declaration = self.fill_in(&template.replacen('$', &name, 1));
        self.declare(&declaration, global);
    }

    pub fn declare(&mut self, declaration: &str, global: bool) {
        let (declarator, value) = declaration.split_once(" = ").map_or((declaration, None), |(a, b)| (a, Some(b)));
        let (ty, name, dimensions) = split(declarator);
        let mut variable = Variable { initialised: value.is_some(), ..Variable::declared(declarator) };
        variable.is_int &= !ty.contains("volatile");
        match (value, ty.strip_prefix("const ")) {
            (Some(value), Some(ty)) if global => {
                self.scope.outer_line(&format!("TABLE({ty}, {name}, {dimensions}, {value});"))
            }
            (Some(value), _) if global => {
                self.scope.outer_line(&format!("GLOBAL({ty}, {name}, {dimensions}, {value});"))
            }
            (Some(value), _) => {
                self.scope.line(&format!("LOCAL({ty}, {name}, {dimensions}, {});", not_moved(ty, value)))
            }
            (None, _) => self.scope.line(&format!("BARE({ty}, {name}, {dimensions});")),
        }
        self.scope.add(variable, global);
    }

    /// Prefers the newest, since an idiom's variables are the ones worth disturbing.
    pub fn variable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let doubtful = self.reckless();
        let all: Vec<_> =
            self.scope.visible().filter(|it| suits(it) && (it.initialised || doubtful)).cloned().collect();
        let among = if self.chance(50) { all.len().min(3) } else { all.len() };
        (among > 0).then(|| all[all.len() - 1 - self.random.usize(..among)].clone())
    }

    /// The same, for something that is about to be written.
    pub fn target(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let all: Vec<_> = self.scope.visible().filter(|it| suits(it) && !it.constant).cloned().collect();
        let among = if self.chance(30) { all.len().min(3) } else { all.len() };
        (among > 0).then(|| all[all.len() - 1 - self.random.usize(..among)].clone())
    }

    pub fn scalar_place(&mut self) -> String {
        self.target(|it| it.sort == Sort::Integer && !it.parameter).map(|it| it.place).unwrap_or_default()
    }

    pub fn place(&mut self, written: bool) -> Place {
        let suits = |it: &Variable| {
            if it.sort == Sort::Integer { !it.parameter } else { !matches!(it.sort, Sort::Float | Sort::Private) }
        };
        let variable = if written { self.target(suits) } else { self.variable(suits) };
        let Some(variable) = variable else { return Place { text: self.scalar_place(), bit_field: false } };
        let (place, value) = (&variable.place, variable.value());
        let text = match variable.sort {
            Sort::Integer | Sort::Float | Sort::Private => place.clone(),
            Sort::Integers(length) | Sort::Ints(length) | Sort::Text(length) => self.element(place, length),
            Sort::Matrix(rows, columns) => {
                let row = self.element(place, rows);
                self.element(&row, columns)
            }
            Sort::Record | Sort::Records(_) | Sort::RecordPointer if self.chance(12) => {
                format!("ITEM(((unsigned char *)ADDRESS({})), {})", self.record_in(&variable), self.index(16))
            }
            Sort::Record | Sort::Records(_) | Sort::RecordPointer => {
                let record = self.record_in(&variable);
                self.member(&record)
            }
            Sort::Word if self.chance(50) => {
                return Place { text: format!("{place}.f.{}", self.pick(&["x", "y", "z"])), bit_field: true };
            }
            Sort::Word => {
                let (byte, half) = (self.element(&format!("{place}.b"), 4), self.element(&format!("{place}.h"), 2));
                self.pick(&[byte, half, format!("{place}.w"), format!("{place}.i")])
            }
            Sort::View if self.chance(50) => format!("{place}.n"),
            Sort::View => self.through(&format!("GET({place}.p)")),
            Sort::IntPointer if self.chance(12) => {
                format!("AT((({} *){value}), {})", self.pick(&["unsigned char", "short"]), self.index(2))
            }
            Sort::IntPointer | Sort::TextPointer => self.through(&value),
            Sort::PointerPointer => self.through(&format!("GET(STAR({value}))")),
        };
        Place { text, bit_field: false }
    }

    fn through(&mut self, pointer: &str) -> String {
        if self.reckless() { format!("AT({pointer}, {})", self.index(3)) } else { format!("STAR({pointer})") }
    }

    fn element(&mut self, array: &str, length: usize) -> String {
        format!("{array}[IN({}, {length})]", self.index(length))
    }

    fn member(&mut self, record: &str) -> String {
        match self.random.u8(..5) {
            0 => self.element(&format!("{record}.v"), self.values_length),
            1 => self.element(&format!("{record}.s"), self.text_length),
            _ => format!("{record}.{}", self.pick(&["a", "b", "n"])),
        }
    }

    fn record_in(&mut self, variable: &Variable) -> String {
        match variable.sort {
            Sort::Records(length) => self.element(&variable.place, length),
            Sort::RecordPointer => {
                let index = if self.reckless() { self.index(2) } else { "0".into() };
                format!("ITEM({}, {index})", variable.value())
            }
            _ => variable.place.clone(),
        }
    }

    /// An lvalue of type `struct record`.
    pub fn record(&mut self) -> Option<String> {
        let variable = self.target(|it| matches!(it.sort, Sort::Record | Sort::Records(_) | Sort::RecordPointer))?;
        Some(self.record_in(&variable))
    }

    pub fn record_pointer(&mut self) -> String {
        if let Some(record) = self.record() {
            return format!("ADDRESS({record})");
        }
        let name = self.fresh("g");
        self.declare(&format!("struct record {name} = {{0}}"), true);
        format!("(&V({name}))")
    }

    pub fn int_pointer(&mut self) -> String {
        let doubtful = self.reckless();
        let suits = |it: &Variable| match it.sort {
            Sort::Integer => it.is_int && !it.parameter,
            Sort::Ints(_) | Sort::Matrix(..) | Sort::Record | Sort::Records(_) | Sort::IntPointer | Sort::View => true,
            Sort::Text(_) => doubtful,
            _ => false,
        };
        let variable = if doubtful { self.variable(suits) } else { self.target(suits) };
        let Some(variable) = variable.filter(|_| !(doubtful && self.chance(20))) else { return "((int *)0)".into() };
        let place = &variable.place;
        let (start, length) = match variable.sort {
            Sort::Integer => (format!("(&{place})"), 1),
            Sort::Ints(length) if variable.constant => (format!("((int *){place})"), length),
            Sort::Ints(length) => (place.clone(), length),
            Sort::Text(_) => return format!("((int *)PLUS({place}, {}))", self.index(4)),
            Sort::Matrix(rows, columns) => (format!("PART({})", self.element(place, rows)), columns),
            Sort::Record | Sort::Records(_) if self.chance(40) => {
                (format!("MEMBER({}.n)", self.record_in(&variable)), 1)
            }
            Sort::Record | Sort::Records(_) => (format!("PART({}.v)", self.record_in(&variable)), self.values_length),
            Sort::View => (format!("GET({place}.p)"), 1),
            _ => (variable.value(), 1),
        };
        self.shifted(start, length)
    }

    pub fn shifted(&mut self, start: String, length: usize) -> String {
        if (length > 1 && self.chance(40)) || self.reckless() {
            format!("PLUS({start}, {})", self.index(length))
        } else {
            start
        }
    }

    pub fn integer_type(&mut self) -> &'static str {
        self.pick(&INTEGERS)
    }
}

/// Copying an uninitialised character is allowed, though the run's check would fail. So a copy gets an operation.
pub(super) fn not_moved(ty: &str, value: &str) -> String {
    let cast = value.strip_prefix("((").is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_lowercase()));
    let moves = value.starts_with("GET(") || (cast && value.contains("GET("));
    if moves && ty.ends_with("char") { format!("({value} ^ 1)") } else { value.to_owned() }
}
