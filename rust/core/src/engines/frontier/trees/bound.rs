//! How many bits a tree's counts can have: the total of their absolute values, in floats that cannot overflow.

use super::program::{Program, Source};
use crate::error::Result;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// No value is taken to be less than this share of its table's greatest, so that no product underflows.
const FLOOR: f64 = 1e-140;

/// Values of up to one, and the logarithm of what they are all multiplied by.
#[derive(Default)]
struct Scaled(Vec<f64>, f64);

pub(super) fn bits(program: &Program, watch: &mut Watch) -> Result<f64> {
    let (mut tables, mut closed) = (Vec::<Scaled>::new(), 0.0f64);
    for node in &program.nodes {
        let Scaled(mut values, scale) = match &node.source {
            Source::Leaf(leaf) => {
                let bits = |weight: &Number| {
                    Some(weight.magnitude().log2()).filter(|bits| *bits < 1e3).unwrap_or(weight.bits() as f64)
                };
                let arcs = leaf.arcs.iter().flatten().map(|arc| bits(&arc.weight));
                let all = Vec::from_iter(
                    [f64::NEG_INFINITY].into_iter().chain((!leaf.is_forced).then_some(0.0)).chain(arcs),
                );
                let most = all.iter().copied().fold(0.0, f64::max);
                Scaled(all.into_iter().map(|bits| (bits - most).exp2()).collect(), most)
            }
            Source::Join(operands, join) => {
                let [left, right] = operands.map(|operand| std::mem::take(&mut tables[operand as usize]));
                let sum = |state| {
                    join.pairs.of(state).iter().map(|&[a, b]| left.0[a as usize] * right.0[b as usize]).sum()
                };
                watch.after_steps(join.pairs.len())?;
                Scaled((0..join.pairs.states()).map(sum).collect(), left.1 + right.1)
            }
        };
        closed = closed.max(std::mem::take(&mut values[0]).log2() + scale);
        let most = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        tables.push(Scaled(
            values.into_iter().map(|value| (value / most).max(FLOOR)).collect(),
            scale + most.log2(),
        ));
    }
    // An undirected cycle counts twice, and one more bit covers the rounding.
    Ok(closed + (program.nodes.len() as f64 + 1.0).log2() + 2.0)
}
