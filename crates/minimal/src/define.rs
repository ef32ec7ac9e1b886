//! From an entry of the registry to its single form, its batched form and its description.

/// Defines the two functions of each entry, and `SOLVERS`. `registry.rs` explains the entries.
macro_rules! solvers {
    ($(
        $(#[doc = $doc:literal])*
        $name:ident, $batch:ident:
        ($(#[$first_flag:ident])? $first:ident: $First:ty, $(#[$second_flag:ident])? $second:ident: $Second:ty)
        -> [$Solution:ty; $most:literal], problem $problem:ident $(, $option:ident $value:ident)?;
    )*) => {
        $(
            $(#[doc = $doc])*
            #[allow(non_snake_case)]
            pub fn $name($first: &$First, $second: &$Second) -> $crate::Solutions<$Solution, $most> {
                $crate::adapter::single($crate::generated::$problem::solve, $first, $second)
            }

            #[doc = concat!("[`", stringify!($name), "`] on many instances.")]
            #[allow(non_snake_case)]
            pub fn $batch(
                $first: &[$First],
                $second: &[$Second],
                solutions: &mut [$crate::Solutions<$Solution, $most>],
            ) {
                $crate::adapter::batch($crate::generated::$problem::solve_batch, $first, $second, solutions)
            }
        )*

        /// Every built-in solver, for bindings and for the manual.
        #[doc(hidden)]
        pub const SOLVERS: &[$crate::flat::Solver] = &[$(
            $crate::flat::Solver {
                name: stringify!($name),
                problem: stringify!($problem),
                documentation: &[$($doc),*],
                arguments: [
                    $crate::flat::Argument::of::<$First>(stringify!($first), stringify!($($first_flag)?)),
                    $crate::flat::Argument::of::<$Second>(stringify!($second), stringify!($($second_flag)?)),
                ],
                shape: <$Solution as $crate::flat::Output>::SHAPE,
                layout: <$Solution as $crate::flat::Output>::LAYOUT,
                most: $most,
                solve: |arrays, numbers| $crate::flat::solve($name, arrays, numbers),
                solve_stack: |arrays, numbers, counts| $crate::flat::solve_stack($batch, arrays, numbers, counts),
            }
        ),*];
    };
}

pub(crate) use solvers;
