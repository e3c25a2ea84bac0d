//! Inputs that once went wrong.

use crate::support::*;

#[test]
fn an_empty_file_is_not_taken_for_an_answer() {
    let folder = Folder::with_toys();
    folder.write("empty", "");
    folder.bilex("parse empty toy.txt", "").expect(2, "has no rules");
    folder.bilex("replay empty --check", "").expect(2, "is empty");
    folder.bilex("train toy.ptb --heads empty -o g.bilex", "").expect(2, "no lines of a head table");
}

#[test]
fn a_head_that_stands_for_others_is_marked() {
    Bench::new(":example english").says(":feed she", "NP[like Ada] -> 'she'");
}

#[test]
fn questions_about_a_repeated_phrase_give_its_place() {
    Bench::new(":example telescope\nshe saw stars with stars with stars")
        .says(":choices", "\"stars with stars\" (3-5) as NP");
}

#[test]
fn left_recursion_that_gains_weight_still_has_a_shortest_completion() {
    let answer = Bench::new("S -> S 'a' [2] | 'b' 'c'").json(":prefix b");
    assert_eq!(texts(&answer["shortest"]), ["c"]);
    assert!(answer["likeliest"].is_null());
}
