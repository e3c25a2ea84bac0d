"""NLTK's grammar objects as the text of a file."""

from __future__ import annotations

from collections import defaultdict
from typing import Any


def delimited(text: object, mark: str) -> str:
    escaped = str(text).replace("\\", "\\\\").replace(mark, "\\" + mark).replace("\n", "\\n")
    return mark + escaped + mark


def as_file(grammar: Any) -> tuple[str, str]:
    """The file's ending, and its text."""
    import nltk

    if not isinstance(grammar, nltk.CFG):
        raise TypeError(f"a grammar is a path, or an NLTK CFG, PCFG or FeatureGrammar, not {type(grammar).__name__}")
    if isinstance(grammar, nltk.grammar.FeatureGrammar):
        return "fcfg", "".join(f"{line}\n" for line in [f"% start {grammar.start()!r}", *grammar.productions()])

    def symbol(own: Any) -> str:
        return delimited(own.symbol(), "`") if isinstance(own, nltk.Nonterminal) else delimited(own, "'")

    # The copies of a weighted rule add up.
    weights: dict[str, float] = defaultdict(float)
    for rule in grammar.productions():
        right = " ".join(map(symbol, rule.rhs())) or "''"
        weights[f"{symbol(rule.lhs())} -> {right}"] += float(rule.prob()) if isinstance(grammar, nltk.PCFG) else 0
    rules = [f"{rule} [{weight!r}]" if isinstance(grammar, nltk.PCFG) else rule for rule, weight in weights.items()]
    return "bilex", "".join(f"{line}\n" for line in [f"%start {symbol(grammar.start())}", *rules])
