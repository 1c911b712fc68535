CC = arm-none-eabi-gcc
MACHINE = -mcpu=cortex-m4 -mthumb -fno-short-enums
START = cortex-m
ELF = faulty-recorder.elf

include ../runtime/firmware.mk
