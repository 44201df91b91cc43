use std::sync::mpsc::{self, Receiver, Sender};

use super::*;
use crate::notation::testing::compile;
use crate::performance::Message;
use crate::performance::tests::hex;
use crate::playback::Notice;

struct Recorder(Sender<Message>);

impl Output for Recorder {
    fn send(&mut self, message: Message, _due: Instant) -> anyhow::Result<()> {
        Ok(self.0.send(message)?)
    }
}

/// A transport on a clock that the test turns, at a beat a second.
struct Bench {
    transport: Transport,
    now: Instant,
    heard: Receiver<Message>,
}

fn load(body: &str) -> Command {
    Command::Load(Arc::new(Performance::of(&compile("abc", &format!("L:1/4\nQ:1/4=60\n{body}")))))
}

impl Bench {
    fn new(body: &str) -> Self {
        let mut bench = Self {
            transport: Transport::new(Wire::default()),
            now: Instant::now(),
            heard: mpsc::channel().1,
        };
        bench.replug();
        bench.obey(load(body));
        bench
    }

    /// Gives what the old output heard last.
    fn replug(&mut self) -> String {
        let (sender, heard) = mpsc::channel();
        self.transport.switch_output(Some(Box::new(Recorder(sender))), self.now);
        let last = self.heard();
        self.heard = heard;
        last
    }

    fn heard(&self) -> String {
        self.heard.try_iter().map(hex).collect::<Vec<_>>().join(" ")
    }

    fn obey(&mut self, command: Command) -> String {
        self.transport.obey(command, self.now);
        self.wait(0.0)
    }

    fn wait(&mut self, seconds: f64) -> String {
        self.now += Duration::from_secs_f64(seconds);
        while let Some(due) = self.transport.deadline().filter(|&due| due <= self.now) {
            self.transport.advance(due);
        }
        self.heard()
    }
}

#[test]
fn pausing_ends_each_note_and_lifts_the_pedal_and_resuming_restores_both() {
    let mut bench = Bench::new("%%MIDI control 64 127\n[CE]4");
    bench.obey(Command::PlayOrPause);
    bench.wait(1.5);
    assert_eq!(bench.obey(Command::PlayOrPause), "803c00 804000 b04000");
    assert_eq!(bench.wait(10.0), "");
    assert_eq!(bench.transport.playhead().position(bench.now), Seconds(1.5));
    assert_eq!(bench.obey(Command::PlayOrPause), "b0407f c000 903c69 904069");
}

#[test]
fn starting_mid_piece_restores_program_controllers_and_bend() {
    let mut bench =
        Bench::new("%%MIDI program 5\nC [I:MIDI program 9][I:MIDI control 7 50] ^/4D ^/4D");
    let heard = bench.obey(Command::PlayFrom(Beats::whole(2)));
    assert!(heard.starts_with("b00732 c009 b06500 b06400 b00602"), "{heard}");
    assert!(heard.contains("e00048") && heard.ends_with("903e5f"), "{heard}");
}

#[test]
fn seeking_back_undoes_what_was_set_later() {
    let mut bench = Bench::new("C2 [I:MIDI control 7 20] D2");
    bench.obey(Command::PlayFrom(Beats::whole(3)));
    assert_eq!(bench.obey(Command::Seek(Beats::ZERO)), "803e00 b04000 b00764 c000 903c69");
}

#[test]
fn a_change_of_output_moves_the_sounding_notes() {
    let mut bench = Bench::new("C4");
    bench.obey(Command::PlayOrPause);
    bench.wait(1.0);
    assert_eq!(bench.replug(), "803c00 b04000");
    assert_eq!(bench.heard(), "c000 903c69");
}

#[test]
fn an_edit_while_playing_touches_only_the_notes_that_changed() {
    let mut bench = Bench::new("[CE]4");
    bench.obey(Command::PlayOrPause);
    bench.wait(1.0);
    assert_eq!(bench.obey(load("Q:1/4=120\n[CG]4")), "804000 904369");
    assert_eq!(bench.wait(1.4), "");
    assert_eq!(bench.wait(0.2), "803c00 804300 b04000");
    assert_eq!(bench.transport.playhead().mode(), Mode::Stopped);
}

#[test]
fn lateness_does_not_move_later_deadlines() {
    let mut bench = Bench::new("CDE");
    let start = bench.now;
    bench.obey(Command::PlayOrPause);
    bench.transport.advance(start + Duration::from_millis(1300));
    assert_eq!(bench.transport.deadline(), Some(start + Duration::from_secs(2)));
}

#[test]
fn after_a_suspension_the_music_goes_on_from_where_it_was() {
    let mut bench = Bench::new("CDEF");
    bench.obey(Command::PlayOrPause);
    let later = bench.now + Duration::from_secs(60);
    bench.transport.advance(later);
    assert_eq!(bench.transport.playhead().position(later), Seconds(1.0));
}

#[test]
fn an_output_that_fails_is_reported_once_and_the_playhead_moves_on() {
    let mut bench = Bench::new("CDE");
    bench.heard = mpsc::channel().1;
    bench.obey(Command::PlayOrPause);
    bench.wait(1.5);
    assert!(matches!(
        bench.transport.wire.flush()[..],
        [Notice::OutputFailed(_), Notice::Connected(_)]
    ));
    assert_eq!(bench.transport.playhead().position(bench.now), Seconds(1.5));
}
