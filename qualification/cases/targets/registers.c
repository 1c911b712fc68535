// options: --target cortex-m4 -DFIRST=0xE0000000 -DEND=0xE0100000
// options: --target stm32f4 -DFIRST=0x40010000 -DEND=0x40014c00
#include "case.h"

int main(void) {
    // case the register map: TOR-407
    TRY *(volatile char *)PICK(FIRST, (FIRST - 1)) = 1; // fails: bounds
    TRY *(volatile char *)PICK((END - 1), END) = 1; // fails: bounds
    return 0;
}
