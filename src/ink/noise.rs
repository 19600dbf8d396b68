//! How much the level of bare paper wavers.

/// Pairs of pixels compared in each row.
const SAMPLES: usize = 512;
/// Pixels between the two of a pair: beyond the blur of a scanner, which makes neighbours alike.
const LAG: usize = 4;
/// Levels. A larger difference is the edge of a line.
const EDGE: usize = 48;
/// The median of the difference between two normal values, in standard deviations.
const MEDIAN_DIFFERENCE: f32 = 0.954;
/// Levels. More than this is a pattern of lines, not grain.
const MOST_NOISE: f32 = 14.0;

/// The standard deviation of the grain in one row, in levels.
pub(super) fn grain(row: &[u8]) -> f32 {
    let mut counts = [0u32; EDGE];
    let mut white_pairs: u32 = 0;
    for pair in row.windows(LAG + 1).step_by(row.len() / SAMPLES + 1) {
        white_pairs += u32::from(pair[0] & pair[LAG] == u8::MAX);
        if let Some(count) = counts.get_mut(usize::from(pair[0].abs_diff(pair[LAG]))) {
            *count += 1;
        }
    }
    // A blown-out margin has no grain and says nothing of the paper, unless it is the paper.
    if white_pairs * 4 < counts.iter().sum::<u32>() * 3 {
        counts[0] -= white_pairs;
    }
    let mut to_median: f32 = counts.iter().sum::<u32>() as f32 / 2.0;
    for (difference, &count) in counts.iter().enumerate() {
        if count as f32 > to_median {
            let median: f32 = difference as f32 - 0.5 + to_median / count as f32;
            return (median / MEDIAN_DIFFERENCE).clamp(0.0, MOST_NOISE);
        }
        to_median -= count as f32;
    }
    0.0
}
