"""Builds NLTK's left-corner chart for each sentence: nltk_charts.py GRAMMAR SENTENCES."""

import sys
from pathlib import Path

import nltk


def main(grammar_path: Path, sentences_path: Path) -> None:
    grammar = nltk.CFG.fromstring(grammar_path.read_text(encoding="latin-1"))
    parser = nltk.parse.LeftCornerChartParser(grammar)
    for sentence in sentences_path.read_text().splitlines():
        try:
            parser.chart_parse(sentence.split())
        except ValueError:  # an unknown word
            continue


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
