//! Whether dashes and gaps repeat as a line type does, and which.

use smallvec::SmallVec;

use crate::geometry::LineType;

/// A line remembers no more dashes and gaps than this.
const MOST_BEATS: usize = 24;
/// Lengths are alike within this share of the usual one, and these px.
const ALIKE: [f32; 2] = [0.2, 2.0];
/// This share of the dashes and of the gaps has to be as usual. The others may be crossed by lines.
const REGULAR: f32 = 0.6;
/// A short dash is less than this share of a long one.
const SHORT: f32 = 0.45;
/// A dash of no more than this many pens is a dot, and it takes that many dots to make a line.
const DOT_PENS: f32 = 0.7;
const FEWEST_DOTS: usize = 5;
/// A gap has at least this much paper between the pen's round ends, in px. Less is a flaw.
const LEAST_PAPER: f32 = 2.0;
/// A gap is at most this many times as long as a dash, and a dot counts as a pen's length for that.
const SPARSEST: f32 = 3.0;
const SPARSEST_DOTS: f32 = 7.0;
/// Where only two dashes are alike, none is more than this many times as long.
const LONGEST_END: f32 = 1.5;

/// In the order of the line, in px along its centreline. The first and the last dash may be cut short.
#[derive(Debug, Default, Clone)]
pub(super) struct Rhythm {
    pub(super) dashes: SmallVec<[f32; 4]>,
    pub(super) gaps: SmallVec<[f32; 4]>,
}

pub(super) fn median(lengths: impl Iterator<Item = f32>) -> Option<f32> {
    let mut lengths: SmallVec<[f32; 64]> = lengths.collect();
    let middle = lengths.len().checked_sub(1)? / 2;
    Some(*lengths.select_nth_unstable_by(middle, f32::total_cmp).1)
}

fn is_alike(length: f32, usual: f32) -> bool {
    (length - usual).abs() <= ALIKE[0] * usual + ALIKE[1]
}

/// The mean of the largest set of like lengths, and how many it has.
fn commonest(lengths: impl Iterator<Item = f32> + Clone) -> Option<(f32, usize)> {
    let like = |usual: f32| lengths.clone().filter(move |&length| is_alike(length, usual));
    let usual = lengths
        .clone()
        .max_by(|&one, &other| like(one).count().cmp(&like(other).count()).then(one.total_cmp(&other)))?;
    let count = like(usual).count();
    Some((like(usual).sum::<f32>() / count as f32, count))
}

impl Rhythm {
    pub(super) fn forget_some(&mut self) {
        self.dashes.truncate(MOST_BEATS + 1);
        self.gaps.truncate(MOST_BEATS);
    }

    /// `None` unless it is too regular for a faded line, or for strokes that only happen to be in a row.
    pub(super) fn line_type(&self, pen: f64) -> Option<LineType> {
        let (pen, dashes) = (pen as f32, &self.dashes[..]);
        let is_most = |count: usize, of: usize| count as f32 >= REGULAR * of as f32;
        let (gap, like_gaps) = commonest(self.gaps.iter().copied())?;
        if like_gaps < 2 || !is_most(like_gaps, self.gaps.len()) || gap < pen + LEAST_PAPER {
            return None;
        }
        let inner = &dashes[1..dashes.len() - 1];
        let upper = median(dashes.iter().copied().filter(|&dash| Some(dash) > median(dashes.iter().copied())))
            .unwrap_or(dashes[0]);
        let is_short = |dash: f32| dash + pen < SHORT * (upper + pen);
        let shorts = || inner.iter().copied().filter(|&dash| is_short(dash));
        let longs = dashes.iter().copied().filter(|&dash| !is_short(dash));
        let is_chain = shorts().count() >= 1 && 3 * shorts().count() >= inner.len();
        let make = |shorts: u8, dash: f32, short: f32| {
            let [dash, short] =
                [dash, short].map(|length| if length <= DOT_PENS * pen { 0.0 } else { f64::from(length) });
            LineType::new(1, shorts, [dash, short, gap.into()])
        };
        if is_chain {
            // Crossing ink changes a short dash by much of its length, so it is compared together with its gaps.
            let (interval, like_shorts) = commonest(shorts().map(|short| short + 2.0 * gap))?;
            let short = interval - 2.0 * gap;
            let whole = || inner.iter().copied().filter(|&dash| !is_short(dash));
            let (dash, like_longs) = commonest(whole()).or_else(|| commonest(longs.clone()))?;
            let runs = || inner.split(|&dash| !is_short(dash)).map(<[f32]>::len).filter(|&run| run > 0);
            let (singles, pairs) = (runs().filter(|&run| run == 1).count(), runs().filter(|&run| run == 2).count());
            // Drafters stretch the long dashes to suit, so only half of those need be alike.
            let is_regular = is_most(like_shorts, shorts().count())
                && 2 * like_longs >= whole().count()
                && is_most(singles.max(pairs), runs().count())
                && longs.clone().filter(|&long| is_alike(long, dash)).count().max(like_shorts) >= 2.min(inner.len())
                && longs.count() >= 2
                && gap <= dash;
            return is_regular.then(|| make(if pairs > singles { 2 } else { 1 }, dash, short));
        }
        let (dash, like_dashes) = commonest(inner.iter().copied())?;
        // With few dashes, those at the ends have to agree too.
        let agreeing = dashes.iter().filter(|&&length| is_alike(length, dash)).count();
        let is_regular = is_most(like_dashes, inner.len())
            && agreeing >= 2
            && (agreeing >= 3 || dashes.iter().all(|&it| it <= LONGEST_END * dash));
        if dash <= DOT_PENS * pen {
            (is_regular && agreeing >= FEWEST_DOTS && gap <= SPARSEST_DOTS * pen).then(|| make(0, 0.0, 0.0))
        } else {
            (is_regular && gap <= SPARSEST * (dash + pen)).then(|| make(0, dash, 0.0))
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn uneven_gaps_are_no_line_type() {
        drawn("dashes 30,16,30,24,30,10; line 3 20,40 225,40").shows("0 dashed");
    }

    #[test]
    fn two_short_dashes_in_turn_make_a_phantom_line() {
        drawn("dashes 70,12,12,12,12,12; line 3 20,40 610,40").shows("1 phantom");
    }

    #[test]
    fn one_short_dash_in_turn_makes_a_centre_line() {
        drawn("dashes 70,12,12,12; line 3 20,40 514,40").shows("1 stroke; 1 centre");
    }

    #[test]
    fn four_dots_are_no_line() {
        drawn("dot 2.5 20,40; again 3 16,0").shows("0 dotted");
    }

    #[test]
    fn dashes_far_apart_are_no_line() {
        drawn("dashes 10,49; line 3 20,40 400,40").shows("0 dashed");
    }

    #[test]
    fn two_like_dashes_and_a_long_one_are_no_line() {
        drawn("dashes 20,18,20,18,38,18; line 3 20,40 134,40").shows("0 dashed");
    }

    #[test]
    fn dashes_of_any_length_are_no_line() {
        drawn("dashes 30,18,30,18,45,18,20,18,56,18,30,18; line 3 20,40 321,40").shows("0 dashed; 0 centre");
    }

    #[test]
    fn short_dashes_may_differ_by_a_pen() {
        drawn("dashes 90,18,4,18,90,18,10,18; line 3 20,40 376,40").shows("1 stroke; 1 centre");
    }
}
