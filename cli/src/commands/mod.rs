//! One module for each command.

pub mod certify;
pub mod check;
pub mod contracts;
pub mod diff;
pub mod explain;
pub mod init;
pub mod instrument;
pub mod justify;
pub mod layout;
pub mod manual;
pub mod qualify;
pub mod sign;
pub mod targets;
pub mod verify;
