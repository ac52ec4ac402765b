//! The recurrence that joins crossings of blocks into whole paths. It only adds and multiplies.
//!
//! Components take turns along the arcs. In general the paths go up a component's tree of blocks and
//! down again, which holds counts for every vertex. Two shortcuts hold them only where the work is:
//! paths that all enter at one vertex spread outwards from it, and paths that start and stop anywhere
//! in a last component meet on the way up.

use std::collections::{BinaryHeap, VecDeque};
use std::mem::take;
use std::ops::Range;
use std::sync::Mutex;

use super::crossings::Table;
use super::recurrence::Recurrence;
use super::routes::Routes;
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::ring::{Number, Polynomial};
use crate::run::{Poll, Run};
use crate::tally::Tally;

impl Routes {
    /// Adds the counts to `tally`, source by source and target by target. The `tallies` are those of the
    /// crossed blocks, list by list.
    pub fn solve(
        &self,
        mut tallies: impl Iterator<Item = Result<Tally>>,
        tally: &Mutex<Tally>,
        run: &Run,
    ) -> Result<()> {
        let (free, max) = ([self.sources.is_none(), self.targets.is_none()], self.lengths.max);
        let mut watch = run.watch();
        let mut tables = Vec::new();
        for ports in &self.crossings {
            let head = self.blocks.heads[ports.block];
            tables.push(match *self.blocks.members(ports.block) {
                [member] => Table::of_bridge(ports, &self.graph, [head, member], free, max),
                _ => Table::of_tallies(ports, free, max, &mut tallies)?,
            });
            watch.after_entries(1 + ports.entries.len() * ports.exits.len())?;
        }
        run.begin_part(self.forecast().nanoseconds);
        let mut flow = Flow::new(self, &tables, tally, run)?;
        let Some(sources) = &self.sources else { return flow.spread_everywhere() };
        let mut live = sources.iter().enumerate().filter(|&(_, &source)| source != NONE);
        live.try_for_each(|(row, &source)| {
            run.report(row as f64 / sources.len() as f64);
            flow.spread(row, source)
        })
    }
}

struct Flow<'a> {
    routes: &'a Routes,
    /// One for each crossing.
    tables: &'a [Table],
    recurrence: Recurrence<'a>,
    /// The present source, or `None` for anywhere, and its row.
    source: Option<u32>,
    row: usize,
    /// Each crossing with each of its rows, and for each vertex the places of those that it enters.
    entries: Vec<(usize, usize)>,
    entered: Adjacency,
    /// The components that paths from a source have reached and not crossed, with the vertices reached.
    reached: BinaryHeap<(u32, u32)>,
    held: Held,
}

/// The paths that are on their way.
#[derive(Default)]
struct Held {
    /// Those that reach each vertex from another component, or from a block below it.
    arrived: Vec<Polynomial>,
    /// Those that reach it from the block above.
    descended: Vec<Polynomial>,
    /// Those between it and the blocks below that have had their turn: on the way down the paths from
    /// there, and where paths meet on the way up, the paths to there.
    below: Vec<Polynomial>,
    /// For each block on the way up, what had reached its head before, and what it added.
    climb: Vec<[Polynomial; 2]>,
    /// Those that spread outwards, with their last vertex and their last crossing.
    front: VecDeque<(u32, Option<usize>, Polynomial)>,
}

impl Held {
    fn words(&self) -> usize {
        let lists = [&self.arrived[..], &self.descended, &self.below, self.climb.as_flattened()];
        let all = lists.into_iter().flatten().chain(self.front.iter().map(|(.., paths)| paths));
        all.map(|paths| 4 + paths.words()).sum()
    }
}

