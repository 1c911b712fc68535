CC = arm-none-eabi-gcc
MACHINE = -mcpu=cortex-m4 -mthumb
START = cortex-m
ELF = telemetry-link.elf

include ../runtime/firmware.mk
