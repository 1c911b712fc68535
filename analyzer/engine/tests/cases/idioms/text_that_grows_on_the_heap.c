// options: --allow heap
/* The string moves with its block, unless the block is too small for its terminator. */
#include <stdlib.h>
#include <string.h>
#include "case.h"

int main(void) {
    char word[16];
    for (int i = 0; i < 15; i++)
        word[i] = (char)input();
    word[15] = '\0';
    size_t length = strlen(word);
    char *text = strdup(word);
    char *cut = text != NULL && length > 0 ? realloc(text, length + PICK(1, 0)) : NULL;
    char *grown = cut != NULL ? realloc(cut, length + 4) : NULL;
    if (grown != NULL)
        strcat(grown, "..."); // fails
    return 0;
}
