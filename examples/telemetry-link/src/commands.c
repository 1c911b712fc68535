#include "commands.h"

#include <string.h>

#include "link.h"
#include "sensors.h"

#define TICKS_PER_SECOND 100

enum status { ACCEPTED, UNKNOWN_COMMAND, WRONG_LENGTH, OUT_OF_RANGE };

struct command {
    uint8_t shortest, longest;
    enum status (*run)(const struct frame *request);
};

struct settings settings = { .report_period = TICKS_PER_SECOND, .call_sign = "NOCALL" };

static int16_t signed_word(const uint8_t *bytes)
{
    return (int16_t)(bytes[0] << 8 | bytes[1]);
}

static enum status ping(const struct frame *request)
{
    (void)request;
    return ACCEPTED;
}

static enum status set_rate(const struct frame *request)
{
    uint8_t hertz = request->payload[0];

    if (hertz == 0 || hertz > 50)
        return OUT_OF_RANGE;
    settings.report_period = TICKS_PER_SECOND / hertz;
    return ACCEPTED;
}

static enum status set_limits(const struct frame *request)
{
    uint8_t channel = request->payload[0];
    int16_t low = signed_word(&request->payload[1]);
    int16_t high = signed_word(&request->payload[3]);

    if (channel >= CHANNEL_COUNT || low > high)
        return OUT_OF_RANGE;
    sensors_set_limits(channel, low, high);
    return ACCEPTED;
}

static enum status set_call_sign(const struct frame *request)
{
    size_t length = request->length < CALL_SIGN_LENGTH ? request->length : CALL_SIGN_LENGTH;

    memset(settings.call_sign, 0, sizeof settings.call_sign);
    memcpy(settings.call_sign, request->payload, length);
    return ACCEPTED;
}

/* Answers with a line such as "NOCALL pressure/hPa". */
static enum status describe(const struct frame *request)
{
    uint8_t channel = request->payload[0];
    char line[MAX_PAYLOAD];
    struct frame answer;

    if (channel >= CHANNEL_COUNT)
        return OUT_OF_RANGE;
    strcpy(line, settings.call_sign);
    strcat(line, " ");
    strcat(line, channel_specs[channel].name);
    strcat(line, "/");
    strcat(line, channel_specs[channel].unit);
    frame_start(&answer, FRAME_TEXT);
    frame_put_text(&answer, line);
    link_send(&answer);
    return ACCEPTED;
}

static const struct command commands[COMMAND_COUNT] = {
    [FRAME_PING] = { 0, 0, ping },
    [FRAME_SET_RATE] = { 1, 1, set_rate },
    [FRAME_SET_LIMITS] = { 5, 5, set_limits },
    [FRAME_SET_CALL_SIGN] = { 1, CALL_SIGN_LENGTH, set_call_sign },
    [FRAME_DESCRIBE] = { 1, 1, describe },
};

static enum status dispatch(const struct frame *request)
{
    const struct command *command;

    if (request->kind >= COMMAND_COUNT)
        return UNKNOWN_COMMAND;
    command = &commands[request->kind];
    if (request->length < command->shortest || request->length > command->longest)
        return WRONG_LENGTH;
    return command->run(request);
}

void commands_execute(const struct frame *request)
{
    enum status status = dispatch(request);
    struct frame ack;

    frame_start(&ack, FRAME_ACK);
    frame_put_byte(&ack, request->sequence);
    frame_put_byte(&ack, status);
    link_send(&ack);
}
