//! Lanes, the choice of instructions, and what a generated solver needs around them.
//!
//! Emitted Rust embeds these files, so they use nothing but `std` and each other, and compile in every edition.
#![allow(missing_docs)]

pub mod dispatch;
pub mod lane;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
pub mod solver;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::{InstructionSet, Task, dispatch, dispatch_narrow};
pub use lane::{Lane, MAX_WIDTH, Mask};

/// For emitted Rust: the name of each module, the condition for compiling it, and its source.
pub const SOURCES: [(&str, &str, &str); 5] = [
    ("dispatch", "", include_str!("dispatch.rs")),
    ("lane", "", include_str!("lane.rs")),
    ("neon", "all(target_arch = \"aarch64\", target_feature = \"neon\")", include_str!("neon.rs")),
    ("solver", "", include_str!("solver.rs")),
    ("x86", "target_arch = \"x86_64\"", include_str!("x86.rs")),
];

#[cfg(test)]
mod tests {
    use super::*;

    struct Moves;

    impl Task for Moves {
        type Output = ();

        #[inline(always)]
        fn run<L: Lane>(self) {
            let numbers = [3.5, -1.0, 4.0, 1.5, -5.0, 9.0, 2.5, 6.0];
            let lane = L::load(&numbers);
            for bits in 0..1_u32 << L::WIDTH {
                let flags = [0, 1, 2, 3, 4, 5, 6, 7].map(|place| f64::from(bits >> place & 1));
                let mask = L::zero().lt(L::load(&flags));
                let wanted: Vec<f64> =
                    (0..L::WIDTH).filter(|&i| flags[i] == 1.0).map(|i| numbers[i]).collect();
                assert_eq!((mask.bits(), mask.count()), (bits, wanted.len() as isize));
                assert_eq!(lane.compress(mask).to_array()[..wanted.len()], wanted);

                let sources =
                    [0, 1, 2, 3, 4, 5, 6, 7].map(|place| (bits as usize + place * place) % L::WIDTH);
                let moved = lane.permute(L::load(&sources.map(|source| source as f64)));
                assert_eq!(moved.to_array()[..L::WIDTH], sources.map(|source| numbers[source])[..L::WIDTH]);
            }
            assert_eq!(lane.total().first(), numbers[..L::WIDTH].iter().sum::<f64>());
            assert_eq!(lane.mul_minus(lane, L::one()).first(), 11.25);
            assert_eq!(L::splat(f64::NAN).larger(lane).first(), 3.5);
        }
    }

    #[test]
    fn values_move_between_places_on_every_instruction_set() {
        use InstructionSet::{Avx2, Avx512, Neon, Portable};
        [Portable, Avx2, Avx512, Neon].into_iter().for_each(|set| dispatch(set, Moves));
    }
}
