//! What can be wrong with a MIDI file that still opens.

use std::collections::HashMap;
use std::fmt;
use std::mem::{self, Discriminant};

use crate::score::{Diagnostic, Diagnostics, Span};

/// In bytes. A port's queue may have no room for more.
pub(super) const LONGEST_PLAYED_SYSEX: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    StrayBytes(usize),
    UnknownFormat(u16),
    TracksInFormat0(usize),
    TrackCount { declared: u16, found: usize },
    TrackLength { declared: usize, found: usize },
    CutShort { missing: usize },
    UnfinishedEvent,
    NoStatus { left: usize },
    LongNumber { left: usize },
    BytesAfterEnd(usize),
    EventsAfterEnd,
    StaleRunningStatus,
    DataByte(u8),
    OddMeta(&'static str),
    SystemMessage(u8),
    StatusInSysEx,
    LongSysEx,
}

impl Fault {
    /// Whether the track stops here, perhaps in the middle of notes.
    pub fn breaks_off(self) -> bool {
        matches!(
            self,
            Self::CutShort { .. }
                | Self::UnfinishedEvent
                | Self::NoStatus { .. }
                | Self::LongNumber { .. }
        )
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let bytes = |count| counted(count, "byte");
        let rest = |left| format!("the rest of the track, {}, is left out", bytes(left));
        f.write_str(&match *self {
            Self::StrayBytes(count) => format!("skipped {} outside the tracks", bytes(count)),
            Self::UnknownFormat(format) => format!("there is no format {format}; it is read as 1"),
            Self::TracksInFormat0(count) => {
                format!("format 0 has one track, but there are {count}; they play together")
            }
            Self::TrackCount { declared, found } => {
                let declared = counted(declared.into(), "track");
                format!("the header counts {declared}, but the file has {found}")
            }
            Self::TrackLength { declared, found } => {
                format!("its length is given as {}, but is read as {found}", bytes(declared))
            }
            Self::CutShort { missing } => format!(
                "the file is cut short, by at least {}; it plays as far as it goes",
                bytes(missing)
            ),
            Self::UnfinishedEvent => {
                "the track is cut short inside an event; it plays as far as it goes".to_owned()
            }
            Self::NoStatus { left } => format!("an event has no status byte; {}", rest(left)),
            Self::LongNumber { left } => {
                format!("a time or length has more than four bytes; {}", rest(left))
            }
            Self::BytesAfterEnd(count) => {
                format!("skipped {} after the end of the track", bytes(count))
            }
            Self::EventsAfterEnd => "events follow the end of the track; they are read".to_owned(),
            Self::StaleRunningStatus => {
                "running status goes on after a meta event or SysEx; it is followed".to_owned()
            }
            Self::DataByte(value) => format!("a data byte is {value}; it is read as 127"),
            Self::OddMeta(name) => format!("{name} is too short or out of range; it is left out"),
            Self::SystemMessage(status) => {
                format!("the system message {status:02X} has no place in a file; it is left out")
            }
            Self::StatusInSysEx => "a SysEx message has a byte over 127; it is left out".to_owned(),
            Self::LongSysEx => format!(
                "a SysEx message has over {LONGEST_PLAYED_SYSEX} bytes; it is exported, not played"
            ),
        })
    }
}

/// The first fault of each kind, and every one that breaks a track off.
#[derive(Debug, Default)]
pub(super) struct Faults(HashMap<(Discriminant<Fault>, Option<usize>), FirstFault>);

#[derive(Debug)]
struct FirstFault {
    fault: Fault,
    file_track: Option<usize>,
    offset: usize,
    count: usize,
}

impl Faults {
    /// `offset` counts from the start of the file.
    pub fn add(&mut self, fault: Fault, file_track: Option<usize>, offset: usize) {
        let kind = (mem::discriminant(&fault), file_track.filter(|_| fault.breaks_off()));
        self.0.entry(kind).or_insert(FirstFault { fault, file_track, offset, count: 0 }).count += 1;
    }

    /// A MIDI file has no lines, so each message names its place.
    pub fn into_warnings(self) -> Diagnostics {
        let mut found = Vec::from_iter(self.0.into_values());
        // The list has an end, and lost music matters most.
        found.sort_by_key(|first| (!first.fault.breaks_off(), first.offset));
        let mut warnings = Diagnostics::default();
        for FirstFault { fault, file_track, offset, count } in found {
            let track =
                file_track.map(|index| format!("track {}, ", index + 1)).unwrap_or_default();
            let more =
                if count > 1 { format!(" (and {} more like it)", count - 1) } else { "".into() };
            warnings.push(Diagnostic::warning(
                Span::new(offset, offset),
                format!("{track}byte {offset}: {fault}{more}"),
                "an export to .mid writes what was read as a well-formed file",
            ));
        }
        warnings
    }
}
