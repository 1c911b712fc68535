//! Cyclic executives: modules that each keep their own state and feed the next.

use super::{Sources, each, numbered};

/// The lines of a module and of its calls, on average.
const LINES: usize = 32;

const FILTER: &str = "
extern int32_t output_@-;
int32_t output_@;
static struct {
    int32_t samples[8];
    uint8_t next, filled;
} filter_@;
void start_@(void)
{
    for (int i = 0; i < 8; i++)
        filter_@.samples[i] = 0;
    filter_@.next = filter_@.filled = 0;
}
void step_@(void)
{
    int32_t sum = 0;
    filter_@.samples[filter_@.next] = limit(output_@-, -4000, 4000);
    filter_@.next = (uint8_t)((filter_@.next + 1) % 8);
    if (filter_@.filled < 8)
        filter_@.filled++;
    for (int i = 0; i < 8; i++)
        sum += filter_@.samples[i];
    output_@ = sum / filter_@.filled;
}
";

const MONITOR: &str = "
extern int32_t output_@-;
int32_t output_@;
static enum { IDLE_@, ARMED_@, ACTIVE_@ } mode_@;
static uint16_t held_@;
static const int16_t gain_@[3] = {0, 1, 3};
void start_@(void)
{
    mode_@ = IDLE_@;
    held_@ = 0;
}
void step_@(void)
{
    int32_t input = output_@-;
    switch (mode_@) {
    case IDLE_@:
        if (input > 100)
            mode_@ = ARMED_@;
        break;
    case ARMED_@:
        if (input <= 100) {
            mode_@ = IDLE_@;
            held_@ = 0;
        } else if (++held_@ >= 5) {
            mode_@ = ACTIVE_@;
            held_@ = 0;
        }
        break;
    case ACTIVE_@:
        if (input < 50)
            mode_@ = IDLE_@;
        break;
    }
    output_@ = limit(input * gain_@[mode_@], -4000, 4000);
}
";

const QUEUE: &str = "
extern int32_t output_@-;
int32_t output_@;
static struct queue_@ {
    struct { int32_t value; uint32_t time; } entries[16];
    uint32_t head, tail, clock;
} queue_@, *current_@;
void start_@(void)
{
    current_@ = &queue_@;
}
void step_@(void)
{
    struct queue_@ *queue = current_@;
    uint32_t next = (queue->head + 1) & 15u;
    if (queue->tail != queue->head) {
        output_@ = queue->entries[queue->tail].value;
        queue->tail = (queue->tail + 1) & 15u;
    }
    if (next != queue->tail) {
        queue->entries[queue->head].value = limit(output_@-, -4000, 4000);
        queue->entries[queue->head].time = queue->clock;
        queue->head = next;
    }
    queue->clock++;
}
";

const CONTROLLER: &str = "
extern int32_t output_@-;
int32_t output_@;
static float integral_@, previous_@;
void start_@(void)
{
    integral_@ = previous_@ = 0.0f;
}
void step_@(void)
{
    float error = previous_@;
    previous_@ = (float)limit(output_@-, -4000, 4000);
    integral_@ += 0.01f * error;
    if (integral_@ > 500.0f)
        integral_@ = 500.0f;
    else if (integral_@ < -500.0f)
        integral_@ = -500.0f;
    float command = 0.5f * error + integral_@;
    if (command >= -4000.0f && command <= 4000.0f)
        output_@ = (int32_t)command;
}
";

/// How a frame runs the modules.
pub(super) enum Schedule {
    Forwards,
    Backwards,
    Table,
}

pub(super) fn module(number: usize) -> String {
    numbered([FILTER, MONITOR, QUEUE, CONTROLLER][number % 4], number)
}

pub(super) fn write(sources: &mut Sources, lines: usize, schedule: Schedule) {
    let count = (lines / LINES).max(1);
    sources.add_modules(count, module);
    add_main(sources, count, schedule);
}

pub(super) fn add_main(sources: &mut Sources, count: usize, schedule: Schedule) {
    let mut declarations = each("void start_@(void), step_@(void);\n", 0..count);
    declarations += &format!("int32_t output_0;\nextern int32_t output_{count};\n");
    let mut start = each("    start_@();\n", 0..count);
    let steps = match schedule {
        Schedule::Forwards => each("        step_@();\n", 0..count),
        Schedule::Backwards => each("        step_@();\n", (0..count).rev()),
        Schedule::Table => {
            let rows = each("    {start_@, step_@},\n", 0..count);
            declarations +=
                &format!("static const struct {{ void (*start)(void), (*step)(void); }} tasks[] = {{\n{rows}}};\n");
            start = format!("    for (int i = 0; i < {count}; i++)\n        tasks[i].start();\n");
            format!("        for (int i = 0; i < {count}; i++)\n            tasks[i].step();\n")
        }
    };
    let frame = format!("        output_0 = sensor_read(0) & 4095;\n{steps}        actuator_write(output_{count});\n");
    sources.add_main(&declarations, &start, &frame);
}
