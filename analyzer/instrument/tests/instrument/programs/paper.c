/* The situations by which the cleanness transformation is explained, with its conditions on sizes and terminators. */
#include <stdlib.h>
#include <string.h>
#include "pick.h"

static void pointer_arithmetic(void) {
    char line[10], *tail = line + 7;
    tail[PICK(1, 2, 5)] = 'a'; // stops 1: bounds
}

static void loop(void) {
    char line[10];
    int last = PICK(2, 9, 15);
    for (int i = 0; i <= last; i++)
        line[i] = 'a'; // stops 2: bounds
}

static void source_without_terminator(void) {
    char to[10], from[10];
    memset(from, 'x', sizeof from);
    from[9] = PICK(3, 0, 'x');
    strcpy(to, from); // stops 3: unterminated
}

static void constant_string(void) {
    char room[13];
    const char *greeting = PICK(4, "Good morning", "Good morning!");
    strcpy(room, greeting); // stops 4: bounds
}

/* The alias is taken before the buffer holds a string. */
static void overlapping_pointers(void) {
    char whole[20], part[8], *middle = whole + PICK(5, 5, 4);
    strcpy(whole, "Good morning");
    strcpy(part, middle); // stops 5: bounds
}

static void allocation(void) {
    char *block = PICK(6, malloc(8), (char *)0);
    block[0] = 0; // stops 6: null
    block[PICK(7, 7, 8)] = 0; // stops 7: bounds
    free(block);
}

/* A store moves the terminator, for every pointer into the buffer. */
static void destructive_update(void) {
    char text[8] = "abc\0efg", *alias = text + 1, copy[3];
    text[PICK(8, 5, 3)] = 'd';
    strcpy(copy, alias); // stops 8: bounds
    text[3] = 'd';
    text[PICK(9, 6, 7)] = 'h';
    copy[0] = (char)strlen(alias); // stops 9: unterminated
}

static void concatenation(void) {
    char path[8] = "dir/";
    strcat(path, PICK(10, "abc", "abcd")); // stops 10: bounds
}

static void doubled_index(void) {
    char line[20];
    int end = PICK(11, 10, 11);
    for (int i = 0; i < end; i++) {
        int j = 2 * i;
        line[j] = 'a'; // stops 11: bounds
    }
}

int main(void) {
    pointer_arithmetic();
    loop();
    source_without_terminator();
    constant_string();
    overlapping_pointers();
    allocation();
    destructive_update();
    concatenation();
    doubled_index();
    return 0;
}
