MEMORY
{
    FLASH (rx)  : ORIGIN = 0x00002000, LENGTH = 1M
    RAM   (rwx) : ORIGIN = 0x40000000, LENGTH = 64K
}

ENTRY(reset)

SECTIONS
{
    .text : { *(.text*) *(.rodata*) . = ALIGN(4); } > FLASH
    .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    .bss  : { *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
    /DISCARD/ : { *(.eh_frame) }
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM) - 16;
}
