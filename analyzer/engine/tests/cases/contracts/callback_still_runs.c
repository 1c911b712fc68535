/* `assigns` does not hide the function that a driver is handed. */
// oracle: none
#include "case.h"

int table[4];

static void on_event(int code) {
    table[code & PICK(3, 7)] = 1; // fails
}

//@ assigns \nothing;
void dispatch(void (*handler)(int));

int main(void) {
    dispatch(on_event);
    return 0;
}
