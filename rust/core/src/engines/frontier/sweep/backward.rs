//! Goes back over a sweep, to share its cycles among the vertices and arcs.
//!
//! Each state gets the counts of the ways to finish from it. Those of the moves that use a vertex or an arc,
//! times the counts that lead to the state, are the cycles through it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::limits::SweepLimits;
use super::page::{Page, PageStepper};
use super::stage::{Group, Layer, Stage, Workspace, bytes_of};
use super::states::State;
use super::steps::SweepStep;
use super::tables::{Counts, Move, Row, Table, Transfer, products};
use crate::error::Result;
use crate::graph::NONE;
use crate::memory;
use crate::run::{Poll, Run, Watch};

/// The share of a sweep's memory for the layers that it keeps. The others are made again.
const KEPT: f64 = 0.4;

/// The stages of a sweep, and some of the layers at which they began.
pub(super) struct Trail<S> {
    stages: Vec<Stage>,
    /// Each with the place of its stage and its bytes. They rise, and the first is never dropped.
    layers: Vec<(usize, Arc<Layer<S>>, usize)>,
    bytes: usize,
}

impl<S> Default for Trail<S> {
    fn default() -> Self {
        Self { stages: Vec::new(), layers: Vec::new(), bytes: 0 }
    }
}

/// The ways to finish from the states of a layer.
#[derive(Default)]
struct Finishes {
    /// One for each group.
    tables: Vec<Table>,
    /// For each page of the layer, where each of its states is among those.
    places: Vec<Group>,
}

impl Finishes {
    fn new(tables: Vec<Table>, groups: &[Group], pages: impl Iterator<Item = usize>) -> Result<Self> {
        let places = pages.map(|states| memory::collected(std::iter::repeat_n([NONE; 2], states)));
        let mut places: Vec<Group> = places.collect::<Result<_>>()?;
        for (number, group) in (0..).zip(groups) {
            (0..)
                .zip(group)
                .for_each(|(row, &[page, place])| places[page as usize][place as usize] = [number, row]);
        }
        Ok(Self { tables, places })
    }

    fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.bytes() + 8 * table.rows.len()).sum()
    }

    /// Those of one page, which has so many states.
    fn of_page(&self, page: usize, states: usize, limits: &SweepLimits, watch: &mut Watch) -> Result<Table> {
        let (mut table, places) = (Table::default(), self.places.get(page).map_or(&[][..], Vec::as_slice));
        table.gather(
            |own| self.tables.get(own as usize),
            places,
            (limits.format, limits.sizes.stride),
            watch,
        )?;
        memory::reserve(&mut table.rows, states - places.len())?;
        table.rows.resize(states, Row::EMPTY);
        Ok(table)
    }
}

impl<S: State> Trail<S> {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn push(&mut self, stage: Stage, layer: Arc<Layer<S>>, limits: &SweepLimits) {
        self.keep(self.stages.len(), layer, limits);
        self.stages.push(stage);
    }

    /// Those that are dropped for it leave gaps that grow with their age.
    fn keep(&mut self, place: usize, layer: Arc<Layer<S>>, limits: &SweepLimits) {
        let bytes = bytes_of(&layer);
        self.layers.push((place, layer, bytes));
        self.bytes += bytes;
        while self.bytes as f64 > KEPT * limits.memory.limit as f64 {
            let loss = |&own: &usize| {
                let [(before, ..), (_, _, bytes), (after, ..)] = self.layers[own - 1..=own + 1] else {
                    unreachable!()
                };
                (after - before) as f64 / (place - before) as f64 / bytes as f64
            };
            let Some(own) = (1..self.layers.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b))) else {
                break;
            };
            self.bytes -= self.layers.remove(own).2;
        }
    }

    /// The counts of each cell that a step credits. `report` is shown the share that is done.
    pub fn go_back(
        mut self,
        limits: &mut SweepLimits,
        workspaces: &mut Vec<Workspace<S>>,
        report: &mut dyn FnMut(f64),
        run: &Run,
    ) -> Result<Vec<(usize, Counts)>> {
        let (mut later, mut credits) = (Finishes::default(), Vec::new());
        let work = |stages: &[Stage]| stages.iter().map(Stage::work).sum::<f64>();
        let (all, mut done) = (work(&self.stages), 0.0);
        while let Some((place, layer, bytes)) = self.layers.last().cloned() {
            let (stage, other) = (&self.stages[place], self.bytes - bytes + later.bytes());
            if place + 1 < self.stages.len() {
                let next = stage.advance(&layer, (limits, other), workspaces, run)?.layer;
                self.keep(place + 1, Arc::new(next), limits);
                continue;
            }
            let (groups, limits) = (stage.groups(&layer, (limits, other), run)?, &*limits);
            let go_back = |(stepper, _): &mut Workspace<S>, group: usize, watch: &mut Watch| {
                let (mut pages, states) = retrace(stage, (&layer, &groups[group]), stepper, limits, watch)?;
                let finishes = later.of_page(group, states, limits, watch)?;
                step_back(&stage.steps, &mut pages, finishes, limits, watch)
            };
            let (tables, found): (_, Vec<_>) =
                run.map(groups.len(), (workspaces, Default::default), go_back)?.into_iter().unzip();
            later = Finishes::new(tables, &groups, layer.iter().map(|page| page.states.len()))?;
            credits.extend(merged(found));
            done += stage.work();
            report(done / all);
            self.bytes -= bytes;
            self.layers.pop();
            self.stages.pop();
        }
        Ok(credits)
    }
}

