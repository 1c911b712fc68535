//! CPU time against size, as SVG: one small chart for each shape, on logarithmic axes.

use std::fmt::Write;

use airtight_benchmark::Shape;
use clap::ValueEnum;

use crate::tools::Tool;

const COLUMNS: usize = 4;
const WIDTH: f64 = 240.0;
const HEIGHT: f64 = 210.0;
const MARGIN: f64 = 48.0;

/// One measurement of a generated program.
struct Point {
    shape: String,
    tool: Tool,
    lines: usize,
    seconds: f64,
}

impl Point {
    /// `None` for a row that is of another program, or has no time.
    fn of_row(row: &str) -> Option<Self> {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let &[_, name, lines, tool, seconds, ..] = cells.as_slice() else { return None };
        Some(Self {
            shape: Shape::from_str(name, false).ok()?.name(),
            tool: TOOLS.into_iter().map(|entry| entry.0).find(|known| known.name() == tool)?,
            lines: lines.parse().ok()?,
            seconds: seconds.strip_suffix(" s")?.parse().ok()?,
        })
    }
}

const TOOLS: [(Tool, &str); 4] =
    [(Tool::Airtight, "#0b6bcb"), (Tool::FirstPass, "#6aa9e9"), (Tool::Gcc, "#555555"), (Tool::Eva, "#d9730d")];

/// From 10,000 to 1,000,000 lines.
fn x(lines: f64) -> f64 {
    MARGIN + (lines.log10() - 4.0) / 2.0 * (WIDTH - MARGIN - 24.0)
}

/// From 0.01 to 1,000 seconds.
fn y(seconds: f64) -> f64 {
    HEIGHT - 30.0 - (seconds.max(0.01).log10() + 2.0) / 5.0 * (HEIGHT - 60.0)
}

fn chart(shape: &str, points: &[Point]) -> String {
    let mut svg = format!("<text x='{MARGIN}' y='20' font-weight='bold'>{shape}</text>\n");
    for seconds in [0.01, 0.1, 1.0, 10.0, 100.0, 1000.0] {
        let (y, right) = (y(seconds), x(1e6));
        _ = writeln!(svg, "<path d='M{MARGIN} {y:.1}H{right:.1}' stroke='#dddddd'/>");
        _ = writeln!(svg, "<text x='{}' y='{:.1}' text-anchor='end'>{seconds} s</text>", MARGIN - 6.0, y + 4.0);
    }
    for (lines, label) in [(1e4, "10k"), (1e5, "100k"), (1e6, "1M lines")] {
        _ = writeln!(svg, "<text x='{:.1}' y='{}' text-anchor='middle'>{label}</text>", x(lines), HEIGHT - 14.0);
    }
    for (tool, colour) in TOOLS {
        let mut line = String::new();
        for point in points.iter().filter(|point| point.shape == shape && point.tool == tool) {
            let (x, y) = (x(point.lines as f64), y(point.seconds));
            _ = write!(line, "{x:.1},{y:.1} ");
            _ = writeln!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{colour}'/>");
        }
        _ = writeln!(svg, "<polyline points='{line}' fill='none' stroke='{colour}' stroke-width='2'/>");
    }
    svg
}

/// Draws the rows of generated programs in a table.
pub fn draw(table: &str) -> String {
    let mut points: Vec<Point> = table.lines().filter_map(Point::of_row).collect();
    points.sort_by_key(|point| point.lines);
    let mut shapes: Vec<String> = Shape::value_variants().iter().map(|shape| shape.name()).collect();
    shapes.retain(|shape| points.iter().any(|point| point.shape == *shape));
    let (width, height) = (COLUMNS as f64 * WIDTH, shapes.len().div_ceil(COLUMNS) as f64 * HEIGHT + 30.0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='11'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (at, shape) in shapes.iter().enumerate() {
        let (left, top) = ((at % COLUMNS) as f64 * WIDTH, (at / COLUMNS) as f64 * HEIGHT);
        _ = writeln!(svg, "<g transform='translate({left} {top})'>\n{}</g>", chart(shape, &points));
    }
    let measured = TOOLS.iter().filter(|(tool, _)| points.iter().any(|point| point.tool == *tool));
    for (at, (tool, colour)) in measured.enumerate() {
        let (left, top) = (MARGIN + 140.0 * at as f64, height - 12.0);
        _ = writeln!(svg, "<text x='{left}' y='{top}' fill='{colour}' font-weight='bold'>● {}</text>", tool.name());
    }
    svg + "</svg>\n"
}
