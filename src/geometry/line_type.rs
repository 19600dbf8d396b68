//! The rhythm of a line that is not solid.

use crate::choice::choice;

/// What a broken line means to a drafter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineStyle {
    /// Dashes of one length, as for a hidden edge: `dashed`.
    Dashed,
    /// Dots: `dotted`.
    Dotted,
    /// One or two long dashes, then a short one or a dot: `centre`.
    Centre,
    /// One or two long dashes, then two or more short ones or dots: `phantom`.
    Phantom,
}

choice!(LineStyle, "line style", Dashed = "dashed", Dotted = "dotted", Centre = "centre", Phantom = "phantom");

/// The dashes of a stroke. Lengths are along its centreline, so the pen's round ends reach into each gap.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LineType {
    /// The order of its dashes.
    pub style: LineStyle,
    /// How many long dashes begin one repeat; 1 in a dashed or dotted line.
    pub longs: u8,
    /// How many short dashes follow them; 0 in a dashed or dotted line.
    pub shorts: u8,
    /// The length of a long dash; 0 in a dotted line.
    pub dash: f64,
    /// The length of a short dash, where the style has any; 0 for a dot.
    pub short: f64,
    /// The length of each gap.
    pub gap: f64,
}

impl LineType {
    pub(crate) const MOST_LONGS: u8 = 2;
    pub(crate) const MOST_SHORTS: u8 = 4;

    /// Long dashes with no short ones between them repeat singly, whatever `longs` says.
    pub(crate) const fn new(longs: u8, shorts: u8, [dash, short, gap]: [f64; 3]) -> Self {
        debug_assert!(longs >= 1 && longs <= Self::MOST_LONGS && shorts <= Self::MOST_SHORTS);
        let style = match shorts {
            0 if dash == 0.0 => LineStyle::Dotted,
            0 => LineStyle::Dashed,
            1 => LineStyle::Centre,
            _ => LineStyle::Phantom,
        };
        Self { style, longs: if shorts == 0 { 1 } else { longs }, shorts, dash, short, gap }
    }

    /// The lengths of dash and gap in turn, through one repeat.
    pub fn pattern(&self) -> impl Iterator<Item = f64> + use<> {
        let beats = |dash: f64, count: u8| std::iter::repeat_n([dash, self.gap], count.into());
        beats(self.dash, self.longs).chain(beats(self.short, self.shorts)).flatten()
    }

    pub(crate) fn period(&self) -> f64 {
        self.pattern().sum()
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { dash: self.dash * factor, short: self.short * factor, gap: self.gap * factor, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pattern_and_the_style_follow_the_counts() {
        let line_type = LineType::new(2, 3, [9.0, 2.0, 1.0]);
        assert_eq!(line_type.pattern().collect::<Vec<_>>(), [9.0, 1.0, 9.0, 1.0, 2.0, 1.0, 2.0, 1.0, 2.0, 1.0]);
        assert_eq!(line_type.style, LineStyle::Phantom);
        assert_eq!(LineType::new(2, 1, [9.0, 0.0, 1.0]).style, LineStyle::Centre);
        assert_eq!(LineType::new(1, 0, [9.0, 0.0, 1.0]).style, LineStyle::Dashed);
        assert_eq!(LineType::new(1, 0, [0.0, 0.0, 1.0]).style, LineStyle::Dotted);
    }
}
