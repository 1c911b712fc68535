//! Deep calls. The paths through the layers are exponentially many.

use super::{Sources, each, numbered};

const HELPERS: &str = "\
#include \"platform.h\"
static int32_t history[64];
static uint32_t written;
void record(int32_t value)
{
    history[written++ % 64u] = value;
}
int32_t checksum(const uint8_t *bytes, int count)
{
    uint32_t sum = 0;
    for (int i = 0; i < count; i++)
        sum = (sum << 1 ^ bytes[i]) & 0xffffu;
    return (int32_t)sum;
}
";

const DECLARATIONS: &str = "void record(int32_t value);\nint32_t checksum(const uint8_t *bytes, int count);\n";

const NODE: &str = "
static uint8_t calls_@;
int32_t node_@(int32_t input)
{
    uint8_t frame[4] = {(uint8_t)input, calls_@, 0, 1};
    if (calls_@ < 200)
        ++calls_@;
    int32_t first = LEFT(limit(input + 1, 0, 1000));
    int32_t second = RIGHT(limit(input - 1, 0, 1000));
    record(first);
    return limit(first + second + checksum(frame, 4) % 7, 0, 1000);
}
";

const LINK: &str = "
int32_t link_@+(int32_t input);
static int32_t last_@;
int32_t link_@(int32_t input)
{
    int32_t result = link_@+(limit(input + last_@, 0, 1000));
    last_@ = limit(result, 0, 9);
    return limit(result + 1, 0, 1000);
}
";

/// Ten times the code has about three times the depth and three times the width.
pub(super) fn write_layers(sources: &mut Sources, lines: usize) {
    let width = (lines / 15).isqrt().max(1);
    let count = width * width;
    sources.add("helpers.c", HELPERS.to_owned());
    sources.add_modules(count, |number| {
        let callee = |turn: usize| match number / width + 1 {
            layer if layer < width => format!("node_{}", layer * width + (2 * number + turn) % width + 1),
            _ => "leaf".to_owned(),
        };
        let (left, right) = (callee(0), callee(1));
        let node = numbered(NODE, number).replace("LEFT", &left).replace("RIGHT", &right);
        format!("{DECLARATIONS}int32_t {left}(int32_t), {right}(int32_t);{node}")
    });
    let declarations =
        each("int32_t node_@(int32_t);\n", 0..width) + "int32_t leaf(int32_t input) { return input / 2; }\n";
    sources.add_main(&declarations, "", &each("        actuator_write(node_@(sensor_read(@) % 1000));\n", 0..width));
}

pub(super) fn write_chain(sources: &mut Sources, lines: usize) {
    let count = (lines / 9).max(1);
    sources.add_modules(count, |number| numbered(LINK, number));
    let declarations = numbered("int32_t link_1(int32_t);\nint32_t link_@(int32_t input) { return input; }\n", count);
    sources.add_main(&declarations, "", "        actuator_write(link_1(sensor_read(0)));\n");
}
