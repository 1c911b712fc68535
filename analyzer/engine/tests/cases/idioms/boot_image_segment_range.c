/* A segment's size is compared with the room behind its offset, so no sum can wrap. */
#include <stdint.h>
#include "case.h"

struct segment { uint32_t offset, size; uint8_t fill; };
static uint8_t application_ram[512];

static int segment_fits(const struct segment *s) {
    if (s->offset > sizeof application_ram) return 0;
    return PICK(s->size <= sizeof application_ram - s->offset, s->offset + s->size <= sizeof application_ram);
}

static void fill_segment(const struct segment *s) {
    uint8_t *to = application_ram + s->offset;
    for (uint32_t left = s->size; left > 0; left--)
        *to++ = s->fill; // fails
}

int main(void) {
    for (int n = 0; n < 4; n++) {
        struct segment s;
        s.offset = (uint32_t)input();
        s.size = (uint32_t)input();
        s.fill = (uint8_t)input();
        if (segment_fits(&s)) fill_segment(&s);
    }
    return 0;
}
