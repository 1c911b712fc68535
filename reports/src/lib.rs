//! The evidence model, its renderings and its signatures.