/// For each step of a stage, the table before it and its moves.
type Steps = Vec<(Table, Vec<Move>)>;

/// Takes a group through a stage again. Also returns how many states that leaves.
fn retrace<S: State>(
    stage: &Stage,
    (layer, group): (&[Page<S>], &Group),
    stepper: &mut PageStepper,
    limits: &SweepLimits,
    watch: &mut Watch,
) -> Result<(Steps, usize)> {
    let (mut old, mut steps) = (Page::default(), Vec::new());
    old.gather(layer, group, limits, watch)?;
    for step in &stage.steps {
        let mut new = Page::default();
        stepper.step((step, limits), [&mut old, &mut new], watch)?;
        let turned = |&Move { from, to, way }: &Move| Move { from: to, to: from, way };
        stepper.held += old.table.bytes() + size_of_val(&stepper.moves[..]);
        steps.push((
            std::mem::replace(&mut old, new).table,
            memory::collected(stepper.moves.iter().map(turned))?,
        ));
    }
    stepper.held = 0;
    Ok((steps, old.states.len()))
}

/// The ways to finish from before some steps, given those from after them, and what the steps credit.
fn step_back(
    steps: &[SweepStep],
    taken: &mut Steps,
    mut after: Table,
    limits: &SweepLimits,
    watch: &mut Watch,
) -> Result<(Table, Vec<(usize, Counts)>)> {
    let (mut credits, mut credited, mut chosen) = (Vec::new(), Table::default(), Vec::new());
    let mut has_choice = Vec::new();
    for step in steps.iter().rev() {
        let held = taken.iter().map(|(table, moves)| table.bytes() + size_of_val(&moves[..])).sum::<usize>();
        let (held, Some((mut front, moves))) = (held + after.bytes() + credited.bytes(), taken.pop()) else {
            break;
        };
        after.begin_with_one()?;
        let transfer = |moves| Transfer { moves, weights: &step.weights, is_backward: true, limits, held };
        let mut before = Table::default();
        pull(&transfer(&moves), &front, [&mut after, &mut before], watch)?;
        for &(class, cell) in &step.credits {
            let is_credited =
                |own: &&Move| if class == 0 { own.way.shift() > 0 } else { own.way.links.contains(&class) };
            // Most states have no other moves, and so all their ways to finish are credited.
            has_choice.clear();
            memory::reserve(&mut has_choice, front.rows.len())?;
            has_choice.resize(front.rows.len(), false);
            moves.iter().for_each(|own| has_choice[own.to as usize] |= !is_credited(&own));
            chosen.clear();
            memory::reserve(&mut chosen, moves.len())?;
            chosen.extend(moves.iter().filter(|own| has_choice[own.to as usize]).filter(is_credited));
            pull(&Transfer { moves: &chosen, ..transfer(&[]) }, &front, [&mut after, &mut credited], watch)?;
            let backs = [&mut before, &mut credited];
            credits.push((cell, products(&mut front, backs, &has_choice, limits, watch)?));
        }
        after = before;
    }
    limits.memory.held.fetch_add(after.bytes(), Relaxed);
    Ok((after, credits))
}

/// Makes the ways to finish through some moves, as far as the counts of the `front` can use them.
fn pull(
    transfer: &Transfer,
    front: &Table,
    [after, before]: [&mut Table; 2],
    watch: &mut Watch,
) -> Result<()> {
    let sizes = transfer.limits.sizes;
    before.rows.clear();
    memory::reserve(&mut before.rows, front.rows.len())?;
    before.rows.extend(front.rows.iter().map(|row| Row { width: row.width, ..Row::EMPTY }));
    for Move { from, to, way } in transfer.moves {
        let source = &after.rows[*from as usize];
        if !source.is_empty() {
            before.rows[*to as usize].receive(source, way.shift(), way.times, sizes);
        }
        watch.after_steps(2)?;
    }
    before
        .rows
        .iter_mut()
        .zip(&front.rows)
        .for_each(|(row, front)| row.trim([front.least, front.most], sizes));
    let placed = before.place_rows(sizes.stride)?;
    transfer.apply([after, before], placed, watch)
}

/// The sum of the groups' credits, which come in the same order of cells.
fn merged(groups: Vec<Vec<(usize, Counts)>>) -> Vec<(usize, Counts)> {
    let add = |mut sums: Vec<(usize, Counts)>, credits: Vec<(usize, Counts)>| {
        for ((_, sums), (_, counts)) in sums.iter_mut().zip(credits) {
            for (place, count) in counts {
                match sums.binary_search_by_key(&place, |sum| sum.0) {
                    Ok(own) => sums[own].1 += count,
                    Err(own) => sums.insert(own, (place, count)),
                }
            }
        }
        sums
    };
    groups.into_iter().reduce(add).unwrap_or_default()
}
