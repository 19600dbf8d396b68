//! What was found in a sketch, and claims about it, parted by `;`.
//!
//! `2 line` says how many of a kind there are. `line 20,40 180,40 pen=3` says that one has those points among its ends,
//! corners and centre, each to within a pixel, and that width to within half a pixel.

use crate::choice::Choice;
use crate::geometry::mended::{Event, PlaceKind};
use crate::geometry::{Curve, Fitted, Link, Pixels, Px, Traced};
use crate::lettering::InWord;
use crate::pipeline::batch::Batch;
use crate::raster::marks::Standing;

/// A claim about any other word would hold of nothing.
const KINDS: &str = "end junction tee cross bridge dot ring cut lifted stroke line arc circle polyline ellipse spline \
    solid tie dashed dotted centre phantom hatching letter word area hole stroked outlined";

#[derive(Debug)]
struct Finding {
    kinds: Vec<&'static str>,
    points: Vec<Px>,
    pen: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Findings(Vec<Finding>);

impl Findings {
    #[track_caller]
    pub(crate) fn shows(&self, claims: &str) {
        for claim in claims.split(';') {
            assert!(self.holds(claim), "not so: {claim}. Found: {:.1?}", self.0);
        }
    }

    fn holds(&self, claim: &str) -> bool {
        let words: Vec<&str> = claim.split_whitespace().collect();
        let count = words[0].parse::<usize>().ok();
        let (kind, details) = words[usize::from(count.is_some())..].split_first().unwrap();
        assert!(KINDS.split(' ').any(|known| known == *kind), "no such kind: {kind}");
        let has = |finding: &Finding, detail: &str| match detail.split_once([',', '=']).unwrap() {
            ("pen", pen) => (finding.pen - pen.parse::<f64>().unwrap()).abs() <= 0.5,
            (x, y) => {
                finding.points.iter().any(|at| at.is_within(1.0, Px::new(x.parse().unwrap(), y.parse().unwrap())))
            }
        };
        let found = self.0.iter().filter(|it| it.kinds.contains(kind) && details.iter().all(|detail| has(it, detail)));
        count.map_or(found.clone().count() > 0, |count| found.count() == count)
    }

    fn add(&mut self, kinds: &[&'static str], points: &[Px]) {
        self.0.push(Finding { kinds: kinds.to_vec(), points: points.to_vec(), pen: 0.0 });
    }

    fn add_curve(&mut self, curve: &Curve<Pixels>, pen: f64, more: impl IntoIterator<Item = &'static str>) {
        let (kind, centre) = match *curve {
            Curve::Line { .. } => ("line", None),
            Curve::Arc(arc) => ("arc", Some(arc.centre())),
            Curve::Circle { centre, .. } => ("circle", Some(centre)),
            Curve::Polyline { .. } => ("polyline", None),
            Curve::Ellipse(ellipse) => ("ellipse", Some(ellipse.centre)),
            Curve::Spline { .. } => ("spline", None),
        };
        let mut kinds: Vec<_> = more.into_iter().collect();
        kinds.extend(kinds.contains(&"stroke").then_some(kind));
        self.0.push(Finding { kinds, points: curve.corners().iter().map(|it| it.at).chain(centre).collect(), pen });
    }

    pub(super) fn add_mended(&mut self, batch: &Batch) {
        batch.marks.iter().filter(|mark| mark.2 == Standing::Lifted).for_each(|_| self.add(&["lifted"], &[]));
        for event in &batch.mended.events {
            match *event {
                Event::Place { place, .. } => {
                    let kinds: &[_] = match (place.kind, place.degree) {
                        (PlaceKind::End, _) => &["end"],
                        (PlaceKind::Cut, _) => &["cut"],
                        (_, 3) => &["junction", "tee"],
                        (_, 4) => &["junction", "cross"],
                        _ => &["junction"],
                    };
                    self.add(kinds, &[place.at]);
                }
                Event::Ring { .. } => self.add(&["ring"], &[]),
                Event::Dot { at, .. } => self.add(&["dot"], &[at]),
                Event::Bridge { from, to } => self.add(&["bridge"], &[from, to]),
                Event::Edge { .. } | Event::Front { .. } => {}
            }
        }
    }

    pub(super) fn add_fitted(&mut self, fitted: &Fitted) {
        match *fitted {
            Fitted::Stroke { ref curve, look, knots } => {
                let ties = knots.into_iter().flatten().filter(|knot| knot.link == Link::Tie).map(|_| "tie");
                self.add_curve(curve, look.width, ties.chain(["stroke"]));
            }
            Fitted::Solid { ref curve } => self.add_curve(curve, 0.0, ["solid"]),
            Fitted::Dot { at, .. } => self.add(&["dot"], &[at]),
            Fitted::Bridge { from, to } => self.add(&["bridge"], &[from, to]),
            Fitted::Cover { .. } | Fitted::Settled { .. } => {}
        }
    }

    pub(super) fn add_traced(&mut self, traced: &Traced, is_lettering: bool) {
        match *traced {
            Traced::Stroke { ref curve, look, .. } if is_lettering => self.add_curve(curve, look.width, ["stroked"]),
            Traced::Stroke { ref curve, look, .. } => {
                let looks = look
                    .line_type
                    .map(|it| it.style.names()[0])
                    .into_iter()
                    .chain(look.is_hatching.then_some("hatching"));
                self.add_curve(curve, look.width, looks.chain(["stroke"]));
            }
            Traced::Ring { ref curve, is_hole: false, .. } => self.add_curve(curve, 0.0, ["outlined"]),
            Traced::Solid { ref curve } => self.add_curve(curve, 0.0, ["solid"]),
            Traced::Dot { at, .. } => self.add(&["dot"], &[at]),
            _ => {}
        }
    }

    pub(super) fn add_words_and_areas(&mut self, batch: &Batch) {
        for (_, _, place) in batch.words.iter() {
            self.add(if place == InWord::Inner { &["letter"] } else { &["letter", "word"] }, &[]);
        }
        for traced in &batch.rings[0] {
            if let Traced::Ring { ref curve, is_hole, .. } = *traced {
                self.add_curve(curve, 0.0, [if is_hole { "hole" } else { "area" }]);
            }
        }
    }
}
