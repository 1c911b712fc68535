#include "frame.h"

#include <string.h>

/* CRC-16 with the polynomial 0x1021, four bits at a time. */
static const uint16_t crc_table[16] = {
    0x0000, 0x1021, 0x2042, 0x3063, 0x4084, 0x50A5, 0x60C6, 0x70E7,
    0x8108, 0x9129, 0xA14A, 0xB16B, 0xC18C, 0xD1AD, 0xE1CE, 0xF1EF,
};

static uint16_t crc_step(uint16_t crc, uint8_t byte)
{
    crc = (uint16_t)(crc << 4) ^ crc_table[(crc >> 12) ^ (byte >> 4)];
    return (uint16_t)(crc << 4) ^ crc_table[(crc >> 12) ^ (byte & 0x0F)];
}

uint16_t frame_crc(const struct frame *frame)
{
    uint16_t crc = 0xFFFF;

    crc = crc_step(crc, frame->kind);
    crc = crc_step(crc, frame->sequence);
    crc = crc_step(crc, frame->length);
    for (unsigned i = 0; i < frame->length; i++)
        crc = crc_step(crc, frame->payload[i]);
    return crc;
}

void frame_start(struct frame *frame, enum frame_kind kind)
{
    static uint8_t next_sequence;

    memset(frame, 0, sizeof *frame);
    frame->kind = kind;
    frame->sequence = next_sequence++;
}

/* What does not fit is cut off. */
void frame_put_byte(struct frame *frame, uint8_t byte)
{
    if (frame->length < MAX_PAYLOAD)
        frame->payload[frame->length++] = byte;
}

void frame_put_word(struct frame *frame, uint16_t word)
{
    frame_put_byte(frame, (uint8_t)(word >> 8));
    frame_put_byte(frame, (uint8_t)word);
}

void frame_put_text(struct frame *frame, const char *text)
{
    size_t length = strlen(text);

    for (size_t i = 0; i < length; i++)
        frame_put_byte(frame, (uint8_t)text[i]);
}
