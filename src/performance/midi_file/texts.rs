//! A MIDI file's names, titles, markers and lyrics, all in one encoding.

use std::collections::BTreeMap;

use encoding_rs::Encoding;
use midly::MetaMessage;

use super::lyrics::{LINE_MARKS, WrittenSyllable};
use crate::charset;
use crate::score::{Beats, Marker};

/// Texts with their times, by the file's track.
type ByTrack<'a> = BTreeMap<usize, Vec<(Beats, &'a [u8])>>;

/// They wait as bytes, since the format names no encoding and one string is too little to guess from.
#[derive(Debug, Default)]
pub(super) struct StoredTexts<'a> {
    names: BTreeMap<usize, &'a [u8]>,
    instruments: Vec<&'a [u8]>,
    copyrights: Vec<&'a [u8]>,
    markers: Vec<(Beats, &'a [u8])>,
    lyrics: ByTrack<'a>,
    plain: ByTrack<'a>,
}

#[derive(Debug)]
pub(super) struct Texts {
    /// By the file's track.
    pub names: BTreeMap<usize, String>,
    pub karaoke_titles: Vec<String>,
    pub copyrights: Vec<String>,
    pub markers: Vec<Marker>,
    /// By the file's track.
    pub syllables: BTreeMap<usize, Vec<WrittenSyllable>>,
}

impl<'a> StoredTexts<'a> {
    /// Says whether the event was a text.
    pub fn add(&mut self, at: Beats, file_track: usize, meta: MetaMessage<'a>) -> bool {
        let mut add_to = |list: fn(&mut Self) -> &mut ByTrack<'a>, text| {
            list(self).entry(file_track).or_default().push((at, until_nul(text)));
        };
        match meta {
            MetaMessage::Lyric(text) => add_to(|texts| &mut texts.lyrics, text),
            MetaMessage::Text(text) => add_to(|texts| &mut texts.plain, text),
            MetaMessage::TrackName(name) => {
                self.names.entry(file_track).or_insert(until_nul(name));
            }
            MetaMessage::InstrumentName(name) => self.instruments.push(until_nul(name)),
            MetaMessage::Copyright(text) => self.copyrights.push(until_nul(text)),
            MetaMessage::Marker(text) => self.markers.push((at, until_nul(text))),
            _ => return false,
        }
        true
    }

    pub fn decode(self) -> Texts {
        let encoding = self.encoding();
        let decoded = |bytes: &[u8]| encoding.decode_with_bom_removal(bytes).0.into_owned();
        let trimmed = |bytes: &[u8]| decoded(bytes).trim().to_owned();
        let syllables = |texts: &[(Beats, &[u8])]| {
            let words = texts.iter().filter(|(_, text)| is_syllable(text));
            words.map(|&(at, text)| WrittenSyllable { at, text: decoded(text) }).collect()
        };
        let titles = strings(&self.plain).filter_map(|text| text.strip_prefix(b"@T"));
        // Many karaoke files have their words both ways.
        let lyric_count = strings(&self.lyrics).filter(|text| is_syllable(text)).count();
        let sung = match self.karaoke_words() {
            Some((count, track)) if count > lyric_count => self.plain.range(track..=track),
            _ => self.lyrics.range(..),
        };
        Texts {
            names: self.names.iter().map(|(&track, name)| (track, trimmed(name))).collect(),
            karaoke_titles: titles.map(trimmed).filter(|title| !title.is_empty()).collect(),
            copyrights: self.copyrights.iter().map(|text| decoded(text)).collect(),
            markers: self
                .markers
                .iter()
                .map(|&(at, it)| Marker { at, text: decoded(it) })
                .collect(),
            syllables: sung.map(|(&track, texts)| (track, syllables(texts))).collect(),
        }
    }

    /// The words that are shown decide. Remarks, where programs store anything, only add weight.
    fn encoding(&self) -> &'static Encoding {
        // Syllables say more about a language when they are joined.
        let lyrics = Vec::from_iter(strings(&self.lyrics).flatten().copied());
        let sung = self.karaoke_words().and_then(|(_, track)| self.plain.get(&track));
        let sung = Vec::from_iter(sung.into_iter().flatten().flat_map(|(_, it)| *it).copied());
        let shown = (self.names.values().chain(&self.copyrights).copied())
            .chain(self.markers.iter().map(|&(_, text)| text))
            .chain(strings(&self.plain).filter(|text| text.starts_with(b"@T")))
            .chain([lyrics.as_slice(), sung.as_slice()]);
        if shown.clone().all(|text| str::from_utf8(text).is_ok()) {
            return encoding_rs::UTF_8;
        }
        let remarks = strings(&self.plain).filter(|_| sung.is_empty());
        charset::guess(shown.chain(self.instruments.iter().copied()).chain(remarks))
    }

    /// How many syllables a karaoke file has in text events, and in which track. Such a file has
    /// tags, or at least marks its lines.
    fn karaoke_words(&self) -> Option<(usize, usize)> {
        let is_tag = |text: &[u8]| matches!(text, [b'@', b'K' | b'L' | b'T', ..]);
        let starts_line =
            |text: &[u8]| text.first().is_some_and(|&it| LINE_MARKS.contains(&it.into()));
        let is_tagged = strings(&self.plain).any(is_tag);
        let tracks = self.plain.iter().filter(|(_, texts)| {
            is_tagged || texts.iter().any(|&(at, text)| at > Beats::ZERO && starts_line(text))
        });
        let counted = tracks
            .map(|(&track, texts)| (texts.iter().filter(|(_, it)| is_syllable(it)).count(), track));
        counted.max().filter(|&(count, _)| is_tagged || count > 1)
    }
}

fn strings<'a>(texts: &ByTrack<'a>) -> impl Iterator<Item = &'a [u8]> + Clone {
    texts.values().flatten().map(|&(_, text)| text)
}

/// Programs written in C store a string's terminator, and whatever lay behind it.
fn until_nul(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// The rest are tags, such as `@LENGL` and `{@JP}`.
fn is_syllable(text: &[u8]) -> bool {
    !matches!(text, [] | [b'@', b'A'..=b'Z', ..] | [b'{', b'@' | b'#', ..])
}
