//! The line types of a DXF. Their table comes before the entities, so a stroke takes the nearest of a fixed set, scaled
//! to its own period.
//!
//! A drawing that the result is pasted into keeps its own definition of a name, so each name from AutoCAD's
//! `acadiso.lin` has the pattern that it has there. LibreCAD reads neither table nor scale, and draws solid any name that
//! it does not know. So the stock names are those that it knows, and its own names that end in TINY, which AutoCAD
//! lacks, fill the gaps between them.

use crate::geometry::{LineType, MM_PER_INCH, Sheet, Units};

const fn named(name: &'static str, [longs, shorts]: [u8; 2], lengths: [f64; 3]) -> (&'static str, LineType) {
    (name, LineType::new(longs, shorts, lengths))
}

const WITH_DASHES: [f64; 3] = [8.0, 1.25, 1.0];
const WITH_DOTS: [f64; 3] = [3.0, 0.0, 1.0];

/// In millimetres.
const LINE_TYPES: [(&str, LineType); 25] = [
    named("ACAD_ISO03W100", [1, 0], [12.0, 0.0, 18.0]),
    named("DASHEDTINY", [1, 0], [1.0, 0.0, 1.0]),
    named("DASHED2", [1, 0], [6.35, 0.0, 3.175]),
    named("ACAD_ISO02W100", [1, 0], [12.0, 0.0, 3.0]),
    named("DOTTINY", [1, 0], [0.0, 0.0, 1.0]),
    named("CENTER2", [1, 1], [19.05, 3.175, 3.175]),
    named("CENTERTINY", [1, 1], [12.0, 1.5, 1.0]),
    named("DASHDOT2", [1, 1], [6.35, 0.0, 3.175]),
    named("DASHDOTTINY", [1, 1], [6.0, 0.25, 1.0]),
    named("DIVIDE2", [1, 2], [6.35, 0.0, 3.175]),
    named("ACAD_ISO12W100", [1, 2], [12.0, 0.0, 3.0]),
    named("ACAD_ISO05W100", [1, 2], [24.0, 0.0, 3.0]),
    named("DIVIDETINY", [1, 2], [7.0, 1.2, 1.0]),
    named("BORDER2", [2, 1], [6.35, 0.0, 3.175]),
    named("BORDERTINY", [2, 1], WITH_DASHES),
    named("LONG1_SHORT3", [1, 3], WITH_DASHES),
    named("LONG1_DOT3", [1, 3], WITH_DOTS),
    named("LONG1_SHORT4", [1, 4], WITH_DASHES),
    named("LONG1_DOT4", [1, 4], WITH_DOTS),
    named("LONG2_SHORT2", [2, 2], WITH_DASHES),
    named("LONG2_DOT2", [2, 2], WITH_DOTS),
    named("LONG2_SHORT3", [2, 3], WITH_DASHES),
    named("LONG2_DOT3", [2, 3], WITH_DOTS),
    named("LONG2_SHORT4", [2, 4], WITH_DASHES),
    named("LONG2_DOT4", [2, 4], WITH_DOTS),
];

#[derive(Clone, Copy, Default)]
pub(super) struct LineTypes {
    are_in_inches: bool,
}

impl LineTypes {
    pub(super) fn of(sheet: &Sheet) -> Self {
        Self { are_in_inches: sheet.units == Some(Units::In) }
    }

    /// A drawing in inches takes its patterns from `acad.lin`, where only those of the ISO keep their numbers.
    pub(super) fn iter(self) -> impl Iterator<Item = (&'static str, LineType)> {
        LINE_TYPES.iter().map(move |&(name, own)| {
            (
                name,
                if self.are_in_inches && !name.starts_with("ACAD_ISO") { own.scaled(MM_PER_INCH.recip()) } else { own },
            )
        })
    }

    /// The name and the scale that draw most nearly the same dashes.
    pub(super) fn nearest(self, wanted: &LineType) -> (&'static str, f64) {
        let difference = |own: &LineType| {
            let pairs = own.pattern().zip(wanted.pattern());
            pairs.map(|(one, other)| (one / own.period() - other / wanted.period()).abs()).sum::<f64>()
        };
        let order = |it: &LineType| (it.style, it.longs, it.shorts);
        let alike = self.iter().filter(|(_, own)| order(own) == order(wanted));
        let (name, own) =
            alike.min_by(|one, other| difference(&one.1).total_cmp(&difference(&other.1))).unwrap_or(LINE_TYPES[0]);
        (name, wanted.period() / own.period())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_of_dashes_is_kept() {
        for longs in 1..=LineType::MOST_LONGS {
            for shorts in 1..=LineType::MOST_SHORTS {
                let (name, _) = LineTypes::default().nearest(&LineType::new(longs, shorts, [7.0, 1.0, 1.5]));
                let (_, own) = LINE_TYPES.iter().find(|it| it.0 == name).unwrap();
                assert_eq!((own.longs, own.shorts), (longs, shorts));
            }
        }
    }

    #[test]
    fn a_stock_name_is_scaled_from_its_stock_size_in_either_unit() {
        for (are_in_inches, wanted, name, scale) in [
            (false, [12.7, 0.0, 6.35], "DASHED2", 2.0),
            (true, [0.5, 0.0, 0.25], "DASHED2", 2.0),
            (true, [6.0, 0.0, 1.5], "ACAD_ISO02W100", 0.5),
        ] {
            let found = LineTypes { are_in_inches }.nearest(&LineType::new(1, 0, wanted));
            assert!(found.0 == name && (found.1 - scale).abs() < 1e-9, "{found:?}");
        }
    }
}
