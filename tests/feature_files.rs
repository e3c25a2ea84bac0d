//! The notation of features, at the prompt and in files.

use crate::support::{Bench, Folder, assert_has};

fn shown(lines: &str) -> Vec<String> {
    Bench::new(lines).listing()
}

#[test]
fn statements_print_in_a_form_that_reads_back() {
    for (typed, printed) in [
        ("VP[NUM=?n][eat] -> ^V[NUM = ?n,] NP[@food] [0.5]", "VP[eat][NUM=?n] -> ^V[NUM=?n] NP[@food] [0.5]"),
        ("S[+INV]/?x -> V[AUX=True] (NP[-WH]) VP/?x*", "S[+INV]/?x -> V[+AUX] (NP[-WH]) VP/?x*"),
        ("S/NP[+WH]/PP -> A/[f=1] B[1=True]", "S/NP[+WH]/PP -> A/[f=1] B[1=True]"),
        ("X[A=(1)[G=v], B->(1), C=x_2[+a]/NP] -> 'x'", "X[A=(1)[G=v], B->(1), C=x_2[+a]/NP] -> 'x'"),
        ("X[a=3sg, b='sg', c=007, d='None', e=None] -> 'x'", "X[a='3sg', b=sg, c=7, d='None', e=None] -> 'x'"),
        ("X[a=(?p+w), b={/}, c=[a,-1], d=(a), e=''] -> 'x'", "X[a=(?p + w), b={}, c=[a, -1], d=(a), e=''] -> 'x'"),
        ("%start S[ +FIN ]/NP", "%start S[+FIN]/NP"),
    ] {
        assert_eq!(shown(typed), [printed]);
        assert_eq!(shown(printed), [printed]);
    }
}

#[test]
fn terms_have_the_precedences_of_nltk() {
    for (typed, printed) in [
        (r"\P.\x.P(x)", r"\P x.P(x)"),
        (r"\\x.f(x)(y)", r"(\x.f(x))(y)"),
        ("all x.dog(x) -> bark(x)", "(all x.dog(x) -> bark(x))"),
        ("a & b & c | -d <-> e", "(((a & b & c) | -d) <-> e)"),
        ("a & (b & c)", "(a & (b & c))"),
        ("some x.x != y", "exists x.-(x = y)"),
        ("(all x.P(x)) = y", "((all x.P(x)) = y)"),
        ("λx.∀y.(¬see(x,y) ∧ run(a → b))", r"\x.all y.(-see(x,y) & run((a -> b)))"),
        ("app(?f,?x)", "?f(?x)"),
        ("bo(?det(?n), @x)", "bo(?det(?n),@x)"),
    ] {
        let rule = |term| format!("S[SEM=<{term}>] -> 'a'");
        assert_eq!(shown(&rule(typed)), [rule(printed)]);
        assert_eq!(shown(&format!("{}\n{}", rule(typed), rule(printed))).len(), 1, "{typed}");
    }
}

#[test]
fn a_rule_is_the_same_whatever_its_order_and_variables() {
    assert_eq!(shown("S[a=?x, b=?y] -> A[c=?x]\nS[b=?p, a=?q] -> A[c=?q] [2]").len(), 1);
    assert_eq!(shown("S[a=?x, b=?y] -> A[c=?x]\nS[a=?x, b=?y] -> A[c=?y]").len(), 2);
    assert_eq!(shown("S[a=(1)[f=v], b->(1)] -> 'a'\nS[b=(7)[f=v], a->(7)] -> 'a'").len(), 1);
    assert_eq!(shown("S[a=(1)[f=v], b->(1)] -> 'a'\nS[a=[f=v], b=[f=v]] -> 'a'").len(), 2);
}

