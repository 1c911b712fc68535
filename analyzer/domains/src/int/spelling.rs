//! Sets of integers in the words of messages.

use std::fmt;

use super::Int;

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let listed = self.count() <= 4 && self.step != 1;
        let parts: Vec<String> = if listed {
            self.members().map(|member| member.to_string()).collect()
        } else {
            let show = |(low, high)| if low == high { format!("{low}") } else { format!("{low}..={high}") };
            self.intervals().map(show).collect()
        };
        match parts.split_last() {
            None => write!(out, "no value")?,
            Some((last, [])) => write!(out, "{last}")?,
            Some((last, others)) => write!(out, "{} or {last}", others.join(", "))?,
        }
        if !listed && self.step > 1 {
            write!(out, " in steps of {}", self.step)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{{{self}}}")
    }
}
