//! Keeps the compiler from folding away an overflow before its sanitizer sees it.
//!
//! GCC turns `x + 1 < 5` into `x < 4`, and `(short)(x * y)` into a product that wraps, even without optimisation. The
//! run would then go on behind a failure, where the analysis promises nothing. So each sum, difference, product and
//! negation is handed to a macro of `runtime/checked.h`, which computes it apart from its surroundings.
//!
//! No parser is needed, since generated programs put spaces around binary operators and none inside an operand.

/// These lines hold constant expressions, or the clauses of a contract, whose arithmetic is exact.
const UNTOUCHED: [&str; 5] = ["#", "GLOBAL(", "TABLE(", "CONTRACT(", "OUTSIDE("];
/// The operators that bind at least as tightly as a sum, from the tightest down.
const LEVELS: [&[&str]; 2] = [&["*", "/", "%"], &["+", "-"]];

/// The program with each operation apart. Lines keep their numbers.
pub(super) fn separate(program: &str) -> String {
    let line = |text: &str| {
        let untouched = UNTOUCHED.iter().any(|start| text.starts_with(start));
        (if untouched { text.to_owned() } else { group(&mut text.chars(), false) }) + "\n"
    };
    program.lines().map(line).collect()
}

/// Rewrites the rest of the line or, if `nested`, the text up to and including the bracket that closes.
fn group(letters: &mut std::str::Chars<'_>, nested: bool) -> String {
    let (mut done, mut words, mut word) = (String::new(), Vec::new(), String::new());
    while let Some(letter) = letters.next() {
        match letter {
            '(' | '[' => word = format!("{word}{letter}{}", group(letters, true)),
            '"' | '\'' => {
                let quoted: String = letters.by_ref().take_while(|it| *it != letter).collect();
                word = format!("{word}{letter}{quoted}{letter}");
            }
            ' ' if word != "sizeof" => words.push(std::mem::take(&mut word)),
            ')' | ']' | ',' | ';' | '{' | '}' => {
                words.push(std::mem::take(&mut word));
                done += &operations(std::mem::take(&mut words));
                done.push(letter);
                if nested && matches!(letter, ')' | ']') {
                    return done;
                }
            }
            _ => word.push(letter),
        }
    }
    words.push(word);
    done + &operations(words)
}

fn operations(mut words: Vec<String>) -> String {
    for word in &mut words {
        if let Some(operand) =
            word.strip_prefix('-').filter(|it| it.starts_with(|c: char| c == '(' || c.is_alphabetic()))
        {
            *word = format!("NEGATION({operand})");
        }
    }
    for operators in LEVELS {
        let mut at = 1;
        while let Some([left, operator, right]) = words.get(at - 1..at + 2) {
            if !operators.contains(&operator.as_str()) || left.is_empty() {
                at += 1;
                continue;
            }
            let operation = format!("OPERATION({left}, {operator}, {right})");
            words.splice(at - 1..at + 2, [operation]);
        }
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::separate;

    #[test]
    fn operations_are_parted_by_precedence_and_from_the_left() {
        assert_eq!(
            separate("    if (a - b - 2 * (c + 1) < -d) return (short)x[i / 2] + sizeof V(s);"),
            "    if (OPERATION(OPERATION(a, -, b), -, OPERATION(2, *, (OPERATION(c, +, 1)))) < NEGATION(d)) \
             return OPERATION((short)x[OPERATION(i, /, 2)], +, sizeof V(s));\n"
        );
    }

    #[test]
    fn what_is_no_arithmetic_stays() {
        let program = "GLOBAL(int, g, , (-2147483647 - 1));\nstatic int *f(int *p, char c) {\n    \
                       LOCAL(int *, q, , (int *)p); RELATE(p, -, q); g(\"a + (b\", ',', -1); STEP(x, --);\n}\n";
        assert_eq!(separate(program), program);
    }
}
