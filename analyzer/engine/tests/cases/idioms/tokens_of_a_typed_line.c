/* A console line on the stack is cut into words. The twin reads behind the end of the last one. */
#include <stdlib.h>
#include <string.h>
#include "case.h"

int main(void) {
    char line[64];
    unsigned used = 0;
    for (int key = input(); key > 0 && key < 128 && used < sizeof line - 1; key = input())
        line[used++] = (char)key;
    line[used] = '\0';
    char *command = strtok(line, " ");
    char *argument = command != NULL ? strtok(NULL, " ") : NULL;
    if (argument == NULL || strcmp(command, "set") != 0)
        return 0;
    return atoi(argument + PICK(0, strlen(argument) + 1)); // fails
}
