/* Length codes above 8 mean more than 8 bytes only in an FD frame;
   a classic frame is clamped before it goes to its small mailbox. */
#include <stdint.h>
#include "case.h"

static const uint8_t code_to_length[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};
static uint8_t classic_box[8], fd_box[64];
static uint32_t last_id;

static unsigned frame_length(unsigned code, int is_fd) {
    if (!is_fd && code > PICK(8, 9)) return 8;
    return code_to_length[code];
}

static void read_frame(uint32_t header) {
    int is_fd = (header >> 4) & 1;
    unsigned length = frame_length(header & 15, is_fd);
    uint8_t *box = is_fd ? fd_box : classic_box;
    last_id = (header >> 18) & 0x7ff;
    for (unsigned i = 0; i < length; i++)
        box[i] = (uint8_t)input(); // fails
}

int main(void) {
    for (;;) read_frame((uint32_t)input());
}
