/* The struct holds a pointer and its size. */
// options: --modular
// oracle: none
#include <stddef.h>
#include "case.h"

struct buffer { char *data; size_t size, used; };

/*@ requires \valid(buffer) && buffer->used <= buffer->size;
    requires \valid(buffer->data + (0 .. buffer->size - 1));
    assigns buffer->used, buffer->data[0 .. buffer->size - 1];
    ensures buffer->used <= buffer->size; */
void put(struct buffer *buffer, char byte) {
    if (buffer->used PICK(<, <=) buffer->size)
        buffer->data[buffer->used++] = byte; // fails
}
