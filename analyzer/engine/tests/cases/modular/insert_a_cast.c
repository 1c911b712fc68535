/* CSSV's example of an insertion, whose pointer lies inside a global buffer. */
// options: --modular
// oracle: none
#include <string.h>
#include "case.h"

#define SIZE 1024
char line[SIZE];

/*@ requires valid_string(line) && line <= at <= line + strlen(line);
    requires strlen(line) < PICK(SIZE - 6, SIZE);
    assigns line[0 .. SIZE - 1];
    ensures \result == at + 6; */
char *insert_cast(char *at) {
    char copy[SIZE];
    int i;
    for (i = 0; &line[i] < at; i++)
        copy[i] = line[i];
    strcpy(&copy[i], "(long)"); // fails
    strcpy(&copy[i + 6], at); // fails
    strcpy(line, copy);
    return at + 6;
}
