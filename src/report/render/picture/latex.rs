//! Environments for the LaTeX packages `forest` and `tikz-dependency`.

use super::{FONT_SIZE, arrange_arcs};
use crate::report::render::arcs::layout::{proper_arcs, root_flags};
use crate::report::render::styled::escape;
use crate::report::render::tree::features;
use crate::report::render::tree::nodes::{Kind, Node, preorder};
use crate::support::view::{ArcView, TreeView};

/// Keeps the output linear in the depth of the tree.
const DEEPEST_INDENT: usize = 20;
const EX_PER_LEVEL: usize = 3;

pub fn tree_latex(view: &TreeView) -> String {
    let nodes = preorder(view);
    let mut out = String::from("% \\usepackage[linguistics]{forest}\n\\begin{forest}");
    for (index, node) in nodes.iter().enumerate() {
        if index > 0 && node.height == 0 && nodes[index - 1].children == [index] {
            out.push(' ');
        } else {
            out += &format!("\n{}", "  ".repeat(1 + node.depth.min(DEEPEST_INDENT)));
        }
        out += &match node.kind {
            Kind::Category => format!("[{}", category(node)),
            Kind::Word => format!(r"[{}, font=\itshape", group(node.label)),
            Kind::Empty => r"[{$\varepsilon$}".into(),
        };
        if node.is_head {
            out += ", edge={very thick}";
        }
        out += &"]".repeat(node.depth + 1 - nodes.get(index + 1).map_or(0, |next| next.depth));
    }
    if nodes.is_empty() {
        out += "\n  []";
    }
    out += "\n\\end{forest}\n";
    if let Some(meaning) = &view.meaning {
        out += &format!("\n\\texttt{}\n", group(meaning));
    }
    out
}

/// The option `linguistics` lets a node have several lines.
fn category(node: &Node) -> String {
    let lines = features::in_picture(node.features);
    if lines.is_empty() {
        return group(node.label);
    }
    let under: String = lines.iter().map(|line| format!(r"\\\scriptsize{}", group(line))).collect();
    format!("{{{}{under}}}", group(node.label))
}

pub fn arcs_latex(view: &ArcView) -> String {
    let (widths, layout) = arrange_arcs(view);
    // The package does not move words apart to make room for labels.
    let separator = |at: usize| {
        let gap = layout.word_starts[at] - layout.word_starts[at - 1] - widths[at - 1];
        format!(r" \&[{:.1}em] ", gap as f64 / FONT_SIZE as f64)
    };
    let words = view.words.iter().enumerate();
    let words: String =
        words.map(|(at, word)| if at == 0 { String::new() } else { separator(at) } + &group(&word.text)).collect();
    let options = if view.directed { "" } else { "[edge style={-}]" };
    let mut out = format!("% \\usepackage{{tikz-dependency}}\n\\begin{{dependency}}{options}\n");
    out += &format!("  \\begin{{deptext}}\n    {words} \\\\\n");
    if view.words.iter().any(|word| word.tag.is_some()) {
        let tags =
            view.words.iter().map(|word| format!(r"\footnotesize{}", group(word.tag.as_deref().unwrap_or_default())));
        out += &format!("    {} \\\\\n", tags.collect::<Vec<_>>().join(r" \& "));
    }
    out += "  \\end{deptext}\n";
    let height = |level: usize| format!("edge height={}ex", level * EX_PER_LEVEL);
    for (root, _) in root_flags(view).into_iter().enumerate().filter(|&(_, is_root)| is_root) {
        out += &format!("  \\deproot[{}]{{{}}}{{root}}\n", height(layout.levels + 2), root + 1);
    }
    for (arc, placed) in proper_arcs(view).into_iter().zip(&layout.arcs) {
        let options = height(placed.level) + if arc.label.is_empty() { ", hide label" } else { "" };
        out += &format!("  \\depedge[{options}]{{{}}}{{{}}}{}\n", arc.from + 1, arc.to + 1, group(&arc.label));
    }
    out + "\\end{dependency}\n"
}

/// `text` in braces, which hide its commas, equals signs and square brackets from both packages.
pub(super) fn group(text: &str) -> String {
    let mut out = String::from("{");
    for character in escape(text).chars() {
        match character {
            '$' | '%' | '#' | '_' | '{' | '}' => out.extend(['\\', character]),
            // `\&` separates words in tikz-dependency.
            '&' => out += r"\symbol{38}",
            // The default font encoding has a straight quote only in the typewriter face.
            '"' => out += r"\texttt{\symbol{34}}",
            '\\' => out += r"\textbackslash{}",
            '~' => out += r"\textasciitilde{}",
            '^' => out += r"\textasciicircum{}",
            '<' => out += r"\textless{}",
            '>' => out += r"\textgreater{}",
            '|' => out += r"\textbar{}",
            '`' => out += r"\textasciigrave{}",
            'ε' => out += r"$\varepsilon$",
            '→' => out += r"$\rightarrow$",
            '•' => out += r"$\bullet$",
            // Two in a row would become a dash or a quotation mark.
            '-' | '\'' | ',' if out.ends_with(character) => out += &format!(r"\kern0pt{character}"),
            _ => out.push(character),
        }
    }
    out + "}"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::render::testing::*;

    #[test]
    fn a_tree_is_a_forest_environment() {
        assert_text(
            &tree_latex(&tree("(S (NP) (^VP (V_1 50%) a,b=[ --))")),
            r"
% \usepackage[linguistics]{forest}
\begin{forest}
  [{S}
    [{NP} [{$\varepsilon$}]]
    [{VP}, edge={very thick}
      [{V\_1} [{50\%}, font=\itshape]]
      [{a,b=[}, font=\itshape]
      [{-\kern0pt-}, font=\itshape]]]
\end{forest}
",
        );
    }

    #[test]
    fn arcs_are_a_dependency_environment() {
        assert_text(
            &arcs_latex(&sentence("AT&T/N pays $", &[(1, 0, "n_subj"), (1, 2, "")], &[1])),
            r"
% \usepackage{tikz-dependency}
\begin{dependency}
  \begin{deptext}
    {AT\symbol{38}T} \&[1.2em] {pays} \&[0.9em] {\$} \\
    \footnotesize{N} \& \footnotesize{} \& \footnotesize{} \\
  \end{deptext}
  \deproot[edge height=9ex]{2}{root}
  \depedge[edge height=3ex]{2}{1}{n\_subj}
  \depedge[edge height=3ex, hide label]{2}{3}{}
\end{dependency}
",
        );
    }
}
