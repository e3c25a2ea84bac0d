//! Attribute-value matrices.

use serde::ser::{Serialize, SerializeMap, Serializer};

/// All its text is unpainted. Whoever makes one bounds its depth, since drawings recurse.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    /// The category that it is of, if it has one.
    pub name: Option<String>,
    /// The number by which other cells refer to it.
    pub tag: Option<u32>,
    pub rows: Vec<(String, Cell)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Flag(bool),
    Matrix(Matrix),
    /// The matrix that has this tag.
    Same(u32),
}

pub fn sign(flag: bool) -> &'static str {
    if flag { "+" } else { "-" }
}

/// No feature's name has stars, so those keys are free.
impl Serialize for Matrix {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(name) = &self.name {
            map.serialize_entry("*type*", name)?;
        }
        if let Some(tag) = self.tag {
            map.serialize_entry("*tag*", &tag)?;
        }
        for (feature, cell) in &self.rows {
            map.serialize_entry(feature, cell)?;
        }
        map.end()
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Cell::Text(text) => text.serialize(serializer),
            Cell::Flag(flag) => flag.serialize(serializer),
            Cell::Matrix(matrix) => matrix.serialize(serializer),
            Cell::Same(tag) => serializer.collect_map([("*same*", tag)]),
        }
    }
}
