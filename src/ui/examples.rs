//! What the editor offers when it is started without a file.

use crate::notation::Notation;

/// The file name, what it shows, and the text of each example.
macro_rules! examples {
    ($($file:literal => $description:literal,)*) => {
        [$(($file, $description, include_str!(concat!("../../examples/", $file))),)*]
    };
}

const EXAMPLES: [(&str, &str, &str); 3] = examples! {
    "lantern-waltz.abc" => "Lantern Waltz, for flute, harp and cello",
    "tunebook.abc" => "A tune book, with chords, drums and a song",
    "canon.abc" => "Pachelbel's Canon, in four voices",
};

/// A text to start from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starter {
    pub notation: Notation,
    pub text: &'static str,
    /// Whether the cursor belongs at its end, ready to write.
    pub is_template: bool,
}

pub(super) fn starters() -> Vec<(String, Starter)> {
    let examples = EXAMPLES.into_iter().filter_map(|(file, description, text)| {
        let notation = Notation::detect(Some(file.as_ref()), text)?;
        Some((description.to_owned(), Starter { notation, text, is_template: false }))
    });
    let templates = Notation::all().map(|notation| {
        let starter = Starter { notation, text: notation.template(), is_template: true };
        (format!("New piece in {}", notation.label()), starter)
    });
    examples.chain(templates).collect()
}
