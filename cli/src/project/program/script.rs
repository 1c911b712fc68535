//! The commands of a linker script that bear on which files are linked ("Linker Scripts" in the manual of GNU ld).

#[derive(Debug, Default, PartialEq)]
pub struct Script {
    /// The names of `ENTRY` and `EXTERN`.
    pub roots: Vec<String>,
    /// The scripts of `INCLUDE`.
    pub includes: Vec<String>,
    /// The files of each `INPUT`, `GROUP` and `STARTUP`.
    pub groups: Vec<Vec<String>>,
}

impl Script {
    pub fn parse(text: &str) -> Self {
        let mut pieces = text.split("/*");
        let first = pieces.next().into_iter();
        let code: Vec<_> = first.chain(pieces.filter_map(|piece| Some(piece.split_once("*/")?.1))).collect();
        let code = code.join(" ").replace('(', " ( ").replace(')', " ) ");
        let mut words = code.split(|c: char| c.is_whitespace() || ",;\"{}".contains(c)).filter(|it| !it.is_empty());
        let mut script = Self::default();
        while let Some(word) = words.next() {
            match word {
                "ENTRY" | "EXTERN" => script.roots.extend(list(&mut words)),
                "INPUT" | "GROUP" | "STARTUP" => script.groups.push(list(&mut words)),
                "INCLUDE" => script.includes.extend(words.next().map(str::to_owned)),
                _ => {}
            }
        }
        script
    }
}

fn list<'a>(words: &mut impl Iterator<Item = &'a str>) -> Vec<String> {
    let inside = words.take_while(|&word| word != ")");
    inside.filter(|word| !["(", "AS_NEEDED"].contains(word)).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_found_outside_comments() {
        let script =
            Script::parse("/* ENTRY(no) */ENTRY(reset)\nEXTERN (a b);INCLUDE \"m.ld\"\nGROUP(-lc, x.a) /* EXTERN(no)");
        assert_eq!(script.roots, ["reset", "a", "b"]);
        assert_eq!(script.includes, ["m.ld"]);
        assert_eq!(script.groups, [["-lc", "x.a"]]);
    }
}
