//! What stands in for live audio in a build without the `audio` feature.

use super::output::Output;
use super::synth::Bank;

pub(super) const WHY_SILENT: &str = "built without audio";

pub(super) fn open(
    _bank: impl FnOnce() -> anyhow::Result<Bank>,
) -> anyhow::Result<Box<dyn Output>> {
    anyhow::bail!("this noteroll was built without live audio; it can still export .wav files")
}
