//! The recurrence that joins crossings of blocks into whole paths. It only adds and multiplies.

use std::mem::take;
use std::sync::Mutex;

use super::Routes;
use super::crossings::{Crossing, Ports, Table};
use crate::error::Result;
use crate::graph::NONE;
use crate::ring::{Number, Polynomial};
use crate::run::{Run, Watch, lock};
use crate::tally::Tally;

pub struct Flow<'a> {
    routes: &'a Routes,
    run: &'a Run<'a>,
    watch: Watch<'a>,
    tally: &'a Mutex<Tally>,
    /// The paths that reach each vertex from another component, or from a block below it.
    arrived: Vec<Polynomial>,
    /// Those that reach it from the block above.
    descended: Vec<Polynomial>,
    /// On the way down, those that reach it from the blocks below that have had their turn.
    later: Vec<Polynomial>,
    /// For each block on the way up, what had reached its head before, and what it added.
    climb: Vec<[Polynomial; 2]>,
    /// The words that may be stored before the memory is measured again.
    allowance: usize,
}

impl<'a> Flow<'a> {
    pub fn new(routes: &'a Routes, tally: &'a Mutex<Tally>, run: &'a Run) -> Self {
        let [arrived, descended, later] = [(); 3].map(|()| vec![Polynomial::default(); routes.graph.order()]);
        Self {
            routes,
            run,
            watch: run.watch(),
            tally,
            arrived,
            descended,
            later,
            climb: Vec::new(),
            allowance: 1 << 16,
        }
    }

    /// Records the paths from one source, or from anywhere. `vertices` go component by component,
    /// along the arcs.
    pub fn spread(
        &mut self,
        vertices: &[u32],
        tables: &[Table],
        row: usize,
        source: Option<u32>,
    ) -> Result<()> {
        let Routes { graph, blocks, crossings, targets, lengths, .. } = self.routes;
        let start = Polynomial::monomial(0, Number::ONE, lengths.max);
        source.inspect(|&source| self.arrived[source as usize] = start.clone());
        let (mut anywhere, mut done) = (Polynomial::default(), 0);
        for component in vertices.chunk_by(|&u, &v| blocks.are_strongly_joined(u, v)) {
            let is_here = |(block, _): &&(usize, Crossing)| {
                blocks.are_strongly_joined(blocks.heads[*block], component[0])
            };
            let here = done..done + crossings[done..].iter().take_while(is_here).count();
            done = here.end;
            self.cross(&crossings[here.clone()], &tables[here], &mut anywhere)?;
            for &vertex in component {
                let mut paths = take(&mut self.arrived[vertex as usize]);
                paths.add(&take(&mut self.descended[vertex as usize]));
                self.later[vertex as usize] = Polynomial::default();
                match targets {
                    Some((width, columns)) if columns[vertex as usize] != NONE && source != Some(vertex) => {
                        self.record(row * width + columns[vertex as usize] as usize, &paths);
                    }
                    _ if source.is_none() => paths.add(&start),
                    _ => {}
                }
                self.watch.tick(20)?;
                for (end, weight) in
                    graph.forward().weighted(vertex).take_while(|_| graph.is_directed() && !paths.is_zero())
                {
                    if !blocks.are_strongly_joined(vertex, end) {
                        let arc = Polynomial::monomial(1, weight.clone(), lengths.max);
                        self.arrived[end as usize].add_product(&paths, &arc, &mut self.watch)?;
                        if targets.is_none() {
                            anywhere.add_product(&paths, &arc, &mut self.watch)?;
                        }
                        self.mind_memory(paths.words())?;
                    }
                }
            }
        }
        self.record(row, &anywhere);
        Ok(())
    }

    /// Carries the paths that have arrived in one component up its tree of blocks, and down again.
    fn cross(
        &mut self,
        crossings: &[(usize, Crossing)],
        tables: &[Table],
        anywhere: &mut Polynomial,
    ) -> Result<()> {
        let heads = &self.routes.blocks.heads;
        for ((block, Crossing { ports, .. }), table) in crossings.iter().zip(tables) {
            let head = heads[*block];
            let rising = match ports.exits.first() {
                Some(&exit) if exit == head => {
                    self.leaving(ports, table, 0, (head, &Polynomial::default()))?
                }
                _ => Polynomial::default(),
            };
            let is_entered = ports.entries.first() == Some(&head);
            let earlier =
                if is_entered { self.arrived[head as usize].clone() } else { Polynomial::default() };
            self.arrived[head as usize].add(&rising);
            self.mind_memory(earlier.words() + rising.words())?;
            self.climb.push([earlier, rising]);
        }
        for ((block, Crossing { ports, .. }), table) in crossings.iter().zip(tables).rev() {
            let (head, [mut at_head, rising]) = (heads[*block], self.climb.pop().unwrap_or_default());
            at_head.add(&self.descended[head as usize]);
            at_head.add(&self.later[head as usize]);
            for (&entry, onward) in ports.entries.iter().zip(&table.onward) {
                let entering = if entry == head { &at_head } else { &self.arrived[entry as usize] };
                anywhere.add_product(entering, onward, &mut self.watch)?;
            }
            table.inside.iter().for_each(|inside| anywhere.add(inside));
            for (column, &exit) in ports.exits.iter().enumerate().filter(|&(_, &exit)| exit != head) {
                self.descended[exit as usize] = self.leaving(ports, table, column, (head, &at_head))?;
                self.mind_memory(self.descended[exit as usize].words())?;
            }
            self.later[head as usize].add(&rising);
        }
        Ok(())
    }

    /// The paths that cross a block to one of its exits, given those that enter at its head.
    fn leaving(
        &mut self,
        ports: &Ports,
        table: &Table,
        column: usize,
        (head, at_head): (u32, &Polynomial),
    ) -> Result<Polynomial> {
        let mut paths = table.arriving.get(column).cloned().unwrap_or_default();
        for (&entry, across) in
            ports.entries.iter().zip(table.between.iter().skip(column).step_by(ports.exits.len()))
        {
            let entering = if entry == head { at_head } else { &self.arrived[entry as usize] };
            paths.add_product(entering, across, &mut self.watch)?;
        }
        self.watch.tick(20 + 4 * ports.entries.len())?;
        Ok(paths)
    }

    fn record(&self, cell: usize, paths: &Polynomial) {
        let mut tally = lock(self.tally);
        let wanted = paths.terms().iter().filter(|(length, _)| self.routes.lengths.contains(*length));
        wanted.for_each(|(length, count)| tally.add(*length, cell, count));
    }

    /// Notes that more words were stored, and measures them all whenever they may have doubled.
    fn mind_memory(&mut self, words: usize) -> Result<()> {
        self.allowance = self.allowance.saturating_sub(words);
        if self.allowance == 0 {
            let all = self
                .arrived
                .iter()
                .chain(&self.descended)
                .chain(&self.later)
                .chain(self.climb.as_flattened());
            let held: usize = all.map(|paths| 4 + paths.words()).sum();
            self.run
                .memory
                .require(16 * held, || "holding each vertex's counts by length (lower max_length)".into())?;
            self.allowance = held / 2 + (1 << 16);
        }
        self.watch.tick(words)
    }
}
