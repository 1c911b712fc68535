/* The block is sized for the header, the payload and the two bytes of its checksum. */
// options: --allow heap
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include "case.h"

struct packet { uint16_t port, length; uint8_t data[]; };

static struct packet *new_packet(uint16_t port, uint8_t length) {
    struct packet *p = malloc(sizeof *p + length + PICK(2, 1));
    if (p == NULL) return NULL;
    p->port = port;
    p->length = length;
    for (unsigned i = 0; i < length; i++) p->data[i] = (uint8_t)input();
    return p;
}

static void seal(struct packet *p) {
    uint16_t sum = p->port;
    for (unsigned i = 0; i < p->length; i++) sum = (uint16_t)(sum + p->data[i]);
    p->data[p->length] = (uint8_t)(sum >> 8);
    p->data[p->length + 1] = (uint8_t)sum; // fails
}

int main(void) {
    for (;;) {
        struct packet *p = new_packet(7, (uint8_t)input());
        if (p == NULL) continue;
        seal(p);
        free(p);
    }
}