#[test]
fn slips_are_named() {
    let mut bench = Bench::new("");
    for (line, part) in [
        ("A[f=1, f=2] -> 'a'", "f is given twice"),
        ("A[f=(1)[g->(1)]] -> 'a'", "cyclic"),
        ("A[f=(1)[]] -> B[g->(1)]", "no structure before this has the tag (1)"),
        ("A[f=a g=b] -> 'a'", "a comma is missing"),
        ("A[f=a -> B", "this [ is never closed"),
        ("A[f=<a] -> B[g=<b>]", "this < is never closed"),
        ("S -> NP[?n]", "this variable has no feature"),
        ("S -> NP [NUM=sg]", "must touch"),
        ("S -> NP[NUM=sg, PER]", "PER has no value"),
        ("S -> ?x B", "a variable cannot be a rule's category"),
        (r"A[S=<\P.(DRS([x],[Angus(x)])+P(x))>] -> 'a'", "DRT notation"),
        (r"A[S=<\x.f(x) : (f -o g)>] -> 'a'", "glue notation"),
        (&format!("A[S=<{}p>] -> 'a'", "-".repeat(1000)), "levels deep"),
        (&format!("A[S=<p{}>] -> 'a'", " & p".repeat(5000)), "symbols"),
        (&format!("A{} -> 'a'", "/?x".repeat(5000)), "slashes"),
    ] {
        bench.refuses(line, "syntax", part);
    }
    bench.refuses(&format!("A{}a{} -> 'a'", "[f=".repeat(5000), "]".repeat(5000)), "limit", "levels of brackets");
    bench.refuses(&format!("%start A{}", "[f=".repeat(5000)), "limit", "levels of brackets");
}

#[test]
fn slashes_part_names_only_beside_features() {
    let (plain, featured) = ("S -> NP S/NP\nS/NP -> 'v'\nNP -> 'n'", "NP[+WH] -> 'who'");
    for lines in [format!("{plain}\n{featured}"), format!("{featured}\n{plain}")] {
        let mut bench = Bench::new(&format!("{lines}\n:rename NP DP"));
        assert!(bench.listing().contains(&"S -> DP S/DP".to_owned()));
        bench.text(":remove DP[+WH] -> 'who'");
        bench.text(":rename DP XP");
        assert!(bench.listing().contains(&"S -> XP S/DP".to_owned()));
    }
}

#[test]
fn bare_words_keep_their_brackets_and_features_make_categories() {
    assert!(Bench::new("E -> id [ key = E ] | id [ ]").accepts("id [ key = id [ ] ]"));
    let mut bench = Bench::new("S -> a b[+f]");
    assert!(!bench.accepts("a b"));
    bench.text("b[+f] -> c");
    assert!(bench.accepts("a c"));
}

#[test]
fn an_fcfg_file_starts_at_its_first_left_side() {
    let folder = Folder::new();
    folder.write("one.fcfg", "S[+FIN] -> V[+FIN]\nS[-FIN] -> V[-FIN]\n");
    folder.write("two.fcfg", "V[+FIN] -> 'runs'\n");
    folder.write("one.cfg", folder.read("one.fcfg"));
    folder.bilex("", ":load one.fcfg\n:load two.fcfg\n:show --all").expect(0, "%start S[+FIN]");
    assert!(!folder.bilex("one.cfg", ":show --all").expect(0, "S[-FIN] -> V[-FIN]").contains("%start"));
    folder.bilex("one.fcfg", ":remove S[+FIN] -> V[+FIN]\n:write").expect(0, "wrote");
    assert_eq!(folder.read("one.fcfg"), "%start S[+FIN]\nS[-FIN] -> V[-FIN]\n");
}

