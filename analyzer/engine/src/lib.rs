//! The abstract interpreter that gives each check its verdict.
