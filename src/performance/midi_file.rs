//! Standard MIDI files.

use std::io::{self, Write};

use midly::num::{u24, u28};
use midly::{Format, Header, MetaMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::Performance;
use crate::score::{Beats, Meter, Score};
use crate::theory::{Key, Mode};

const TICKS_A_BEAT: u16 = 960;

/// An event, and its tick from the start.
type Timed<'a> = (u64, TrackEventKind<'a>);

/// Writes a score, as performed, to a standard MIDI file of format 1.
///
/// The first track holds the title, tempo, meter, key and markers. One for each of the score's
/// tracks follows, with its name, instrument, notes and lyrics.
///
/// ```
/// let score = noteroll::Notation::named("abc").unwrap().compile("CDE");
/// let mut file = Vec::new();
/// noteroll::write_midi(&score, &mut file)?;
/// assert!(file.starts_with(b"MThd"));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If writing fails, or the tempo falls below 4 quarters a minute, which the format cannot hold.
pub fn write_midi(score: &Score, out: impl Write) -> io::Result<()> {
    let performance = Performance::of(score);
    // By convention a space ends a word.
    let syllables: Vec<_> = (score.lyrics.iter().filter(|lyric| lyric.sung))
        .map(|lyric| (lyric, format!("{}{}", lyric.text, if lyric.continues { "" } else { " " })))
        .collect();

    let mut tracks: Vec<Vec<Timed<'_>>> = (score.tracks.iter())
        .map(|track| vec![meta(Beats::ZERO, MetaMessage::TrackName(track.name.as_bytes()))])
        .collect();
    let lyrics = (syllables.iter())
        .map(|(lyric, text)| (lyric.track, meta(lyric.at, MetaMessage::Lyric(text.as_bytes()))));
    let messages = performance.events.iter().map(|event| {
        let (channel, message) = (event.message.wire_channel(), event.message.body);
        (event.track, (tick(event.at), TrackEventKind::Midi { channel, message }))
    });
    let overlapping: Vec<_> =
        performance.overlapping.iter().map(|note| (note, note.encode())).collect();
    let meant = overlapping
        .iter()
        .map(|(note, bytes)| (note.track, meta(note.start, MetaMessage::SequencerSpecific(bytes))));
    for (track, event) in lyrics.chain(messages).chain(meant) {
        tracks.get_mut(track).into_iter().for_each(|track| track.push(event));
    }

    let mut file = Smf::new(Header::new(Format::Parallel, Timing::Metrical(TICKS_A_BEAT.into())));
    for events in [conductor(score, &performance)?].into_iter().chain(tracks) {
        file.tracks.push(with_deltas(events, performance.length));
    }
    file.write_std(out)
}

fn meta(at: Beats, message: MetaMessage<'_>) -> Timed<'_> {
    (tick(at), TrackEventKind::Meta(message))
}

fn tick(at: Beats) -> u64 {
    (at.to_f64() * f64::from(TICKS_A_BEAT) + 0.5) as u64
}

fn conductor<'a>(score: &'a Score, performance: &Performance) -> io::Result<Vec<Timed<'a>>> {
    let title =
        score.title.iter().map(|title| meta(Beats::ZERO, MetaMessage::TrackName(title.as_bytes())));
    let meters =
        score.meters.iter().filter_map(|change| Some(meta(change.at, meter(change.value?)?)));
    let keys = score.keys.iter().map(|change| meta(change.at, key(change.value)));
    let markers = score
        .markers
        .iter()
        .map(|marker| meta(marker.at, MetaMessage::Marker(marker.text.as_bytes())));
    let mut events: Vec<_> = title.chain(meters).chain(keys).chain(markers).collect();
    for (at, tempo) in performance.tempo.steps() {
        let microseconds =
            u24::try_from((tempo.beat().0 * 1e6).round() as u32).ok_or_else(|| {
                io::Error::other("a MIDI file cannot hold a tempo below 4 quarters a minute")
            })?;
        events.push(meta(at, MetaMessage::Tempo(microseconds)));
    }
    Ok(events)
}

/// `None` for a meter that the format cannot express, such as 4/3.
fn meter(meter: Meter) -> Option<MetaMessage<'static>> {
    const CLOCKS_A_QUARTER: f64 = 24.0;
    const THIRTY_SECONDS_A_QUARTER: u8 = 8;
    let power = meter.denominator().is_power_of_two().then(|| meter.denominator().ilog2() as u8)?;
    let click = (meter.pulse().to_f64() * CLOCKS_A_QUARTER) as u8;
    let numerator = meter.numerator().try_into().ok()?;
    Some(MetaMessage::TimeSignature(numerator, power, click.max(1), THIRTY_SECONDS_A_QUARTER))
}

fn key(key: Key) -> MetaMessage<'static> {
    let sharps = match key.sharps() {
        sharps @ -7..=7 => sharps,
        beyond => (beyond + 5).rem_euclid(12) - 5,
    };
    MetaMessage::KeySignature(sharps as i8, key.mode() == Mode::Minor)
}

fn with_deltas(mut events: Vec<Timed<'_>>, end: Beats) -> Vec<TrackEvent<'_>> {
    // Empty texts bridge any gap that is longer than the format can count.
    let longest_gap = u64::from(u28::max_value().as_int());
    let last = events.iter().map(|&(tick, _)| tick).fold(tick(end), u64::max);
    events.extend(
        (1..=last / longest_gap)
            .map(|step| (step * longest_gap, TrackEventKind::Meta(MetaMessage::Text(b"")))),
    );
    events.sort_by_key(|&(tick, _)| tick);
    events.push((last, TrackEventKind::Meta(MetaMessage::EndOfTrack)));
    let mut previous = 0;
    let with_delta = |(tick, kind)| TrackEvent {
        delta: u28::new((tick - std::mem::replace(&mut previous, tick)) as u32),
        kind,
    };
    events.into_iter().map(with_delta).collect()
}
