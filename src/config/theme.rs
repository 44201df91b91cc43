//! The colours of the screen.

use ratatui::style::Color;

use crate::notation::TokenKind;
use crate::score::Severity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rgb([u8; 3]);

impl Rgb {
    const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }

    /// This colour moved towards `other` by a share from 0 to 1.
    pub fn towards(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|part| {
            let (from, to) = (f32::from(self.0[part]), f32::from(other.0[part]));
            (from + (to - from) * share).round() as u8
        }))
    }
}

impl From<Rgb> for Color {
    fn from(Rgb([red, green, blue]): Rgb) -> Self {
        Self::Rgb(red, green, blue)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Theme {
    pub background: Rgb,
    /// Behind the transport bar and dialogs.
    pub surface: Rgb,
    pub border: Rgb,
    pub text: Rgb,
    pub muted: Rgb,
    pub accent: Rgb,
    pub selection: Rgb,
    pub error: Rgb,
    pub warning: Rgb,
    pub playhead: Rgb,
    /// What a note turns towards while it sounds or the cursor is on it.
    pub highlight: Rgb,
    pub white_key: Rgb,
    pub black_key: Rgb,
    tracks: [Rgb; 8],
}

impl Theme {
    pub const DARK: Self = Self {
        background: Rgb::hex(0x14161f),
        surface: Rgb::hex(0x222636),
        border: Rgb::hex(0x3b4159),
        text: Rgb::hex(0xdde1ef),
        muted: Rgb::hex(0x858ca8),
        accent: Rgb::hex(0x7fb2ff),
        selection: Rgb::hex(0x35476f),
        error: Rgb::hex(0xff7085),
        warning: Rgb::hex(0xf2c063),
        playhead: Rgb::hex(0xffe08a),
        highlight: Rgb::hex(0xffffff),
        white_key: Rgb::hex(0xc9cddb),
        black_key: Rgb::hex(0x1b1e2a),
        tracks: [
            Rgb::hex(0x4fc3f0),
            Rgb::hex(0xf7a356),
            Rgb::hex(0xb48cf7),
            Rgb::hex(0x6fd68f),
            Rgb::hex(0xf47fae),
            Rgb::hex(0xe3d565),
            Rgb::hex(0x49cfbd),
            Rgb::hex(0x8797ff),
        ],
    };

    pub fn track(&self, track: usize) -> Rgb {
        self.tracks[track % self.tracks.len()]
    }

    pub fn severity(&self, severity: Severity) -> Rgb {
        match severity {
            Severity::Error => self.error,
            Severity::Warning => self.warning,
        }
    }

    pub fn token(&self, kind: TokenKind) -> Rgb {
        let [sky, orange, violet, green, pink, yellow, teal, _] = self.tracks;
        match kind {
            TokenKind::Comment | TokenKind::Rest => self.muted,
            TokenKind::Keyword => violet,
            TokenKind::Value => yellow,
            TokenKind::Text => green,
            TokenKind::Note => self.text,
            TokenKind::Structure => sky,
            TokenKind::Grouping => teal,
            TokenKind::Decoration => pink,
            TokenKind::ChordSymbol => orange,
        }
    }
}
