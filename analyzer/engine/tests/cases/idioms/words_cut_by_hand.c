/* Each blank becomes a terminator. The twin steps over the real one. */
#include "case.h"

int main(void) {
    char line[64];
    unsigned used = 0, words = 0;
    for (int key = input(); key > 0 && key < 128 && used < sizeof line - 1; key = input())
        line[used++] = (char)key;
    line[used] = '\0';
    for (char *at = line; *at != '\0'; words++) { // fails
        while (*at != '\0' && *at != ' ')
            at++;
        if (PICK(*at == ' ', 1))
            *at++ = '\0';
    }
    return words > 3;
}
