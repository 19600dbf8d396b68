//! Carries out the verdict on a mark: its strokes stand if they draw it, and otherwise give way to its ink.

use std::f64::consts::PI;

use super::account::{Checked, Doubt, Tally};
use super::ledger::{Entry, Ledger};
use super::planes::Planes;
use super::settings::VerifySettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Curve, Fitted, Pixels, Px};
use crate::pool::Pool;
use crate::raster::marks::{Mark, Standing, Verdict};
use crate::raster::{Rect, Tile};

/// The least overlap of a symbol's plot with its ink, if it stands apart and if it clings to a line.
const TRUE_OVERLAP: [f64; 2] = [0.77, 0.6];
/// A blot less than this many pixels across is a point.
const SMALLEST_AREA: i32 = 3;
/// The loops of letters are not round, or have a radius of fewer pens than this.
const DRAFTED_PENS: f64 = 2.0;
/// A dash narrower than this, in px, has no shape to lose.
const SHAPELESS: i32 = 6;

/// The most by which a letter grows back under the line that it clings to, in px.
const MOST_GROWTH: i32 = 8;

#[derive(Debug, Default)]
pub(super) struct MarkKeeper {
    /// The shapes that draw the mark in hand.
    members: Vec<u32>,
    own: Tile,
    plot: Tile,
}

/// What a verdict changes.
pub(super) struct Books<'a> {
    pub(super) settings: &'a VerifySettings,
    pub(super) ledger: &'a mut Ledger,
    pub(super) planes: &'a mut Planes,
    pub(super) tally: &'a mut Tally,
    pub(super) out: &'a mut Checked,
}

impl MarkKeeper {
    /// How ink that was left by the long strokes stands to them.
    pub(super) fn standing(&mut self, tile: &Tile, ledger: &Ledger, settings: &VerifySettings) -> Standing {
        self.gather(tile, true, ledger, settings);
        let is_round = |id: &u32| match ledger.entries[*id].fitted {
            Fitted::Stroke { curve: Curve::Circle { radius, .. }, width, .. } => radius >= DRAFTED_PENS * width,
            Fitted::Stroke { curve: Curve::Arc(arc), width, .. } => {
                arc.bulge.abs() > 3.0 && arc.radius() >= DRAFTED_PENS * width
            }
            _ => false,
        };
        if self.members.iter().any(is_round) {
            return Standing::Drafted;
        }
        let (mut ends, mut contacts) = (0u8, 0u8);
        for arm in self.members.iter().flat_map(|&id| [0, 1].map(|end| Arm::new(id, end))) {
            let Some(knot) = ledger.entries[arm.id()].knots().map(|knots| knots[arm.end()]) else { continue };
            let long = || ledger.beside(arm).filter(|other| ledger.entries[other.id()].is_long);
            let is_passed: bool = knot.degree > knot.ends + 1 || long().nth(1).is_some();
            ends = ends.saturating_add(u8::from(!is_passed && long().next().is_some()));
            contacts = contacts.saturating_add(u8::from(is_passed));
        }
        Standing::Attached { ends, contacts }
    }

    fn gather(&mut self, tile: &Tile, is_attached: bool, ledger: &Ledger, settings: &VerifySettings) {
        let (reach, margin) = (settings.cover as i32 + 1, settings.max_width as i32 + settings.cover as i32 + 2);
        let is_member = |entry: &Entry| {
            let on_mark = |curve: &Curve<Pixels>, length: f64| {
                let places = [0.25, 0.5, 0.75].map(|share| curve.point_at(share * length));
                places.iter().filter(|at| tile.has_near(at.x as i32, at.y as i32, reach.min(31))).count() >= 2
            };
            !(is_attached && entry.is_long)
                && tile.rect().grown(margin).holds(entry.rect)
                && match entry.fitted {
                    Fitted::Stroke { ref curve, .. } => on_mark(curve, entry.length),
                    Fitted::Solid { ref curve } => on_mark(curve, curve.length()),
                    Fitted::Bridge { from, to } => on_mark(&Curve::Line { start: from, end: to }, from.distance(to)),
                    Fitted::Dot { .. } | Fitted::Settled { .. } => false,
                }
        };
        self.members.clear();
        self.members.extend(ledger.small_near(tile.rect()).filter(|&id| is_member(&ledger.entries[id])));
    }

