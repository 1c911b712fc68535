/* The link is read before its message is released. */
// options: --allow heap
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include "case.h"

struct message { struct message *next; uint16_t code; };
static struct message *inbox;
static uint32_t total;

static void post(uint16_t code) {
    struct message *m = malloc(sizeof *m);
    if (m == NULL) return;
    m->code = code;
    m->next = inbox;
    inbox = m;
}

static void drain(void) {
    while (inbox != NULL) {
        struct message *m = inbox, *next = m->next;
        total += m->code;
        free(m);
        inbox = PICK(next, m->next); // fails
    }
}

int main(void) {
    for (int i = 0; i < 8 && input(); i++) post((uint16_t)input());
    drain();
    return total > 100;
}
