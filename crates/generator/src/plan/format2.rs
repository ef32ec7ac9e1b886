//! Plan format 2: all the fields of format 1, and these beside them. **This type is frozen**, as those of format 1 are.
//!
//! Only a plan that runs QZ is saved so. The chains of its scheme tell which columns of the companion pencil were
//! removed: each starts at the first power that was kept.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Additions {
    pub qz: Qz,
}

#[derive(Serialize, Deserialize)]
pub struct Qz {
    /// By how much the normal rank of the matrix polynomial falls short of its size.
    pub nullity: usize,
}
