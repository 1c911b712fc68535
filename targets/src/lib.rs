//! ABIs and boards as data, and the layout of types on them.