impl<'a> Flow<'a> {
    fn new(routes: &'a Routes, tables: &'a [Table], tally: &'a Mutex<Tally>, run: &'a Run) -> Result<Self> {
        let order = routes.graph.order();
        let [arrived, descended, below] = [(); 3].map(|()| vec![Polynomial::default(); order]);
        let rows = |crossing: usize| 0..routes.crossings[crossing].entries.len();
        let entries = Vec::from_iter((0..tables.len()).flat_map(|c| rows(c).map(move |row| (c, row))));
        let vertices = Vec::from_iter(routes.crossings.iter().flat_map(|ports| &ports.entries).copied());
        let mut recurrence = Recurrence::new(routes.lengths, tally, run);
        // The progress of several passes is shown source by source.
        if routes.sources.as_ref().is_none_or(|sources| sources.len() == 1) {
            recurrence.expect_steps(order);
        }
        Ok(Self {
            routes,
            tables,
            recurrence,
            source: None,
            row: 0,
            entered: Adjacency::of_places(order, &vertices, &mut run.watch())?,
            entries,
            reached: BinaryHeap::new(),
            held: Held { arrived, descended, below, ..Held::default() },
        })
    }

    /// Records the paths that start anywhere, and stop anywhere.
    fn spread_everywhere(&mut self) -> Result<()> {
        let Routes { graph, blocks, vertices, .. } = self.routes;
        for component in vertices.chunk_by(|&u, &v| blocks.are_strongly_joined(u, v)) {
            let stays =
                |&v: &u32| graph.forward().of(v).iter().all(|&end| blocks.are_strongly_joined(v, end));
            if component.iter().all(stays) {
                self.meet(component)?;
            } else {
                self.cross(component)?;
            }
        }
        Ok(())
    }

    /// Records the paths from one source. It visits only the components that they reach.
    fn spread(&mut self, row: usize, source: u32) -> Result<()> {
        let Routes { blocks, vertices, lengths, .. } = self.routes;
        (self.row, self.source) = (row, Some(source));
        self.held.arrived[source as usize] = Polynomial::monomial(0, Number::ONE, lengths.max);
        self.reached.push((blocks.component_of(source), source));
        while let Some((component, entry)) = self.reached.pop() {
            let mut is_alone = true;
            while let Some(&(_, other)) = self.reached.peek().filter(|next| next.0 == component) {
                is_alone &= other == entry;
                self.reached.pop();
            }
            if is_alone {
                self.radiate(entry)?;
            } else {
                self.cross(&vertices[run_of(vertices, component, |&v| blocks.component_of(v))])?;
            }
        }
        Ok(())
    }

    /// Carries the paths outwards from the only vertex of a component at which any have arrived.
    fn radiate(&mut self, entry: u32) -> Result<()> {
        let Routes { crossings, lengths, .. } = self.routes;
        self.held.front.push_back((entry, None, take(&mut self.held.arrived[entry as usize])));
        while let Some((vertex, last, paths)) = self.held.front.pop_front() {
            let may_grow = paths.least_degree().is_some_and(|shortest| shortest < lengths.max);
            for place in if may_grow { self.entered.arcs(vertex) } else { 0..0 } {
                let (crossing, row) = self.entries[self.entered.end(place) as usize];
                if last == Some(crossing) {
                    continue;
                }
                let (table, exits) = (&self.tables[crossing], &crossings[crossing].exits);
                if let Some(onward) = table.onward.get(row) {
                    self.recurrence.record_product(self.row, &paths, onward)?;
                }
                for (&exit, across) in exits.iter().zip(&table.between[row * exits.len()..]) {
                    let further = self.recurrence.times(&paths, across)?;
                    let further = self.pruned(further, crossing, exit);
                    let words = further.words();
                    self.held.front.extend((!further.is_zero()).then_some((exit, Some(crossing), further)));
                    self.mind_memory(words)?;
                }
            }
            self.leave(vertex, paths)?;
        }
        Ok(())
    }

