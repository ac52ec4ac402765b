//! A value of a routine: some rows of numbers, with a lane for each vertex that the last pin has.

use super::kernels::{Input, Output, VECTOR};
use crate::error::Result;
use crate::memory;

#[derive(Default)]
pub struct Panel {
    /// The numbers begin where a cache line does.
    buffer: Vec<f64>,
    start: usize,
    pub width: usize,
    /// Those of one plane.
    len: usize,
}

impl Panel {
    /// Gives it another shape. Its numbers are then arbitrary.
    pub fn reshape(&mut self, planes: usize, height: usize, width: usize) -> Result<()> {
        (self.width, self.len) = (width, height * width);
        if self.start + planes * self.len > self.buffer.len() {
            self.buffer = Vec::new();
            self.buffer = memory::zeroed(planes * self.len / 4 * 5 + 2 * VECTOR)?;
            self.start = self.buffer.as_ptr().align_offset(VECTOR * size_of::<f64>()).min(VECTOR);
        }
        Ok(())
    }

    pub fn plane(&self, plane: usize) -> &[f64] {
        &self.buffer[self.start + plane * self.len..][..self.len]
    }

    pub fn plane_mut(&mut self, plane: usize) -> &mut [f64] {
        &mut self.buffer[self.start + plane * self.len..][..self.len]
    }

    pub fn input(&self, plane: usize) -> Input<'_> {
        Input { numbers: self.plane(plane), width: self.width }
    }

    pub fn output(&mut self, plane: usize, scale: f64, keeps: bool) -> Output<'_> {
        let width = self.width;
        Output { numbers: self.plane_mut(plane), width, scale, keeps }
    }
}
