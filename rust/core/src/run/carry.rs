//! The tables of a root that is under way, which a checkpoint keeps so that the root need not start again.

use std::sync::{Arc, Mutex};

use super::lock;
use crate::error::Result;

/// A worker's tables, as pieces of bytes that are made one at a time. Their form must stay readable.
pub trait Tables: Send + Sync {
    fn pieces(&self) -> usize;

    fn piece(&self, place: usize) -> Result<Vec<u8>>;
}

impl Tables for Vec<Vec<u8>> {
    fn pieces(&self) -> usize {
        self.len()
    }

    fn piece(&self, place: usize) -> Result<Vec<u8>> {
        Ok(self[place].clone())
    }
}

/// The latest tables of one root. They hold all its work, since a root adds to the tally only at its end.
/// That has to be committed before the tables of another root take their place.
#[derive(Default)]
pub(crate) struct Carry(Mutex<Option<(u32, Arc<dyn Tables>)>>);

impl Carry {
    pub fn latest(&self) -> Option<(u32, Arc<dyn Tables>)> {
        lock(&self.0).clone()
    }

    pub fn of_root(&self, root: u32) -> RootCarry<'_> {
        RootCarry { carry: self, root }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct RootCarry<'a> {
    carry: &'a Carry,
    root: u32,
}

impl RootCarry<'_> {
    pub fn saved(self) -> Option<Arc<dyn Tables>> {
        self.carry.latest().filter(|(root, _)| *root == self.root).map(|(_, tables)| tables)
    }

    pub fn keep(self, tables: Arc<dyn Tables>) {
        *lock(&self.carry.0) = Some((self.root, tables));
    }

    pub fn clear(self) {
        lock(&self.carry.0).take_if(|(root, _)| *root == self.root);
    }
}
