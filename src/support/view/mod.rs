//! What a command wants shown, with no idea of the terminal it will be shown on.

pub mod figure;
pub mod grid;
pub mod matrix;
pub mod paint;

/// One piece of a report. Every string in it may carry [`paint`] marks.
#[derive(Clone, Debug)]
pub enum Block {
    /// Prose, wrapped at the terminal's width under its own indentation.
    Line(String),
    /// Lines that must stay as they are, so that they can be copied.
    Verbatim(String),
    Tree(TreeView, TreeStyle),
    Arcs(ArcView),
    Matrix(matrix::Matrix),
    Table(Table),
    Grid(grid::Grid),
    Triangle(Triangle),
    /// A triangle that shows all of every entry, however much room that takes.
    OpenTriangle(Triangle),
    Figures(figure::Figures),
    Stack(figure::Stack),
    Bars(Vec<Bar>),
    Plot(Vec<Series>),
    Snippet(Snippet),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TreeStyle {
    #[default]
    TopDown,
    Outline,
    Brackets,
}

/// A tree held flat, so that no depth can overflow the stack. Children come before their
/// parent, and the root is last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TreeView {
    pub nodes: Vec<TreeNode>,
    /// Shown under the tree.
    pub meaning: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TreeNode {
    /// Unpainted text: a category, a state or a word.
    pub label: String,
    /// What follows a category's name, such as `[NUM=sg,+FIN]`. A drawing may cut it short.
    pub features: String,
    /// A category without children is an empty constituent, which is not a word.
    pub is_word: bool,
    pub children: Vec<usize>,
    /// The position in `children` of the head child, where the head path is to be marked.
    pub head: Option<usize>,
}

/// Dependencies or links over a sentence, all unpainted. Arcs never cross but may form cycles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ArcView {
    pub words: Vec<ArcWord>,
    pub arcs: Vec<LabelledArc>,
    /// The words that depend on nothing.
    pub roots: Vec<usize>,
    /// Dependencies point from head to dependent; links have no direction.
    pub directed: bool,
    /// Whether the first word is a left wall, which takes the number 0.
    pub has_wall: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ArcWord {
    pub text: String,
    pub tag: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LabelledArc {
    pub from: usize,
    pub to: usize,
    /// May be empty.
    pub label: String,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Empty for a table without a header line. Columns of numbers are aligned to the right.
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// The CKY triangle.
#[derive(Clone, Debug, Default)]
pub struct Triangle {
    pub words: Vec<String>,
    pub cells: Vec<TriangleCell>,
}

/// What was found between two positions, the most important entry first.
#[derive(Clone, Debug)]
pub struct TriangleCell {
    pub start: usize,
    pub end: usize,
    pub entries: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Bar {
    pub label: String,
    /// Drawn relative to the largest finite value; may be infinite.
    pub value: f64,
    pub caption: String,
}

/// One curve of a plot with two logarithmic axes.
#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

/// A line of input with carets under one part of it.
#[derive(Clone, Debug)]
pub struct Snippet {
    /// Such as `toy.bilex:12:7`; absent at the prompt.
    pub place: Option<String>,
    pub line: String,
    /// Byte offsets into `line`. An empty range still gets one caret.
    pub span: std::ops::Range<usize>,
}

impl ArcView {
    /// The number that a word has in every format.
    pub fn number(&self, word: usize) -> usize {
        word + usize::from(!self.has_wall)
    }
}

impl ArcWord {
    /// As in `saw/VERB`.
    pub fn token(&self) -> String {
        self.tag.as_ref().map_or_else(|| self.text.clone(), |tag| format!("{}/{tag}", self.text))
    }
}

impl TreeView {
    /// Adds a node and returns its index.
    pub fn push(&mut self, label: String, is_word: bool, children: Vec<usize>, head: Option<usize>) -> usize {
        self.nodes.push(TreeNode { label, features: String::new(), is_word, children, head });
        self.nodes.len() - 1
    }

    /// One-line Penn brackets. Parentheses in a label become `-LRB-` and `-RRB-`, as in the treebank.
    pub fn penn(&self) -> String {
        let mut out = String::new();
        let mut pending: Vec<Option<usize>> = self.nodes.len().checked_sub(1).map(Some).into_iter().collect();
        while let Some(step) = pending.pop() {
            let Some(node) = step.map(|index| &self.nodes[index]) else {
                out.push(')');
                continue;
            };
            if !out.is_empty() {
                out.push(' ');
            }
            if !node.is_word {
                out.push('(');
                pending.push(None);
                pending.extend(node.children.iter().rev().copied().map(Some));
            }
            out.push_str(&penn_label(&node.label));
        }
        out
    }
}

/// A category as it is written, with its features before its gap: `S[+INV]/NP`.
pub fn with_features(label: &str, features: &str) -> String {
    // A slash inside a head bracket is a tag's.
    let gap = label.find(['/', '[']).filter(|&at| at > 0 && label[at..].starts_with('/'));
    let (name, gap) = label.split_at(gap.unwrap_or(label.len()));
    format!("{name}{features}{gap}")
}

/// A label made safe to stand between Penn brackets.
pub fn penn_label(label: &str) -> String {
    label.replace('(', "-LRB-").replace(')', "-RRB-").replace(char::is_whitespace, "_")
}
