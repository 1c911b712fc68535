/* The queue has a tail exactly when it has a head; an empty queue is started afresh. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

struct request { struct request *next; uint8_t queued, value; };
static struct request requests[4], *head, *tail;
static uint8_t sent;

static void enqueue(struct request *r) {
    r->next = NULL;
    r->queued = 1;
    if (tail != NULL) tail->next = r;
    else head = r;
    tail = r;
}

static void send_one(void) {
    if (tail == NULL) return;
    struct request *r = head;
    sent = r->value; // fails
    r->queued = 0;
    head = r->next;
    if (head == NULL) tail = PICK(NULL, r);
}

int main(void) {
    for (;;) {
        struct request *r = &requests[input() & 3];
        if (!r->queued && (input() & 1)) enqueue(r);
        else send_one();
    }
}
