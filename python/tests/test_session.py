import doctest
import math
import os
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import nltk
import numpy
import pytest

import bilex

CHECKOUT = Path(__file__).parents[2]


def test_answers_have_the_fields_of_the_json():
    session = bilex.Session("telescope")
    answer = session.parse("she saw stars\nwith telescopes")
    assert (answer.accepted, answer.count, answer["count"], answer.to_dict()["count"]) == (True, 2, 2, "2")
    assert answer.stats.items > 0 and str(answer).startswith("2 parses")
    assert pickle.loads(pickle.dumps(answer)).heads == answer.heads
    assert not hasattr(session.best(["she", "saw", "stars"]), "count")
    assert "with" in [each.word for each in session.prefix("she saw stars").next]
    assert session.parse("she she").count == 0


def test_counts_may_be_huge_or_infinite():
    session = bilex.Session()
    session.run("S -> S S | 'a'")
    assert session.parse("a " * 61).count == math.comb(120, 60) // 61
    session.run("S -> S")
    assert session.parse("a").count == math.inf


def test_an_error_has_its_place_and_hint(tmp_path):
    session = bilex.Session()
    (tmp_path / "a b.bilex").write_text("S -> 'a'\nS -> 'b' [0,5]\n")
    with pytest.raises(bilex.Error, match="decimal comma") as caught:
        session.load(tmp_path / "a b.bilex")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, Path(error.file).name, error.line, error.column) == ("syntax", "a b.bilex", 2, 10)
    assert "[0.5]" in error.hint
    with pytest.raises(bilex.Error, match="more than one line"):
        session.run("S -> 'a'\nS -> 'b'")


def test_no_line_leaves_it_waiting():
    with bilex.Session() as session:
        assert session.run("").ok and session.run("# a comment").ok and not session.run("a \\").accepted
        session.run(":quit")
        with pytest.raises(bilex.Error, match="has ended"):
            session.run(":show")
    with pytest.raises(bilex.Error, match="has ended"):
        session.run(":show")


def test_ctrl_c_leaves_the_session_usable():
    session = bilex.Session()
    session.run("S -> S S | 'a'")
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        session.best("a " * 20_000)
    signal.signal(signal.SIGINT, usual)
    assert session.parse("a a a").count == 2


def test_surprisals_add_up():
    session = bilex.Session()
    session.run("S -> 'a' S [0.5] | 'b' [0.5]")
    rows = session.surprisal(["a a b", "b a"])
    assert [row.surprisal for row in rows] == pytest.approx([1, 1, 1, 0, 1, math.inf, math.inf])
    assert rows[-1][:3] == (2, 3, "</s>") and math.isnan(rows[-1].entropy)


def test_nltk_grammars_go_in_and_trees_come_out():
    trees = ["(S (NP-SBJ (PRP$ it's) (`` y)) (. x))", "(S (NP-SBJ (PRP$ it's)) (. x) (S|<A-B> y) (. x))"]
    trees = [nltk.Tree.fromstring(tree) for tree in trees]
    trees[0][1, 0] = "("
    grammar = nltk.induce_pcfg(nltk.Nonterminal("S"), [rule for tree in trees for rule in tree.productions()])
    for tree in trees:
        theirs = next(nltk.ViterbiParser(grammar).parse(tree.leaves()))
        answer = bilex.Session(grammar).parse(tree.leaves())
        assert answer.to_nltk() == tree and math.isclose(math.exp(answer.log_best), theirs.prob())
    assert bilex.Session(nltk.CFG.fromstring("S -> 'a' S 'b' | ")).parse("a a b b").count == 1


def test_a_feature_grammar_keeps_its_features():
    grammar = nltk.grammar.FeatureGrammar.fromstring(r"""
        % start S
        S[SEM=<?p(?x)>] -> NP[AGR=?a, SEM=?x] VP[AGR=?a, SEM=?p, +FIN]
        NP[AGR=[NUM=sg, PER=3], SEM=<kim>] -> 'Kim'
        NP[AGR=[NUM=pl], SEM=<they>] -> 'they'
        VP[AGR=[NUM=sg], SEM=<\x.walk(x)>, +FIN] -> 'walks'
    """)
    session = bilex.Session(grammar)
    assert session.parse("Kim walks").meaning == "walk(kim)" and not session.parse("they walks").accepted


def test_a_feature_grammar_keeps_its_tuples_and_its_words():
    grammar = nltk.grammar.FeatureGrammar.fromstring(r"""
        % start S
        S[SEM=(?a + ?b + ?c)] -> A[SEM=?a] B[SEM=?b] C[SEM=?c]
        A[SEM=(<\x.walk(x)>, 'two words')] -> "o'clock"
        B[SEM=(/)] -> 'a\b'
        C[SEM=((<see(kim,lee)>) + ?d)] -> D[SEM=?d]
        D[SEM=(end)] ->
    """)
    assert bilex.Session(grammar).parse(["o'clock", "a\\b"]).meaning == r"\x.walk(x) two words see(kim,lee) end"


def test_scores_come_from_arrays_and_do_not_linger():
    scores = numpy.array([[0, 2, 0], [0, 0, 0], [1, 0, 1], [0, 0, -numpy.inf]], dtype=numpy.float32)
    answer = bilex.Session().parse(["dogs", "chase", "cats"], scores, marginals=True)
    assert (answer.heads, answer.count) == ([2, 0, 2], 7)
    assert numpy.allclose(numpy.sum(answer.marginals, axis=0)[1:], 1)
    session = bilex.Session("telescope")
    plain = session.best("she saw stars").log_best
    assert math.isclose(session.best("she saw stars", scores.T, transposed=True).log_best, plain + 4)
    assert session.best("she saw stars").log_best == plain


def test_it_works_alone_and_away_from_the_checkout(tmp_path):
    code = "import bilex, sys; assert bilex.Session('english').run(':test').failed == 0; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env={}, text=True).split()
    assert not {"nltk", "numpy", "IPython"} & set(modules)
    assert subprocess.check_output([Path(sysconfig.get_path("scripts"), "bilex"), "--version"]).startswith(b"bilex ")


def test_the_manual_shows_what_happens():
    blocks = (CHECKOUT / "docs/python.md").read_text().split("```pycon\n")[1:]
    text = "\n".join(block.split("```")[0] for block in blocks)
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert results.attempted > 10 and not results.failed
