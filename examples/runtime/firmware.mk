# An example's Makefile sets CC, MACHINE, START and ELF, and then includes this.
OPTIMISE = -O1
# These keep the folders of the build machine out of the DWARF.
PATHS = -fdebug-prefix-map=$(CURDIR)=. -fdebug-prefix-map=$(shell $(CC) -print-file-name=include)=include
CFLAGS = -std=c11 -Wall -Wextra -ffreestanding -I../runtime -g $(PATHS)
LDFLAGS = -nostdlib -static -T ../runtime/$(START).ld -Wl,-z,max-page-size=4,-z,noexecstack,--build-id=none
SOURCES = ../runtime/$(START).s ../runtime/string.c $(sort $(wildcard src/*.c))

$(ELF): $(SOURCES) $(wildcard src/*.h) ../runtime/$(START).ld
	$(CC) $(MACHINE) $(OPTIMISE) $(CFLAGS) $(LDFLAGS) $(SOURCES) -o $@
