//! Features as numbers, and what a token's spelling shows.
//!
//! Saved scorers hold weights at the places that these keys name. So a change to any feature, here or
//! in the files beside this, needs a new version of the payload.

pub type Key = u32;

/// Stands for whatever lies beyond the sentence, or is missing.
pub const ABSENT: Key = Key::MAX;

/// The same on every machine and in every release, which library hashes do not promise.
#[inline]
pub fn mix(key: Key, part: Key) -> Key {
    let product = (u64::from(key) << 32 | u64::from(part)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ product >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as Key
}

/// A key for each template, from its number and the parts that it looks at.
#[inline]
pub fn combined<const COUNT: usize>(templates: [&[Key]; COUNT]) -> [Key; COUNT] {
    std::array::from_fn(|number| templates[number].iter().fold(number as Key, |key, &part| mix(key, part)))
}

/// A feature's weights lie side by side from its place on. Rows may overlap, and the table ends with
/// this much room for the last.
pub const LONGEST_ROW: usize = 256;

/// `length` is a power of two and [`LONGEST_ROW`].
#[inline]
pub fn place(key: Key, length: usize) -> usize {
    key as usize & (length - LONGEST_ROW - 1)
}

/// Weights are floats while they are learned, and bytes when they are saved.
pub trait Weight: Copy {
    type Sum: Copy + Default + std::ops::AddAssign + From<Self>;

    fn total(sum: Self::Sum) -> f32;
}

impl Weight for f32 {
    type Sum = f32;

    fn total(sum: f32) -> f32 {
        sum
    }
}

impl Weight for i8 {
    type Sum = i32;

    fn total(sum: i32) -> f32 {
        sum as f32
    }
}

/// For each class, the sum of the features' weights times `scale`.
pub fn class_scores<W: Weight>(weights: &[W], features: &[Key], scale: f32, scores: &mut [f32]) {
    /// A block of fixed length is summed in vector registers.
    const BLOCK: usize = 16;
    for (block, scores) in scores.chunks_mut(BLOCK).enumerate() {
        let mut sums = [W::Sum::default(); BLOCK];
        for &feature in features {
            let row = &weights[place(feature, weights.len()) + block * BLOCK..][..BLOCK];
            for (sum, &weight) in sums.iter_mut().zip(row) {
                *sum += weight.into();
            }
        }
        for (score, sum) in scores.iter_mut().zip(sums) {
            *score = scale * W::total(sum);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// In lower case, as are its ends.
    pub word: Key,
    /// Its runs of capitals, small letters, other letters, digits and each mark.
    pub shape: Key,
    pub length: Key,
    /// Of one character, two, and so on.
    pub prefixes: [Key; 4],
    pub suffixes: [Key; 5],
}

impl Form {
    pub const ABSENT: Form =
        Form { word: ABSENT, shape: ABSENT, length: ABSENT, prefixes: [ABSENT; 4], suffixes: [ABSENT; 5] };

    pub fn new(text: &str) -> Form {
        const LONGEST: usize = 8;
        let lower = || text.chars().flat_map(char::to_lowercase);
        let mut shape = 0;
        let mut last = ' ';
        for character in text.chars() {
            let kind = match character {
                _ if character.is_uppercase() => 'A',
                _ if character.is_lowercase() => 'a',
                _ if character.is_numeric() => '0',
                _ if character.is_alphabetic() => 'x',
                mark => mark,
            };
            if kind != last {
                shape = mix(shape, kind.into());
            }
            last = kind;
        }
        Form {
            word: lower().fold(0, |key, character| mix(key, character.into())),
            shape,
            length: text.chars().take(LONGEST).count() as Key,
            prefixes: beginnings(lower()),
            suffixes: beginnings(lower().rev()),
        }
    }
}

fn beginnings<const COUNT: usize>(mut characters: impl Iterator<Item = char>) -> [Key; COUNT] {
    let mut key = 0;
    std::array::from_fn(|_| {
        key = mix(key, characters.next().map_or(ABSENT, Key::from));
        key
    })
}

/// The item so many places from another, if there is one.
pub fn near<T>(items: &[T], at: usize, offset: isize) -> Option<&T> {
    items.get(at.wrapping_add_signed(offset))
}
