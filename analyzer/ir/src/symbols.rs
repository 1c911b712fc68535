//! What a linker knows of one object file.

/// The external names of an object file, or of the C file that it is compiled from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    /// The names that it defines.
    pub defined: Vec<(String, Binding)>,
    /// The names that it uses and does not define. Weak references are left out, as they pull nothing in.
    pub needed: Vec<String>,
}

/// How firm a definition is. The greater one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    /// `__attribute__((weak))`.
    Weak,
    /// A tentative definition under `-fcommon`.
    Common,
    /// Any other.
    Strong,
}
