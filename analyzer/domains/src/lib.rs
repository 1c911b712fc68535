//! Abstract domains for numbers, pointers, memory, strings and relations.