    /// Carries the paths that have arrived in one component up its tree of blocks, and down again.
    fn cross(&mut self, component: &[u32]) -> Result<()> {
        for crossing in self.crossings_in(component) {
            let (head, rising) = (self.head(crossing), self.rising(crossing)?);
            let is_entered = self.routes.crossings[crossing].entries.first() == Some(&head);
            let arrived = &mut self.held.arrived[head as usize];
            let earlier = if is_entered { arrived.clone() } else { Polynomial::default() };
            arrived.add(&rising);
            let words = earlier.words() + rising.words();
            self.held.climb.push([earlier, rising]);
            self.mind_memory(words)?;
        }
        for crossing in self.crossings_in(component).rev() {
            let head = self.head(crossing);
            let [mut at_head, rising] = self.held.climb.pop().unwrap_or_default();
            at_head.add(&self.held.descended[head as usize]);
            at_head.add(&self.held.below[head as usize]);
            self.record_stops(crossing, &at_head)?;
            let exits = self.routes.crossings[crossing].exits.iter().enumerate();
            for (column, &exit) in exits.filter(|&(_, &exit)| exit != head) {
                self.held.descended[exit as usize] = self.leaving(crossing, column, &at_head)?;
                self.mind_memory(self.held.descended[exit as usize].words())?;
            }
            self.held.below[head as usize].add(&rising);
        }
        for &vertex in component {
            let mut paths = take(&mut self.held.arrived[vertex as usize]);
            paths.add(&take(&mut self.held.descended[vertex as usize]));
            self.held.below[vertex as usize] = Polynomial::default();
            self.leave(vertex, paths)?;
        }
        Ok(())
    }

    /// Records the paths that stop anywhere in a component that no arc leaves, each at its highest block.
    fn meet(&mut self, component: &[u32]) -> Result<()> {
        let Routes { blocks, crossings, spans, lengths, .. } = self.routes;
        for crossing in self.crossings_in(component) {
            let (ports, table) = (&crossings[crossing], &self.tables[crossing]);
            let (head, rising) = (self.head(crossing), self.rising(crossing)?);
            let mut at_head = take(&mut self.held.arrived[head as usize]);
            blocks.members(ports.block).iter().for_each(|_| self.recurrence.step());
            self.record_stops(crossing, &at_head)?;
            self.recurrence.record_product(self.row, &rising, &self.held.below[head as usize])?;

            let is_entered = ports.entries.first() == Some(&head);
            let mut falling = if is_entered { table.onward[0].clone() } else { Polynomial::default() };
            for (column, &exit) in ports.exits.iter().enumerate().filter(|&(_, &exit)| exit != head) {
                let further = take(&mut self.held.below[exit as usize]);
                let leaving = self.leaving(crossing, column, &at_head)?;
                self.recurrence.record_product(self.row, &leaving, &further)?;
                if is_entered {
                    falling = self.recurrence.plus_product(falling, &table.between[column], &further)?;
                }
            }
            falling.drop_below(lengths.min.saturating_sub(spans.before_descending(blocks, ports.block)));
            at_head.add(&rising);
            self.held.arrived[head as usize] = at_head;
            self.held.below[head as usize].add(&falling);
            for &member in blocks.members(ports.block) {
                self.held.arrived[member as usize] = Polynomial::default();
            }
            self.mind_memory(rising.words() + falling.words())?;
        }
        for &vertex in component {
            self.held.arrived[vertex as usize] = Polynomial::default();
            self.held.below[vertex as usize] = Polynomial::default();
            self.recurrence.watch.after_vertex(0)?;
        }
        Ok(())
    }

