//! The few functions of the C library that the test programs call.

use super::{Runner, Value};

impl Runner<'_> {
    pub(super) fn library(&mut self, name: &str, arguments: &[Value]) -> i128 {
        let string = |index: usize| self.memory.string(arguments[index].address());
        match name {
            "printf" => self.print(&string(0), &arguments[1..]),
            "strlen" => return string(0).len() as i128,
            "strcmp" => return string(0).cmp(&string(1)) as i128,
            "memcpy" => {
                let bytes = self.memory.read(arguments[1].address(), arguments[2].address()).to_vec();
                self.memory.write(arguments[0].address(), &bytes);
            }
            _ => panic!("`{name}` is not defined"),
        }
        arguments[0].int()
    }

    /// Arguments are values of the right type here, so length modifiers say nothing.
    fn print(&mut self, format: &[u8], mut arguments: &[Value]) {
        let mut bytes = format.iter();
        while let Some(&byte) = bytes.next() {
            if byte != b'%' {
                self.printed.push(byte.into());
                continue;
            }
            let argument = *arguments.split_off_first().unwrap();
            self.printed += &match bytes.find(|letter| !b"lhz".contains(letter)) {
                Some(b's') => String::from_utf8_lossy(&self.memory.string(argument.address())).into_owned(),
                Some(b'X') => format!("{:X}", argument.int()),
                _ => argument.int().to_string(),
            };
        }
    }
}
