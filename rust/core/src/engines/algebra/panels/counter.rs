//! Prepares the tables of a part, and counts root by root.
//!
//! A root stands for the terms whose first pin is that vertex. Those with a single pin are done for a
//! panel of vertices at once, by the first of them. If only some cycles are wanted, a second round of
//! roots takes back those of the graph that is left without the chosen vertices.

use std::sync::{Arc, Mutex};

use super::cells::{Cells, Entry};
use super::kernels::LANES;
use super::machine::{Job, Machine};
use super::passes::{Pass, Passes, Precision};
use super::tables::Tables;
use super::weak::WeakGraph;
use crate::engines::algebra::floors;
use crate::engines::algebra::program::Program;
use crate::engines::algebra::program::node::Rows;
use crate::error::Result;
use crate::part::Part;
use crate::run::{Counter, Poll, Run, Stack, Watch, Worker, lock};
use crate::simd::Level;
use crate::tally::Tally;

/// The entries that go to the tally under one lock, if each is from a single pass.
const STRETCH: usize = 1 << 12;

/// All that is known before the first root.
pub struct Prepared {
    program: Arc<Program>,
    graph: WeakGraph,
    passes: Passes,
    cells: Cells<'static>,
    level: Level,
    /// For each round of roots, those of each pass.
    tables: Vec<Vec<Tables>>,
}

impl Prepared {
    pub fn new(part: &Part, program: Arc<Program>, level: Level, run: &Run) -> Result<Self> {
        let (graph, mut watch) = (WeakGraph::new(&part.graph), run.watch());
        let precision = Precision::new(&part.graph, graph.lists().most_degree(), &program, &mut watch)?;
        let passes = Passes::new(precision, &mut watch)?;
        let cells = Cells::new(part, &mut watch)?;
        let mut prepared = Self { program, graph, passes, cells, level, tables: Vec::new() };
        for floor in floors(part) {
            let tables = prepared.passes.list.iter().map(|&pass| prepared.tabulate(pass, floor, run));
            let tables = tables.collect::<Result<_>>()?;
            prepared.tables.push(tables);
        }
        Ok(prepared)
    }

    fn machine(&self) -> Machine<'_> {
        Machine::new(&self.graph, &self.program, self.level)
    }

    fn tabulate(&self, pass: Pass, floor: u32, run: &Run) -> Result<Tables> {
        let Self { graph, program, .. } = self;
        let (lists, mut watch) = (graph.lists(), run.watch());
        let (mut tables, mut machines) = (Tables::new(graph, pass, floor, &mut watch)?, Vec::new());
        let cells =
            |id: usize| if program.nodes[id].rows == Rows::One { lists.order() } else { lists.size() };
        for stage in &program.stages {
            tables.begin(graph, program, stage, &mut watch)?;
            let panels = stage.routine.instructions().next().map_or(0, |_| lists.order().div_ceil(LANES));
            let job = Job { routine: &stage.routine, tables: &tables, cells: &Cells::Arcs(lists) };
            let found = run.map(panels, (&mut machines, || self.machine()), |machine, panel, watch| {
                let roots =
                    Vec::from_iter((panel * LANES..lists.order()).take(LANES).map(|vertex| vertex as u32));
                let mut entries = Vec::new();
                machine.run(job, &roots, &mut entries, watch).map(|()| entries)
            })?;
            found.into_iter().try_for_each(|entries| tables.store(&entries, cells))?;
        }
        Ok(tables)
    }
}

impl Counter for Arc<Prepared> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let found = vec![Vec::new(); self.passes.list.len()];
        Box::new(PanelWorker { prepared: self, tally, machine: self.machine(), found })
    }
}

struct PanelWorker<'a> {
    prepared: &'a Prepared,
    tally: &'a Mutex<Tally>,
    machine: Machine<'a>,
    /// The entries of each pass.
    found: Vec<Vec<Entry>>,
}

impl Worker for PanelWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let Prepared { program, graph, passes, cells, tables, .. } = self.prepared;
        let order = graph.lists().order() as u32;
        let (round, vertex) = ((root / order) as usize, root % order);
        for routine in &program.routines {
            let count = match routine.nest.inner_pins.len() {
                0 if vertex % LANES as u32 == 0 => LANES,
                0 => 0,
                _ => 1,
            };
            let is_wanted = |&vertex: &u32| !routine.nest.starts_at_source || cells.has_source(vertex);
            let roots = Vec::from_iter((vertex..order).take(count).filter(is_wanted));
            let (mut done, mut needed) = (0, usize::from(!roots.is_empty()));
            while done < needed {
                self.found[done].clear();
                let job = Job { routine, tables: &tables[round][done], cells };
                self.machine.run(job, &roots, &mut self.found[done], watch)?;
                (done, needed) = (done + 1, if done == 0 { passes.needed(&self.found[0]) } else { needed });
            }
            let (found, sign) = (&self.found[..done], if round == 0 { 1 } else { -1 });
            let entries = found.first().map_or(0, Vec::len);
            let stretch = STRETCH.div_ceil(done.max(1).pow(2));
            for first in (0..entries).step_by(stretch) {
                let (places, mut tally) = (first..entries.min(first + stretch), lock(self.tally));
                places.clone().for_each(|place| {
                    passes.credit(found, place, sign, &mut tally, program.recipe.lengths.max)
                });
                drop(tally);
                watch.after_steps(places.len() * done * done)?;
            }
        }
        Ok(())
    }
}
