/* The copy is initialised only up to its terminator, which a cut hides. The twin overwrites that terminator. */
#include <string.h>
#include "case.h"

static size_t parse(const char *setting) {
    char copy[32];
    size_t length = strlen(setting);
    if (length >= sizeof copy)
        return 0;
    strcpy(copy, setting);
    char *value = strchr(copy, ':');
    if (value == NULL)
        return 0;
    *value++ = '\0';
    copy[length] = PICK('\0', '#');
    return strlen(value); // fails
}

int main(void) {
    char setting[80];
    for (int i = 0; i < 79; i++)
        setting[i] = (char)input();
    setting[79] = '\0';
    return (int)parse(setting);
}
