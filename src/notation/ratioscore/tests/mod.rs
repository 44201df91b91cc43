mod faults;
mod language;
mod rewrite;
mod sound;

use crate::notation::testing;
use crate::score::Score;

const NAME: &str = "ratioscore";

/// A text from a sketch in which `;` ends a line and `|` is a tab. `*-` is added unless it has one.
fn text(sketch: &str) -> String {
    let mut text = sketch.replace("; ", "\n").replace('|', "\t") + "\n";
    if !text.contains("\n*-") {
        let header = text.lines().find(|line| line.starts_with("**")).unwrap();
        text += &(vec!["*-"; header.matches("**").count()].join("\t") + "\n");
    }
    text
}

fn compiled(sketch: &str) -> Score {
    testing::compile(NAME, &text(sketch))
}

#[track_caller]
fn clean(sketch: &str) -> Score {
    let score = compiled(sketch);
    assert_eq!(score.diagnostics, [], "{sketch}");
    score
}

#[track_caller]
fn notes(sketch: &str) -> String {
    testing::listed(&clean(sketch).notes)
}
