//! Bounds the entries of a program from the weights' absolute values, before it is run.

use super::kernels::LANES;
use crate::engines::algebra::program::Program;
use crate::error::Result;
use crate::graph::Digraph;
use crate::poll::Poll;

/// The bits of the largest entry. Each term is at most the `walks` of its length, where those are known.
pub fn entry_bits(program: &Program, degree: usize, weight_bits: f64, walks: &[f64]) -> f64 {
    let of_length = |(length, coefficients): (usize, &[f64; _])| {
        let term = |order: usize| {
            let maps = order.saturating_sub(1) as f64 * (degree as f64).log2() + length as f64 * weight_bits;
            maps.min(walks.get(length).copied().unwrap_or(f64::INFINITY))
        };
        let terms = (0..)
            .zip(coefficients)
            .map(|(order, coefficient): (usize, &f64)| term(order) + coefficient.log2());
        let largest = terms.clone().fold(0.0, f64::max);
        largest + terms.map(|bits| (bits - largest).exp2()).sum::<f64>().log2()
    };
    program.coefficients.iter().enumerate().map(of_length).fold(0.0, f64::max) + (LANES as f64).log2()
}

/// For each length, the bits of the walks that pass any one vertex at any one place.
pub fn walk_bits(graph: &Digraph, program: &Program, watch: &mut impl Poll) -> Result<Vec<f64>> {
    let (longest, are_closed) = (program.recipe.lengths.max, program.recipe.walks.are_closed());
    let mut most = [vec![0.0], vec![0.0]];
    let sides = 1 + usize::from(graph.is_directed());
    for (lists, most) in [graph.forward(), graph.backward()].into_iter().zip(&mut most).take(sides) {
        let mut walks = vec![1.0; graph.order()];
        for _ in 0..if are_closed { longest / 2 } else { longest } {
            let from = |vertex| {
                lists.weighted(vertex).map(|(end, weight)| weight.magnitude() * walks[end as usize]).sum()
            };
            walks = (0..graph.order() as u32).map(from).collect();
            most.push(walks.iter().copied().fold(1.0, f64::max).log2());
            watch.after_steps(lists.size())?;
        }
    }
    let (onward, inward) = (&most[0], &most[sides - 1]);
    let heaviest =
        graph.forward().triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max).log2();
    let of_length = |length: usize| match are_closed {
        // It can be read from that vertex both ways, up to one arc that joins the two walks.
        true => onward[length / 2] + inward[length.saturating_sub(1) / 2] + heaviest,
        false => (0..=length).map(|before| inward[before] + onward[length - before]).fold(0.0, f64::max),
    };
    Ok((0..=longest).map(of_length).collect())
}
