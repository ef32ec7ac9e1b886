//! The choice of instructions, when the program runs.

use super::lane::Lane;

/// The instructions that a batch runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Plain arithmetic, on any processor.
    Portable,
    /// Four instances at a time.
    Avx2,
    /// Eight instances at a time.
    Avx512,
    /// Two instances at a time, on 64-bit ARM.
    Neon,
}

impl InstructionSet {
    /// Whether this processor has these instructions.
    #[inline]
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
        }
    }

    /// The widest set that this processor has.
    #[inline]
    pub fn widest() -> Self {
        if Self::Avx512.is_available() { Self::Avx512 } else { Self::narrow() }
    }

    /// The widest set of at most four instances that this processor has.
    #[doc(hidden)]
    #[inline]
    pub fn narrow() -> Self {
        [Self::Avx2, Self::Neon].iter().copied().find(|set| set.is_available()).unwrap_or(Self::Portable)
    }
}

/// Work that can run on any lane type. Mark `run` `#[inline(always)]`.
pub trait Task {
    type Output;
    fn run<L: Lane>(self) -> Self::Output;
}

/// Runs `task` on the lanes of `set`, or on the portable path if this processor lacks that set.
pub fn dispatch<T: Task>(set: InstructionSet, task: T) -> T::Output {
    match set {
        // SAFETY: the guard has found the instructions that the function enables.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 if set.is_available() => unsafe { super::x86::run_avx512(task) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 if set.is_available() => unsafe { super::x86::run_avx2(task) },
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        InstructionSet::Neon => task.run::<super::neon::F64x2>(),
        _ => task.run::<f64>(),
    }
}

/// As [`dispatch`], but on four instances at most, so that the task is not compiled for more.
pub fn dispatch_narrow<T: Task>(set: InstructionSet, task: T) -> T::Output {
    match set {
        // SAFETY: the guard has found the instructions that the function enables.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 | InstructionSet::Avx512 if InstructionSet::Avx2.is_available() => unsafe {
            super::x86::run_avx2(task)
        },
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        InstructionSet::Neon => task.run::<super::neon::F64x2>(),
        _ => task.run::<f64>(),
    }
}
