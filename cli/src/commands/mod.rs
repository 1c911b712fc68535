//! One module for each command.

pub mod certify;
pub mod check;
pub mod explain;
pub mod init;
pub mod targets;
pub mod verify;
