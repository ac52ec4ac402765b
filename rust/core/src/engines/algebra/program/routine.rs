//! The order in which one loop nest works out its values, and when it may forget them.

use hashbrown::HashMap;

use super::node::{Id, Node, Op, Rows};

/// Where a value has a vertex that chooses the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Pin(usize),
    Rows,
}

/// A value that leaves its routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outlet {
    /// The length of its walks, or for a value that is stored its own id.
    pub label: usize,
    /// Terms of each sign are summed apart, so that no sum is smaller than its parts.
    pub is_negative: bool,
    pub ends: [Option<Place>; 2],
    pub rows: Rows,
}

/// What all terms of a routine have in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nest {
    /// The vertices that each pin after the first runs through.
    pub inner_pins: Vec<Rows>,
    /// Whether the first pin is the source of the paths.
    pub starts_at_source: bool,
}

pub struct Instruction {
    pub id: Id,
    pub op: Op,
    /// Where its value goes at once.
    pub outlet: Option<Outlet>,
    /// The values that are not needed after it.
    pub spent: Vec<Id>,
}

pub struct Routine {
    pub nest: Nest,
    /// How far from the first pin the far vertices reach.
    pub radius: usize,
    /// For each pin, what is done whenever it moves.
    pub loops: Vec<Vec<Instruction>>,
}

impl Routine {
    /// The values are worked out in the order of the `wanted` ones, each of which may have an outlet.
    pub fn new(nodes: &[Node], nest: Nest, radius: usize, wanted: &[(Id, Option<Outlet>)]) -> Self {
        let mut listed = in_order(nodes.len(), wanted, |id| nodes[id].op);
        // A product for the near vertices is part of that for the far ones, if that is needed too.
        let ids = HashMap::<_, _>::from_iter(listed.iter().map(|&id| (nodes[id].op, id)));
        let op = |id: Id| {
            let wider = nodes[id].op.widened().and_then(|wider| ids.get(&wider));
            wider.map_or(nodes[id].op, |&wider| Op::Take(wider, Rows::Near))
        };
        listed = in_order(nodes.len(), wanted, op);
        let outlets = HashMap::<_, _>::from_iter(wanted.iter().copied());
        let mut loops = Vec::from_iter((0..=nest.inner_pins.len()).map(|_| Vec::new()));
        for id in listed.into_iter().filter(|&id| nodes[id].rows != Rows::All) {
            let outlet = outlets.get(&id).copied().flatten();
            loops[nodes[id].depth].push(Instruction { id, op: op(id), outlet, spent: Vec::new() });
        }
        // Backwards, the first use is the last. What an inner loop reads lasts as long as that.
        let mut is_needed = vec![false; nodes.len()];
        for (depth, instructions) in loops.iter_mut().enumerate().rev() {
            for Instruction { id, op, spent, .. } in instructions.iter_mut().rev() {
                for value in op.inputs().chain([*id]).filter(|&value| nodes[value].rows != Rows::All) {
                    if !std::mem::replace(&mut is_needed[value], true) && nodes[value].depth == depth {
                        spent.push(value);
                    }
                }
            }
        }
        Self { nest, radius, loops }
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.loops.iter().flatten()
    }
}

/// The `wanted` ones among so many values, each after its inputs.
fn in_order(count: usize, wanted: &[(Id, Option<Outlet>)], op: impl Fn(Id) -> Op) -> Vec<Id> {
    let (mut listed, mut is_listed) = (Vec::new(), vec![false; count]);
    let mut pending = Vec::from_iter(wanted.iter().rev().map(|&(id, _)| id));
    while let Some(&id) = pending.last() {
        if let Some(input) = op(id).inputs().find(|&input| !is_listed[input]) {
            pending.push(input);
        } else {
            listed.extend((!std::mem::replace(&mut is_listed[id], true)).then_some(id));
            pending.pop();
        }
    }
    listed
}
