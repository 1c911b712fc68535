#include "bus.h"

#include "hardware.h"

#define WORDS_PER_CYCLE 16
#define STATUS_NORMAL 3u

/* PowerPC fills a word from its most significant bit. */
union bus_word {
    uint32_t raw;
    struct {
        unsigned parity : 1;
        unsigned status : 2;
        unsigned data : 19;
        unsigned source : 2;
        unsigned label : 8;
    } fields;
};

static const struct input_spec {
    uint8_t label;
    uint8_t lifetime;
    int32_t greatest;
} input_specs[INPUT_COUNT] = {
    [INPUT_LEVER] = { 0137, 20, 4 },
    [INPUT_AIRSPEED] = { 0206, 50, 450 },
    [INPUT_RESET] = { 0227, 2, 1 },
};

static struct input_state {
    int32_t value;
    uint8_t cycles_left;
} inputs[INPUT_COUNT];

static unsigned parity_of(uint32_t word)
{
    for (unsigned shift = 16; shift > 0; shift /= 2)
        word ^= word >> shift;
    return word & 1u;
}

static void accept(union bus_word word)
{
    if (parity_of(word.raw) == 0u || word.fields.status != STATUS_NORMAL)
        return;
    for (int input = 0; input < INPUT_COUNT; input++) {
        int32_t value = word.fields.data;

        if (word.fields.label == input_specs[input].label && value <= input_specs[input].greatest) {
            inputs[input].value = value;
            inputs[input].cycles_left = input_specs[input].lifetime;
        }
    }
}

void bus_update(void)
{
    union bus_word word;

    for (int input = 0; input < INPUT_COUNT; input++) {
        if (inputs[input].cycles_left > 0)
            inputs[input].cycles_left--;
    }
    for (int count = 0; count < WORDS_PER_CYCLE && hardware_receive(&word.raw); count++)
        accept(word);
}

bool bus_read(enum input input, int32_t *value)
{
    if (inputs[input].cycles_left == 0)
        return false;
    *value = inputs[input].value;
    return true;
}

void bus_write(unsigned label, uint32_t data)
{
    union bus_word word = { .raw = 0 };

    word.fields.label = label;
    word.fields.data = data;
    word.fields.status = STATUS_NORMAL;
    word.fields.parity = !parity_of(word.raw);
    hardware_transmit(word.raw);
}
