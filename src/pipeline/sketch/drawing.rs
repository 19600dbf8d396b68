//! Draws a sketch: steps parted by `;`, in pixels with y down. Angles are in degrees from x towards y.
//!
//! | Step | Draws |
//! |---|---|
//! | `line PEN x,y x,y …` | A path, with a round pen |
//! | `arc PEN x,y RADIUS FROM TO`, `oval PEN x,y a,b FROM TO` | Part of a circle or of an ellipse |
//! | `wave PEN x,y LENGTH HEIGHT PERIOD` | A sine |
//! | `text PEN x,y HEIGHT WORD` | Letters of one stroke, from the top left |
//! | `dot RADIUS x,y …`, `box x,y x,y`, `fill x,y x,y x,y …` | Solid ink |
//! | `erase x,y x,y` | A box of paper |
//! | `dashes INK,PAPER,…` and `solid` | Set the line type of the paths that follow |
//! | `again TIMES x,y` | The step before, moved on each time |
//! | `rough SEED` | Ragged edges on all that there is |
//! | `preset NAME`, `join` | Set those options |

use std::f64::consts::TAU;

use crate::Options;
use crate::geometry::{Px, Vector, polygon};
use crate::raster::picture::Picture;

const MARGIN: f64 = 20.0;
/// A little off the middle of a pixel, so that no edge falls on one and a pen of 3 is three pixels wide.
const MIDDLE: f64 = 0.501;
/// On a grid of 5 by 9, a pair of digits for each corner.
const LETTERS: [(char, &str); 16] = [
    ('A', "082048 1535"),
    ('E', "40000848 0434"),
    ('H', "0008 4048 0444"),
    ('I', "2028"),
    ('K', "0008 4005 1448"),
    ('L', "000848"),
    ('N', "08004840"),
    ('O', "103042463818060210"),
    ('R', "08003041433404 2448"),
    ('S', "413010010314344547381807"),
    ('T', "0040 2028"),
    ('V', "002840"),
    ('2', "01103041430848"),
    ('7', "004018"),
    ('-', "1434"),
    ('.', "2828"),
];

#[derive(Clone)]
enum Ink {
    Path(f64, Vec<Px>),
    Polygon(bool, Vec<Px>),
    Rough(u64),
}

pub(super) fn draw(sketch: &str, options: &mut Options) -> Picture {
    let (mut inks, mut last, mut dashes) = (Vec::new(), Vec::new(), Vec::new());
    for step in sketch.split(';') {
        let words: Vec<&str> = step.split_whitespace().collect();
        let numbers: Vec<f64> = step.split([' ', ',', '\n']).filter_map(|word| word.parse().ok()).collect();
        match words[0] {
            "preset" => options.preset = words[1].parse().unwrap(),
            "join" => options.join = true,
            "dashes" | "solid" => dashes = numbers,
            "again" => {
                let moves = (1..=numbers[0] as u32).map(|times| Vector::new(numbers[1], numbers[2]) * times.into());
                inks.extend(moves.flat_map(|by| last.iter().map(move |ink| moved(ink, by))));
            }
            _ => {
                last = shapes(&words, &numbers).into_iter().flat_map(|ink| dashed(ink, &dashes)).collect();
                inks.extend(last.clone());
            }
        }
    }
    paint(&inks)
}

fn shapes(words: &[&str], numbers: &[f64]) -> Vec<Ink> {
    let points = |from: usize| numbers[from..].chunks(2).map(|pair| Px::new(pair[0], pair[1])).collect::<Vec<_>>();
    let curve = |at: &dyn Fn(f64) -> Vector| {
        let start = Px::new(numbers[1], numbers[2]);
        vec![Ink::Path(numbers[0], (0..=240).map(|step| start + at(f64::from(step) / 240.0)).collect())]
    };
    let oval = |[a, b, from, to]: [f64; 4]| {
        curve(&|share| {
            let Vector { x, y } = Vector::from_angle((from + share * (to - from)).to_radians());
            Vector::new(a * x, b * y)
        })
    };
    match (words[0], numbers) {
        ("line", _) => vec![Ink::Path(numbers[0], points(1))],
        ("arc", &[_, _, _, radius, from, to]) => oval([radius, radius, from, to]),
        ("oval", &[_, _, _, a, b, from, to]) => oval([a, b, from, to]),
        ("wave", &[_, _, _, length, height, period]) => {
            curve(&|share| Vector::new(share * length, height * (share * length / period * TAU).sin()))
        }
        ("text", &[pen, x, y, height, ..]) => letters(words[4], pen, Px::new(x, y), height),
        ("dot", _) => points(1).into_iter().map(|at| Ink::Path(2.0 * numbers[0], vec![at; 2])).collect(),
        ("fill", _) => vec![Ink::Polygon(true, points(0))],
        ("box" | "erase", &[left, top, right, bottom]) => {
            let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
            vec![Ink::Polygon(words[0] == "box", corners.map(|[x, y]| Px::new(x, y)).into())]
        }
        ("rough", &[seed]) => vec![Ink::Rough(seed as u64)],
        _ => panic!("no such step: {words:?}"),
    }
}

