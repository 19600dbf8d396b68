//! One measurement of a centreline or an edge.

use super::Px;

/// A measurement that stands for a few pixels of a curve.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Sample {
    pub(crate) at: Px,
    /// The stroke's width here, in px.
    pub(crate) width: f32,
    /// How many pixels' worth of evidence this is. Small where the ink on both sides could not be seen.
    pub(crate) weight: f32,
    /// How far a vector may pass from here without any risk of crossing its neighbour, in px.
    pub(crate) room: f32,
    /// How much further than the tolerance a vector may pass, because the position is in doubt, in px.
    pub(crate) slack: f32,
}

impl Sample {
    pub(crate) fn new(at: Px, width: f32, weight: f32) -> Self {
        Self { at, width, weight, room: f32::INFINITY, slack: 0.0 }
    }
}

/// A sample without slack, in half the space, for where tens of thousands are held.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct PackedSample {
    at: [u32; 2],
    width: f32,
    weight: u16,
    /// The largest value stands for any room.
    room: u16,
}

impl PackedSample {
    /// Steps in a pixel. The mean of up to six half pixels falls on one exactly.
    const STEPS: u32 = 240;
    /// The longest side of a sheet whose samples can be packed, in px.
    pub(crate) const MAX_SIDE: u32 = u32::MAX / Self::STEPS;

    #[inline]
    pub(crate) fn at(&self) -> Px {
        let [x, y] = self.at.map(|steps| f64::from(steps) * f64::from(Self::STEPS).recip());
        Px::new(x, y)
    }

    pub(crate) fn to_words(self) -> [u64; 2] {
        let rest = u64::from(self.width.to_bits()) << 32 | u64::from(self.weight) << 16 | u64::from(self.room);
        [u64::from(self.at[0]) << 32 | u64::from(self.at[1]), rest]
    }

    pub(crate) fn from_words([at, rest]: [u64; 2]) -> Self {
        let width = f32::from_bits((rest >> 32) as u32);
        Self { at: [(at >> 32) as u32, at as u32], width, weight: (rest >> 16) as u16, room: rest as u16 }
    }

    #[inline]
    pub(crate) fn unpack(&self) -> Sample {
        let [weight, room] = [self.weight, self.room].map(|steps| f32::from(steps) / Self::STEPS as f32);
        Sample {
            room: if self.room == u16::MAX { f32::INFINITY } else { room },
            ..Sample::new(self.at(), self.width, weight)
        }
    }
}

impl From<Sample> for PackedSample {
    #[inline]
    fn from(Sample { at, width, weight, room, .. }: Sample) -> Self {
        let at: [u32; 2] = [at.x, at.y].map(|pixels| (pixels * f64::from(Self::STEPS) + 0.5) as u32);
        // Room is rounded down, so that it is still safe.
        Self { at, width, weight: (weight * Self::STEPS as f32 + 0.5) as u16, room: (room * Self::STEPS as f32) as u16 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_keeps_a_sample_at_the_far_corner_of_the_largest_sheet() {
        let far = f64::from(PackedSample::MAX_SIDE);
        for room in [f32::INFINITY, 2.5] {
            let sample = Sample { room, ..Sample::new(Px::new(0.5, far - 1.0 / 7.0), 3.3, 12.0) };
            let back = PackedSample::from(sample).unpack();
            assert!(back.at.distance(sample.at) < 0.003);
            assert_eq!(Sample { at: sample.at, ..back }, sample);
        }
    }
}
