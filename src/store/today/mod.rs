//! What the Today page shows. Every query reads the start of an index, or a maintained sum.

pub mod activity;
pub mod months;
pub mod work;
