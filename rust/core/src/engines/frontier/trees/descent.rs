//! Goes down a tree again, for a breakdown.
//!
//! Each state gets the counts of the ways to finish from it. At a leaf, those times its arc are the cycles
//! through that arc.

use std::sync::Arc;

use super::coefficients::{Coefficients, Product};
use super::evaluation::{BOTH_WAYS, Evaluation, Found, Task};
use super::program::{Program, Rows, Source};
use crate::engines::frontier::row::Row;
use crate::error::Result;
use crate::run::Watch;
use crate::stored;

impl<C: Coefficients> Evaluation<'_, C> {
    /// It is given the `tables` of the way up.
    pub fn descend(
        &self,
        mut tables: Vec<Option<Arc<Vec<C::Value>>>>,
        watch: &mut Watch,
    ) -> Result<Found<C::Value>> {
        let Program { nodes, levels, sizes, edge } = self.program;
        let (mut found, mut finishes) = (Found::new(), vec![None; nodes.len()]);
        if let Some(top) = nodes.last() {
            let mut rows = Rows { rows: vec![Row::EMPTY; top.rows.rows.len()], ..Rows::default() };
            rows.begin_with_one()?;
            finishes[nodes.len() - 1] = Some((Arc::new(rows), Arc::new(vec![self.coefficients.one()])));
        }
        for (height, level) in levels.iter().enumerate().rev() {
            let mut parts = Vec::new();
            for &node in level {
                let (Source::Join(operands, join), Some((rows, after))) =
                    (&nodes[node as usize].source, finishes[node as usize].take())
                else {
                    return Err(stored::unfit());
                };
                for side in 0..2 {
                    let own = &nodes[operands[side] as usize];
                    if matches!(&own.source, Source::Leaf(leaf) if leaf.arcs.iter().flatten().all(|arc| arc.cell.is_none()))
                    {
                        continue;
                    }
                    let (front, other) =
                        (&own.rows.rows, self.factor(operands[1 - side], &mut tables, false)?);
                    let pairs = join.turned(side, front.len(), watch)?;
                    // No cycle is credited to the lack of an edge.
                    let is_needless = |state: usize| {
                        state == 1 && matches!(&own.source, Source::Leaf(leaf) if !leaf.is_forced)
                    };
                    let growth = |state: usize| {
                        if is_needless(state) { [1, 0] } else { [front[state].least, front[state].most] }
                    };
                    let mut made = Rows::of_products(pairs, [&rows.rows, other.0], growth, *sizes, watch)?;
                    made.begin_with_one()?;
                    parts.push((operands[side], pairs, made, rows.clone(), after.clone(), other));
                }
            }
            let tasks = parts.iter().map(|(_, pairs, made, rows, after, other)| Task {
                pairs,
                rows: made,
                factors: [(&rows.rows[..], after.clone()), other.clone()],
            });
            let made = self.perform(tasks.collect(), watch)?;
            for ((node, _, rows, ..), mut table) in parts.into_iter().zip(made) {
                let Source::Leaf(leaf) = &nodes[node as usize].source else {
                    table[rows.numbers - 1] = self.coefficients.one();
                    finishes[node as usize] = Some((Arc::new(rows), Arc::new(table)));
                    continue;
                };
                for (arc, row) in
                    leaf.arcs.iter().flatten().zip(&rows.rows[2 - usize::from(leaf.is_forced)..])
                {
                    let (weight, mut counts) = (
                        self.coefficients.weight(&arc.weight),
                        vec![Default::default(); row.counts(sizes.stride)],
                    );
                    let product = Product {
                        factors: [std::slice::from_ref(&weight), self.values(row, &table)],
                        offset: 0,
                    };
                    self.coefficients.add_products(&mut counts, [product].into_iter(), watch)?;
                    found.extend(
                        arc.cell
                            .filter(|_| !row.is_empty())
                            .map(|cell| (Some(cell), row.least + edge, counts)),
                    );
                }
            }
            watch.reach(1.0 - (1.0 - 1.0 / BOTH_WAYS) * height as f64 / levels.len() as f64);
        }
        Ok(found)
    }
}
