//! Stretches of skeleton that one line or arc fits. Each is a place from which to look for a whole stroke.

use super::PackedSample;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Seed {
    /// How many of [`Seeds::samples`] it has.
    pub(crate) samples: u32,
    /// In px.
    pub(crate) length: f32,
    pub(crate) pen: f32,
    pub(crate) is_arc: bool,
    /// Whether it is a whole circle.
    pub(crate) is_ring: bool,
}

/// Seeds in shared buffers.
#[derive(Debug, Default)]
pub(crate) struct Seeds {
    pub(crate) heads: Vec<Seed>,
    pub(crate) samples: Vec<PackedSample>,
}

impl Seeds {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Seed, &[PackedSample])> {
        let mut rest: &[PackedSample] = &self.samples;
        self.heads.iter().map(move |seed| (seed, rest.split_off(..seed.samples as usize).unwrap_or_default()))
    }

    pub(crate) fn clear(&mut self) {
        self.heads.clear();
        self.samples.clear();
    }
}
