//! Oracles and cases that test Airtight itself.
