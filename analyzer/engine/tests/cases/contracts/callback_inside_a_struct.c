/* A driver may call a function that it finds in its argument. */
// oracle: none
#include "case.h"

struct request { int id; void (*done)(int); };
int table[4];

static void on_done(int code) {
    table[code & PICK(3, 7)] = 1; // fails
}

//@ assigns \nothing;
int submit(const struct request *request);

int main(void) {
    struct request request = {1, on_done};
    return submit(&request);
}
