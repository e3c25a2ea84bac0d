//! CoNLL-U into and out of `bilex parse`, and the field's usual scores.

use crate::support::*;

/// Rows are written with spaces for tabs, and `~` for a space.
fn tabbed(text: &str) -> String {
    let line =
        |line: &str| if line.starts_with('#') { line.to_owned() } else { line.replace(' ', "\t").replace('~', " ") };
    text.lines().map(|own| line(own) + "\n").collect()
}

/// The last word heads all the others. A first word may be a determiner or a noun.
fn with_grammar() -> Folder {
    let folder = Folder::new();
    folder.write(
        "g.bilex",
        "%tokens punctuation\n%sense _ = UNK/NOUN | UNK/DET [0.5]\n%class any = UNK/NOUN UNK/DET\nS -> @any @any? @any? ^'end'",
    );
    folder
}

#[test]
fn only_the_tree_and_missing_tags_change() {
    let sentence = |first: &str, second: &str, last: &str| {
        tabbed(&format!(
            "# newdoc\n# sent_id = a\n# text = du\u{A0}x\n1-2 du _ _ _ _ _ _ _ SpacesAfter=\\u00A0\n\
            1 Hà~Nội de {first} 3:det A=b\n2 \u{200B} \u{FB01}\u{200C}x {second} _ _\n2.1 e e X _ _ _ _ 1:dep _\n3 end _ {last} _ _\n\n"
        ))
    };
    let input = sentence("ADP IN F=1 2 case", "_ _ _ _ _", "VERB _ _ _ _");
    let output = sentence("ADP IN F=1 3 dep", "NOUN _ _ 3 dep", "VERB _ _ 0 root");
    let folder = with_grammar();
    folder.write("in.txt", &input);
    assert_eq!(folder.bilex("parse g.bilex in.txt", "").expect(0, ""), output);
    assert_eq!(folder.bilex("parse g.bilex", input.replace('\n', "\r\n")).expect(0, ""), output);
    assert_eq!(folder.bilex("parse g.bilex", input.replace('\n', "\n\n")).expect(0, ""), output);
    assert_eq!(folder.bilex("parse g.bilex", input.replace("\n\n", "\n").repeat(2)).expect(0, ""), output.repeat(2));
    assert_eq!(folder.bilex("parse g.bilex", &output).expect(0, ""), output);
    folder.bilex("parse g.bilex --json", &input).expect(0, "\"forms\":[\"Hà Nội\",\"\u{200B}\",\"end\"]");
}

#[test]
fn tags_are_used_if_asked() {
    let (folder, input) = (with_grammar(), tabbed("1 a _ DET _ _ _ _ _ _\n2 end _ VERB _ _ _ _ _ _"));
    folder.bilex("parse g.bilex --format brackets", &input).expect(0, "(S a/NOUN end)");
    let output = folder.bilex("parse g.bilex --format brackets --gold-tags", &input).expect(0, "(S a/DET end)");
    assert_has(&output, "1 sentence had a tag that is missing");
    folder.bilex("parse g.bilex --gold-tags", "a end").expect(2, "--gold-tags takes the tags of CoNLL-U");
}

