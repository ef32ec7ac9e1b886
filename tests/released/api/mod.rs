//! The released Rust API, as code that must go on compiling. It allows what a user's program would survive, such as
//! a new field of a `#[non_exhaustive]` struct, and nothing else.

/// A value of any type, for code that is compiled but never run.
fn any<T>() -> T {
    unreachable!()
}

/// Each takes these arguments and gives this result.
macro_rules! functions {
    ($($($segment:ident)::+($($argument:ty),*) -> $result:ty;)*) => {
        const _: fn() = || { $(let _: $result = $($segment)::+($(super::any::<$argument>()),*);)* };
    };
}

/// Each type has these traits.
macro_rules! traits {
    ($($type:ty: $first:ident $(+ $more:ident)*;)*) => {
        $(const _: fn() = { fn has<T: $first $(+ $more)*>() {} has::<$type> };)*
    };
}

/// Each struct has these fields, and perhaps more.
macro_rules! fields {
    ($($type:ty { $($field:ident: $kind:ty),* })*) => {
        const _: fn() = || { $($(let _: $kind = super::any::<$type>().$field;)*)* };
    };
}

/// Users write each struct out, so it has exactly these fields.
macro_rules! literals {
    ($($type:path { $($field:ident: $kind:ty),* })*) => {
        const _: fn() = || { $({ type Struct = $type; let _ = Struct { $($field: super::any::<$kind>()),* }; })* };
    };
}

/// Each enum has these variants, and perhaps more.
macro_rules! variants {
    ($($type:path { $($variant:ident $(($($part:ty),*))? $({ $($field:ident: $kind:ty),* })?),* })*) => {
        const _: fn() = || { $({
            type Enum = $type;
            $(let _ = Enum::$variant $(($(super::any::<$part>()),*))? $({ $($field: super::any::<$kind>()),* })?;)*
        })* };
    };
}

mod elimination;
mod generator;
mod measured;
mod vision;
