//! The line types of a DXF. Their table comes before the entities, so a stroke takes the nearest of a fixed set, scaled
//! to its own period. LibreCAD reads neither table nor scale, and draws any name but its own solid, so these are its
//! names.

use crate::geometry::LineStyle::{Centre, Dashed, Dotted, Phantom};
use crate::geometry::{LineStyle, LineType};

const fn named(name: &'static str, style: LineStyle, [dash, short, gap]: [f64; 3]) -> (&'static str, LineType) {
    (name, LineType { style, dash, short, gap })
}

pub(super) const LINE_TYPES: [(&str, LineType); 13] = [
    named("DASHEDTINY", Dashed, [2.0, 0.0, 1.0]),
    named("DASHED2", Dashed, [4.0, 0.0, 1.0]),
    named("HIDDEN2", Dashed, [1.0, 0.0, 1.0]),
    named("DOT2", Dashed, [0.5, 0.0, 1.0]),
    named("DOTTINY", Dotted, [0.0, 0.0, 1.0]),
    named("CENTERTINY", Centre, [5.0, 1.0, 1.0]),
    named("CENTER2", Centre, [12.0, 1.5, 1.0]),
    named("DASHDOTTINY", Centre, [2.0, 0.0, 1.0]),
    named("DASHDOT2", Centre, [6.0, 0.25, 1.0]),
    named("DIVIDE2", Phantom, [5.0, 1.0, 1.0]),
    named("DIVIDE", Phantom, [12.0, 1.5, 1.0]),
    named("DIVIDETINY", Phantom, [2.0, 0.0, 1.0]),
    named("DIVIDEX2", Phantom, [6.0, 0.25, 1.0]),
];

/// The name and the scale that draw most nearly the same dashes.
pub(super) fn nearest(wanted: &LineType) -> (&'static str, f64) {
    let difference = |own: &LineType| {
        let pairs = own.pattern().zip(wanted.pattern());
        pairs.map(|(one, other)| (one / own.period() - other / wanted.period()).abs()).sum::<f64>()
    };
    let of_style = LINE_TYPES.iter().filter(|(_, own)| own.style == wanted.style);
    let (name, own) =
        of_style.min_by(|one, other| difference(&one.1).total_cmp(&difference(&other.1))).unwrap_or(&LINE_TYPES[0]);
    (name, wanted.period() / own.period())
}
