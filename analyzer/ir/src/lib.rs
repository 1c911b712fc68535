//! The program after layout: objects, control-flow graphs and check sites.
