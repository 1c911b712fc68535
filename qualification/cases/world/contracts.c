#include "case.h"

/*@ requires 0 < size <= 64 && \valid(bytes + (0 .. size - 1));
    assigns bytes[0 .. size - 1];
    ensures -1 <= \result < size; */
int receive(char *bytes, int size);

/*@ requires valid_read_string(text) && strlen(text) <= 3; assigns \nothing; */
void show(const char *text);

/*@ requires \separated(one + (0 .. 1), other + (0 .. 1)); assigns \nothing; */
void exchange(const int *one, const int *other);

static int count, other;

// case postconditions and frames: TOR-120
//@ ensures 0 <= \result < 10; // fails: contract
static int digit(unsigned value) {
    return (int)(value % PICK(10, 11));
}

//@ ensures count == \old(count) + 1; // fails: contract
static void advance(void) {
    count += PICK(1, INT(1, 2));
}

//@ assigns count;
static void reset(void) {
    PICK(count, other) = 0; // fails: contract
}

static void defined(void) {
    TRY digit(UINT(0, 99));
    TRY { count = INT(0, 99); advance(); }
    TRY reset();
}

int main(void) {
    defined();
    // case preconditions: TOR-120
    TRY { char bytes[99]; receive(bytes, INT(PICK(1, 0), 64)); } // fails: contract
    TRY { char bytes[99]; receive(bytes, INT(1, PICK(64, 65))); } // fails: contract
    TRY { char bytes[8]; receive(bytes, INT(1, PICK(8, 9))); } // fails: contract
    TRY show(EITHER("", PICK("abc", "abcd"))); // fails: contract
    TRY { char text[3] = PICK("ab", "abc"); show(text); } // fails: contract
    TRY { int all[4] = {0}; exchange(all, all + PICK(2, 1)); } // fails: contract
    // case a function that is known by its contract: TOR-821
    TRY { char bytes[8]; SPANS(receive(bytes, 8), -1, 7); }
    TRY { char bytes[8] = {0}; receive(bytes, 7); TAKES(bytes[6], 9); EQUALS(bytes[7], 0); }
    return 0;
}
