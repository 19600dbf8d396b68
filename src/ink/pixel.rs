//! What its surroundings say of each pixel. A stroke is ink if it stands clear of its paper, and its edge lies halfway
//! between the two. A broad shape cannot be judged from so near, so its pixels are only sorted into regions.

use multiversion::multiversion;

use super::planes::Surroundings;

/// Ink, whatever becomes of its region. Pure black always is, and pure white never.
pub(super) const SURE: u8 = 1;
/// Part of a stroke.
pub(super) const STROKE: u8 = 2;
/// In a region. Regions are parted by the light side of every step in the background.
pub(super) const MEMBER: u8 = 4;
/// Ink if its region is.
pub(super) const OPEN: u8 = 8;
/// On the dark side of a step.
pub(super) const EDGE: u8 = 16;
/// Where that step, or a stroke's edge, is sharp.
pub(super) const CRISP: u8 = 32;
/// Part of a stroke, but no darker than the spots of mottled paper.
pub(super) const FAINT: u8 = 64;

/// Levels: a background darker than this is ink, and no shadow.
const BLACK: u8 = 56;
/// Levels: the least step that is no rounding or ringing.
const LEAST_STEP: u8 = 12;
/// Ink is this many times as deep as the dots that every cell has: five standard deviations, where they are noise.
const SIGNIFICANT: u8 = 6;
/// The darkest spots of paper are this many times as deep as the unevenness that every cell has.
const SPOT_OVER_MOTTLE: u8 = 4;
/// A step is this many times as high as the unevenness that every cell has, unless it leads up to this level, which is
/// white paper beside a grainy part.
const STEP_OVER_MOTTLE: u8 = 4;
const WHITE: u8 = 228;

/// Its methods must be inlined, or the loop over a row is not made of vector instructions.
#[derive(Clone, Copy)]
struct Pixel {
    level: u8,
    blurred: u8,
    darkest: u8,
    /// The least contrast of ink. In the blur, half as much stands clear of the grain.
    least: u8,
    least_in_blur: u8,
}

impl Pixel {
    #[inline(always)]
    fn is_below_halfway(self, paper: u8, ink: u8) -> bool {
        self.level < paper.wrapping_sub(paper.saturating_sub(ink) >> 1)
    }

    /// A line keeps a third of its contrast or more in the blur; a grain or the ringing of a JPEG does not.
    #[inline(always)]
    fn is_clear_in_blur(self, paper: u8) -> bool {
        paper.saturating_sub(self.blurred) > (self.least >> 2) + (self.least >> 3)
    }

    #[inline(always)]
    fn stands_out_from(self, paper: u8) -> bool {
        let contrast = paper.saturating_sub(self.darkest);
        let is_pale_ink = ((contrast > self.least) & self.is_clear_in_blur(paper))
            | (paper.saturating_sub(self.blurred) > self.least_in_blur);
        (is_pale_ink | (contrast > paper >> 1)) & self.is_below_halfway(paper, self.darkest)
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn mark_strokes(around: &Surroundings<'_>, flags: &mut [u8]) {
    let width = flags.len();
    let [levels, blurred, background, fine_background, darkest, lightest, without_gaps, darkest_near, crest, grain] = [
        around.levels,
        around.blurred,
        around.background,
        around.fine_background,
        around.darkest,
        around.lightest,
        around.without_gaps,
        around.darkest_near,
        around.crest,
        around.grain,
    ]
    .map(|plane| &plane[..width]);
    let mottle = &around.mottle[..width];
    for x in 0..width {
        let (level, significant) = (levels[x], grain[x].min(u8::MAX / SIGNIFICANT).wrapping_mul(SIGNIFICANT));
        // A closing rides above the paper's mean.
        let [paper, fine_paper] =
            [background[x], fine_background[x]].map(|closed| closed.saturating_sub(significant >> 3));
        // Three parts in thirty-two: fainter than that are folds, show-through and rubbed-out lines.
        let faintest = (paper >> 4) + (paper >> 5);
        let least = faintest.max(significant);
        let pixel = Pixel {
            level,
            blurred: blurred[x],
            darkest: darkest[x],
            least,
            least_in_blur: faintest.max(significant >> 1),
        };
        // What is pale beside darker ink is a tint, unless it is a fine line.
        let is_stroke = (pixel.stands_out_from(paper) & pixel.is_below_halfway(paper, darkest_near[x]))
            | pixel.stands_out_from(fine_paper);
        // Between close lines the paper does not come back to its own level.
        let contrast = paper.saturating_sub(darkest[x]);
        let is_gap = (level.saturating_sub(without_gaps[x]) > ((contrast >> 3) + (contrast >> 4)).max(least))
            & !pixel.is_below_halfway(lightest[x], without_gaps[x]);
        // A hairline goes on where it fades, and right up to darker ink.
        let is_hairline = (crest[x] > least.max(paper.saturating_sub(level) >> 1))
            & (paper.saturating_sub(level) > least)
            & pixel.is_clear_in_blur(paper);
        // Close lettering is uneven in every cell too, so there is a limit.
        let spot = mottle[x]
            .min(u8::MAX / SPOT_OVER_MOTTLE)
            .wrapping_mul(SPOT_OVER_MOTTLE)
            .min((faintest << 1).wrapping_add(faintest >> 1));
        let stroke =
            SURE | STROKE | u8::from((paper.saturating_sub(level) < spot) & (level > 0)).wrapping_neg() & FAINT;
        flags[x] = if (is_stroke & !is_gap) | is_hairline { stroke } else { u8::from(level == 0) * SURE };
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn mark_regions(around: &Surroundings<'_>, flags: &mut [u8]) {
    let width = flags.len();
    let [levels, background, darkest, lightest, low_side, high_side, mottle] = [
        around.levels,
        around.background,
        around.darkest,
        around.lightest,
        around.low_side,
        around.high_side,
        around.mottle,
    ]
    .map(|plane| &plane[..width]);
    for x in 0..width {
        // Every plane is read first, and flags are masks, or the loop is not made of vector instructions.
        let [level, paper, ink, light, low, high] =
            [levels[x], background[x], darkest[x], lightest[x], low_side[x], high_side[x]];
        let (rough, step) =
            (mottle[x].min(u8::MAX / STEP_OVER_MOTTLE).wrapping_mul(STEP_OVER_MOTTLE), high.wrapping_sub(low));
        let mask = |is_set: bool| u8::from(is_set).wrapping_neg();
        let is_step = mask((step > ((high >> 4) + (high >> 5)).max(LEAST_STEP)) & ((step > rough) | (high >= WHITE)));
        let is_member = !is_step | mask(paper < high.wrapping_sub(step >> 1));
        // A pinhole or a slit is too small for a step of its own.
        let is_dark = is_member & mask((level < u8::MAX) & (level.saturating_sub(low) <= (!low >> 1).max(rough >> 1)));
        let is_sure = mask(flags[x] & SURE != 0) | (is_dark | mask(level < BLACK)) & mask(low < BLACK);
        let contrast = is_step & step | !is_step & paper.saturating_sub(ink);
        let is_crisp = mask(light.wrapping_sub(ink) >= contrast.wrapping_sub(contrast >> 2).max(2 * LEAST_STEP));
        flags[x] |= is_sure & SURE | is_member & MEMBER | is_dark & !is_sure & OPEN | is_step & EDGE | is_crisp & CRISP;
    }
}
