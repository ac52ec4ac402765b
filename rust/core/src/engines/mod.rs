//! The counting methods, in families that users can name. None knows another engine's.

#[cfg(test)]
mod agreement;
mod arc_tally;
mod guide;
mod method;
mod probe;
mod recipe;
#[cfg(test)]
pub(crate) mod tests;

use crate::error::Error;
pub(crate) use arc_tally::ArcTally;
pub(crate) use guide::{Guide, Marks, Stop};
pub(crate) use method::{Interim, Method, Setup};
pub(crate) use probe::{Budget, HOPELESS, Memo, Probe};
pub(crate) use recipe::Recipe;

/// Declares the module of each engine. Users name it as its folder is named, and it lists its `METHODS`.
macro_rules! engines {
    ($($name:ident,)*) => {
        $(mod $name;)*

        /// Among equals, the planner takes the earlier. The first stands for the search under conditions too.
        pub static ENGINES: &[Engine] = &[$(Engine { name: stringify!($name), methods: $name::METHODS }),*];
    };
}

engines! {
    search,
    halves,
    sieve,
    frontier,
    algebra,
}

pub struct Engine {
    pub name: &'static str,
    pub(crate) methods: &'static [&'static dyn Method],
}

impl Engine {
    pub fn named(name: &str) -> Option<&'static Self> {
        ENGINES.iter().find(|engine| engine.name == name)
    }

    pub(crate) fn of(method: &dyn Method) -> &'static Self {
        let has_it = |engine: &&Self| engine.methods.iter().any(|own| own.name() == method.name());
        ENGINES.iter().find(has_it).expect("every method is in the list")
    }

    /// The error for a part that none of its methods takes.
    pub(crate) fn refusal(&self) -> Error {
        Error::Invalid(self.methods[0].limits().into())
    }

    /// Whether floats have to be scaled to integers for it.
    pub fn needs_integers(&self) -> bool {
        self.methods.iter().all(|method| method.needs_integers())
    }
}

/// The methods of one engine, or else of all.
pub(crate) fn methods(engine: Option<&'static Engine>) -> impl Iterator<Item = &'static dyn Method> {
    engine.map_or(ENGINES, std::slice::from_ref).iter().flat_map(|engine| engine.methods).copied()
}

pub(crate) fn method_named(name: &str) -> Option<&'static dyn Method> {
    methods(None).find(|method| method.name() == name)
}
