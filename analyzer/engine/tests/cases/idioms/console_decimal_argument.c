/* A digit is taken only if the number will still fit afterwards. */
#include <stdint.h>
#include "case.h"

static int32_t setpoint;

static int parse_number(const char *text, int32_t *result) {
    int32_t value = 0;
    int negative = *text == '-';
    if (negative) text++;
    for (; *text >= '0' && *text <= '9'; text++) {
        int digit = *text - '0';
        if (value > PICK((INT32_MAX - 9) / 10, INT32_MAX / 9)) return 0;
        value = value * 10 + digit; // fails
    }
    *result = negative ? -value : value;
    return *text == '\0';
}

int main(void) {
    for (;;) {
        char text[14];
        int32_t value;
        for (int i = 0; i < 13; i++) text[i] = (char)input();
        text[13] = '\0';
        if (parse_number(text, &value)) setpoint = value;
    }
}