#[test]
fn writing_back_keeps_an_fcfg_file() {
    let folder = Folder::new();
    let lead = r"% start S
# Either
S[A=(1)[], B->(1), SEM=<\x.(p(x) | q(x) -> r)>]  ->";
    folder.write("g.fcfg", format!("{lead} 'a\\b' | 'c' | N[F=<a|b>]  # note\n"));
    let edits = r":remove S[SEM=<\y.(p(y) | q(y) -> r)>, A=(2)[], B->(2)] -> 'c'
N[F=?f] -> 'n'
:write";
    folder.bilex("g.fcfg", edits).expect(0, "wrote");
    assert_eq!(folder.read("g.fcfg"), format!("{lead} 'a\\b' | N[F=<a|b>]  # note\nN[F=?f] -> 'n'\n"));
    folder.bilex("g.fcfg", "N[F=a] -> 'm' [0.5]\n:write").expect(2, "cannot hold");
}

#[test]
fn only_fcfg_and_our_own_files_take_features() {
    let folder = Folder::new();
    let grammar = "S[+Q] -> `N.P`[N=?n] S/`N.P`\n`N.P`[N=sg] -> 'it' | ''\n".replace("S/`N.P`", "S[]/`N.P`");
    folder.bilex("", format!("{grammar}:export g.fcfg")).expect(0, "1 category renamed");
    assert_eq!(folder.read("g.fcfg"), "%start S\nS[+Q] -> N_P[N=?n] S/N_P\nN_P[N=sg] -> 'it'\nN_P[N=sg] ->\n");
    for name in ["g.cfg", "g.pcfg", "g.gr"] {
        folder.bilex("", format!("{grammar}:export {name}")).expect(2, "have no features");
    }
    folder.bilex("", "S[SEM=<\\dog.dog>] -> 'a'\n:export h.fcfg").expect(2, "NLTK cannot read the bound variable dog");
    folder.write("g.bnf", "<s> ::= a <s> | b\n");
    folder.bilex("g.bnf", "s[+f] -> c\n:write").expect(2, "cannot hold");
}

#[test]
fn features_are_found_in_any_file() {
    let folder = Folder::new();
    let rules = "S[SEM=<\\\\x.?v(x)>] -> V[SEM=?v]\nV[SEM=<run>] -> 'runs'\n";
    folder.write("g.txt", rules);
    folder.write("g.py", format!("g = FeatureGrammar.fromstring(\"\"\"\n{rules}\"\"\")\n"));
    for name in ["g.txt", "g.py"] {
        folder.bilex(name, ":show").expect(0, r"S[SEM=<\x.?v(x)>] -> V[SEM=?v]");
    }
}

#[test]
fn a_dcg_has_features_by_position() {
    let folder = Folder::new();
    let text = "% toy\ns(s(N)) --> np(N, _, _), [v].\nnp(X^a-b-c, [1|T], 'A b') --> t(T).\nt --> [].\nt(_1) --> t.\n";
    folder.write("g.pl", text);
    let shown = folder.bilex("g.pl", ":show").expect(0, "s[1=s[1=?N]] -> np[1=?N, 2=?_1, 3=?_2] 'v'");
    assert_has(&shown, "1=[*type*='-', 1=[*type*='-', 1=[*type*='^', 1=?X, 2=a], 2=b], 2=c]");
    assert_has(&shown, "2=[*type*='.', 1=1, 2=?T], 3='A b']");
    assert_has(&shown, "t[1=?__1, arity=1] -> t[arity=0]");
    folder.bilex("g.pl", "s[1=[*type*='.', 1=f[1=?x], 2='[]']] -> np[2=b, 1=?x, 3='C']\n:write").expect(0, "wrote");
    assert_eq!(folder.read("g.pl"), text.replace("[v].\n", "[v].\ns([f(_x)]) --> np(_x, b, 'C').\n"));
    folder.bilex("g.pl", "s[NUM=sg] -> 'a'\n:write").expect(2, "cannot hold");
    folder.write("goal.pl", "s(X) --> [a].\ns(X) --> [b], {X > 1}.\n");
    assert_has(&folder.bilex("goal.pl", "").expect(2, "a goal in braces"), "goal.pl:2");
    folder.write("long.pl", format!("s([{}a]) --> [a].\n", "a,".repeat(100_000)));
    folder.bilex("long.pl", "").expect(2, "levels deep");
}
