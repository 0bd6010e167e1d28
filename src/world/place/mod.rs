//! What stands where. Cabins come first, then trees round their clearings, then everything small.

pub mod cabin_plan;
pub mod cabins;
pub mod exclusion;
pub mod finds;
pub mod gardens;
pub mod habitats;
pub mod huts;
pub mod start;
pub mod things;
pub mod trailhead;
mod treads;
pub mod trees;
pub mod undergrowth;
