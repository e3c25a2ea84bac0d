"""Prints the seconds that NLTK takes to load a feature grammar, and to build the charts.

Usage: nltk_features.py GRAMMAR SENTENCES
"""

import sys
import time
from pathlib import Path

import nltk


def main(grammar_path: Path, sentences_path: Path) -> None:
    started = time.perf_counter()
    grammar = nltk.grammar.FeatureGrammar.fromstring(grammar_path.read_text(encoding="latin-1"))
    parser = nltk.parse.FeatureChartParser(grammar, max_time=None)
    loaded = time.perf_counter()
    for sentence in sentences_path.read_text().splitlines():
        parser.chart_parse(sentence.split())
    print(loaded - started, time.perf_counter() - loaded)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
