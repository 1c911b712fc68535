//! Compares the analysed program with its ELF and DWARF.
