//! Frames to automata, with a position for each slot.

use super::positions::{Ends, Positions};
use super::steps::Dependent;
use super::{Cat, Model, ROOT, Role, Test, WORD};
use crate::language::grammar::{Frame, Regex, Repeat, Side, StatementId};
use crate::support::error::Result;

/// One side of a frame, read from the head outwards.
#[derive(Clone, Default)]
pub struct Half {
    slots: Vec<Vec<Dependent>>,
    positions: Positions,
    whole: Ends,
}

impl Half {
    pub fn nothing() -> Half {
        Half { whole: Ends::empty(), ..Half::default() }
    }

    pub fn single(dependents: Vec<Dependent>, repeat: Option<Repeat>) -> Half {
        let mut half = Half::default();
        let ends = half.slot(dependents);
        half.whole = match repeat {
            Some(repeat) => half.positions.repeat(ends, repeat),
            None => ends,
        };
        half
    }

    fn slot(&mut self, dependents: Vec<Dependent>) -> Ends {
        self.slots.push(dependents);
        self.positions.single(self.slots.len() - 1)
    }

    fn read(&mut self, model: &mut Model, regex: &Regex, side: Side, source: StatementId) -> Result<Ends> {
        match regex {
            Regex::Slot(fillers) => {
                let dependents = fillers.iter().map(|filler| Dependent {
                    test: model.test(filler.pattern),
                    label: filler.label,
                    weight: filler.weight.0.log(),
                    source: Some(source),
                });
                Ok(self.slot(dependents.collect()))
            }
            Regex::Repeat(inner, repeat) => {
                let inner = self.read(model, inner, side, source)?;
                Ok(self.positions.repeat(inner, *repeat))
            }
            Regex::Choice(parts) => {
                parts.iter().try_fold(Ends::default(), |ends, part| Ok(ends.or(self.read(model, part, side, source)?)))
            }
            Regex::Sequence(parts) => {
                let mut ends = Ends::empty();
                for step in 0..parts.len() {
                    let part = &parts[if side == Side::Right { step } else { parts.len() - 1 - step }];
                    let part = self.read(model, part, side, source)?;
                    ends = self.positions.then(ends, part, &model.limits)?;
                }
                Ok(ends)
            }
        }
    }

    /// Adds the states and moves. Returns the first state, and those where this side may stop.
    fn add(self, model: &mut Model, side: Side, head: Test, frame: Cat) -> Result<(Cat, Vec<Cat>)> {
        let automaton = self.positions.automaton(&self.whole, &model.limits)?;
        let letter = if side == Side::Left { 'L' } else { 'R' };
        let cats: Vec<Cat> =
            (0..automaton.states.len()).map(|at| model.private_state(&format!("{letter}{at}"), frame)).collect();
        let mut stops = Vec::new();
        for (state, &from) in automaton.states.iter().zip(&cats) {
            for &slot in &state.next {
                for &dependent in &self.slots[slot] {
                    model.add_move((from, head), cats[automaton.after[slot]], side, slot as u32, dependent);
                }
            }
            stops.extend(state.may_stop.then_some(from));
        }
        Ok((cats[0], stops))
    }
}

pub fn add(model: &mut Model, frame: &Frame, weight: f64, source: StatementId) -> Result<()> {
    let mut halves = [Half::default(), Half::default()];
    for (half, (regex, side)) in halves.iter_mut().zip([(&frame.left, Side::Left), (&frame.right, Side::Right)]) {
        half.whole = half.read(model, regex, side, source)?;
    }
    let head = model.test(frame.head);
    add_halves(model, head, halves, weight, Some(source))
}

pub fn add_halves(
    model: &mut Model,
    head: Test,
    [left, right]: [Half; 2],
    weight: f64,
    source: Option<StatementId>,
) -> Result<()> {
    // The states are private, so only entering them needs to test the head. `_` does not fit `$`.
    let inside = if head == Test::of_word(ROOT) { head } else { Test::ANY };
    let frame = model.categories.next_idx();
    let (right_start, right_stops) = right.add(model, Side::Right, inside, frame)?;
    let (left_start, left_stops) = left.add(model, Side::Left, inside, frame)?;
    model.add_unary(right_start, (WORD, head), weight, Role::FrameStart, source);
    for stop in right_stops {
        model.add_unary(left_start, (stop, inside), 0.0, Role::Flip, None);
    }
    for stop in left_stops {
        model.add_final((stop, inside), 0.0, None);
    }
    Ok(())
}
