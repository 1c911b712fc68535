// options: --cflags=-fsigned-char --cflags=-fno-short-enums --cflags=-fwrapv --cflags=-funsigned-bitfields --cflags=-fpack-struct
#include "case.h"

enum small { ONLY };

int main(void) {
    // case flags of the build: TOR-406
    SPANS((char)input(), -128, 127);
    EQUALS(sizeof(enum small), 4);
    TAKES(INT(0, INT_MAX) + 1, INT_MIN);
    TRY { struct { int plain : 2; } it = {3}; EQUALS(it.plain, 3); }
    EQUALS(sizeof(struct { char first; int word; }), 5);
    return 0;
}
