//! From C text to Airtight's intermediate representation.
