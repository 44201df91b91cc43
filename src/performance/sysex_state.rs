//! The system exclusive messages that are in force on an instrument.

use std::collections::HashSet;

use super::sysex::{Standard, SysEx, SystemCommand};

#[derive(Clone, Debug, Default)]
pub(super) struct SysExState {
    reset: Option<SysEx>,
    /// Those since the reset, in order.
    settings: Vec<SysEx>,
}

impl SysExState {
    pub fn observe(&mut self, sysex: &SysEx) {
        if sysex.is_reset() {
            *self = Self { reset: Some(sysex.clone()), settings: Vec::new() };
            return;
        }
        // A loop sends the same ones without end.
        if self.settings.len() == self.settings.capacity() {
            self.settings = self.in_force().into_iter().cloned().collect();
            self.settings.reserve(self.settings.len());
        }
        self.settings.push(sysex.clone());
    }

    /// The latest for each parameter, in order.
    fn in_force(&self) -> Vec<&SysEx> {
        let mut seen = HashSet::new();
        let mut latest =
            Vec::from_iter(self.settings.iter().rev().filter(|it| seen.insert(it.parameter())));
        latest.reverse();
        latest
    }

    /// What turns this state into `target`. A reset is slow and cuts off the sound, so there is
    /// one only if nothing else undoes a setting.
    pub fn transition(&self, target: &Self) -> Vec<SysEx> {
        let (now, wanted) = (self.in_force(), target.in_force());
        let shared = now.iter().zip(&wanted).take_while(|(now, wanted)| now == wanted).count();
        let replaced: HashSet<_> = wanted[shared..].iter().map(|it| it.parameter()).collect();
        let reset = target.reset.clone().unwrap_or_else(|| self.plain_reset());
        let is_reset_alike = self.reset.as_ref().map_or(target.reset.is_none(), |it| *it == reset);
        if is_reset_alike && now[shared..].iter().all(|it| replaced.contains(&it.parameter())) {
            wanted[shared..].iter().copied().cloned().collect()
        } else {
            [reset].into_iter().chain(wanted.into_iter().cloned()).collect()
        }
    }

    /// For music that has none of its own. XG and GM2 would take its banks for drum parts.
    fn plain_reset(&self) -> SysEx {
        let is_plain = |reset: &SysEx| {
            matches!(reset.command(), Some(SystemCommand::Reset(Standard::Gm | Standard::Gs)))
        };
        self.reset.clone().filter(is_plain).unwrap_or_else(SysEx::gm_reset)
    }
}
