//! The text written so far, and the variables that are visible at its end.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Integer,
    Float,
    Integers(usize),
    /// An array of `int`, at which an `int *` may aim.
    Ints(usize),
    Text(usize),
    Matrix(usize, usize),
    Record,
    Records(usize),
    Word,
    View,
    IntPointer,
    TextPointer,
    RecordPointer,
    PointerPointer,
    /// Only its own idiom uses it.
    Private,
}

#[derive(Clone)]
pub(super) struct Variable {
    /// As an lvalue.
    pub place: String,
    pub sort: Sort,
    /// Whether its type is `int`.
    pub is_int: bool,
    pub constant: bool,
    pub initialised: bool,
    /// A parameter is not in a slot: it is only ever read.
    pub parameter: bool,
}

impl Variable {
    /// From a declaration such as `unsigned char bytes[4]`.
    pub fn declared(declaration: &str) -> Self {
        let (ty, name, dimensions) = split(declaration);
        let lengths: Vec<usize> = dimensions.split(['[', ']']).filter_map(|length| length.parse().ok()).collect();
        let plain = ty.trim_start_matches("const ");
        let integer = !plain.contains(['*', '_'])
            && !["struct", "union", "float", "double"].iter().any(|it| plain.starts_with(it));
        let sort = match (plain, lengths.as_slice()) {
            _ if dimensions.matches('[').count() != lengths.len() => Sort::Private,
            ("int", &[length]) => Sort::Ints(length),
            ("int", &[rows, columns]) => Sort::Matrix(rows, columns),
            ("char", &[length]) => Sort::Text(length),
            (_, &[length]) if integer => Sort::Integers(length),
            (_, []) if integer => Sort::Integer,
            ("float" | "double", []) => Sort::Float,
            ("struct record", []) => Sort::Record,
            ("struct record", &[length]) => Sort::Records(length),
            ("union word", []) => Sort::Word,
            ("struct view", []) => Sort::View,
            ("int *", []) => Sort::IntPointer,
            ("char *", []) => Sort::TextPointer,
            ("struct record *", []) => Sort::RecordPointer,
            ("int **", []) => Sort::PointerPointer,
            _ => Sort::Private,
        };
        Self {
            place: format!("V({name})"),
            sort,
            is_int: plain == "int",
            constant: plain != ty,
            initialised: true,
            parameter: false,
        }
    }

    pub fn value(&self) -> String {
        if self.parameter { self.place.clone() } else { format!("GET({})", self.place) }
    }
}

/// The type, the name and the dimensions.
pub(super) fn split(declaration: &str) -> (&str, &str, &str) {
    let (head, dimensions) = declaration.split_at(declaration.find('[').unwrap_or(declaration.len()));
    let start = head.rfind([' ', '*']).map_or(0, |at| at + 1);
    (head[..start].trim_end(), &head[start..], dimensions)
}

struct Block {
    variables: usize,
    is_loop: bool,
    critical: bool,
}

#[derive(Default)]
pub(super) struct Scope {
    /// File scope, up to the current function.
    outer: String,
    function: String,
    blocks: Vec<Block>,
    globals: Vec<Variable>,
    locals: Vec<Variable>,
}

impl Scope {
    pub fn into_text(self) -> String {
        self.outer
    }

    pub fn open_function(&mut self, head: &str, parameters: &[&str]) {
        self.line(head);
        for declaration in parameters {
            let place = split(declaration).1.to_owned();
            self.locals.push(Variable { place, parameter: true, ..Variable::declared(declaration) });
        }
    }

    /// Writes a line, and follows the blocks that it closes and opens.
    pub fn line(&mut self, text: &str) {
        if let Some(closed) = self.blocks.pop_if(|_| text.starts_with('}')) {
            self.locals.truncate(closed.variables);
        }
        self.function += &format!("{}{text}\n", "    ".repeat(self.blocks.len()));
        if let Some(block) = self.blocks.last_mut().filter(|_| text.ends_with("mask();")) {
            block.critical = text == "mask();";
        }
        if text.ends_with('{') {
            let is_loop = ["for ", "while ", "do "].iter().any(|keyword| text.starts_with(keyword));
            self.blocks.push(Block { variables: self.locals.len(), is_loop, critical: false });
        }
        if self.blocks.is_empty() {
            self.outer += &std::mem::take(&mut self.function);
        }
    }

    /// Writes a line at file scope, ahead of the current function.
    pub fn outer_line(&mut self, text: &str) {
        self.outer += &format!("{text}\n");
    }

    pub fn add(&mut self, variable: Variable, global: bool) {
        if global { self.globals.push(variable) } else { self.locals.push(variable) }
    }

    /// From the oldest to the newest.
    pub fn visible(&self) -> impl Iterator<Item = &Variable> {
        self.globals.iter().chain(&self.locals)
    }

    pub fn globals(&self) -> &[Variable] {
        &self.globals
    }

    pub fn depth(&self) -> usize {
        self.blocks.len()
    }

    pub fn in_loop(&self) -> bool {
        self.blocks.iter().any(|block| block.is_loop)
    }

    pub fn in_critical_section(&self) -> bool {
        self.blocks.iter().any(|block| block.critical)
    }

    pub fn in_entry_or_task(&self) -> bool {
        self.function.starts_with("int main") || self.function.starts_with("void task")
    }

    pub fn returns_value(&self) -> bool {
        !self.function.starts_with("void")
    }
}
