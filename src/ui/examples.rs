//! The examples and templates that are built into the program.

use crate::notation::Notation;

/// The file name, what it shows, and the text of each example.
macro_rules! examples {
    ($($file:literal => $description:literal,)*) => {
        &[$(($file, $description, include_str!(concat!("../../examples/", $file))),)*]
    };
}

const EXAMPLES: &[(&str, &str, &str)] = examples! {
    "lantern-waltz.abc" => "Lantern Waltz, for flute, harp and cello",
    "tunebook.abc" => "A tune book, with chords, drums and a song",
    "canon.abc" => "Pachelbel's Canon, in four voices",
    "orchard-minuet.gmn" => "Orchard Minuet, for three winds",
    "frere-jacques.gmn" => "Frère Jacques, as a round in four parts",
    "low-tide.lml" => "Low Tide, a bossa nova with automatic bass",
    "crooked-mill.lml" => "The Crooked Mill, in changing meters",
    "night-bus.mml" => "Night Bus, a swung blues for quartet",
    "paper-boats.mml" => "Paper Boats, a waltz for three",
    "seventh-heaven.ratio" => "Seventh Heaven, a chorale with pure sevenths",
    "overtone-dance.ratio" => "Overtone Dance, in 7/8 with drums",
};

/// A text to start from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starter {
    pub notation: Notation,
    pub text: &'static str,
    /// Where writing begins.
    pub cursor: usize,
}

pub(super) fn examples() -> impl Iterator<Item = (&'static str, Starter)> {
    EXAMPLES.iter().filter_map(|&(file, description, text)| {
        Some((
            description,
            Starter { notation: Notation::detect(Some(file.as_ref()), text)?, text, cursor: 0 },
        ))
    })
}

pub(super) fn templates() -> impl Iterator<Item = Starter> {
    Notation::all().map(|notation| Starter {
        notation,
        text: notation.template(),
        cursor: notation.template_cursor(),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_example_is_offered() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
        assert_eq!(super::examples().count(), files.count());
    }
}
