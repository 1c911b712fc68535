//! Large data: constant tables that are written out, and arrays that are merely long.

use std::fmt::Write;

use super::{Sources, each, numbered};

const ROWS: usize = 2000;

const LOOK_UP: &str = "};
static const int16_t trim_@[4] = {-3, 0, 2, 5};
int32_t look_up_@(int32_t input)
{
    uint32_t at = 0;
    while (at < ROWS - 2 && table_@[at + 1].input <= input)
        at++;
    int32_t span = table_@[at + 1].input - table_@[at].input;
    int32_t rise = table_@[at + 1].output - table_@[at].output;
    if (span <= 0)
        return table_@[at].output;
    return table_@[at].output + rise * limit(input - table_@[at].input, 0, 100) / span + trim_@[table_@[at].zone];
}
";

const RECORDER: &str = "
static struct { uint32_t time; int16_t value; uint8_t valid; } log_@[LENGTH];
static uint8_t mirror_@[LENGTH];
static uint32_t next_@;
void work_@(void)
{
    uint32_t valid = 0;
    log_@[next_@].time = sensor_read(0);
    log_@[next_@].value = (int16_t)(sensor_read(1) % 1000);
    log_@[next_@].valid = 1;
    next_@ = (next_@ + 1) % LENGTH;
    for (uint32_t i = 0; i < LENGTH; i++) {
        mirror_@[i] = (uint8_t)log_@[i].value;
        valid += log_@[i].valid;
    }
    actuator_write((int32_t)(valid & 0xffu) + mirror_@[LENGTH - 1]);
}
";

pub(super) fn write(sources: &mut Sources, lines: usize) {
    let (count, rows) = (lines.div_ceil(ROWS), ROWS.min(lines).max(2));
    for number in 0..count {
        let head = "static const struct { int32_t input; int16_t output; uint8_t zone; } table_@[ROWS] = {\n";
        let mut text = format!("#include \"platform.h\"\n#define ROWS {rows}\n{}", numbered(head, number));
        for row in 0..rows {
            _ = writeln!(text, "    {{{}, {}, {}}},", row * 7, (row * row + 31 * number) % 9973, row * 5 % 4);
        }
        sources.add(&format!("table_{number:04}.c"), text + &numbered(LOOK_UP, number));
    }
    let frame = each("        actuator_write(look_up_@(sensor_read(@)));\n", 0..count);
    sources.add_main(&each("int32_t look_up_@(int32_t);\n", 0..count), "", &frame);
}

pub(super) fn write_arrays(sources: &mut Sources, length: usize) {
    sources.add_modules(20, |number| numbered(RECORDER, number).replace("LENGTH", &format!("{}u", length.max(1))));
    sources.add_main(&each("void work_@(void);\n", 0..20), "", &each("        work_@();\n", 0..20));
}
