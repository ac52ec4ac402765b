//! Throws away what cannot matter, and splits the rest into parts that are counted separately.

mod parts;

pub(crate) use parts::Cutter;
