//! From the filled tables back to the best tree.

use super::chart::{Chart, NOTHING};
use crate::forest::NONE;
use crate::grammar::Side;
use crate::lattice::ArcId;
use crate::model::{Model, ProductionId};
use crate::parser::tree::Tree;

/// A word of the parse.
struct Phrase {
    sense: usize,
    /// Its outer nodes, by side.
    ends: [usize; 2],
    /// From its start to its final state, each with the phrase that it takes.
    steps: Vec<(ProductionId, Option<usize>)>,
}

fn heaviest<T>(options: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    options.filter(|option| option.0 > NOTHING).reduce(|best, next| if next.0 > best.0 { next } else { best })
}

/// The best parse's weight, arcs and tree.
pub fn best(model: &Model, chart: &Chart) -> Option<(f64, Vec<ArcId>, Tree)> {
    let ends = [0, chart.lattice.end() as usize];
    let roots = chart.lattice.entering(chart.lattice.end()).iter().flat_map(|&arc| chart.senses_of(arc));
    let whole = |sense: usize| (0..2).map(|side| chart.weights[chart.senses[sense].finished[side] + ends[side]]).sum();
    let (weight, sense) = heaviest(roots.map(|sense| (whole(sense), sense)))?;
    let (mut phrases, mut next) = (vec![Phrase { sense, ends, steps: Vec::new() }], 0);
    while next < phrases.len() {
        [Side::Left, Side::Right].into_iter().try_for_each(|side| unwind(chart, side, next, &mut phrases))?;
        next += 1;
    }
    let mut arcs: Vec<ArcId> = phrases.iter().map(|phrase| chart.senses[phrase.sense].arc).collect();
    arcs.sort_unstable();
    let (mut tree, mut nodes) = (Tree::default(), vec![NONE; phrases.len()]);
    for (number, phrase) in phrases.iter().enumerate().rev() {
        let word = tree.add_word(arcs.partition_point(|&arc| arc < chart.senses[phrase.sense].arc));
        nodes[number] = phrase.steps.iter().rev().fold(word, |below, &(production, dependent)| match dependent {
            Some(dependent) if model.production(production).head == 0 => {
                tree.add_phrase(model, production, [below, nodes[dependent]])
            }
            Some(dependent) => tree.add_phrase(model, production, [nodes[dependent], below]),
            None => tree.add_phrase(model, production, [below]),
        });
    }
    Some((weight, arcs, tree))
}

/// Adds one side's steps to a phrase, the last first, and its dependents to the list.
fn unwind(chart: &Chart, side: Side, number: usize, phrases: &mut Vec<Phrase>) -> Option<()> {
    let (sense, mut node) = (phrases[number].sense, phrases[number].ends[side as usize]);
    let (head, weights) = (chart.senses[sense].arc, &chart.weights);
    let (half, inner) = if side == Side::Left {
        (sense, chart.lattice.arc(head).from)
    } else {
        (head as usize, chart.lattice.arc(head).to)
    };
    let (reached, states) = (&chart.halves[side as usize][half].reached, &chart.machines[head as usize].states);
    let endings = reached.iter().filter_map(|own| {
        chart
            .ending(side, half, own.state)
            .filter(|ending| ending.0 == sense)
            .map(|ending| (ending.1 + weights[own.half + node], own))
    });
    let mut own = heaviest(endings)?.1;
    phrases[number]
        .steps
        .extend(states[own.state as usize].stop.filter(|_| side == Side::Left).map(|stop| (stop.production(), None)));
    while node != inner as usize {
        let rest = chart.finished_at[side as usize][node];
        let (_, dependent) = heaviest(
            (0..chart.senses.len()).map(|sense| (weights[own.attached + sense] + weights[rest + sense], sense)),
        )?;
        let (arc, facing, mut ways) =
            (chart.senses[dependent].arc, chart.senses[dependent].finished[1 - side as usize], Vec::new());
        chart.moves(side, half, arc, |place, found| {
            let meetings = chart
                .between(head, arc)
                .filter(|_| found.to == own.state)
                .map(|at| (weights[reached[place].half + at] + weights[facing + at], at));
            ways.extend(heaviest(meetings).map(|(weight, at)| (weight + found.weight, (place, at, found.production))));
        });
        let (_, (place, middle, production)) = heaviest(ways.into_iter())?;
        let taken = phrases.len();
        phrases[number].steps.push((production, Some(taken)));
        phrases.push(Phrase { sense: dependent, ends: [node.min(middle), node.max(middle)], steps: Vec::new() });
        (own, node) = (&reached[place], middle);
    }
    phrases[number].steps.extend(
        states[own.state as usize].start.filter(|_| side == Side::Right).map(|start| (start.production(), None)),
    );
    Some(())
}
