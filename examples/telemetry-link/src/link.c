#include "link.h"

#include <stddef.h>

#include "board.h"

#define QUEUE_SIZE 256u
#define FRAME_OVERHEAD 6u

enum phase { AWAIT_SYNC, AWAIT_KIND, AWAIT_SEQUENCE, AWAIT_LENGTH, AWAIT_PAYLOAD, AWAIT_CRC_HIGH, AWAIT_CRC_LOW };

struct link_counters link_counters;

static struct {
    enum phase phase;
    uint8_t filled;
    uint16_t crc;
    struct frame frame;
} receiver;

static struct {
    uint8_t bytes[QUEUE_SIZE];
    uint16_t head, tail;
} queue;

static bool accept(uint8_t byte)
{
    struct frame *frame = &receiver.frame;

    switch (receiver.phase) {
    case AWAIT_SYNC:
        if (byte == FRAME_SYNC)
            receiver.phase = AWAIT_KIND;
        break;
    case AWAIT_KIND:
        frame->kind = byte;
        receiver.phase = AWAIT_SEQUENCE;
        break;
    case AWAIT_SEQUENCE:
        frame->sequence = byte;
        receiver.phase = AWAIT_LENGTH;
        break;
    case AWAIT_LENGTH:
        if (byte > MAX_PAYLOAD) {
            link_counters.bad_length++;
            receiver.phase = AWAIT_SYNC;
            break;
        }
        frame->length = byte;
        receiver.filled = 0;
        receiver.phase = byte == 0 ? AWAIT_CRC_HIGH : AWAIT_PAYLOAD;
        break;
    case AWAIT_PAYLOAD:
        if (receiver.filled < frame->length)
            frame->payload[receiver.filled++] = byte;
        if (receiver.filled == frame->length)
            receiver.phase = AWAIT_CRC_HIGH;
        break;
    case AWAIT_CRC_HIGH:
        receiver.crc = (uint16_t)(byte << 8);
        receiver.phase = AWAIT_CRC_LOW;
        break;
    case AWAIT_CRC_LOW:
        receiver.phase = AWAIT_SYNC;
        if ((receiver.crc | byte) == frame_crc(frame))
            return true;
        link_counters.bad_crc++;
        break;
    }
    return false;
}

const struct frame *link_poll(void)
{
    uint8_t byte;

    while (board_receive(&byte)) {
        if (accept(byte)) {
            link_counters.received++;
            return &receiver.frame;
        }
    }
    return NULL;
}

static void enqueue(uint8_t byte)
{
    queue.bytes[queue.head] = byte;
    queue.head = (queue.head + 1u) % QUEUE_SIZE;
}

/* A frame is queued whole or not at all. */
void link_send(const struct frame *frame)
{
    unsigned room = (queue.tail + QUEUE_SIZE - queue.head - 1u) % QUEUE_SIZE;
    uint16_t crc = frame_crc(frame);

    if (room < frame->length + FRAME_OVERHEAD) {
        link_counters.dropped++;
        return;
    }
    enqueue(FRAME_SYNC);
    enqueue(frame->kind);
    enqueue(frame->sequence);
    enqueue(frame->length);
    for (unsigned i = 0; i < frame->length; i++)
        enqueue(frame->payload[i]);
    enqueue((uint8_t)(crc >> 8));
    enqueue((uint8_t)crc);
    link_counters.sent++;
}

void link_flush(void)
{
    while (queue.tail != queue.head && board_can_send()) {
        board_send(queue.bytes[queue.tail]);
        queue.tail = (queue.tail + 1u) % QUEUE_SIZE;
    }
}
