/* Trailing zeros are cut from a payload on the wire and put back here.
   A payload longer than its message is cut to the message's size first. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

struct message_info { uint8_t id, size; };
static const struct message_info known[] = {{0, 9}, {1, 31}, {30, 28}, {33, 28}};
static uint8_t wire[255], message[31];

static const struct message_info *find_info(uint8_t id) {
    for (unsigned i = 0; i < sizeof known / sizeof known[0]; i++)
        if (known[i].id == id) return &known[i];
    return NULL;
}

static int unpack(uint8_t id, uint8_t length) {
    const struct message_info *info = find_info(id);
    if (info == NULL) return -1;
    uint8_t limit = PICK(info->size, sizeof message);
    if (length > limit) length = limit;
    memcpy(message, wire, length);
    memset(message + length, 0, (size_t)(info->size - length)); // fails
    return message[0];
}

int main(void) {
    for (;;) {
        uint8_t length = (uint8_t)input();
        for (unsigned i = 0; i < length; i++) wire[i] = (uint8_t)input();
        unpack((uint8_t)input(), length);
    }
}
