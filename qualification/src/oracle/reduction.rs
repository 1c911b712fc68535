//! Cuts a program down while it still shows its finding.

use std::ops::Range;

/// Removes lines and blocks, and unwraps blocks, for as long as `still_wrong` holds.
pub(super) fn reduce(program: &str, mut still_wrong: impl FnMut(&str) -> bool) -> String {
    let mut lines: Vec<&str> = program.lines().collect();
    loop {
        let before = lines.len();
        // Uses come after declarations, so going backwards frees most of those within one round.
        for piece in pieces(&lines).into_iter().rev() {
            shrink(&mut lines, piece, &mut still_wrong);
        }
        lines.retain(|line| !line.is_empty());
        if lines.len() == before {
            return lines.join("\n") + "\n";
        }
    }
}

/// Removed lines become empty, so that the others keep their indices.
fn shrink(lines: &mut [&str], piece: Range<usize>, still_wrong: &mut impl FnMut(&str) -> bool) {
    if attempt(lines, &Vec::from_iter(piece.clone()), still_wrong) || piece.len() < 2 {
        return;
    }
    let (first, last) = (piece.start, piece.end - 1);
    for inner in pieces(&lines[first + 1..last]).into_iter().rev() {
        shrink(lines, first + 1 + inner.start..first + 1 + inner.end, still_wrong);
    }
    if lines[first].starts_with(' ') {
        attempt(lines, &[first, last], still_wrong);
    }
}

fn attempt(lines: &mut [&str], removed: &[usize], still_wrong: &mut impl FnMut(&str) -> bool) -> bool {
    let kept = lines.iter().enumerate().filter(|(index, line)| !line.is_empty() && !removed.contains(index));
    let works = still_wrong(&kept.flat_map(|(_, line)| [*line, "\n"]).collect::<String>());
    for &index in removed.iter().filter(|_| works) {
        lines[index] = "";
    }
    works
}

/// The outermost statements, each with the block that it opens. Directives and prototypes always stay.
fn pieces(lines: &[&str]) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, line) in lines.iter().enumerate() {
        depth += line.matches('{').count() as isize - line.matches('}').count() as isize;
        if depth <= 0 {
            let fixed = line.is_empty() || line.starts_with('#') || line.starts_with("int input(");
            // Half a critical section would not mean the same to the analysis and to the run.
            if !fixed && !line.ends_with("mask();") {
                pieces.push(start..index + 1);
            }
            (start, depth) = (index + 1, 0);
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_matters_stays() {
        let program =
            "int a;\nint b;\nint main() {\n    if (a) {\n        b = 1;\n        a = 2;\n    }\n    a = 3;\n}\n";
        let needed = |text: &str| ["int b;", "main", "b = 1"].iter().all(|part| text.contains(part));
        assert_eq!(super::reduce(program, needed), "int b;\nint main() {\n        b = 1;\n}\n");
    }
}
