@ The vector table, and the start-up code that sets up static storage before main.
        .syntax unified
        .thumb

        .section .vectors, "a"
        .word   stack_top, reset, halt, halt

        .text
        .global reset
        .type   reset, %function
reset:  ldr     r0, =data_start
        ldr     r1, =data_end
        ldr     r2, =data_image
1:      cmp     r0, r1
        itt     lo
        ldrlo   r3, [r2], #4
        strlo   r3, [r0], #4
        blo     1b
        ldr     r1, =bss_end
        movs    r3, #0
2:      cmp     r0, r1
        it      lo
        strlo   r3, [r0], #4
        blo     2b
        bl      main

        .type   halt, %function
halt:   b       halt
