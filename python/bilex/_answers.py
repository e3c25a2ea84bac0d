"""What a session gives back."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import nltk

# Stretches of an answer as a person reads it. Each has `text`, and may have `svg` or `html` to stand for that.
Display = list[dict[str, str]]


class Error(Exception):
    """A line that could not be carried out, and so changed nothing. What is not known of its place is None."""

    def __init__(self, fields: dict[str, Any], text: str = "") -> None:
        super().__init__(fields, text)
        self.kind: str = fields["kind"]
        self.message: str = fields["message"]
        self.hint: str | None = fields.get("hint")
        self.file: str | None = fields.get("file")
        self.line: int | None = fields.get("line")
        self.column: int | None = fields.get("column")
        self.errors: list[Error] = [Error(each) for each in fields.get("errors", [])]
        self._text = text
        # A file's first mistake is where to look.
        if self.errors and self.line is None:
            first = self.errors[0]
            self.file, self.line, self.column = first.file, first.line, first.column
            self.hint = self.hint or first.hint

    def __str__(self) -> str:
        if self._text:
            return self._text.removeprefix("error: ").rstrip()
        return self.message if not self.hint or self.hint in self.message else f"{self.message}\n  hint: {self.hint}"


class Surprisal(NamedTuple):
    """One token, in bits. A token that cannot come has an infinite surprisal, and no entropy."""

    sentence_id: int
    token_id: int
    token: str
    surprisal: float
    entropy: float
    # If so, the surprisal is that of there being some unknown token.
    unknown: bool


def converted(name: str, value: Any) -> Any:
    if isinstance(value, dict):
        return Answer(value)
    if isinstance(value, list):
        return [converted("", each) for each in value]
    if name == "count" and isinstance(value, str):
        # `int` refuses a string of some thousands of digits.
        return math.inf if value == "infinite" else int(Decimal(value))
    return value


def as_html(display: Display) -> str:
    def part(own: dict[str, str]) -> str:
        if "svg" in own:
            return f'<div style="overflow-x: auto"><div style="width: max-content; background: white">{own["svg"]}</div></div>'
        # JupyterLab gives a `pre` the page's font, in which carets and tables would not line up.
        style = "font-family: var(--jp-code-font-family, monospace); line-height: 1.15"
        return own.get("html") or f'<pre style="{style}">{html.escape(own["text"])}</pre>'

    return "".join(map(part, display))


class Answer:
    """The fields of one line's JSON, as attributes or by name. `print` shows it as the prompt would."""

    def __init__(self, fields: dict[str, Any], display: Callable[[], Display | None] = lambda: None) -> None:
        self._fields = fields
        self._display = display

    def __getitem__(self, name: str) -> Any:
        return converted(name, self._fields[name])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._fields:
            raise AttributeError(f"this answer has no {name}, only {', '.join(self._fields)}")
        # Kept, so that indexing a long list in a loop does not convert it each time.
        return self.__dict__.setdefault(name, self[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __dir__(self) -> list[str]:
        return [*self._fields, "to_dict", "to_nltk"]

    def __reduce__(self) -> tuple[type[Answer], tuple[dict[str, Any]]]:
        return Answer, (self._fields,)

    def to_dict(self) -> dict[str, Any]:
        """The JSON itself."""
        return self._fields

    def to_nltk(self) -> nltk.Tree:
        """The parse's tree, over the words as they were typed."""
        import nltk

        brackets = self._fields.get("typed_tree")
        if brackets is None:
            raise ValueError("this answer has no tree")
        tree = nltk.Tree.fromstring(brackets)
        # In brackets, a word that is itself a bracket has had to be spelt out.
        for place, form in zip(tree.treepositions("leaves"), self._fields["forms"]):
            tree[place] = form
        return tree

    def __repr__(self) -> str:
        return f"Answer({self._fields})"

    def __str__(self) -> str:
        display = self._display()
        return repr(self) if display is None else "".join(part["text"] for part in display).rstrip()

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        display = self._display()
        return None if display is None else as_html(display)
