/* The header's length field is one less than the data; the packet
   is accepted only if header and data lie within what was received. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { HEADER = 6 };
static uint8_t received[48];
static uint16_t last_apid;

static int packet_checksum(const uint8_t *packet, size_t size) {
    if (size < HEADER) return -1;
    size_t field = (size_t)packet[4] << 8 | packet[5];
    if (HEADER + field + PICK(1, 0) > size) return -1;
    last_apid = (uint16_t)((packet[0] & 7) << 8 | packet[1]);
    const uint8_t *data = packet + HEADER;
    uint8_t sum = 0xff;
    for (size_t i = 0; i <= field; i++)
        sum ^= data[i]; // fails
    return sum;
}

int main(void) {
    for (;;) {
        size_t size = (unsigned)input();
        if (size > sizeof received) size = sizeof received;
        for (size_t i = 0; i < size; i++) received[i] = (uint8_t)input();
        received[4] &= 1;
        received[5] = (uint8_t)(input() & 63);
        packet_checksum(received, size);
    }
}
