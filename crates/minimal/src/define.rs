//! From an entry of the registry to its single form, its batched form and its description.

/// Instances handed to a generated batch solver at a time; a multiple of every lane width.
pub const CHUNK: usize = 16;

/// Runs a generated batch solver between `prepare`, which gives an instance's frames and parameters, and
/// `finish`, which reads its roots.
#[inline(always)]
pub(crate) fn in_frames<A, B, Frames, Roots: Copy + Default, Found, const PARAMS: usize>(
    (first, second, solutions): (&[A], &[B], &mut [Found]),
    prepare: impl Fn(&A, &B) -> (Frames, [f64; PARAMS]),
    solve: fn(&[[f64; PARAMS]], &mut [Roots]),
    finish: impl Fn(&Frames, &Roots) -> Found,
) {
    let (mut params, mut roots) = ([[0.0; PARAMS]; CHUNK], [Roots::default(); CHUNK]);
    let mut frames = [const { None }; CHUNK];
    for (chunk, solutions) in solutions.chunks_mut(CHUNK).enumerate() {
        let count = solutions.len();
        for slot in 0..count {
            let (own, values) = prepare(&first[chunk * CHUNK + slot], &second[chunk * CHUNK + slot]);
            (frames[slot], params[slot]) = (Some(own), values);
        }
        solve(&params[..count], &mut roots[..count]);
        for ((found, frames), roots) in solutions.iter_mut().zip(frames.iter().flatten()).zip(&roots) {
            *found = finish(frames, roots);
        }
    }
}

/// The body of a solver's single or batched form, for each way in which a wrapper meets its generated code.
macro_rules! body {
    (on_lanes($wrapper:path) $problem:ident $first:ident $second:ident) => {
        <$wrapper as $crate::two_view::TwoView<_, _>>::single($first, $second)
    };
    (on_lanes($wrapper:path) $problem:ident $first:ident $second:ident $solutions:ident) => {{
        let set = $crate::kernel::lane::InstructionSet::widest();
        <$wrapper as $crate::two_view::TwoView<_, _>>::batch(set, $first, $second, $solutions)
    }};
    (in_frames($wrapper:path) $problem:ident $first:ident $second:ident) => {{
        let (frames, params) = <$wrapper>::new($first, $second);
        frames.solutions(&$crate::generated::$problem::solve(&params))
    }};
    (in_frames($wrapper:path) $problem:ident $first:ident $second:ident $solutions:ident) => {
        $crate::define::in_frames(
            ($first, $second, $solutions),
            <$wrapper>::new,
            $crate::generated::$problem::solve_batch,
            |frames, roots| frames.solutions(roots),
        )
    };
    (singly($wrapper:path) $problem:ident $first:ident $second:ident) => {
        $wrapper($first, $second)
    };
    (singly($wrapper:path) $problem:ident $first:ident $second:ident $solutions:ident) => {
        for ((first, second), found) in $first.iter().zip($second).zip($solutions) {
            *found = $wrapper(first, second);
        }
    };
}

/// Defines the two functions of each entry, and `SOLVERS`. `registry.rs` explains the entries.
macro_rules! solvers {
    ($(
        $(#[doc = $doc:literal])*
        $name:ident, $batch:ident:
        ($(#[$first_flag:ident])? $first:ident: $First:ty, $(#[$second_flag:ident])? $second:ident: $Second:ty)
        -> [$Solution:ty; $most:literal] = $way:ident($wrapper:path), problem $problem:ident $(, $option:ident $value:ident)?;
    )*) => {
        $(
            $(#[doc = $doc])*
            #[allow(non_snake_case)]
            pub fn $name($first: &$First, $second: &$Second) -> $crate::Solutions<$Solution, $most> {
                $crate::define::body!($way($wrapper) $problem $first $second)
            }

            #[doc = concat!("[`", stringify!($name), "`] on many instances.")]
            #[allow(non_snake_case)]
            pub fn $batch(
                $first: &[$First],
                $second: &[$Second],
                solutions: &mut [$crate::Solutions<$Solution, $most>],
            ) {
                assert!(
                    $first.len() == $second.len() && $first.len() == solutions.len(),
                    "a batch needs as many first arguments, second arguments and places for solutions"
                );
                $crate::define::body!($way($wrapper) $problem $first $second solutions)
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

pub(crate) use {body, solvers};
