"""NLTK's grammar objects as the text of a file."""

from __future__ import annotations

from collections import defaultdict
from typing import Any


def delimited(text: object, mark: str) -> str:
    escaped = str(text).replace("\\", "\\\\").replace(mark, "\\" + mark).replace("\n", "\\n")
    return mark + escaped + mark


class Verbatim(str):
    """Text that NLTK prints without quotes."""

    __repr__ = str.__str__


def feature_value(value: Any) -> str:
    """NLTK prints a tuple's parts without their quotes or angle brackets, which cannot be read back."""
    from nltk import featstruct
    from nltk.sem.logic import Expression, Variable

    if isinstance(value, (tuple, frozenset)):
        is_joined = isinstance(value, (featstruct.FeatureValueConcat, featstruct.FeatureValueUnion))
        parts = (" + " if is_joined else ", ").join(map(feature_value, value)) or "/"
        return f"({parts})" if isinstance(value, tuple) else f"{{{parts}}}"
    if isinstance(value, Expression):
        return f"<{value}>"
    if isinstance(value, featstruct.FeatDict):
        return constituent(value)
    return value.name if isinstance(value, Variable) else repr(value)


def constituent(own: Any) -> str:
    """A word or a category, as a .fcfg file has it. Such a file has no escapes in its words."""
    if isinstance(own, str):
        return f'"{own}"' if "'" in own else f"'{own}'"
    category = own.copy()
    for structure in list(category.walk()):
        for feature, value in structure.items() if isinstance(structure, dict) else ():
            if isinstance(value, (tuple, frozenset)):
                structure[feature] = Verbatim(feature_value(value))
    return repr(category)


def as_file(grammar: Any) -> tuple[str, str]:
    """The file's ending, and its text."""
    import nltk

    if not isinstance(grammar, nltk.CFG):
        raise TypeError(f"a grammar is a path, or an NLTK CFG, PCFG or FeatureGrammar, not {type(grammar).__name__}")
    if isinstance(grammar, nltk.grammar.FeatureGrammar):
        lines = [f"% start {constituent(grammar.start())}"]
        lines += [
            f"{constituent(own.lhs())} -> {' '.join(map(constituent, own.rhs()))}" for own in grammar.productions()
        ]
        return "fcfg", "".join(f"{line}\n" for line in lines)

    def symbol(own: Any) -> str:
        return delimited(own.symbol(), "`") if isinstance(own, nltk.Nonterminal) else delimited(own, "'")

    # The copies of a weighted rule add up.
    weights: dict[str, float] = defaultdict(float)
    for rule in grammar.productions():
        right = " ".join(map(symbol, rule.rhs())) or "''"
        weights[f"{symbol(rule.lhs())} -> {right}"] += float(rule.prob()) if isinstance(grammar, nltk.PCFG) else 0
    rules = [f"{rule} [{weight!r}]" if isinstance(grammar, nltk.PCFG) else rule for rule, weight in weights.items()]
    return "bilex", "".join(f"{line}\n" for line in [f"%start {symbol(grammar.start())}", *rules])
