# Start-up code that sets up the stack and static storage before main.
        .macro  load register, symbol
        lis     \register, \symbol@ha
        addi    \register, \register, \symbol@l
        .endm

        .text
        .global reset
        .type   reset, @function
reset:  load    1, stack_top
        load    3, data_start
        load    4, data_end
        load    5, data_image
        load    6, bss_end
1:      li      7, 0
        cmplw   3, 4
        bge     2f
        lwz     7, 0(5)
        addi    5, 5, 4
2:      cmplw   3, 6
        bge     3f
        stw     7, 0(3)
        addi    3, 3, 4
        b       1b
3:      bl      main
4:      b       4b
