// options: --mmio 0x50000000..0x50000010
#include "case.h"

#define REGISTERS ((volatile unsigned *)0x50000000)

extern int configured, sized[4];
extern int absent __attribute__((weak));
void modify(int *cell), inspect(const int *cell), deep(int **cell), each(void (*visit)(int));
int *unknown(void);

static volatile int status = 1;
__attribute__((section(".noinit"))) static int survivor;
static int visited;

static void visit(int value) {
    visited = value;
}

int main(void) {
    // case volatile objects and registers: TOR-801
    TRY { status = 1; SPANS(status, INT_MIN, INT_MAX); }
    TRY if (status == 1) { TAKES(status, 2); }
    TRY { REGISTERS[0] = 1; SPANS(REGISTERS[0], 0, UINT_MAX); }
    TRY REGISTERS[INT(0, PICK(3, 4))] = 1; // fails: bounds
    TRY REGISTERS[INT(PICK(0, -1), 3)] = 1; // fails: bounds
    TRY *(volatile long long *)PICK(0x50000008, 0x50000010) = 1; // fails: bounds
    // case functions without a body: TOR-802
    SPANS(input(), INT_MIN, INT_MAX);
    TRY { int x = 1; modify(&x); SPANS(x, INT_MIN, INT_MAX); }
    TRY { int x[3] = {1, 1, 1}; modify(x); TAKES(x[2], 9); }
    TRY { int x = 1; inspect(&x); EQUALS(x, 1); }
    TRY { int x = 1, *p = &x; deep(&p); TAKES(x, 9); }
    TRY { visited = 0; each(visit); TAKES(visited, 9); TAKES(visited, 0); }
    TRY { int x = 1, *p = PICK(&x, unknown()); return *p; } // fails: bounds null dangling
    // case objects that are set elsewhere: TOR-803
    SPANS(configured, INT_MIN, INT_MAX);
    TAKES(survivor, 9);
    TRY return sized[INT(0, PICK(3, 4))]; // fails: bounds
    TRY return PICK(configured, absent); // fails: null
    // case inline assembly: TOR-804
    TRY { int x = 1; __asm__("" : "=r"(x)); SPANS(x, INT_MIN, INT_MAX); }
    TRY { int x = 1; __asm__("" : "+r"(x)); TAKES(x, 9); }
    TRY { int x = 1; __asm__("" : : "r"(&x) : "memory"); TAKES(x, 9); }
    return 0;
}
