//! The five steps of the check, a band at a time.

use smallvec::SmallVec;

use super::account::{Checked, Tally};
use super::inspect::{Chord, chords, inspect};
use super::ledger::Ledger;
use super::marks::{Books, Scratch};
use super::planes::Planes;
use super::residue::Residue;
use super::settings::VerifySettings;
use crate::geometry::{Curve, Fitted, Goal, Px, STUB_MM, plot_segment};
use crate::pool::Pool;
use crate::raster::band::InkBand;
use crate::raster::marks::MarkJudge;
use crate::raster::{Agenda, Component, Components, Cutter, STRETCH_ROWS, Tile, bits};

/// No stroke of a letter is longer than this many times its pen, within those multiples of the usual height of letters.
const LETTER_STROKE_PENS: f64 = 10.0;
const LETTER_STROKE: [f64; 2] = [1.5, 2.2];
/// With more shapes than this in the stripe, as in noise, none waits for a verdict.
const CROWD: usize = 16_000;
/// Less ink than this beside a line, in pixels, is no mark.
const LEAST_MARK: u32 = 12;
/// A short stroke may plot so many px apart from the ink, and so many more for each px of its length.
const STROKE_APART: f64 = 2.0;
const STROKE_APART_ALONG: f64 = 0.1;
/// This share of a solid may be apart from the ink, and that share has to be ink that no stroke draws.
const SOLID_APART: f64 = 0.05;
const SOLID_OWN: f64 = 0.15;
/// A stroke whose box is no larger across than this, in mm, comes with its first band.
const DETAIL_MM: f64 = 7.0;

pub(crate) struct Verifier {
    settings: VerifySettings,
    planes: Planes,
    ledger: Ledger,
    residue: Residue,
    pub(crate) tally: Tally,
    /// The shapes of the last band, which wait for those that run on from them.
    newcomers: Vec<u32>,
    long_chords: Agenda<(u32, Chord)>,
    covers: Agenda<([Px; 2], f64)>,
    short_shapes: Agenda<u32>,
    leaving: Agenda<u32>,
    leftovers: Components,
    /// The marks that start above this row have had their verdict.
    due: i32,
    // Scratch space.
    scratch: Scratch,
    cutter: Cutter,
    plot: Tile,
    tiles: Pool<u64>,
    found: Vec<Component>,
    changes: Vec<u32>,
    rows: [Vec<u64>; 2],
}

impl Verifier {
    pub(crate) fn new(width: u32, settings: VerifySettings) -> Self {
        let residue = Residue::new(width, &settings);
        let depth = 2 * settings.band()
            + STRETCH_ROWS
            + settings.patience()
            + STRETCH_ROWS
            + residue.lag()
            + residue.look_back();
        Self {
            settings,
            planes: Planes::new(width, depth as usize),
            ledger: Ledger::new(settings),
            residue,
            tally: Tally::default(),
            newcomers: Vec::new(),
            long_chords: Agenda::default(),
            covers: Agenda::default(),
            short_shapes: Agenda::default(),
            leaving: Agenda::default(),
            leftovers: Components::new(settings.marks.largest()),
            due: i32::MIN / 2,
            scratch: Scratch::default(),
            cutter: Cutter::default(),
            plot: Tile::default(),
            tiles: Pool::default(),
            found: Vec::new(),
            changes: Vec::new(),
            rows: [(); 2].map(|()| vec![0; bits::words_for(width)]),
        }
    }

    /// The first row of the next band.
    fn front(&self) -> i32 {
        self.planes.ink.newest() as i32 + 1
    }

    /// Checks the next band. `out` is overwritten.
    pub(crate) fn step(&mut self, band: &InkBand, fitted: &[Fitted], judge: &mut dyn MarkJudge, out: &mut Checked) {
        out.clear(|used| self.ledger.buffers.give_back(used.into_vertices()));
        let plotted = self.front();
        self.admit(band, fitted, judge, out);
        while let Some((ends, width)) = self.covers.next_above(plotted) {
            self.cover(ends, width);
        }
        while let Some((id, chord)) = self.long_chords.next_above(plotted) {
            self.check_chord(id, chord);
        }
        let seen = plotted - STRETCH_ROWS;
        self.offer_leftovers(seen, judge, out);

        let is_crowded = judge.is_crowded() || self.ledger.entries.len() > CROWD;
        self.due = self.due.max(if is_crowded { seen - 2 * STRETCH_ROWS } else { seen - self.settings.patience() });
        let Self { settings, ledger, planes, tally, scratch, .. } = self;
        judge.judge(seen, self.due, &mut Books { settings, ledger, planes, tally, out, scratch });

        let settled = self.due - STRETCH_ROWS;
        self.ledger.settled = settled;
        while let Some(id) = self.short_shapes.next_above(settled) {
            self.check_short(id);
        }
        while let Some(id) = self.leaving.next_above(settled) {
            self.ledger.release(id, out);
        }
        (out.settled, out.letter_height) = (settled, judge.letter_height());
        if self.settings.is_map() {
            out.complete = self.ledger.entries.iter().fold(settled, |row, (_, entry)| row.min(entry.rect.top));
        }
        self.residue.advance(settled, &mut self.planes, &mut self.tally, out);
        if band.is_last {
            debug_assert_eq!(self.ledger.entries.len(), 0);
            (out.settled, out.complete) = (i32::MAX, i32::MAX);
        }
    }

