//! Carries out the verdict on a mark: its strokes stand if they draw it, and otherwise give way to its ink.

use super::account::{Checked, Tally, residue};
use super::ledger::{Entry, Ledger};
use super::planes::Planes;
use super::settings::VerifySettings;
use super::spot::touch_of_pen;
use crate::geometry::arm::Arm;
use crate::geometry::{Curve, Fitted, Pixels, STUB_MM, Vertex};
use crate::pool::Pool;
use crate::raster::marks::{Clerk, Mark, Standing, Verdict};
use crate::raster::{Tile, bits};

/// The least overlap of a symbol's plot with its ink.
const TRUE_OVERLAP: f64 = 0.76;
/// One that is larger than a letter may be partly traced, if its strokes reach this.
const LEAST_DRAWN: f64 = 0.55;
/// Of a symbol that clings to a line, no more than this share may be out of touch with the plot of its strokes.
const MOST_MISSED: f64 = 0.3;
/// Less than this share of a fragment is left by the plot of its line.
const FRAGMENT_LEFT: f64 = 0.4;
/// The loops of letters are not round, or have a radius of fewer pens than this.
const DRAFTED_PENS: f64 = 1.6;
/// The same for the shorter radius of an ellipse, which is more like a letter.
const DRAFTED_OVAL_PENS: f64 = 4.5;
/// An arc with a greater bulge than this is most of a circle.
const NEARLY_CLOSED: f64 = 3.0;
/// A symbol and a dash that are more pens across than this are linework, which a slip of half a pixel does not change.
const SLENDER_PENS: [f64; 2] = [20.0, 9.0];
/// A side of a symbol is a line of the drawing if it is this many pens long, and that many heights of a letter.
const FRAME_PENS: f64 = 9.0;
const FRAME_LETTERS: f64 = 0.8;
/// A scratch is thinner than this, in px.
const SCRATCH: f64 = 1.25;
/// A dash narrower than this, in px, has no shape to lose.
const SHAPELESS: i32 = 6;
/// The most by which a letter grows back under the line that it clings to, in px.
const MOST_GROWTH: i32 = 8;
/// A symbol is at most this share of the tallest mark. For what is larger, the check of each stroke is enough.
const LARGEST_SYMBOL: f64 = 0.625;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The shapes that draw the mark in hand.
    members: Vec<u32>,
    own: Tile,
    plot: Tile,
    left: Tile,
}

/// All that a verdict changes.
pub(super) struct Books<'a> {
    pub(super) settings: &'a VerifySettings,
    pub(super) ledger: &'a mut Ledger,
    pub(super) planes: &'a mut Planes,
    pub(super) tally: &'a mut Tally,
    pub(super) out: &'a mut Checked,
    pub(super) scratch: &'a mut Scratch,
}

impl Clerk for Books<'_> {
    fn is_fragment(&mut self, tile: &Tile) -> bool {
        let is_covered = f64::from(self.unexplained(tile)) < FRAGMENT_LEFT * f64::from(self.cleaned(tile));
        let is_bridged = self.is_bridged(tile);
        (is_covered || is_bridged) && {
            self.gather(tile, true);
            let mut members = self.scratch.members.iter().map(|&id| &self.ledger.entries[id]);
            // What covers it then comes from elsewhere.
            is_covered && (is_bridged || !members.clone().any(|it| it.is_long) && !self.has_area(tile))
                || is_bridged && members.any(is_drafted)
        }
    }

    fn carry_out(&mut self, mark: &mut Mark, verdict: Verdict, pool: &mut Pool<u64>) {
        let (tile, is_apart) = (&mark.tile, mark.standing.is_apart());
        let (rect, pixels) = (tile.rect(), u64::from(tile.count()));
        match verdict {
            Verdict::Letter if mark.standing == Standing::Lifted => self.tally.lettering += pixels,
            Verdict::Letter => {
                self.tally.lettering += pixels;
                self.take_off(tile, is_apart);
                if !is_apart {
                    std::mem::replace(&mut mark.tile, self.scratch.own.copy_in(pool)).give_back(pool);
                }
            }
            Verdict::Symbol if !is_apart && !self.settings.is_map() && self.is_missed(tile) => self.withdraw_members(),
            Verdict::Fragment => {}
            _ if !is_apart => {}
            // A stroke from elsewhere runs through it, or it is an area already.
            Verdict::Dust | Verdict::Dot if self.unexplained(tile) == 0 && self.cleaned(tile) > 0 => {}
            Verdict::Dust => {
                self.tally.dust += pixels;
                self.planes.rest.stamp(tile, false);
            }
            Verdict::Dash | Verdict::Symbol if self.is_scratch(tile) => {
                self.take_off(tile, true);
                self.tally.dust += pixels;
            }
            Verdict::Dot | Verdict::Dash if self.draw_spot(tile, verdict) => {}
            Verdict::Dot => {
                let is_cleaned = self.cleaned(tile) > 0;
                self.take_off(tile, true);
                self.scratch
                    .plot
                    .load(self.scratch.own.rect(), |x, y| self.scratch.own.window(x, y) & self.planes.ink.window(x, y));
                self.planes.fill.stamp(if is_cleaned { &self.scratch.plot } else { tile }, true);
                self.tally.areas += pixels;
            }
            _ if f64::from(rect.size()) > LARGEST_SYMBOL * f64::from(self.settings.marks.tallest) => {}
            _ if pens_across(tile) > SLENDER_PENS[usize::from(verdict == Verdict::Dash)] => {}
            Verdict::Dash if rect.width().min(rect.height()) < SHAPELESS => {}
            Verdict::Dash | Verdict::Symbol if self.is_bridged(tile) || self.plots_true(tile) => {}
            Verdict::Symbol if self.keep_frame(tile) => {}
            Verdict::Dash | Verdict::Symbol => {
                self.take_off(tile, true);
                self.planes.fill.stamp(tile, true);
                self.tally.residue += pixels;
                self.out.doubts.push(residue(rect, tile.count()));
            }
        }
    }
}

