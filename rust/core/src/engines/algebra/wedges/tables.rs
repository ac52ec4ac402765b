//! The wedges of some roots by their last vertex, with a lane for each root.
//!
//! Roots of like degree reach much the same busy vertices, so one pass over those serves them all.

use std::ops::{Add, Range};

use super::BATCH;
use super::sides::{Side, Sides};
use super::width::Width;
use crate::error::Result;
use crate::memory;
use crate::poll::Poll;
use crate::ring::Ring;

/// Wedges that reach less than one in so many vertices, or fewer than so many, are left in no order.
const SPARSE: usize = 32;
const CACHED: usize = 64;

const RUN: usize = 128;

/// One number for each root. Several fill a line of the cache, and are placed on one.
pub trait Lanes<N>: Clone + Default + AsRef<[N]> + AsMut<[N]> {
    const LEN: usize;
}

#[derive(Clone, Default)]
pub struct One<N>([N; 1]);

#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Sixteen<N>([N; 16]);

macro_rules! lanes {
    ($($name:ident: $len:literal),*) => {$(
        impl<N: Ring> Lanes<N> for $name<N> {
            const LEN: usize = $len;
        }

        impl<N> AsRef<[N]> for $name<N> {
            #[inline(always)]
            fn as_ref(&self) -> &[N] {
                &self.0
            }
        }

        impl<N> AsMut<[N]> for $name<N> {
            #[inline(always)]
            fn as_mut(&mut self) -> &mut [N] {
                &mut self.0
            }
        }
    )*};
}

lanes!(One: 1, Sixteen: 16);

/// The walks on one side: those that leave the roots, or those that return to them.
pub struct Wedges<L> {
    /// By vertex, the weight of the wedges. It is zero unless the vertex is `reached`.
    pub two: Vec<L>,
    /// For a breakdown to length 5, and only where `reached`: the walks of three arcs on to the root.
    pub onward: Vec<L>,
    /// The first `len` count. One more place is kept spare.
    reached: Vec<u32>,
    len: usize,
    is_reached: Vec<bool>,
}

impl<L: Clone + Default> Wedges<L> {
    pub fn new(order: usize, has_onward: bool) -> Result<Self> {
        let table = |len| memory::collected(std::iter::repeat_n(L::default(), len));
        let (two, onward) = (table(order)?, table(if has_onward { order } else { 0 })?);
        Ok(Self {
            two,
            onward,
            reached: memory::zeroed(order + 1)?,
            len: 0,
            is_reached: memory::zeroed(order)?,
        })
    }

    #[inline(always)]
    pub fn reached(&self) -> impl Iterator<Item = usize> + use<'_, L> {
        self.reached[..self.len].iter().map(|&vertex| vertex as usize)
    }

    /// The same in runs. Floats whose sum is taken run by run lose less to rounding.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        self.reached[..self.len].chunks(RUN).map(|run| run.iter().map(|&vertex| vertex as usize))
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        for &vertex in &self.reached[..std::mem::take(&mut self.len)] {
            (self.two[vertex as usize], self.is_reached[vertex as usize]) = (L::default(), false);
        }
    }

    /// Enters the wedges from some roots through earlier vertices.
    #[inline(always)]
    pub fn tabulate<W: Width>(
        &mut self,
        side: &Side<W>,
        roots: Range<usize>,
        watch: &mut impl Poll,
    ) -> Result<()>
    where
        L: Lanes<W::Narrow>,
    {
        let (mut len, last) = (self.len, roots.end - 1);
        for (lane, root) in roots.enumerate() {
            side.ranked.fetch_earlier(root as u32);
            let reached = &mut self.reached[..];
            let (two, is_reached) = (&mut self.two[..root], &mut self.is_reached[..root]);
            for (_, middle, first) in side.arcs(side.ranked.earlier(root as u32)) {
                for (_, end, second) in side.arcs(side.all(middle)) {
                    let Some(lanes) = two.get_mut(end) else { break };
                    let sum = &mut lanes.as_mut()[lane % L::LEN];
                    // Always written and conditionally kept, which spares an unpredictable branch.
                    reached[len] = end as u32;
                    let is_old = if W::UNIT && L::LEN == 1 {
                        !sum.is_zero()
                    } else {
                        std::mem::replace(&mut is_reached[end], true)
                    };
                    len += usize::from(!is_old);
                    *sum += first.clone() * second;
                }
                watch.after_products(side.all(middle).len(), W::Wide::IS_NATIVE)?;
            }
        }
        self.len = len;
        // Memory is much quicker to read in order, which is worth a pass once many vertices are reached.
        if len > last / SPARSE && len > CACHED {
            self.len = 0;
            for (vertex, (lanes, &is_reached)) in (0..).zip(self.two[..last].iter().zip(&self.is_reached)) {
                self.reached[self.len] = vertex;
                self.len += usize::from(if W::UNIT && L::LEN == 1 {
                    !lanes.as_ref()[0].is_zero()
                } else {
                    is_reached
                });
            }
        }
        Ok(())
    }
}

/// The sum of the products, lane by lane.
#[inline(always)]
pub fn dot<W: Width, L: Lanes<W::Narrow>>(a: &L, b: &L) -> W::Wide {
    let mut sum = W::Wide::default();
    for (a, b) in a.as_ref().iter().zip(b.as_ref()) {
        sum += W::widen(a) * W::widen(b);
    }
    sum
}

#[inline(always)]
pub fn add_multiple<N: Ring, L: Lanes<N>>(sums: &mut L, factor: &N, terms: &L) {
    for (sum, term) in sums.as_mut().iter_mut().zip(terms.as_ref()) {
        *sum += factor.clone() * term.clone();
    }
}

/// The weight of the closed walks that are a wedge from a root, an arc, and a wedge back. Each arc is
/// found from its earlier end, which has few. No root comes after the `last`.
#[inline(always)]
pub fn joined<W: Width, L: Lanes<W::Narrow>>(
    sides: &Sides<W>,
    wedges: &[Wedges<L>],
    last: usize,
    watch: &mut impl Poll,
) -> Result<W::Wide> {
    let mut total = W::Wide::default();
    for (index, (side, near)) in sides.list.iter().zip(wedges).enumerate() {
        let far = &wedges[sides.opposite(index)].two[..last];
        for run in near.runs() {
            let mut sums: [W::Wide; BATCH] = Default::default();
            for vertex in run {
                let (mut across, later) = (L::default(), side.ranked.later(vertex as u32));
                for (_, end, weight) in side.arcs(later.clone()) {
                    let Some(lanes) = far.get(end) else { break };
                    add_multiple(&mut across, &weight, lanes);
                }
                for (sum, (across, own)) in
                    sums.iter_mut().zip(across.as_ref().iter().zip(near.two[vertex].as_ref()))
                {
                    *sum += W::widen(across) * W::widen(own);
                }
                watch.after_products(later.len(), W::Wide::IS_NATIVE)?;
            }
            total = sums.into_iter().take(L::LEN).fold(total, Add::add);
        }
    }
    Ok(total * sides.mirrors())
}
