"""Prints UDPipe 1's scores and speed on a treebank, as JSON.

Usage: udpipe.py TRAINING TEST MODEL

If there is no file MODEL, it is trained with UDPipe's defaults, which takes about 15 minutes.
"""

import json
import sys
import time
from pathlib import Path

from ufal import udpipe


def read(path: Path) -> list[udpipe.Sentence]:
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText(path.read_text(encoding="utf-8"))
    sentences = [udpipe.Sentence()]
    while reader.nextSentence(sentences[-1]):
        sentences.append(udpipe.Sentence())
    return sentences[:-1]


def train(treebank: Path, model: Path) -> float:
    started = time.perf_counter()
    trained = udpipe.Trainer.train("morphodita_parsito", udpipe.Sentences(read(treebank)), udpipe.Sentences(), "none", "", "")
    model.write_bytes(trained)
    return time.perf_counter() - started


def score(model: udpipe.Model, test: Path, own_tags: bool) -> dict[str, float]:
    sentences = read(test)
    for sentence in sentences:
        sentence.unlinkAllNodes()
    started = time.perf_counter()
    for sentence in sentences:
        if own_tags:
            model.tag(sentence, udpipe.Model.DEFAULT)
        model.parse(sentence, udpipe.Model.DEFAULT)
    seconds = time.perf_counter() - started
    words = attached = labelled = 0
    for found, gold in zip(sentences, read(test)):
        for ours, theirs in list(zip(found.words, gold.words))[1:]:
            words += 1
            if ours.head == theirs.head:
                attached += 1
                labelled += ours.deprel.split(":")[0] == theirs.deprel.split(":")[0]
    return {"uas": 100 * attached / words, "las": 100 * labelled / words, "seconds": seconds}


def main(training: Path, test: Path, model_path: Path) -> None:
    seconds = None if model_path.exists() else train(training, model_path)
    model = udpipe.Model.load(str(model_path))
    print(json.dumps({"training": seconds, "given": score(model, test, False), "own": score(model, test, True)}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
