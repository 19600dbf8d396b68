//! The line types of a DXF. Their table comes before the entities, so a stroke takes the nearest of a fixed set, scaled
//! to its own period. LibreCAD reads neither table nor scale, and draws any name but its own solid, so these are its
//! names.

use crate::geometry::LineType;

const fn named(name: &'static str, [longs, shorts]: [u8; 2], lengths: [f64; 3]) -> (&'static str, LineType) {
    (name, LineType::new(longs, shorts, lengths))
}

pub(super) const LINE_TYPES: [(&str, LineType); 25] = [
    named("DASHEDTINY", [1, 0], [2.0, 0.0, 1.0]),
    named("DASHED2", [1, 0], [4.0, 0.0, 1.0]),
    named("HIDDEN2", [1, 0], [1.0, 0.0, 1.0]),
    named("DOT2", [1, 0], [0.5, 0.0, 1.0]),
    named("DOTTINY", [1, 0], [0.0, 0.0, 1.0]),
    named("CENTERTINY", [1, 1], [5.0, 1.0, 1.0]),
    named("CENTER2", [1, 1], [12.0, 1.5, 1.0]),
    named("DASHDOTTINY", [1, 1], [2.0, 0.0, 1.0]),
    named("DASHDOT2", [1, 1], [6.0, 0.25, 1.0]),
    named("DIVIDE2", [1, 2], [5.0, 1.0, 1.0]),
    named("DIVIDE", [1, 2], [12.0, 1.5, 1.0]),
    named("DIVIDETINY", [1, 2], [2.0, 0.0, 1.0]),
    named("DIVIDEX2", [1, 2], [6.0, 0.25, 1.0]),
    named("LONG1_SHORT3", [1, 3], [8.0, 1.25, 1.0]),
    named("LONG1_DOT3", [1, 3], [3.0, 0.0, 1.0]),
    named("LONG1_SHORT4", [1, 4], [8.0, 1.25, 1.0]),
    named("LONG1_DOT4", [1, 4], [3.0, 0.0, 1.0]),
    named("LONG2_SHORT1", [2, 1], [8.0, 1.25, 1.0]),
    named("LONG2_DOT1", [2, 1], [3.0, 0.0, 1.0]),
    named("LONG2_SHORT2", [2, 2], [8.0, 1.25, 1.0]),
    named("LONG2_DOT2", [2, 2], [3.0, 0.0, 1.0]),
    named("LONG2_SHORT3", [2, 3], [8.0, 1.25, 1.0]),
    named("LONG2_DOT3", [2, 3], [3.0, 0.0, 1.0]),
    named("LONG2_SHORT4", [2, 4], [8.0, 1.25, 1.0]),
    named("LONG2_DOT4", [2, 4], [3.0, 0.0, 1.0]),
];

/// The name and the scale that draw most nearly the same dashes.
pub(super) fn nearest(wanted: &LineType) -> (&'static str, f64) {
    let difference = |own: &LineType| {
        let pairs = own.pattern().zip(wanted.pattern());
        pairs.map(|(one, other)| (one / own.period() - other / wanted.period()).abs()).sum::<f64>()
    };
    let order = |it: &LineType| (it.style, it.longs, it.shorts);
    let of_style = LINE_TYPES.iter().filter(|(_, own)| order(own) == order(wanted));
    let (name, own) =
        of_style.min_by(|one, other| difference(&one.1).total_cmp(&difference(&other.1))).unwrap_or(&LINE_TYPES[0]);
    (name, wanted.period() / own.period())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_of_dashes_is_kept() {
        for longs in 1..=LineType::MOST_LONGS {
            for shorts in 1..=LineType::MOST_SHORTS {
                let (name, _) = nearest(&LineType::new(longs, shorts, [7.0, 1.0, 1.5]));
                let (_, own) = LINE_TYPES.iter().find(|it| it.0 == name).unwrap();
                assert_eq!((own.longs, own.shorts), (longs, shorts));
            }
        }
    }
}