fn letters(word: &str, pen: f64, start: Px, height: f64) -> Vec<Ink> {
    let mut inks = Vec::new();
    for (nth, letter) in (0..).zip(word.chars()) {
        let place = |pair: &[u8]| {
            start
                + Vector::new(6.0 * f64::from(nth) + f64::from(pair[0] - b'0'), f64::from(pair[1] - b'0'))
                    * (height / 8.0)
        };
        let strokes = LETTERS.iter().find(|it| it.0 == letter).unwrap().1.split(' ');
        inks.extend(strokes.map(|stroke| Ink::Path(pen, stroke.as_bytes().chunks(2).map(place).collect())));
    }
    inks
}

fn moved(ink: &Ink, by: Vector) -> Ink {
    let mut ink = ink.clone();
    if let Ink::Path(_, points) | Ink::Polygon(_, points) = &mut ink {
        points.iter_mut().for_each(|at| *at = *at + by);
    }
    ink
}

fn dashed(ink: Ink, dashes: &[f64]) -> Vec<Ink> {
    let (Ink::Path(pen, points), false) = (&ink, dashes.is_empty()) else { return vec![ink] };
    let (mut inks, mut nth, mut left) = (Vec::new(), 0, dashes[0]);
    for pair in points.windows(2) {
        let mut from = pair[0];
        while from != pair[1] {
            let step = left.min(from.distance(pair[1]));
            let to = if step < left { pair[1] } else { from + (pair[1] - from).unit() * step };
            inks.extend((nth % 2 == 0).then(|| Ink::Path(*pen, vec![from, to])));
            (nth, left) = if step < left { (nth, left - step) } else { (nth + 1, dashes[(nth + 1) % dashes.len()]) };
            from = to;
        }
    }
    inks
}

fn paint(inks: &[Ink]) -> Picture {
    let corners = inks.iter().flat_map(|ink| match ink {
        Ink::Path(_, points) | Ink::Polygon(_, points) => &points[..],
        Ink::Rough(_) => &[],
    });
    let [width, height] =
        corners.fold([0.0f64; 2], |[x, y], at| [x.max(at.x), y.max(at.y)]).map(|it| (it + MARGIN) as u32);
    let mut picture = Picture::from_fn(width, height, |_, _| false);
    for ink in inks {
        let mut set = |near: &[Px], margin: f64, ink: bool, inside: &dyn Fn(Px) -> bool| {
            let bounds = crate::Bounds::around(near.iter().copied());
            let span = |low: f64, high: f64, size: u32| {
                (low - margin).max(0.0) as i64..((high + margin) as i64 + 1).min(size.into())
            };
            for y in span(bounds.min.y, bounds.max.y, height) {
                let row = span(bounds.min.x, bounds.max.x, width);
                row.filter(|&x| inside(Px::new(x as f64 + MIDDLE, y as f64 + MIDDLE)))
                    .for_each(|x| picture.set(x, y, ink));
            }
        };
        match *ink {
            Ink::Path(pen, ref points) => points.windows(2).for_each(|pair| {
                set(pair, pen, true, &|at| at.distance_to_segment(pair[0], pair[1]) < pen / 2.0);
            }),
            Ink::Polygon(ink, ref corners) => set(corners, 0.0, ink, &|at| {
                let is_left = |&(a, b): &(Px, Px)| {
                    (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
                };
                polygon::sides(corners).filter(is_left).count() % 2 == 1
            }),
            Ink::Rough(seed) => picture = roughened(&picture, seed),
        }
    }
    picture
}

/// Flips about one in nine of the pixels beside an edge.
fn roughened(picture: &Picture, seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    Picture::from_fn(picture.width, picture.height(), |x, y| {
        let is_beside_edge =
            [(1, 0), (0, 1), (-1, 0), (0, -1)].iter().any(|(dx, dy)| picture.get(x + dx, y + dy) != picture.get(x, y));
        picture.get(x, y) != (is_beside_edge && random.u8(..9) == 0)
    })
}
