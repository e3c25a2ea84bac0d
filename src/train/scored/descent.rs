//! Weights that are learned by AdaGrad, and averaged over the steps.

use super::Example;
use crate::parse::scorer::keys::LONGEST_ROW;

pub struct Descent {
    pub weights: Vec<f32>,
    histories: Vec<History>,
    rate: f32,
    /// Added to the squared gradients, so that a feature's first step is not as long as it can be.
    damping: f32,
    time: f32,
}

#[derive(Clone, Copy, Default)]
struct History {
    squares: f32,
    /// The sum of the changes, each times when it was made. The average weight follows from this.
    timed_changes: f32,
}

/// The length of a hashed table with about so many places for each word of the treebank.
pub fn table_length(examples: &[&Example], places_per_word: usize) -> usize {
    /// Tables stop growing here, so that the payload fits on a line of the longest length allowed by default.
    const MOST_WORDS: usize = 1 << 16;
    let words: usize = examples.iter().map(|example| example.tags.len()).sum();
    (words.min(MOST_WORDS) * places_per_word).next_power_of_two() + LONGEST_ROW
}

/// For each choice, how far its probability is from right. Those that are near are left out, which
/// saves time and keeps the tables sparse.
pub fn gradients(probabilities: &[f32], right: usize) -> impl Iterator<Item = (usize, f32)> {
    const NEAR: f32 = 0.01;
    let gradient = move |(choice, probability): (usize, &f32)| (choice, f32::from(choice == right) - probability);
    probabilities.iter().enumerate().map(gradient).filter(|(_, gradient)| gradient.abs() >= NEAR)
}

impl Descent {
    pub fn new(length: usize, rate: f32, damping: f32) -> Descent {
        Descent { weights: vec![0.0; length], histories: vec![History::default(); length], rate, damping, time: 1.0 }
    }

    pub fn push(&mut self, at: usize, gradient: f32) {
        let history = &mut self.histories[at];
        history.squares += gradient * gradient;
        let change = self.rate * gradient / (history.squares + self.damping).sqrt();
        history.timed_changes += change * self.time;
        self.weights[at] += change;
    }

    pub fn tick(&mut self) {
        self.time += 1.0;
    }

    pub fn averages(&self) -> Vec<f32> {
        let average = |(weight, history): (&f32, &History)| weight - history.timed_changes / self.time;
        self.weights.iter().zip(&self.histories).map(average).collect()
    }
}
