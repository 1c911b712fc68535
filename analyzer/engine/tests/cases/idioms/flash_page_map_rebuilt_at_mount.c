/* The map holds either the marker or a real page, and the marker is never followed. */
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { LOGICAL = 6, PHYSICAL = 8, PAGE = 16, UNMAPPED = 0xff };
static uint8_t flash[PHYSICAL][PAGE], page_of[LOGICAL];

static void mount(void) {
    memset(page_of, UNMAPPED, sizeof page_of);
    for (uint8_t page = 0; page < PHYSICAL; page++) {
        uint8_t owner = flash[page][0];
        if (owner < LOGICAL) page_of[owner] = page;
    }
}

static int read_byte(unsigned address) {
    unsigned logical = address / (PAGE - 1);
    if (logical >= LOGICAL) return -1;
    uint8_t page = page_of[logical];
    if (page == PICK(UNMAPPED, 0)) return 0xff;
    return flash[page][1 + address % (PAGE - 1)]; // fails
}

int main(void) {
    for (int page = 0; page < PHYSICAL; page++)
        for (int i = 0; i < PAGE; i++) flash[page][i] = (uint8_t)input();
    mount();
    return read_byte((unsigned)input());
}
