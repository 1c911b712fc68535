CC = powerpc-linux-gnu-gcc
MACHINE = -meabi -mcpu=powerpc -msoft-float -msdata=none -fno-pie -no-pie
START = e200
ELF = flap-actuator.elf

include ../runtime/firmware.mk
