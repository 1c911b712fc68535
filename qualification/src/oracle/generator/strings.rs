//! Character arrays and the string library.

use super::Generator;
use super::scope::{Sort, Variable};

const LITERALS: [&str; 7] = ["", "a", "ab", "a,b", "abc,a", "abcabcab", "a\\0bc"];

impl Generator {
    /// A `char *`, and the room that is likely to be behind it.
    pub fn buffer(&mut self, written: bool) -> (String, usize) {
        let suits =
            |it: &Variable| matches!(it.sort, Sort::Text(_) | Sort::TextPointer | Sort::Record | Sort::Records(_));
        let variable = if written && !self.reckless() { self.target(suits) } else { self.variable(suits) };
        let (start, length) = match variable.map(|variable| (variable.sort, variable)) {
            Some((Sort::Text(length), it)) if it.constant => (format!("((char *){})", it.place), length),
            Some((Sort::Text(length), it)) => (it.place, length),
            Some((Sort::TextPointer, it)) => (it.value(), 3),
            Some(_) | None => match self.record() {
                Some(record) => (format!("PART({record}.s)"), self.text_length),
                None => (self.literal(), 1),
            },
        };
        (if self.chance(25) { self.shifted(start, length.min(3)) } else { start }, length)
    }

    fn literal(&mut self) -> String {
        format!("((char *)LITERAL(\"{}\"))", self.pick(&LITERALS))
    }

    pub fn source(&mut self) -> String {
        match self.random.u8(..10) {
            0..=2 => self.literal(),
            3 => format!("({} ? {} : {})", self.condition(0), self.literal(), self.buffer(false).0),
            _ => self.buffer(false).0,
        }
    }

    fn size(&mut self, room: usize) -> String {
        match self.random.u8(..4) {
            0 => room.to_string(),
            1 => (room - 1).to_string(),
            _ => self.index(room + 1),
        }
    }

    /// A call that writes. It is attempted if it is likely to fail.
    pub fn string_store(&mut self) {
        let ((to, room), from) = (self.buffer(true), self.source());
        let size = self.size(room);
        let (call, safe) = match self.random.u8(..16) {
            0 | 1 => (format!("LIB(strcpy, {to}, {from})"), 50),
            2 | 3 => (format!("LIB(strncpy, {to}, {from}, {size})"), 70),
            4 => (format!("LIB(strcat, {to}, {from})"), 25),
            5 => (format!("LIB(strncat, {to}, {from}, {})", self.index(3)), 25),
            6 | 7 => {
                (format!("LIB({}, {to}, {from}, {})", self.pick(&["memcpy", "memmove"]), self.size(room.min(4))), 50)
            }
            8 | 9 => (format!("LIB(memset, {to}, {}, {size})", self.pick(&["0", "'a'", "input()", "256"])), 80),
            10 => (
                format!(
                    "LIB(sprintf, {to}, \"{}\", (int){})",
                    self.pick(&["%d", "%x", "%03u", "a%c", "%+2d"]),
                    self.scalar()
                ),
                25,
            ),
            11 => (
                format!(
                    "LIB(snprintf, {to}, {size}, \"{}\", (int){}, {from})",
                    self.pick(&["%d%s", "%c:%3s"]),
                    self.scalar()
                ),
                70,
            ),
            12 => (format!("COPY(AT({to}, {}), STAR({from}))", self.index(room)), 80),
            _ => (format!("SET(AT({to}, {}), {})", self.index(room), self.pick(&["0", "0", "'a'", "input()"])), 80),
        };
        self.statement_or_attempt(&call, safe);
    }

    pub fn string_query(&mut self) {
        let (first, second, size) = (self.source(), self.source(), self.index(4));
        let letter = self.pick(&["'a'", "','", "0", "input()"]);
        let query = match self.random.u8(..12) {
            0..=3 => format!("LIB(strlen, {first})"),
            4 => format!("LIB(strnlen, {first}, {size})"),
            5 => format!("LIB(strcmp, {first}, {second})"),
            6 => format!("LIB({}, {first}, {second}, {size})", self.pick(&["strncmp", "memcmp"])),
            7 => format!("LIB({}, {first}, {second})", self.pick(&["strspn", "strcspn"])),
            8 => format!("GET(AT(LIB({}, {first}, {letter}), {size}))", self.pick(&["strchr", "strrchr"])),
            9 => format!("LIB(strstr, {first}, {second}) != NULL"),
            10 => format!("LIB(memchr, {first}, {letter}, {size}) != NULL"),
            _ => format!("GET(AT({first}, {size}))"),
        };
        if query.starts_with("LIB(str") && self.chance(30) {
            let place = self.scalar_place();
            self.statement_or_attempt(&format!("SET({place}, {query})"), 70);
        } else {
            self.scope.line(&format!("TRY(probe({query}, 0, 0));"));
        }
    }

    pub fn reception(&mut self) {
        let Some(variable) = self.target(|it| matches!(it.sort, Sort::Text(_) | Sort::Ints(_))) else { return };
        self.scope.line(&format!("receive({});", variable.place));
        if let Sort::Text(length) = variable.sort
            && self.chance(70)
        {
            self.scope.line(&format!("SET({}[{}], 0);", variable.place, length - 1));
        }
    }
}
