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
    /// A long dash, then a short one or a dot: `centre`.
    Centre,
    /// A long dash, then two short ones or dots: `phantom`.
    Phantom,
}

choice!(LineStyle, "line style", Dashed = "dashed", Dotted = "dotted", Centre = "centre", Phantom = "phantom");

/// The dashes of a stroke. Lengths are along its centreline, so the pen's round ends reach into each gap.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LineType {
    /// The order of its dashes.
    pub style: LineStyle,
    /// The length of a long dash; 0 in a dotted line.
    pub dash: f64,
    /// The length of a short dash, where the style has any; 0 for a dot.
    pub short: f64,
    /// The length of each gap.
    pub gap: f64,
}

impl LineType {
    /// The lengths of dash and gap in turn, through one repeat.
    pub fn pattern(&self) -> impl Iterator<Item = f64> + use<> {
        let shorts = match self.style {
            LineStyle::Dashed | LineStyle::Dotted => 0,
            LineStyle::Centre => 1,
            LineStyle::Phantom => 2,
        };
        [self.dash, self.gap].into_iter().chain(std::iter::repeat_n([self.short, self.gap], shorts).flatten())
    }

    pub(crate) fn period(&self) -> f64 {
        self.pattern().sum()
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { dash: self.dash * factor, short: self.short * factor, gap: self.gap * factor, ..self }
    }
}
