//! Where a tune's text names keys, chords and drones.

use std::collections::BTreeMap;
use std::iter;

use crate::notation::Piece;
use crate::notation::abc::parse;
use crate::notation::abc::parse::field::key::{self, Parameters};
use crate::notation::abc::parse::field::midi::{self, Directive};
use crate::notation::abc::syntax::{Element, Field, Item};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span};

/// Every list is in the order of the text.
#[derive(Default)]
pub(super) struct TuneOutline<'a> {
    /// By the offset at which each starts. Those above a book's first tune are here too.
    pub keys: BTreeMap<usize, KeyField>,
    /// Each note, chord or rest, with the signs and grace notes that lead up to it.
    pub groups: Vec<Span>,
    /// What stands between quotes.
    pub quoted: Vec<Span>,
    /// Each `%%MIDI` directive, its text and its value.
    pub directives: Vec<(Directive, Span, Scanner<'a>)>,
    open_group: Option<Span>,
}

pub(super) struct KeyField {
    pub parameters: Parameters,
    pub value: Span,
}

impl<'a> TuneOutline<'a> {
    pub fn of(text: &'a str, piece: &Piece) -> Self {
        let mut outline = Self::default();
        let is_key =
            |it: &Item<'_>| matches!(it.element, Element::Field(Field { letter: 'K', .. }));
        parse::file_header(text, piece.preamble).filter(is_key).for_each(|it| outline.add(&it));
        let mut add = |item: &Item<'a>| outline.add(item);
        let _ = parse::tune(text, piece.span, &mut Diagnostics::default(), &mut add);
        outline.groups.extend(outline.open_group.take());
        outline
    }

    /// The group that holds a note or a chord symbol, or else its own span.
    pub fn group_of(&self, span: Span) -> Span {
        let next = self.groups.get(self.groups.partition_point(|group| group.end <= span.start));
        next.copied().filter(|group| group.start <= span.start).unwrap_or(span)
    }

    fn add(&mut self, &Item { span, ref element }: &Item<'a>) {
        use Element::{BarsOfRest, Chord, Decoration, Graces, Note, Quoted, Rest, Shorthand};
        match element {
            Element::Field(field) => self.add_field(field, span),
            Quoted(_) => self.quoted.push(Span::new(span.start + 1, span.end - 1)),
            // It may stand inside a chord.
            Element::SlurEnd => return,
            _ => {}
        }
        let is_sound = matches!(element, Note(_) | Chord { .. } | Rest(_) | BarsOfRest(_));
        let leads = matches!(element, Graces(_) | Quoted(_) | Decoration(_) | Shorthand(_))
            || matches!(element, Element::SlurStart | Element::Tuplet { .. })
            || matches!(element, Element::SplitAccidental);
        if is_sound || leads {
            let start = self.open_group.map_or(span.start, |open| open.start.min(span.start));
            self.open_group = Some(Span::new(start, span.end));
        }
        self.groups.extend(self.open_group.take_if(|_| !leads));
    }

    fn add_field(&mut self, field: &Field<'a>, span: Span) {
        match field.letter {
            'K' => {
                if let Ok(parameters) = key::key(field, &mut Diagnostics::default()) {
                    self.keys
                        .insert(span.start, KeyField { parameters, value: field.value.span() });
                }
            }
            's' | 'U' => {
                for mut rest in field.lines() {
                    let parts = iter::from_fn(|| {
                        let part = rest.split_while(|next| next != '"');
                        rest.bump().map(|_| part.span())
                    });
                    self.quoted.extend(parts.skip(1).step_by(2));
                }
            }
            'I' => {
                let mut rest = field.value;
                if rest.take_while(char::is_alphanumeric).eq_ignore_ascii_case("midi")
                    && let Ok(Some(directive)) = midi::directive(rest)
                {
                    self.directives.push((directive, span, field.value));
                }
            }
            _ => {}
        }
    }
}
