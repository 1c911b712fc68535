/* Only capital letters select a slot, and a slot is read only if its bit says that it was set. */
#include <stdint.h>
#include "case.h"

static int16_t target_x;

static void run_block(const char *p) {
    int16_t value[26];
    uint32_t seen = 0;
    while (*p != '\0') {
        char letter = *p++;
        if (letter < 'A' || letter > PICK('Z', 'z')) continue;
        int number = 0;
        for (int digits = 0; digits < 4 && *p >= '0' && *p <= '9'; digits++)
            number = number * 10 + (*p++ - '0');
        value[letter - 'A'] = (int16_t)number; // fails
        seen |= 1u << (letter - 'A');
    }
    if (seen & 1u << ('X' - 'A')) target_x = value['X' - 'A'];
}

int main(void) {
    for (;;) {
        char block[20];
        for (int i = 0; i < 19; i++) block[i] = (char)input();
        block[19] = '\0';
        run_block(block);
    }
}
