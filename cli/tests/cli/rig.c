/* Stands in for the boards of the examples. At each call it adds the registers to a checksum and fills them anew. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

static const uintptr_t devices[] = {0x40003000, 0x40011000, 0x40012000, 0xC3FA0000, 0xE000E010};
static uint32_t checksum, noise = 1, calls;

__attribute__((constructor)) static void attach(void) {
    for (unsigned i = 0; i < sizeof devices / sizeof *devices; i++)
        mmap((void *)(devices[i] & ~0xfffu), 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
}

void __cyg_profile_func_enter(void *function, void *caller) {
    for (unsigned i = 0; i < sizeof devices / sizeof *devices; i++) {
        volatile uint32_t *registers = (volatile uint32_t *)devices[i];
        for (unsigned word = 0; word < 16; word++) {
            checksum = checksum * 31 + registers[word];
            noise = noise * 1664525 + 1013904223;
            /* The first register of a device says that it is ready. */
            registers[word] = (noise ^ noise >> 15) | (word == 0);
        }
    }
    if (++calls == 20000) {
        printf("%08x\n", (unsigned)checksum);
        exit(0);
    }
}

void __cyg_profile_func_exit(void *function, void *caller) {}
