/* The announced length fits the buffer, and the last frame gives only the bytes still missing. */
#include <stdint.h>
#include <string.h>
#include "case.h"

static uint8_t message[40], sequence;
static uint16_t expected, received;

static void on_frame(const uint8_t frame[8]) {
    if (frame[0] >> 4 == 1) {
        uint16_t length = (uint16_t)((frame[0] & 15) << 8 | frame[1]);
        if (length < 8 || length > sizeof message) return;
        memcpy(message, frame + 2, 6);
        expected = length;
        received = 6;
        sequence = 1;
    } else if (frame[0] >> 4 == 2 && received < expected) {
        if ((frame[0] & 15) != sequence) return;
        unsigned piece = expected - PICK(received, 0);
        if (piece > 7) piece = 7;
        memcpy(message + received, frame + 1, piece); // fails
        received = (uint16_t)(received + piece);
        sequence = (sequence + 1) & 15;
    }
}

int main(void) {
    for (;;) {
        uint8_t frame[8];
        frame[0] = (uint8_t)(input() & 0x37);
        for (int i = 1; i < 8; i++) frame[i] = (uint8_t)input();
        on_frame(frame);
    }
}