    pub(super) fn carry_out(&mut self, mark: &mut Mark, verdict: Verdict, pool: &mut Pool<u64>, books: &mut Books<'_>) {
        let is_attached: bool = !mark.standing.is_apart();
        let (tile, pixels) = (&mark.tile, mark.tile.count());
        let planes: &Planes = books.planes;
        let (cleaned, unexplained) =
            (|| tile.count_in(|x, y| planes.ink.window(x, y)), || tile.count_in(|x, y| planes.rest.window(x, y)));
        match verdict {
            Verdict::Letter if mark.standing == Standing::Lifted => books.tally.lettering += u64::from(pixels),
            Verdict::Letter => {
                books.tally.lettering += u64::from(pixels);
                books.tally.areas =
                    books.tally.areas.saturating_sub(tile.count_in(|x, y| planes.fill.window(x, y)).into());
                self.take_off(tile, is_attached, books);
                if is_attached {
                    std::mem::replace(&mut mark.tile, self.own.copy_in(pool)).give_back(pool);
                } else {
                    books.planes.fill.stamp(&self.own, false);
                }
            }
            Verdict::Dust | Verdict::Dot | Verdict::Dash if is_attached => {}
            // A stroke from elsewhere runs through it, or it is an area already.
            Verdict::Dust | Verdict::Dot
                if cleaned() > 0 && unexplained() == 0 && tile.rect().size() <= books.settings.marks.speck => {}
            Verdict::Dust => {
                books.tally.dust += u64::from(pixels);
                books.planes.rest.stamp(tile, false);
            }
            Verdict::Dot if cleaned() > 0 && unexplained() == 0 => {}
            Verdict::Dot if tile.rect().size() < SMALLEST_AREA => {
                let Rect { left, top, right, bottom } = tile.rect();
                let at = Px::new(f64::from(left + right) / 2.0, f64::from(top + bottom) / 2.0);
                books.out.shapes.push(Fitted::Dot { at, diameter: 2.0 * (f64::from(pixels) / PI).sqrt() });
                books.tally.areas += u64::from(pixels);
                self.take_off(tile, false, books);
            }
            Verdict::Dot => books.tally.areas += self.fill(tile, books),
            Verdict::Dash if tile.rect().width().min(tile.rect().height()) < SHAPELESS => {}
            Verdict::Symbol if is_attached && books.settings.is_map() => {}
            Verdict::Dash | Verdict::Symbol if self.plots_true(tile, is_attached, books) => {}
            _ if is_attached => self.members.iter().for_each(|&id| books.ledger.withdraw(id)),
            _ => {
                books.out.doubts.push(Doubt { rect: tile.rect(), pixels: pixels / 4 });
                books.tally.residue += self.fill(tile, books);
            }
        }
    }

    /// Withdraws the mark's shapes, and leaves its ink in `own`, with the edge that cleaning or a line's plot took off.
    fn take_off(&mut self, tile: &Tile, is_attached: bool, books: &mut Books<'_>) {
        self.gather(tile, is_attached, books.ledger, books.settings);
        self.members.iter().for_each(|&id| books.ledger.withdraw(id));
        let (rounds, ink) =
            (if is_attached { (books.settings.cover as i32 + 1).min(MOST_GROWTH) } else { 1 }, &books.planes.ink);
        self.own.load(tile.rect(), |x, y| tile.window(x, y));
        for _ in 0..rounds {
            self.plot.load(self.own.rect().grown(1), |x, y| {
                self.own.window(x, y) | self.own.grown_window(x, y) & ink.window(x, y)
            });
            std::mem::swap(&mut self.own, &mut self.plot);
        }
        books.planes.rest.stamp(&self.own, false);
    }

    /// Has a mark that stands apart traced as it is. Returns how many pixels that adds to what is filled.
    fn fill(&mut self, tile: &Tile, books: &mut Books<'_>) -> u64 {
        let added: u32 = tile.count_in(|x, y| !books.planes.fill.window(x, y));
        self.take_off(tile, false, books);
        books.planes.fill.stamp(&self.own, false);
        books.planes.fill.stamp(tile, true);
        added.into()
    }

    fn plots_true(&mut self, tile: &Tile, is_attached: bool, books: &Books<'_>) -> bool {
        let Books { settings, ledger, planes, .. } = books;
        self.gather(tile, is_attached, ledger, settings);
        let around: Rect = tile.rect().grown(settings.stray as i32 + 1);
        self.own.load(around, |x, y| tile.grown_window(x, y) & planes.ink.window(x, y));
        self.plot.load(around, |x, y| self.own.window(x, y) & planes.fill.window(x, y));
        let mut draw = |id: u32| match &ledger.entries[id].fitted {
            Fitted::Stroke { curve, width, .. } => curve.plot(width / 2.0, |y, span| self.plot.fill(y, span, true)),
            Fitted::Solid { curve } => curve.plot_inside(|y, span| self.plot.fill(y, span, true)),
            _ => {}
        };
        self.members.iter().copied().for_each(&mut draw);
        if is_attached {
            let shared: u32 = tile.count_in(|x, y| self.plot.window(x, y));
            let invented: u32 = self.plot.count_in(|x, y| !planes.ink.window(x, y));
            return f64::from(shared) >= crate::t!("ATT", 0.72) * f64::from(tile.count() + invented);
        }
        // It may be a fragment of a longer stroke, which is checked as a whole.
        let is_foreign =
            |id: &u32| !self.members.contains(id) && matches!(ledger.entries[*id].fitted, Fitted::Bridge { .. });
        let is_bridged = ledger.small_near(tile.rect()).filter(is_foreign).any(|id| match ledger.entries[id].fitted {
            Fitted::Bridge { from, to } => [from, to].iter().any(|at| tile.has_near(at.x as i32, at.y as i32, 1)),
            _ => false,
        });
        is_bridged
            || tile.overlap(&self.plot) >= TRUE_OVERLAP[0] && self.plot.outline().euler <= self.own.outline().euler
    }
}
