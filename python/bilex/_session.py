"""A session: some grammars, the settings, and the lines run so far."""

from __future__ import annotations

import contextlib
import functools
import html
import json
import math
import os
import tempfile
import weakref
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Union

from ._answers import Answer, Display, Error, Surprisal
from ._grammars import as_file
from ._process import Process

# A text, or its tokens.
Sentence = Union[str, Sequence[str]]


def on_one_line(sentence: Sentence) -> str:
    return " ".join(sentence.split() if isinstance(sentence, str) else sentence)


class Session:
    """Loads any `grammars`, as `load` does. Errors raise `Error`, and Ctrl-C interrupts a call and leaves it usable."""

    def __init__(self, *grammars: Any) -> None:
        self._process = Process()
        self._cleanup = contextlib.ExitStack()
        self._cleanup.callback(self._process.close)
        weakref.finalize(self, self._cleanup.close)
        self._lines_run = 0
        self._has_scores = False
        for grammar in grammars:
            self.load(grammar)

    def close(self) -> None:
        self._cleanup.close()

    def __enter__(self) -> Session:  # noqa: PYI034 (`Self` needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, line: str, display: bool) -> dict[str, Any]:
        fields = self._process.ask(line, display)
        if not fields["ok"]:
            raise Error(fields["error"], "".join(part["text"] for part in fields.get("display", [])))
        return fields

    def run(self, line: str) -> Answer:
        """Any one line that the prompt takes: a statement, a command or a sentence."""
        self._lines_run += 1
        fields = self._ask(line, display=True)
        display: Display = fields.pop("display")
        pictured = self._while_latest(lambda: self._picture(line, display))
        return Answer(fields, lambda: pictured() or display)

    def _look(self, line: str) -> Answer:
        """Runs a line that changes nothing, and again with its explanations only if it is to be shown."""
        self._lines_run += 1
        return Answer(self._ask(line, display=False), self._while_latest(lambda: self._ask(line, True)["display"]))

    def _while_latest(self, work: Any) -> Any:
        """A function that gives `work`'s result, if it is first called before another line is run."""
        lines_run = self._lines_run
        return functools.cache(lambda: work() if lines_run == self._lines_run else None)

    def _picture(self, line: str, display: Display) -> Display | None:
        """The whole of a chart or trace, where that is what was asked for and it is not too large to draw."""
        command, *words = line.split() or [""]
        flags = [word for word in words if word in ("--used", "--all")]
        names = [word for word in words if word not in flags]
        if command not in (":chart", ":trace") or len(names) > 1:
            return None
        ending = "svg" if command == ":chart" else "html"
        try:
            source = self._ask(" ".join([":draw", command[1:], *names, ending, *flags]), False)["text"]
        except Error:
            return None
        if ending == "html":
            source = f'<iframe srcdoc="{html.escape(source)}" style="width: 100%; height: 40em; border: 0"></iframe>'
        return [{"text": "".join(part["text"] for part in display), ending: source}]

    def load(self, grammar: Any) -> Answer:
        """Adds a file's statements, or those of an NLTK `CFG`, `PCFG` or `FeatureGrammar`; or opens an example."""
        if not isinstance(grammar, (str, os.PathLike)):
            ending, text = as_file(grammar)
            path = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="bilex-")), f"nltk.{ending}")
            path.write_text(text, "utf-8")
            return self.run(f':load "{path}"')
        name = os.fspath(grammar)
        if not os.path.exists(name) and name in self._ask(":example", False)["examples"]:
            return self.run(f":example {name}")
        # The program's working folder is the one that it started in.
        name = os.path.abspath(os.path.expanduser(name))
        return self.run(f":load {name}" if '"' in name else f':load "{name}"')

    def parse(self, sentence: Sentence, scores: Any = None, **flags: bool) -> Answer:
        """Counts and weighs the parses, and finds the best.

        `scores` is a matrix of natural logs, as an array or as lists, with a row for the root and for each head. The
        flags that go with it are `weights`, `transposed`, `multi_root` and `marginals`.
        """
        return self._parse(":parse", sentence, scores, flags)

    def best(self, sentence: Sentence, scores: Any = None, **flags: bool) -> Answer:
        """The same without the count and the total, which is faster."""
        return self._parse(":best", sentence, scores, flags)

    def _parse(self, command: str, sentence: Sentence, scores: Any, flags: dict[str, bool]) -> Answer:
        if scores is None:
            if flags:
                raise TypeError(f"{', '.join(flags)} can only go with scores")
            # At the prompt, scores stay with their sentence.
            if self._has_scores:
                self._ask(":scores off", False)
                self._has_scores = False
            return self._look(f"{command} {on_one_line(sentence)}")
        given = {"text": on_one_line(sentence)} if isinstance(sentence, str) else {"tokens": list(sentence)}
        name = "weights" if flags.pop("weights", False) else "scores"
        # Arrays and tensors, and their rows and numbers, all have `tolist`.
        matrix = json.dumps({**given, name: scores}, default=lambda array: array.tolist())
        words = [
            f"--{flag.replace('_', '-')}" for flag, is_set in {**flags, "best": command == ":best"}.items() if is_set
        ]
        self._has_scores = True
        return self._look(" ".join([":scores", *words, matrix]))

    def prefix(self, words: Sentence) -> Answer:
        """How far the words are a correct prefix, what they weigh, and what can come next."""
        return self._look(f":prefix {on_one_line(words)}")

    def surprisal(self, sentences: str | Iterable[str]) -> list[Surprisal]:
        """A row for each token and each sentence's end, which `pandas.DataFrame` takes as they are."""
        rows = []
        for number, sentence in enumerate([sentences] if isinstance(sentences, str) else sentences, 1):
            for own in self._look(f":surprisal {on_one_line(sentence)}").tokens:
                surprisal = math.inf if own.surprisal is None else own.surprisal
                entropy = math.nan if own.entropy is None else own.entropy
                rows.append(Surprisal(number, own.token_id, own.token, surprisal, entropy, own.unknown))
        return rows
