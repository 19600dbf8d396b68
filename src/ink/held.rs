//! The rows that wait for the polarity to be decided. A wide margin can make them many, so they overflow to disk.

use super::tone::Tone;
use crate::error::Result;
use crate::spool::Queue;

/// Each row is its bytes, and then one that says what they are.
#[derive(Debug, Default)]
pub(super) struct HeldRows(Queue);

const RUNS: u8 = 0;
const LUMA: u8 = 1;
const LUMA_AND_ALPHA: u8 = 2;

impl HeldRows {
    /// Keeps the row, and says whether there is room for more. There is none where no temporary file can be written.
    pub(super) fn push(&mut self, tone: Tone<'_>) -> bool {
        let write = |bytes: &mut Vec<u8>| match tone {
            Tone::Runs(changes) => bytes.extend(changes.iter().flat_map(|change| change.to_ne_bytes()).chain([RUNS])),
            Tone::Grey { luma, alpha } => {
                bytes.extend_from_slice(luma);
                bytes.extend_from_slice(alpha);
                bytes.push(if alpha.is_empty() { LUMA } else { LUMA_AND_ALPHA });
            }
        };
        self.0.push(write).is_ok()
    }

    pub(super) fn replay(mut self, mut each: impl FnMut(Tone<'_>) -> Result<()>) -> Result<()> {
        let (mut bytes, mut changes) = (Vec::new(), Vec::new());
        while self.0.pop(&mut bytes)? {
            match bytes.pop() {
                Some(LUMA) => each(Tone::Grey { luma: &bytes, alpha: &[] })?,
                Some(LUMA_AND_ALPHA) => {
                    each(Tone::Grey { luma: &bytes[..bytes.len() / 2], alpha: &bytes[bytes.len() / 2..] })?
                }
                _ => {
                    changes.clear();
                    changes.extend(bytes.as_chunks().0.iter().map(|&change| u32::from_ne_bytes(change)));
                    each(Tone::Runs(&changes))?;
                }
            }
        }
        Ok(())
    }
}