fn pens_across(tile: &Tile) -> f64 {
    f64::from(tile.rect().size()) * f64::from(tile.outline().perimeter) / (2.0 * f64::from(tile.count()))
}

/// Whether a stroke was drawn with compasses.
fn is_drafted(entry: &Entry) -> bool {
    match entry.fitted {
        Fitted::Stroke { curve: Curve::Circle { radius, .. }, look, .. } => radius >= DRAFTED_PENS * look.width,
        Fitted::Stroke { curve: Curve::Arc(arc), look, .. } => {
            arc.bulge.abs() > NEARLY_CLOSED && arc.radius() >= DRAFTED_PENS * look.width
        }
        Fitted::Stroke { curve: Curve::Ellipse(ellipse), look, knots: None } => {
            ellipse.radii()[1] >= DRAFTED_OVAL_PENS * look.width
        }
        _ => false,
    }
}

impl Books<'_> {
    /// How ink that was left by the long strokes stands to them.
    pub(super) fn standing(&mut self, tile: &Tile) -> Standing {
        self.gather(tile, false);
        let (ledger, members) = (&*self.ledger, &self.scratch.members);
        if members.iter().any(|&id| is_drafted(&ledger.entries[id])) {
            return Standing::Drafted;
        }
        let (mut ends, mut contacts) = (0u8, 0u8);
        for arm in members.iter().flat_map(|&id| [0, 1].map(|end| Arm::new(id, end))) {
            let Some(knot) = ledger.entries[arm.id()].knots().map(|knots| knots[arm.end()]) else { continue };
            let long = || ledger.beside(arm).filter(|other| ledger.entries[other.id()].is_long);
            // A stroke that has not come yet is a long one.
            let is_awaited = ledger.beside(arm).count() + 1 < knot.ends.into();
            let is_passed = knot.degree > knot.ends + 1 || long().nth(1).is_some();
            ends = ends.saturating_add(u8::from(!is_passed && (is_awaited || long().next().is_some())));
            contacts = contacts.saturating_add(u8::from(is_passed));
        }
        Standing::Attached { ends, contacts }
    }

    /// Whether a mark is too short for a stroke and too thin for any pen.
    fn is_scratch(&self, tile: &Tile) -> bool {
        let size = f64::from(tile.rect().size());
        size < STUB_MM * self.settings.px_per_mm && size < SCRATCH * pens_across(tile) && !self.is_bridged(tile)
    }

    /// Gives a dot or a very short dash as a touch of a round pen, if that is what it is and it has no stroke.
    fn draw_spot(&mut self, tile: &Tile, verdict: Verdict) -> bool {
        if tile.rect().size() > 2 * self.settings.max_width as i32 {
            return false;
        }
        self.gather(tile, true);
        if verdict == Verdict::Dash && (!self.scratch.members.is_empty() || self.unexplained(tile) == 0) {
            return false;
        }
        let Some((ends, width)) = touch_of_pen(tile, &mut self.scratch.plot) else { return false };
        if self.settings.is_map() && ends[0] != ends[1] {
            return false;
        }
        self.take_off(tile, true);
        self.tally.areas += u64::from(tile.count());
        let aside = (ends[1] - ends[0]).unit().perpendicular() * (width / 2.0);
        let corners =
            [(ends[0] + -aside, 0.0), (ends[1] + -aside, 1.0), (ends[1] + aside, 0.0), (ends[0] + aside, 1.0)];
        self.out.shapes.push(if ends[0] == ends[1] {
            Fitted::Dot { at: ends[0], diameter: width }
        } else {
            Fitted::Solid {
                curve: Curve::ring(&corners.map(|(at, bulge)| Vertex { at, bulge }), &mut self.ledger.buffers),
            }
        });
        true
    }

    /// How much of a mark the cleaning has left.
    fn cleaned(&self, tile: &Tile) -> u32 {
        tile.count_in(|x, y| self.planes.ink.window(x, y))
    }

    fn has_area(&self, tile: &Tile) -> bool {
        tile.count_in(|x, y| self.planes.fill.window(x, y)) > 0
    }

    fn unexplained(&self, tile: &Tile) -> u32 {
        tile.count_in(|x, y| self.planes.rest.window(x, y))
    }

    /// Whether a stroke runs on from the mark to other ink.
    fn is_bridged(&self, tile: &Tile) -> bool {
        self.ledger.small_near(tile.rect()).any(|id| match self.ledger.entries[id].fitted {
            Fitted::Bridge { from, to } => {
                let [leaves, arrives] = [from, to].map(|at| tile.has_near(at.x as i32, at.y as i32, 1));
                leaves != arrives
            }
            _ => false,
        })
    }

    /// Lists the shapes that draw a mark. Those of one that clings to a line are short.
    fn gather(&mut self, tile: &Tile, is_apart: bool) {
        let reach = (self.settings.cover.round() as i32 + 1).min(MOST_GROWTH);
        let around = tile.rect().grown(self.settings.max_width as i32 + reach + 1);
        let on_mark = |curve: &Curve<Pixels>| {
            let (mut length, mut on) = (0.0, 0.0);
            curve.for_each_chord(|[from, to]| {
                let places = [1.0, 3.0, 5.0].map(|sixths| from.lerp(to, sixths / 6.0));
                let near = places.iter().filter(|at| tile.has_near(at.x as i32, at.y as i32, reach)).count();
                (length, on) = (length + 3.0 * from.distance(to), on + near as f64 * from.distance(to));
            });
            2.0 * on >= length
        };
        let is_member = |entry: &Entry| {
            (!entry.is_long || is_apart && around.holds(entry.rect))
                && match entry.fitted {
                    Fitted::Stroke { ref curve, .. } | Fitted::Solid { ref curve } => on_mark(curve),
                    Fitted::Bridge { from, to } => on_mark(&Curve::Line { start: from, end: to }),
                    Fitted::Dot { .. } | Fitted::Cover { .. } | Fitted::Settled { .. } => false,
                }
        };
        self.scratch.members.clear();
        let near = self.ledger.small_near(tile.rect());
        self.scratch.members.extend(near.filter(|&id| is_member(&self.ledger.entries[id])));
    }

    /// If some of the strokes of a symbol are long and straight, or round, withdraws only the others, whose ink becomes
    /// residue.
    fn keep_frame(&mut self, tile: &Tile) -> bool {
        self.gather(tile, true);
        let (all, entries) = (self.scratch.members.len(), &self.ledger.entries);
        let least = |pen: f64| (FRAME_PENS * pen).max(FRAME_LETTERS * self.settings.marks.letter);
        self.scratch.members.retain(|&id| match entries[id].fitted {
            Fitted::Stroke { curve: Curve::Line { .. }, look, .. } => entries[id].length < least(look.width),
            _ => !is_drafted(&entries[id]),
        });
        let has_frame = self.scratch.members.len() < all;
        if has_frame {
            self.withdraw_members();
        }
        has_frame
    }

    fn withdraw_members(&mut self) {
        self.scratch.members.iter().for_each(|&id| self.ledger.withdraw(id));
    }

    /// Takes a mark and its shapes off the books. Leaves its ink in `own`, with the edge that cleaning added or that a
    /// line's plot took.
    fn take_off(&mut self, tile: &Tile, is_apart: bool) {
        self.gather(tile, is_apart);
        self.withdraw_members();
        let (Scratch { own, plot, .. }, Planes { ink, rest, fill }) = (&mut *self.scratch, &mut *self.planes);
        own.load(tile.rect(), |x, y| tile.window(x, y));
        for _ in 0..if is_apart { 1 } else { (self.settings.cover.round() as i32 + 1).min(MOST_GROWTH) } {
            plot.load(own.rect().grown(1), |x, y| own.window(x, y) | own.grown_window(x, y) & ink.window(x, y));
            std::mem::swap(own, plot);
        }
        rest.stamp(own, false);
        if is_apart {
            self.tally.areas = self.tally.areas.saturating_sub(own.count_in(|x, y| fill.window(x, y)).into());
            fill.stamp(own, false);
        }
    }

    /// Leaves the plot of a mark's shapes and areas in `plot`, and its cleaned ink in `own`.
    fn draw(&mut self, tile: &Tile, is_apart: bool) {
        self.gather(tile, is_apart);
        let (Scratch { members, own, plot, .. }, around) =
            (&mut *self.scratch, tile.rect().grown(self.settings.stray as i32 + 1));
        own.load(around, |x, y| tile.grown_window(x, y) & self.planes.ink.window(x, y));
        plot.load(around, |x, y| own.window(x, y) & self.planes.fill.window(x, y));
        for &id in members.iter() {
            match &self.ledger.entries[id].fitted {
                Fitted::Stroke { curve, look, .. } => curve.plot(look.width / 2.0, |y, span| plot.fill(y, span, true)),
                Fitted::Solid { curve } => curve.plot_inside(|y, span| plot.fill(y, span, true)),
                _ => {}
            }
        }
    }

    /// Whether the strokes of a symbol that clings to a line leave so much of it out that it is better traced whole.
    fn is_missed(&mut self, tile: &Tile) -> bool {
        self.draw(tile, false);
        let left = |x: i32, y: i32| self.planes.rest.window(x, y) & !self.scratch.plot.grown_window(x, y);
        f64::from(tile.count_in(left)) > MOST_MISSED * f64::from(tile.count())
    }

    /// Whether the plot of a mark that stands apart has its shape and its holes.
    fn plots_true(&mut self, tile: &Tile) -> bool {
        self.draw(tile, true);
        let Scratch { own, plot, left, .. } = &mut *self.scratch;
        let drawn = tile.overlap(plot);
        if (LEAST_DRAWN..TRUE_OVERLAP).contains(&drawn) && tile.rect().size() > self.settings.marks.letter as i32 {
            // What its strokes leave will be traced beside them.
            left.load(own.rect(), |x, y| own.window(x, y) & !plot.grown_window(x, y));
            left.for_each_word(|x, y, word| {
                bits::ones(word).for_each(|bit| {
                    (y - 1..=y + 1).for_each(|y| plot.fill(y, x + bit as i32 - 1..x + bit as i32 + 2, true))
                })
            });
        }
        let is_alike = tile.overlap(plot) >= TRUE_OVERLAP;
        is_alike
            && (plot.outline().euler <= own.outline().euler || {
                // A pinhole is no hole.
                let holes = plot.outline().euler;
                plot.load_sealed(own);
                holes <= plot.outline().euler
            })
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn a_bend_between_two_breaks_is_no_letter() {
        checked("preset contours; wave 3 20,60 300 19 58; erase 102,20 105,100; erase 135,20 138,100")
            .shows("0 letter");
    }

    #[test]
    fn a_symbol_that_its_strokes_miss_is_traced_whole() {
        checked("line 3 20,60 300,60; line 2 150,60 150,44; fill 144,44 156,44 150,33").shows("1 stroke; 1 area");
    }

    #[test]
    fn a_round_spot_is_a_dot() {
        checked("dot 4 50,50").shows("dot 50,50; 0 area");
    }

    #[test]
    fn a_symbol_that_its_strokes_do_not_draw_is_an_outline() {
        checked("fill 30,30 46,38 30,41").shows("0 stroke; 1 area");
    }

    #[test]
    fn a_symbol_keeps_the_strokes_that_draw_it() {
        checked("arc 4 50,50 8 0 360").shows("1 circle; 0 area");
    }

    #[test]
    fn a_symbol_that_is_traced_keeps_its_long_sides() {
        checked("line 3 30,30 78,30 78,59 30,59 30,30; fill 34,34 68,36 68,46 34,48; dot 5 72,51; rough 49")
            .shows("line; area; 0 letter");
    }

    #[test]
    fn a_slender_dash_is_linework_however_rough() {
        checked("line 2 20,20 80,55; rough 71").shows("1 line; 0 area");
    }

    #[test]
    fn strokes_that_close_a_hole_do_not_draw_their_symbol() {
        checked("line 4 20,40 77,40 77,62; dot 6 40,40; erase 36,39 43,42").shows("1 hole");
    }

    #[test]
    fn a_terminal_beside_a_word_is_no_letter() {
        checked("text 3 30,30 28 HE; arc 3 88,44 14 0 360; line 3 102,44 400,44 400,300").shows("2 letter; 1 circle");
    }
}