    fn admit(&mut self, band: &InkBand, fitted: &[Fitted], judge: &mut dyn MarkJudge, out: &mut Checked) {
        for (own, runs) in band.lines.iter().zip(band.areas.iter()) {
            self.planes.push(|lines, areas| {
                bits::from_runs(runs, areas);
                // The rim of an area may have been traced as a line, but it is accounted for.
                lines.iter_mut().zip(own.iter().zip(areas)).for_each(|(line, (own, area))| *line = own & !*area);
            });
            if self.settings.goal == Goal::Edges {
                out.areas.push(runs);
            }
            let [above, filled] = [1, 0].map(|ago| self.planes.fill.row(self.planes.fill.newest() - ago));
            for (&above, &filled) in above.iter().zip(filled).filter(|(_, filled)| **filled != 0) {
                self.tally.areas += u64::from(filled.count_ones());
                self.tally.area_starts +=
                    u64::from((filled & !above).count_ones() + (filled & !(filled << 1 | 1)).count_ones());
            }
        }
        for (rect, words, standing) in band.marks.iter() {
            let tile = Tile::from_words(rect, words.iter().copied(), &mut self.tiles);
            judge.offer(&tile, standing);
            tile.give_back(&mut self.tiles);
        }
        let waited = self.newcomers.len();
        for fitted in fitted {
            if let Fitted::Cover { ends, width } = *fitted {
                self.covers.add((ends[0].y.min(ends[1].y) - width / 2.0) as i32 - 2, (ends, width));
            } else {
                let fitted = fitted.copy_in(&mut self.ledger.buffers);
                self.newcomers.push(self.ledger.admit(fitted));
            }
        }
        (0..waited).for_each(|index| self.schedule(self.newcomers[index], judge.letter_height()));
        self.newcomers.drain(..waited);
    }

    fn schedule(&mut self, id: u32, letter_height: f64) {
        let entry = &self.ledger.entries[id];
        self.leaving.add(entry.rect.bottom, id);
        if let Fitted::Stroke { ref curve, look, .. } = entry.fitted {
            // The rows above its own band have had its cover.
            let (width, first) = (look.width, self.planes.ink.newest() as i32 + 1 - 2 * self.settings.band());
            let is_large =
                f64::from(entry.rect.width()).hypot(entry.rect.height().into()) > DETAIL_MM * self.settings.px_per_mm;
            let is_late = entry.rect.top < first - if is_large { 0 } else { self.settings.band() };
            let longest =
                (LETTER_STROKE_PENS * width).clamp(LETTER_STROKE[0] * letter_height, LETTER_STROKE[1] * letter_height);
            let (is_curled, size) = (!matches!(curve, Curve::Line { .. }), f64::from(entry.rect.size()) - width);
            // A letter's stroke may be far longer than the letter is high.
            let longest = if is_curled && size < longest { longest.max(entry.length) } else { longest };
            if is_late
                || look.line_type.is_some()
                || entry.rect.height() > self.settings.marks.tallest / 2
                || self.ledger.runs_beyond(id, longest)
            {
                let reach = width / 2.0 + self.settings.cover + 1.0;
                let top = |chord: &Chord| (chord.ends[0].y.min(chord.ends[1].y) - reach) as i32;
                let length = chords(curve, |chord| {
                    if top(&chord) >= first - self.settings.band() {
                        self.long_chords.add(top(&chord), (id, chord));
                    }
                });
                let entry = &mut self.ledger.entries[id];
                (entry.is_long, entry.length) = (true, length);
                return;
            }
        }
        self.short_shapes.add(entry.rect.top, id);
    }

    /// Notes the flaws of a stretch of a stroke, and takes the plot of the rest away from the ink.
    fn check_chord(&mut self, id: u32, chord: Chord) {
        let entry = &self.ledger.entries[id];
        let (Fitted::Stroke { look, .. }, false) = (&entry.fitted, entry.is_withdrawn) else { return };
        let width = look.width;
        if look.line_type.is_none() {
            inspect(chord, &self.planes, &self.settings, |span| self.ledger.entries[id].bare.push(span));
        }
        self.cover(chord.ends, width);
    }

