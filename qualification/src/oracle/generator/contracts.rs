//! Functions under contract, from the parts in `contracts.txt`, and their calls.

use super::Generator;
use super::idioms::templates;
use super::scope::{Sort, Variable};

const PARTS: &str = include_str!("contracts.txt");
const PARAMETERS: [&str; 5] = ["int k", "int *q", "int n", "char *t", "int m"];

/// Where a program's contracts are used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Contracts {
    Absent,
    Whole,
    /// Each function is proved alone. Memory beyond its precondition then counts as invalid, which the run can tell
    /// only if every argument is a whole array.
    Modular,
}

#[derive(Default)]
pub(super) struct Clauses {
    requires: Vec<String>,
    assigns: Vec<String>,
    ensures: Vec<String>,
}

impl Clauses {
    /// Takes the line if it is a clause.
    pub fn take(&mut self, line: &str) -> bool {
        match line.split_once(' ') {
            Some(("requires", "1")) => {}
            Some(("requires", clause)) => self.requires.push(clause.to_owned()),
            Some(("assigns", clause)) => self.assigns.push(clause.to_owned()),
            Some(("ensures", clause)) => self.ensures.push(clause.to_owned()),
            Some(_) | None => return false,
        }
        true
    }
}

impl Generator {
    /// The analysis does not see the body of an outside function, so that body has no random statements.
    pub fn contracted_function(&mut self) {
        let (name, outside) = (self.fresh("f"), self.chance(35));
        let global = self.target(|it| it.sort == Sort::Integer && it.is_int).map(|it| it.place).unwrap_or_default();
        let head = if outside { "HIDDEN" } else { "DEFINED" };
        self.scope.open_function(&format!("{head}({name}) {{"), &PARAMETERS);
        self.budget = if outside { 0 } else { self.random.u32(0..5) };
        let result = self.input();
        self.declare(&format!("int result = {result}"), false);
        if self.budget > 0 {
            self.statements(3);
        }
        let parts: Vec<_> = templates(PARTS).filter(|it| !(outside && it.contains("^var"))).collect();
        let mut clauses = Clauses::default();
        for _ in 0..self.random.u8(1..4) {
            let part = self.pick(&parts).replace("#G", &global);
            self.instantiate(&part, &mut clauses);
        }
        let assigns = self.assigns(clauses.assigns, outside);
        let sizes = ["n >= 1 && m >= 1 && VALID(q, n) && VALID(t, m)".to_owned()];
        let requires = [&sizes[..], &clauses.requires].concat().join(" && ");
        let ensures = if clauses.ensures.is_empty() { "TRUE()".into() } else { clauses.ensures.join(" && ") };
        let sort = if outside { "OUTSIDE" } else { "CONTRACT" };
        self.scope.outer_line(&format!("{sort}({name}, {requires}, {assigns}, {ensures}, GET({global}))"));
        self.scope.line("return GET(V(result));");
        self.scope.line("}");
        self.contracted.push(name);
    }

    /// What the parts need, and most of what random statements may touch.
    fn assigns(&mut self, mut list: Vec<String>, outside: bool) -> String {
        if !outside && self.chance(20) {
            return "ANYTHING()".into();
        }
        let globals: Vec<_> = self.scope.globals().iter().filter(|it| !it.constant).cloned().collect();
        for Variable { place, sort, .. } in globals {
            let wanted = match sort {
                Sort::Integer | Sort::Ints(_) | Sort::Text(_) if outside => self.chance(20),
                _ if outside => false,
                // A store to a bit-field is not watched.
                Sort::Word => true,
                _ => self.chance(80),
            };
            list.extend(wanted.then(|| format!("WHOLE({place})")));
        }
        for range in ["RANGE(q, 0, n - 1)", "RANGE(t, 0, m - 1)"] {
            list.extend(self.chance(if outside { 20 } else { 60 }).then(|| range.to_owned()));
        }
        format!("ASSIGNS({})", if list.is_empty() { "NOTHING()".into() } else { list.join(", ") })
    }

    pub fn contracted_call(&mut self) {
        if self.contracted.is_empty() {
            return self.observation();
        }
        let [first, second] = [0; 2].map(|_| self.contracted[self.random.usize(..self.contracted.len())].clone());
        let callee = if self.chance(10) { format!("((input() & 1) ? {first} : {second})") } else { first };
        let ((ints, count), (text, room)) = (self.ints_argument(), self.text_argument());
        let number = if self.chance(60) { self.index(count.min(room)) } else { self.expression(1) };
        let arguments = |count: &str, room: &str| format!("{callee}, {number}, {ints}, {count}, {text}, {room}");
        if self.chance(40) {
            let [count, room] = [count, room].map(|size| self.index(size + 2));
            self.scope.line(&format!("TRY(ASK({}));", arguments(&count, &room)));
        }
        let arguments = arguments(&count.to_string(), &room.to_string());
        let result = self.fresh("v");
        self.declare(&format!("int {result} = CALL({arguments})"), false);
        let [int, letter] = [count, room].map(|size| self.index(size));
        let letter = self.pick(&[letter, format!("GET(V({result}))"), format!("GET(V({result})) - 1")]);
        self.scope.line(&format!("TRY(probe(GET(AT({ints}, {int})), GET(V({result})), 0));"));
        self.scope.line(&format!("TRY(probe(GET(AT({text}, {letter})), 0, 0));"));
        self.scope.line(&format!("TRY(probe(LIB(strlen, {text}), 0, 0));"));
        self.claim();
        self.observation();
    }

    fn ints_argument(&mut self) -> (String, usize) {
        if self.contracts == Contracts::Whole && self.chance(30) {
            return (self.int_pointer(), 1);
        }
        let suits = |it: &Variable| matches!(it.sort, Sort::Ints(_)) || (it.sort == Sort::Integer && it.is_int);
        match self.target(|it| suits(it) && !it.parameter) {
            Some(Variable { place, sort: Sort::Ints(length), .. }) => (place, length),
            scalar => (format!("(&{})", scalar.map(|it| it.place).unwrap_or_default()), 1),
        }
    }

    fn text_argument(&mut self) -> (String, usize) {
        match self.target(|it| matches!(it.sort, Sort::Text(_))) {
            Some(Variable { place, sort: Sort::Text(length), .. })
                if self.contracts == Contracts::Modular || self.chance(70) =>
            {
                (place, length)
            }
            _ => self.buffer(true),
        }
    }
}