    /// Takes all the paths that reach a vertex: records them if it is a target, and sends them on to
    /// other components.
    fn leave(&mut self, vertex: u32, mut paths: Polynomial) -> Result<()> {
        let Routes { graph, blocks, spans, targets, lengths, .. } = self.routes;
        self.recurrence.step();
        match targets {
            Some((width, columns)) if columns[vertex as usize] != NONE && self.source != Some(vertex) => {
                self.recurrence.record(self.row * width + columns[vertex as usize] as usize, &paths)?;
            }
            _ if self.source.is_none() => paths.add(&Polynomial::monomial(0, Number::ONE, lengths.max)),
            _ => {}
        }
        let may_grow = paths.least_degree().is_some_and(|shortest| shortest < lengths.max);
        let arcs = graph.forward().weighted(vertex).take_while(|_| graph.is_directed() && may_grow);
        for (end, weight) in arcs.filter(|&(end, _)| !blocks.are_strongly_joined(vertex, end)) {
            let mut further =
                self.recurrence.times(&paths, &Polynomial::monomial(1, weight.clone(), lengths.max))?;
            further.drop_below(lengths.min.saturating_sub(spans.after_entering(blocks.component_of(end))));
            let arrived = &mut self.held.arrived[end as usize];
            if self.source.is_some() && arrived.is_zero() && !further.is_zero() {
                self.reached.push((blocks.component_of(end), end));
            }
            if targets.is_none() {
                self.recurrence.record(self.row, &further)?;
            }
            let words = further.words();
            arrived.absorb(further);
            self.mind_memory(words)?;
        }
        self.recurrence.watch.after_vertex(if may_grow { graph.forward().degree(vertex) } else { 0 })
    }

    /// Records the paths that stop anywhere in a block, if they may, given those that enter at its head.
    fn record_stops(&mut self, crossing: usize, at_head: &Polynomial) -> Result<()> {
        let (head, table) = (self.head(crossing), &self.tables[crossing]);
        for (&entry, onward) in self.routes.crossings[crossing].entries.iter().zip(&table.onward) {
            let entering = if entry == head { at_head } else { &self.held.arrived[entry as usize] };
            self.recurrence.record_product(self.row, entering, onward)?;
        }
        table.inside.iter().try_for_each(|inside| self.recurrence.record(self.row, inside))
    }

    /// The paths that leave a block by its head.
    fn rising(&mut self, crossing: usize) -> Result<Polynomial> {
        if self.routes.crossings[crossing].exits.first() == Some(&self.head(crossing)) {
            self.leaving(crossing, 0, &Polynomial::default())
        } else {
            Ok(Polynomial::default())
        }
    }

    /// The paths that cross a block to one of its exits, given those that enter at its head.
    fn leaving(&mut self, crossing: usize, column: usize, at_head: &Polynomial) -> Result<Polynomial> {
        let (ports, table) = (&self.routes.crossings[crossing], &self.tables[crossing]);
        let head = self.head(crossing);
        let mut paths = table.arriving.get(column).cloned().unwrap_or_default();
        let to_exit = table.between.iter().skip(column).step_by(ports.exits.len());
        for (&entry, across) in ports.entries.iter().zip(to_exit) {
            let entering = if entry == head { at_head } else { &self.held.arrived[entry as usize] };
            paths.add_product(entering, across, &mut self.recurrence.watch)?;
        }
        self.recurrence.watch.after_vertex(ports.entries.len())?;
        Ok(self.pruned(paths, crossing, ports.exits[column]))
    }

    /// Without the paths that cannot reach the least length once they have left a block by `exit`.
    fn pruned(&self, mut paths: Polynomial, crossing: usize, exit: u32) -> Polynomial {
        let Routes { blocks, crossings, spans, lengths, .. } = self.routes;
        let rest = spans.after_leaving(blocks, crossings[crossing].block, exit);
        paths.drop_below(lengths.min.saturating_sub(rest));
        paths
    }

    fn head(&self, crossing: usize) -> u32 {
        self.routes.blocks.heads[self.routes.crossings[crossing].block]
    }

    fn crossings_in(&self, component: &[u32]) -> Range<usize> {
        let Routes { blocks, crossings, .. } = self.routes;
        let own = blocks.component_of(component[0]);
        run_of(crossings, own, |ports| blocks.component_of(blocks.heads[ports.block]))
    }

    fn mind_memory(&mut self, words: usize) -> Result<()> {
        self.recurrence.mind_memory(20 + words, || self.held.words())
    }
}

/// The places of a component's items, in a list that goes by falling component.
fn run_of<T>(list: &[T], component: u32, component_of: impl Fn(&T) -> u32) -> Range<usize> {
    let start = list.partition_point(|item| component_of(item) > component);
    start..list.partition_point(|item| component_of(item) >= component)
}
