/* The body leaves room for the dollar, the star, two digits, the line end and the terminator. */
#include <stdint.h>
#include <string.h>
#include "case.h"

static char sentence[32];

static int frame_sentence(const char *body) {
    static const char digits[] = "0123456789ABCDEF";
    if (strlen(body) > sizeof sentence - PICK(7, 6)) return -1;
    char *out = sentence;
    uint8_t sum = 0;
    *out++ = '$';
    while (*body != '\0') {
        sum ^= (uint8_t)*body;
        *out++ = *body++;
    }
    *out++ = '*';
    *out++ = digits[sum >> 4];
    *out++ = digits[sum & 15];
    memcpy(out, "\r\n", 3); // fails
    return (int)(out - sentence) + 2;
}

int main(void) {
    char body[40] = {0};
    unsigned length = (unsigned)input() % sizeof body;
    for (unsigned i = 0; i < length; i++) body[i] = (char)input();
    return frame_sentence(body);
}
