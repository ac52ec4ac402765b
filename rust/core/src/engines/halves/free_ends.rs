//! Paths from a source that stop anywhere. Their second halves lead away from the midpoint.

use super::layer::{AllowedArcs, Layer};
use super::meeting::{GrowthOrder, Meeting, MeetingRules, StuckDepths, Turns};
use super::slices::Slices;
use crate::error::Result;
use crate::ring::Ring;
use crate::run::Watch;

pub struct FreeEnds<'m, 'a, R> {
    pub meeting: &'m mut Meeting<'a, R>,
    /// The arcs in a first half.
    pub reach: usize,
    /// The most paths in a layer of second halves.
    pub room: usize,
}

impl<R: Ring> FreeEnds<'_, '_, R> {
    /// Grows the first halves from `layer` on, and counts the paths that stop at a midpoint or pass it.
    pub fn count(
        mut self,
        rules: &MeetingRules<R>,
        layer: Layer<R>,
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<StuckDepths> {
        self.add_arrivals(rules, &layer, slices);
        self.grow(rules, layer, slices, watch)
    }

    fn add_arrivals(&mut self, rules: &MeetingRules<R>, layer: &Layer<R>, slices: &Slices) {
        if !slices.is_returning() && rules.lengths.contains(layer.depth) {
            let total = arrived(rules, layer).fold(R::default(), |total, row| total + layer.weights.get(row));
            self.meeting.add(layer.depth, total.into_number());
        }
    }

    fn grow(
        &mut self,
        rules: &MeetingRules<R>,
        mut layer: Layer<R>,
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<StuckDepths> {
        while layer.depth < self.reach && layer.len > 0 {
            let earlier = slices.earlier_cut(layer.depth, watch);
            if earlier.is_none()
                && let Some(child) =
                    self.meeting.grown(&layer, rules.allowed[0], slices.room(rules.room), watch)?
            {
                self.meeting.spare.push(std::mem::replace(&mut layer, child));
                self.add_arrivals(rules, &layer, slices);
                continue;
            }
            if !rules.may_slice {
                return Ok(Some(Turns::default()));
            }
            let rules = rules.for_slices();
            let cut = earlier.map_or_else(|| rules.cut(&layer, 0, layer.depth, watch), Ok)?;
            slices.each(cut, layer.len, watch, &mut |rows, slices, watch| {
                self.grow(&rules, layer.select(rows), slices, watch).map(drop)
            })?;
            return Ok(None);
        }
        if self.reach < rules.lengths.max {
            self.go_on(rules, &layer, slices, watch)?;
        }
        Ok(None)
    }

    /// Joins the first halves at each midpoint with the second ones.
    fn go_on(
        &mut self,
        rules: &MeetingRules<R>,
        layer: &Layer<R>,
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<()> {
        let mut ends = Vec::from_iter(arrived(rules, layer).map(|row| [layer.end(row), row as u32]));
        ends.sort_unstable();
        for ends in ends.chunk_by(|a, b| a[0] == b[0]) {
            let (midpoint, arcs) = (ends[0][0], rules.allowed[1].arcs);
            let onward = MeetingRules {
                allowed: [AllowedArcs::above(arcs, 0, [midpoint; 2]); 2],
                origins: [None, Some(midpoint)],
                growth: GrowthOrder::Second,
                room: self.room,
                may_slice: true,
                ..rules.clone()
            };
            let first = layer.select(ends.iter().map(|end| end[1] as usize));
            let layers = [first, self.meeting.start(arcs.from(midpoint, 0))];
            self.meeting.meet(&onward, layers, slices, watch)?;
        }
        Ok(())
    }
}

/// The rows that end at a midpoint.
fn arrived<R: Ring>(rules: &MeetingRules<R>, layer: &Layer<R>) -> impl Iterator<Item = usize> {
    (0..layer.len).filter(|&row| rules.midpoints.contains(&layer.end(row)))
}
