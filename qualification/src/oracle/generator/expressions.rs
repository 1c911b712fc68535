//! Integer and floating expressions, indices and conditions. All are free of side effects but for `input()`.

use super::Generator;
use super::scope::Sort;

const RELATIONS: [&str; 8] = ["<", "<", "<=", ">", ">=", "==", "!=", "<"];
const EDGES: [&str; 14] = [
    "127",
    "128",
    "255",
    "256",
    "1000",
    "32767",
    "65535",
    "65536",
    "2147483647",
    "(-2147483647 - 1)",
    "4294967295u",
    "0x80000000u",
    "(-128)",
    "4294967296LL",
];
const FLOATS: [&str; 10] = ["0.0", "0.1f", "0.5", "1.0f", "(-1.5)", "3.0f", "255.5", "1e9f", "2147483647.5", "1e30f"];

impl Generator {
    pub fn constant(&mut self) -> String {
        match self.random.u8(..20) {
            0 => self.pick(&EDGES).into(),
            1 | 2 => format!("(-{})", self.random.u8(1..5)),
            3 => format!("{}u", self.random.u8(0..9)),
            4..=6 => self.random.u8(5..21).to_string(),
            _ => self.random.u8(0..5).to_string(),
        }
    }

    pub fn input(&mut self) -> String {
        match self.random.u8(..8) {
            0..=2 => format!("(input() & {})", self.pick(&[1, 3, 7, 15, 6, 12, 255])),
            3 => format!("(input() % {})", self.random.u8(2..20)),
            4 => format!("(int)((unsigned)input() % {})", self.random.u8(2..20)),
            5 => format!("(({})input())", self.pick(&["unsigned char", "signed char", "short"])),
            _ => "input()".into(),
        }
    }

    /// The value of an integer variable.
    pub fn scalar(&mut self) -> String {
        self.variable(|it| it.sort == Sort::Integer).map_or_else(|| "0".into(), |it| it.value())
    }

    fn operand(&mut self) -> String {
        match self.random.u8(..20) {
            0..=9 => self.scalar(),
            10..=13 => self.place(false).value(),
            14 => self.input(),
            _ => self.constant(),
        }
    }

    pub fn expression(&mut self, depth: u8) -> String {
        let Some(below) = depth.checked_sub(1).filter(|_| !self.chance(20)) else { return self.operand() };
        let left = self.expression(below);
        match self.random.u8(..24) {
            0..=4 => format!("({left} {} {})", self.pick(&["+", "-"]), self.constant()),
            5..=8 => format!("({left} {} {})", self.pick(&["+", "-", "+", "-", "*"]), self.expression(below)),
            9 => format!("({left} * {})", self.constant()),
            10..=12 => format!("({left} {} {})", self.pick(&["&", "&", "|", "^"]), self.expression(below)),
            13..=15 => format!("({left} {} {})", self.pick(&["/", "%"]), self.divisor()),
            16 | 17 => self.shift(&left),
            18 | 19 => format!("(({}){left})", self.integer_type()),
            20 => format!("({}{left})", self.pick(&["-", "~", "!"])),
            21 => format!("({} ? {left} : {})", self.condition(0), self.expression(below)),
            22 if self.reckless() => format!("(({}){})", self.integer_type(), self.float(1)),
            _ => format!("({left} {} {})", self.pick(&RELATIONS), self.operand()),
        }
    }

    fn divisor(&mut self) -> String {
        match self.random.u8(..4) {
            _ if self.reckless() => self.expression(1),
            0 => format!("(({} & 7) + 1)", self.scalar()),
            1 => format!("(-{})", self.random.u8(2..6)),
            _ => self.random.u8(1..12).to_string(),
        }
    }

    fn shift(&mut self, left: &str) -> String {
        let count = if self.chance(50) { self.random.u8(..9).to_string() } else { format!("({} & 31)", self.scalar()) };
        match self.random.bool() {
            _ if self.reckless() => format!("({left} {} {})", self.pick(&["<<", ">>"]), self.operand()),
            true => format!("({left} >> {count})"),
            false => format!("((unsigned){left} << {count})"),
        }
    }

    pub fn index(&mut self, length: usize) -> String {
        let value = if self.chance(75) { self.scalar() } else { self.input() };
        if self.reckless() {
            return match self.random.u8(..6) {
                0 => format!("({value} % {length})"),
                1 => format!("((unsigned){value} % {})", length + 1),
                2 => format!("({value} & {})", (length + 1).next_power_of_two() - 1),
                3 => format!("({value} {} {})", self.pick(&["+", "-"]), self.scalar()),
                _ => value,
            };
        }
        match self.random.u8(..5) {
            0 | 1 => self.random.usize(..length).to_string(),
            2 => format!("({value} & {})", (1 << length.ilog2()) - 1),
            _ => format!("((unsigned){value} % {length})"),
        }
    }

    pub fn condition(&mut self, depth: u8) -> String {
        if depth > 0 && self.chance(30) {
            let negation = self.pick(&["", "", "!"]);
            return format!(
                "{negation}({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            );
        }
        let relation = self.pick(&RELATIONS);
        match self.random.u8(..20) {
            0..=5 => format!("{} {relation} {}", self.scalar(), self.constant()),
            6..=8 => format!("{} {relation} {}", self.scalar(), self.scalar()),
            9..=11 => format!("{} {relation} {}", self.expression(1), self.operand()),
            12 => format!("(({}){}) {relation} {}", self.integer_type(), self.scalar(), self.operand()),
            13 => format!(
                "({} {} {}) {relation} {}",
                self.scalar(),
                self.pick(&["&", "%", ">>", "/"]),
                self.random.u8(1..9),
                self.random.u8(..3)
            ),
            14 => format!("{} {relation} {}", self.float(1), self.float(0)),
            15 => format!("{} {} {}", self.int_pointer(), self.pick(&["==", "!="]), self.int_pointer()),
            16 => format!("{} {relation} {}", self.place(false).value(), self.constant()),
            17 => self.operand(),
            _ => "(input() & 1)".into(),
        }
    }

    pub fn float(&mut self, depth: u8) -> String {
        if depth > 0 && self.chance(70) {
            return format!(
                "({} {} {})",
                self.float(depth - 1),
                self.pick(&["+", "-", "*", "/"]),
                self.float(depth - 1)
            );
        }
        match self.variable(|it| it.sort == Sort::Float) {
            Some(variable) if self.chance(50) => variable.value(),
            _ if self.chance(50) => format!("(({}){})", self.pick(&["float", "double"]), self.scalar()),
            _ => self.pick(&FLOATS).into(),
        }
    }

    /// A linear form, such as a relational domain keeps.
    pub fn linear_form(&mut self) -> String {
        let first = self.scalar();
        match self.random.u8(..10) {
            0..=1 => first,
            2..=5 => format!("{first} - {}", self.scalar()),
            6 => format!("{first} + {}", self.scalar()),
            7 => format!("{first} - {} * {}", self.random.u8(2..5), self.scalar()),
            8 => format!("(int)LIB(strlen, {}) - {first}", self.source()),
            _ => format!("{} - {first}", self.place(false).value()),
        }
    }
}
