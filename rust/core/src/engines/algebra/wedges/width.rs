//! The numbers that wedges are counted in. Tables have narrow ones, so that more of them fit the caches.

use std::marker::PhantomData;
use std::num::Wrapping;

use crate::engines::algebra::cancellation::Guarded;
use crate::ring::Ring;
use crate::tally::Tally;

pub trait Width: Sync + 'static {
    /// It holds the walks of up to three arcs between two vertices.
    type Narrow: Ring;
    type Wide: Ring;

    /// Whether every weight is one.
    const UNIT: bool = false;

    /// Whether the processor adds many narrow numbers at once.
    const HAS_LANES: bool = false;

    fn widen(narrow: &Self::Narrow) -> Self::Wide;

    fn narrow(wide: Self::Wide) -> Self::Narrow;

    /// For a tally with lengths up to the `longest`.
    fn add_to(sum: Self::Wide, tally: &mut Tally, length: usize, _longest: usize) {
        tally.add(length, 0, &sum.into_number());
    }
}

pub struct Words<const UNIT: bool>;

impl<const UNIT: bool> Width for Words<UNIT> {
    type Narrow = Wrapping<i32>;
    type Wide = Wrapping<i64>;

    const UNIT: bool = UNIT;
    const HAS_LANES: bool = true;

    #[inline(always)]
    fn widen(narrow: &Self::Narrow) -> Self::Wide {
        Wrapping(narrow.0.into())
    }

    #[inline(always)]
    fn narrow(wide: Self::Wide) -> Self::Narrow {
        Wrapping(wide.0 as i32)
    }
}

pub struct Uniform<R>(PhantomData<R>);

impl<R: Ring> Width for Uniform<R> {
    type Narrow = R;
    type Wide = R;

    #[inline(always)]
    fn widen(narrow: &R) -> R {
        narrow.clone()
    }

    #[inline(always)]
    fn narrow(wide: R) -> R {
        wide
    }
}

pub struct Floats;

impl Width for Floats {
    type Narrow = Guarded;
    type Wide = Guarded;

    #[inline(always)]
    fn widen(narrow: &Guarded) -> Guarded {
        *narrow
    }

    fn narrow(wide: Guarded) -> Guarded {
        wide
    }

    fn add_to(sum: Guarded, tally: &mut Tally, length: usize, longest: usize) {
        sum.sum.add_to(tally, length, 0, longest);
    }
}
