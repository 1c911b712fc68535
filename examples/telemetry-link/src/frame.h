/* On the wire a frame is: sync, kind, sequence, length, payload, CRC. */
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define FRAME_SYNC 0x7Eu
#define MAX_PAYLOAD 32

enum frame_kind {
    FRAME_PING,
    FRAME_SET_RATE,
    FRAME_SET_LIMITS,
    FRAME_SET_CALL_SIGN,
    FRAME_DESCRIBE,
    COMMAND_COUNT,
    FRAME_ACK = 0x80,
    FRAME_SAMPLES,
    FRAME_TEXT
};

struct frame {
    uint8_t kind;
    uint8_t sequence;
    uint8_t length;
    uint8_t payload[MAX_PAYLOAD];
};

void frame_start(struct frame *frame, enum frame_kind kind);
void frame_put_byte(struct frame *frame, uint8_t byte);
void frame_put_word(struct frame *frame, uint16_t word);
void frame_put_text(struct frame *frame, const char *text);
uint16_t frame_crc(const struct frame *frame);

#endif
