//! Evidence to render.

use airtight_reports::{Evidence, Summary, json};

/// A result of format 1, which every later release must read.
pub const FORMAT_1: &str = include_str!("../formats/results-1.json");

/// Markup, a formula, an escape sequence, a reordering character, and scripts with and without glyphs.
pub const AWKWARD: &str = "=1+1 </script><b a=\"'\">&amp; ]]> \u{1b}[2J\u{0}\u{202e} (\\) | Жλ中";

const SOURCE: &str = "\
static struct event queue[10];
void queue_push(const struct event *event)
{
\tqueue[count] = *event;
\tstamps[count] = now / rate;
\tcount++;
}
";

pub fn evidence() -> Evidence {
    let mut evidence = json::parse(FORMAT_1).unwrap();
    evidence.sources.insert("src/telemetry.c".into(), SOURCE.into());
    evidence
}

/// With [`AWKWARD`] wherever a user's text can stand.
pub fn awkward() -> Evidence {
    let quoted = serde_json::to_string(AWKWARD).unwrap();
    let mut text = FORMAT_1.to_owned();
    for word in ["telemetry.c", "queue", "Telemetry link", "adc_read", "frame", "cortex-m4", "TLM-", "The link"] {
        text = text.replace(word, &quoted[1..quoted.len() - 1]);
    }
    let mut evidence = json::parse(&text).unwrap();
    evidence.sources.insert(format!("src/{AWKWARD}"), SOURCE.replace("queue", AWKWARD).into());
    evidence
}

/// With tables of several pages, a very long path, and a cell that is taller than a page.
pub fn large() -> Evidence {
    let mut evidence = evidence();
    let long = "flight_software/platform/board_support/drivers/".repeat(4);
    for index in 0..150 {
        let mut function = evidence.functions[0].clone();
        function.name = format!("function_number_{index}");
        function.file = format!("{}file_{index}.c", if index % 50 == 0 { &long } else { "" });
        evidence.functions.push(function);
    }
    evidence.assumptions[0].text = (0..2000).map(|index| format!("word{index} ")).collect();
    evidence.summary = Summary::of(&evidence.checks);
    evidence
}