#[test]
fn declared_columns_are_followed_and_added_to() {
    let folder = with_grammar();
    let input = tabbed("# global.columns = ID NE FORM\n1 B a\n2 O end");
    let output = "# global.columns = ID NE FORM HEAD DEPREL\n# sent_id = bilex-1\n# text = a end\n1 B a 2 dep\n2 O end 0 root\n\n";
    assert_eq!(folder.bilex("parse g.bilex", input).expect(0, ""), tabbed(output));
    folder.write("t.conllup", tabbed(output));
    folder.bilex("eval g.bilex t.conllup --json", "").expect(0, r#""uas":100.0,"las":100.0"#);
}

#[test]
fn plain_text_gives_valid_sentences_with_or_without_a_parse() {
    let expected = "# sent_id = 1\n# text = (A) end\n1 ( _ NOUN _ _ 4 dep _ Word=UNK|SpaceAfter=No\n\
        2 A _ NOUN _ _ 4 dep _ Word=UNK|SpaceAfter=No\n3 ) _ NOUN _ _ 4 dep _ Word=UNK\n4 end _ X _ _ 0 root _ _\n\n\
        # sent_id = 2\n# text = No!\n# no parse\n1 No _ X _ _ 0 root _ SpaceAfter=No\n2 ! _ X _ _ 1 dep _ _\n\n";
    let output = with_grammar().bilex("parse g.bilex --format conllu", "(A) end\n\nNo!").expect(0, &tabbed(expected));
    assert_has(&output, "1 sentence had no parse");
}

#[test]
fn a_token_of_several_words_is_a_multiword_token() {
    let folder = Folder::new();
    let output =
        folder.bilex("parse morphology --format conllu", "she tried to swim").expect(0, "# text = she tried to swim");
    assert_has(&output, &tabbed("2-3 tried _ _ _ _ _ _ _ _\n2 try _ X _ _ 0 root _ _\n3 -ed _ X _ _ 2 dep _ _"));
    let input = tabbed("1 she _ _ _ _ _ _ _ _\n2 tried _ _ _ _ _ _ _ _");
    assert_has(&folder.bilex("parse morphology", input).expect(2, "other words than the file"), "# error\n1\tshe");
}

#[test]
fn a_mistake_is_placed_and_loses_no_line() {
    let input = tabbed("1 a _ _ _ _ _ _ _ _\n3 end _ _ _ _ _ _ _ _\n\n1 b _ _ _ _ _ _ _ _\n2 end _ _ _ _ _ _ _ _");
    let output = with_grammar().bilex("parse g.bilex", input).expect(2, "word 2 was expected here");
    for part in
        ["input:2", &tabbed("# error\n1 a _ _ _ _ _ _ _ _\n3 end _ _ _ _ _ _ _ _"), "2\tend\t_\tX\t_\t_\t0\troot"]
    {
        assert_has(&output, part);
    }
}

#[test]
fn two_roots_are_noted() {
    let folder = with_grammar();
    folder.write("t.conllu", tabbed("# a\n1 a _ X _ _ 0 root _ _\n2 end _ X _ _ 0 root _ _"));
    for command in ["train t.conllu -o h.bilex", "eval g.bilex t.conllu", "parse g.bilex t.conllu"] {
        assert_has(&folder.bilex(command, "").expect(0, "more than one root"), "t.conllu:2");
    }
}

#[test]
fn las_ignores_subtypes_and_counts_punctuation() {
    let folder = with_grammar();
    let rows = "1 a _ X _ _ 4 dep:x _ _\n2 b _ X _ _ 1 dep _ _\n3 , _ PUNCT _ _ 4 punct _ _\n4 end _ X _ _ 0 root _ _";
    folder.write("t.conllu", tabbed(rows));
    folder.bilex("eval g.bilex t.conllu --json", "").expect(0, r#""uas":75.0,"las":50.0"#);
}

#[test]
fn evalb_overlooks_punctuation_particles_and_unparsed_sentences() {
    let folder = Folder::new();
    folder.write(
        "g.bilex",
        "S -> NP VP\nNP -> N\nVP -> V ADVP P\nADVP -> R\nN -> 'we'\nV -> 'gave'\nR -> 'up'\nP -> '.'",
    );
    folder
        .write("t.ptb", "(S (NP (N we)) (VP (V gave) (PRT (R up))) (. .))\n(S (NP (N we)) (VP (NP (N we)) (V gave)))");
    let output = folder.bilex("eval g.bilex t.ptb --json", "").expect(0, r#""precision":50.0,"recall":25.0"#);
    assert_has(&output, r#""evalb_f1":100.0"#);
}
