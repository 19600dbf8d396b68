//! Finds the snapped stroke that passes through a node, so that what ended on it still does.

use std::collections::VecDeque;
use std::io;

use crate::geometry::approx::Model;
use crate::geometry::record::Record;
use crate::geometry::{Arc, Curve, Pixels, Px, Segment, Traced};
use crate::spool::Spool;

/// The strokes are listed by bands of this many rows, of which that many are at hand at a time.
const BAND_ROWS: f64 = 512.0;
const BANDS_AT_HAND: usize = 6;
/// A stroke is listed for nodes up to this far beyond its box, in px.
const MARGIN: f64 = 4.0;

/// Start, end and bulge of a segment; or centre, radius and nothing.
type Entry = [f64; 5];

#[derive(Default)]
pub(super) struct Passing {
    /// Each entry comes after the offset of the one before it in its band.
    entries: Spool,
    last: Vec<Option<u64>>,
    at_hand: VecDeque<(usize, Vec<Entry>)>,
}

pub(super) fn model_of(side: Segment<Pixels>) -> Model {
    side.arc().map_or(Model::through(side.start, side.end), |arc| Model::Circle {
        centre: arc.centre(),
        radius: arc.radius(),
    })
}

fn band_of(y: f64) -> usize {
    (y / BAND_ROWS) as usize
}

fn curve_of([x, y, far_x, far_y, bulge]: Entry) -> Curve<Pixels> {
    let (start, end) = (Px::new(x, y), Px::new(far_x, far_y));
    match bulge {
        0.0 => Curve::Line { start, end },
        f64::INFINITY => Curve::Circle { centre: start, radius: far_x },
        _ => Curve::Arc(Arc { start, end, bulge }),
    }
}

impl Passing {
    pub(super) fn note(&mut self, traced: &Traced) -> io::Result<()> {
        match traced {
            Traced::Stroke { curve: Curve::Circle { centre, radius }, .. } => {
                self.list([centre.x, centre.y, *radius, 0.0, f64::INFINITY])
            }
            Traced::Stroke { curve, .. } if curve.has_segments() => {
                curve.segments().try_for_each(|it| self.list([it.start.x, it.start.y, it.end.x, it.end.y, it.bulge]))
            }
            _ => Ok(()),
        }
    }

    fn list(&mut self, entry: Entry) -> io::Result<()> {
        let bounds = curve_of(entry).bounds();
        for band in band_of(bounds.min.y - MARGIN)..=band_of(bounds.max.y + MARGIN) {
            self.last.resize(self.last.len().max(band + 1), None);
            let before = self.last[band].map_or(-1.0, |offset| offset as f64);
            self.last[band] = Some(self.entries.append(|bytes| {
                Record(bytes).reals([before]);
                Record(bytes).reals(entry);
            })?);
        }
        Ok(())
    }

    /// The nearest line or circle within `reach` of a point, of those that run on beyond it both ways.
    pub(super) fn through(&mut self, at: Px, reach: f64) -> io::Result<Option<Model>> {
        let band = band_of(at.y);
        if self.at_hand.iter().all(|it| it.0 != band) {
            let (mut entries, mut next) = (Vec::new(), self.last.get(band).copied().flatten());
            while let Some(offset) = next {
                let [before, entry @ ..] = self.entries.read_words::<6>(offset)?.map(f64::from_bits);
                entries.push(entry);
                next = (before >= 0.0).then_some(before as u64);
            }
            self.at_hand.truncate(BANDS_AT_HAND - 1);
            self.at_hand.push_front((band, entries));
        }
        let passes = |curve: Curve<Pixels>| match curve {
            Curve::Circle { centre, radius } => Some(Model::Circle { centre, radius }),
            _ => curve.segments().next().and_then(|side| {
                let is_beside = match side.arc() {
                    Some(_) => (side.end - side.start).cross(at - side.start) * side.bulge < 0.0,
                    None => (at - side.start).dot(side.end - at) > 0.0,
                };
                (is_beside && !at.is_within(2.0 * reach, side.start) && !at.is_within(2.0 * reach, side.end))
                    .then(|| model_of(side))
            }),
        };
        let entries = self.at_hand.iter().filter(|it| it.0 == band).flat_map(|it| &it.1);
        let near = entries.filter_map(|&entry| passes(curve_of(entry))).filter(|model| model.offset(at).abs() <= reach);
        Ok(near.min_by(|one, other| one.offset(at).abs().total_cmp(&other.offset(at).abs())))
    }
}
