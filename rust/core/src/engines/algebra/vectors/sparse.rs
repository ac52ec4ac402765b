//! A number for each of a few vertices.

use crate::ring::Ring;

#[derive(Default)]
pub struct SparseVector<R> {
    /// Zero for all but the vertices of the support.
    values: Vec<R>,
    /// The first `len` count. One more place is kept spare.
    support: Vec<u32>,
    len: usize,
    /// Weights may cancel, so there a zero does not tell.
    is_listed: Vec<bool>,
}

impl<R: Ring> SparseVector<R> {
    pub fn new(order: usize) -> Self {
        let is_listed = vec![false; if R::UNIT { 0 } else { order }];
        Self { values: vec![R::default(); order], support: vec![0; order + 1], len: 0, is_listed }
    }

    #[inline(always)]
    pub fn support(&self) -> &[u32] {
        &self.support[..self.len]
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> R {
        self.values[vertex as usize].clone()
    }

    /// Without weights, the `term` must not be zero.
    #[inline(always)]
    pub fn add(&mut self, vertex: u32, term: R) {
        let value = &mut self.values[vertex as usize];
        let is_old = if R::UNIT {
            !value.is_zero()
        } else {
            std::mem::replace(&mut self.is_listed[vertex as usize], true)
        };
        // Always written and conditionally kept, which spares an unpredictable branch.
        self.support[self.len] = vertex;
        self.len += usize::from(!is_old);
        *value += term;
    }

    /// Multiplies each value by a factor, and forgets those that become zero.
    #[inline(always)]
    pub fn scale<E>(&mut self, mut factor: impl FnMut(u32) -> Result<R, E>) -> Result<(), E> {
        let mut kept = 0;
        for place in 0..self.len {
            let vertex = self.support[place];
            let value = &mut self.values[vertex as usize];
            *value = std::mem::take(value) * factor(vertex)?;
            if !R::UNIT {
                self.is_listed[vertex as usize] = !value.is_zero();
            }
            self.support[kept] = vertex;
            kept += usize::from(!value.is_zero());
        }
        self.len = kept;
        Ok(())
    }

    /// Empties it, and returns the sum that it had.
    pub fn drain(&mut self) -> R {
        let mut sum = R::default();
        for &vertex in &self.support[..std::mem::take(&mut self.len)] {
            sum += std::mem::take(&mut self.values[vertex as usize]);
            if !R::UNIT {
                self.is_listed[vertex as usize] = false;
            }
        }
        sum
    }
}