    fn cover(&mut self, ends: [Px; 2], width: f64) {
        plot_segment(ends, width / 2.0 + self.settings.cover, |y, span| self.planes.rest.erase_span(y, span));
    }

    fn offer_leftovers(&mut self, seen: i32, judge: &mut dyn MarkJudge, out: &mut Checked) {
        let crossing = self.settings.crossing();
        for y in self.leftovers.next_row()..seen {
            let [row, near] = &mut self.rows;
            self.planes.joined_row(y, crossing, row, near);
            self.changes.clear();
            bits::to_runs(row, &mut self.changes);
            let is_mark =
                |it: &Component| it.is_whole && it.area >= LEAST_MARK && it.rect.top >= self.due + STRETCH_ROWS;
            self.leftovers.push(&self.changes, |component| self.found.extend(Some(component).filter(is_mark)));
        }
        let Self { settings, ledger, planes, tally, scratch, .. } = self;
        let mut books = Books { settings, ledger, planes, tally, out, scratch };
        for component in self.found.drain(..) {
            let tile = self.cutter.cut(&component, |x, y| books.planes.joined_rest(x, y, crossing));
            if tile.count() == component.area && judge.wants(tile) {
                judge.offer(tile, books.standing(tile));
            }
        }
    }

    fn check_short(&mut self, id: u32) {
        let drawn = self.ledger.tied_length(id);
        let (entry, settings) = (&mut self.ledger.entries[id], &self.settings);
        match entry.fitted {
            _ if entry.is_withdrawn => {}
            Fitted::Stroke { ref curve, look, .. } => {
                if !settings.is_map() {
                    self.plot.reset(entry.rect);
                    curve.plot(look.width / 2.0, |y, span| self.plot.fill(y, span, true));
                    let is_stub = drawn < STUB_MM * settings.px_per_mm;
                    if is_stub
                        || f64::from(self.planes.count_apart(&self.plot))
                            > STROKE_APART + STROKE_APART_ALONG * settings.fineness.powi(2) * entry.length
                    {
                        return self.ledger.withdraw(id);
                    }
                }
                let mut own: SmallVec<[Chord; 16]> = SmallVec::new();
                entry.length = chords(curve, |chord| own.push(chord));
                own.into_iter().for_each(|chord| self.check_chord(id, chord));
            }
            Fitted::Solid { ref curve } => {
                self.plot.reset(entry.rect);
                curve.plot_inside(|y, span| self.plot.fill(y, span, true));
                let own = self.plot.count_in(|x, y| self.planes.rest.window(x, y));
                if f64::from(self.planes.count_apart(&self.plot)) > 1.0 + SOLID_APART * f64::from(self.plot.count())
                    || f64::from(own) < SOLID_OWN * f64::from(self.plot.count())
                {
                    return self.ledger.withdraw(id);
                }
                self.tally.areas += u64::from(self.plot.count());
                self.planes.rest.stamp(&self.plot, false);
                curve.plot(settings.cover, |y, span| self.planes.rest.erase_span(y, span));
            }
            Fitted::Bridge { .. } | Fitted::Dot { .. } | Fitted::Cover { .. } | Fitted::Settled { .. } => {}
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.planes.bytes() + self.ledger.bytes()
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{checked, drawn};

    #[test]
    fn a_short_arc_is_bent_to_fit() {
        checked("line 4 20,40 100,40; arc 4 100,48 8 270 401; line 4 20,56 100,56; rough 73").shows("0 area; arc");
    }

    #[test]
    fn an_arrowhead_that_is_not_all_there_is_withdrawn() {
        checked("line 3 20,40 170,40; fill 178,40 134,34 134,46; erase 134,30 146,38").shows("0 solid");
    }

    #[test]
    fn the_long_stroke_of_a_round_letter_is_still_a_letters() {
        checked("line 3 20,73 260,73; text 3 60,30 43 SOS").shows("3 letter");
    }

    #[test]
    fn letters_that_stand_on_a_line_are_freed_from_it() {
        checked("line 3 20,60 260,60 260,260; text 3 60,30 30 HAK").shows("3 letter; 2 stroke");
    }

    #[test]
    fn a_narrowed_arc_is_still_of_its_ellipses_pen() {
        drawn(
            "oval 7 100,100 33,67 0 360; line 7 100,33 300,33;
            line 7 100,167 300,167; line 3 20,67 300,67; line 3 20,133 300,133",
        )
        .shows("1 ellipse; 0 arc");
    }
}
