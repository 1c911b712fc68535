#include "sensors.h"

#include "board.h"

#define WINDOW 8
#define PERSISTENCE 5

const struct channel_spec channel_specs[CHANNEL_COUNT] = {
    [BUS_VOLTAGE] = { "bus voltage", "10mV", 0, 0, 3600 },
    [BUS_CURRENT] = { "bus current", "mA", 1, -5000, 5000 },
    [BOARD_TEMPERATURE] = { "temperature", "0.1C", 4, -550, 1250 },
    [CABIN_PRESSURE] = { "pressure", "hPa", 7, 150, 1150 },
};

struct channel_state {
    uint16_t window[WINDOW];
    int16_t value;
    int16_t low, high;
    unsigned excursions : 3;
    unsigned monitored : 1;
    unsigned alarm : 1;
};

static struct channel_state channels[CHANNEL_COUNT];

static int32_t average(const uint16_t window[WINDOW])
{
    int32_t sum = 0;

    for (int i = 0; i < WINDOW; i++)
        sum += window[i];
    return sum / WINDOW;
}

static int16_t calibrate(const struct channel_spec *spec, int32_t counts)
{
    int32_t span = spec->at_full_scale - spec->at_zero;

    return (int16_t)(spec->at_zero + counts * span / ADC_FULL_SCALE);
}

/* An alarm needs several excursions in a row, and stays until the limits are set again. */
static void monitor(struct channel_state *state)
{
    if (!state->monitored || (state->value >= state->low && state->value <= state->high))
        state->excursions = 0;
    else if (state->excursions < PERSISTENCE)
        state->excursions++;
    else
        state->alarm = 1;
}

void sensors_sample(void)
{
    static uint8_t slot;

    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        const struct channel_spec *spec = &channel_specs[channel];
        struct channel_state *state = &channels[channel];

        state->window[slot] = board_convert(spec->input);
        state->value = calibrate(spec, average(state->window));
        monitor(state);
    }
    slot = (slot + 1) % WINDOW;
}

void sensors_set_limits(enum channel channel, int16_t low, int16_t high)
{
    channels[channel].low = low;
    channels[channel].high = high;
    channels[channel].monitored = 1;
    channels[channel].alarm = 0;
}

void sensors_report(struct frame *frame)
{
    uint8_t alarms = 0;

    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        frame_put_word(frame, (uint16_t)channels[channel].value);
        alarms |= (uint8_t)(channels[channel].alarm << channel);
    }
    frame_put_byte(frame, alarms);
}
