//! Tells a walk the way to the hotspots, at whatever depth it may get there.
//!
//! The measure is a random walk that never turns straight back and ignores the weights. It gains
//! nothing by going round a heavy cycle, so unlike the look-ahead it is in no hurry to reach one.

use super::look_ahead::WalkSpace;
use super::weighted::plus;
use super::work;
use crate::error::Result;
use crate::graph::NONE;
use crate::run::{Poll, Watch};

/// What lies ahead of an arc for the random walk.
#[derive(Clone, Copy, Default)]
pub(super) struct ArcOutlook {
    /// How often it can stop at a wanted depth.
    pub stops: f32,
    /// The same, with each stop counted by the heat on the way.
    pub heat: f32,
}

pub(super) struct HotspotLookAhead {
    /// How much each vertex stands out.
    pub heats: Vec<f64>,
    /// For each depth from 1, each arc's outlook beyond that depth.
    outlooks: Vec<ArcOutlook>,
    arcs: usize,
    /// The heat ahead of each vertex as a start.
    pub from: Vec<f64>,
}

impl HotspotLookAhead {
    pub fn new(space: WalkSpace, heats: Vec<f64>, wanted: &[bool], watch: &mut Watch) -> Result<Self> {
        let WalkSpace { weighted, stops, ends } = space;
        let (lists, arcs) = (weighted.lists(), weighted.weights.len());
        // Squared, so that many lukewarm vertices do not outweigh a few hot ones.
        let squares = Vec::from_iter(heats.iter().map(|heat| heat * heat));
        let mut outlooks = vec![ArcOutlook::default(); arcs * (wanted.len() - 1)];
        // Stops and heat, from the depth after the present one on.
        let (mut later, mut present) = (vec![[0.0; 2]; arcs], vec![[0.0; 2]; arcs]);
        let mut by_vertex = vec![[0.0; 2]; weighted.order()];
        for depth in (1..wanted.len()).rev() {
            ends.iter().for_each(|&end| by_vertex[end as usize] = [0.0; 2]);
            let layer = &mut outlooks[(depth - 1) * arcs..depth * arcs];
            for (arc, &head) in lists.ends(0..arcs).iter().enumerate() {
                let opposite = weighted.opposites[arc];
                let back: [f64; 2] = later.get(opposite as usize).copied().unwrap_or_default();
                let per_way = 1.0 / (lists.degree(head) - usize::from(opposite != NONE)).max(1) as f64;
                let [ahead, heat_ahead] =
                    [0, 1].map(|i| (by_vertex[head as usize][i] - back[i]).max(0.0) * per_way);
                let heat = squares[head as usize];
                layer[arc] = ArcOutlook { stops: ahead as f32, heat: (heat_ahead + heat * ahead) as f32 };
                let all = ahead + f64::from(wanted[depth] && stops[head as usize][0] > 0.0);
                present[arc] = [all, heat_ahead + heat * all];
            }
            for (vertex, sums) in (0..).zip(&mut by_vertex) {
                *sums = present[lists.arcs(vertex)].iter().copied().fold([0.0; 2], plus);
            }
            std::mem::swap(&mut later, &mut present);
            watch.tick(work::PASS + work::HOTSPOT_PASS_ARC * arcs + work::PASS_VERTEX * weighted.order())?;
        }
        Ok(Self { heats, outlooks, arcs, from: by_vertex.iter().map(|sums| sums[1]).collect() })
    }

    pub fn at(&self, depth: usize) -> &[ArcOutlook] {
        &self.outlooks[(depth - 1) * self.arcs..depth * self.arcs]
    }
}
