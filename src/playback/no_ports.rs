//! What stands in for MIDI ports in a build without the `ports` feature.

use anyhow::bail;

use super::output::Output;

const MISSING: &str = "MIDI ports are unavailable: this noteroll was built without them";

pub(crate) enum PortScanner {}

impl PortScanner {
    pub fn new() -> anyhow::Result<Self> {
        bail!(MISSING)
    }

    pub fn names(&self) -> Vec<String> {
        match *self {}
    }
}

pub(super) fn open(_name: &str) -> anyhow::Result<Box<dyn Output>> {
    bail!(MISSING)
}

pub(super) fn open_virtual() -> anyhow::Result<Box<dyn Output>> {
    bail!(MISSING)
}
