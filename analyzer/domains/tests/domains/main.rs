//! Every abstract operation against the concrete one, on seeded random operands.

mod cells;
mod contents;
mod elementary;
mod floats;
mod integers;
mod laws;
mod lengths;
mod maps;
mod polyhedra;
mod seeds;
