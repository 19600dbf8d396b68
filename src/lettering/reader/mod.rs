//! Words and the scan's rows in; lines of words out, each with its reading if that is sure.
//!
//! It holds the words that may still get a neighbour, and the rows round them.

#![cfg_attr(not(feature = "text"), expect(dead_code, reason = "without a recognizer nothing is read"))]

mod crop;
mod decode;
mod line;
#[cfg_attr(not(feature = "text"), path = "absent.rs")]
mod model;

use std::io;
use std::sync::Arc;

use decode::Reading;
use line::{Frame, Line};
pub(crate) use model::Recognizer;

use super::company::LEAST_HEIGHT;
use crate::geometry::{Orientation, Phrase, Vector};
use crate::raster::marks::MarkSizes;
use crate::raster::{Stripe, Tile, bits};

/// A reading is sure from this confidence on. One against the sheet's habit, or of a single character, needs that.
const SURE: f64 = 0.7;
const VERY_SURE: f64 = 0.9;
/// A reading of such a confidence is repeated with the string this many times as wide.
const IN_DOUBT: std::ops::Range<f64> = 0.2..VERY_SURE;
const OTHER_WIDTHS: [f64; 2] = [0.9, 1.15];
/// The rows that are held, and those that a line waits for its next word, in heights of the tallest mark.
const HELD: i32 = 8;
const WAIT: f64 = 0.5;
/// Lettering is read from the bottom or the right: it runs to the right, or up, or leans back by 10 degrees at most.
const HABIT: Vector = Vector::new(0.985, -0.174);
/// Strings of these alone are other strings when they are upside down.
const TWO_WAY: &str = "01689OoIlHNSsXxZzMWnupdbq×+-/.,' ";
/// These alone are more likely linework than text.
const STROKES: &str = "IlOoXxLTVvYUuCcJj";
/// A sheet's strings run both ways if the rarer way has this share of the other's.
const MIXED: f64 = 0.25;
/// The next word of a line that rises by more than this sine ends far below, so it waits that many times as long.
const STEEP: f64 = 0.3;
const STEEP_WAITS: i32 = 4;

/// Takes a line, and its words as tiles.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(Phrase, Vec<Vec<Tile>>);

pub(crate) struct Reader {
    recognizer: Arc<Recognizer>,
    orientation: Orientation,
    /// Whether strings stand either way up, as the heights of contours do.
    either_way: bool,
    wait: i32,
    scan: Stripe,
    lines: Vec<Line>,
    /// For level and for upright strings: how many could only be read by the habit, and how many only against it.
    votes: [[u32; 2]; 2],
    marks: Tile,
}

impl Reader {
    pub(crate) fn new(
        recognizer: Arc<Recognizer>,
        width: u32,
        orientation: Orientation,
        sizes: &MarkSizes,
        either_way: bool,
    ) -> Self {
        let (scan, wait) =
            (Stripe::new(width, (HELD * sizes.tallest) as usize), (WAIT * f64::from(sizes.tallest)) as i32);
        let (lines, votes, marks) = Default::default();
        Self { recognizer, orientation, either_way, wait, scan, lines, votes, marks }
    }

    /// By how many rows a short line may come after the check has passed it.
    pub(crate) fn lag(sizes: &MarkSizes) -> i32 {
        3 * sizes.tallest
    }

    pub(crate) fn push_row(&mut self, changes: &[u32]) {
        bits::from_runs(changes, self.scan.advance());
    }

    pub(crate) fn push_word(&mut self, word: Vec<Tile>, way: u8) {
        let Orientation { transpose, mirror_x, mirror_y } = self.orientation;
        let mut line = Line::of_way(word, way, transpose ^ mirror_x ^ mirror_y);
        while let Some((index, angle)) =
            self.lines.iter().enumerate().find_map(|(index, it)| Some((index, line.goes_on_in(it)?)))
        {
            line.absorb(self.lines.remove(index), angle);
        }
        self.lines.push(line);
    }

    /// Reads the lines that can get no more words, now that the check has passed row `settled`.
    pub(crate) fn advance(&mut self, settled: i32, emit: Emit<'_>) -> io::Result<()> {
        let is_due = |line: &mut Line| {
            line.rect.bottom + self.wait * if line.frame.along.y.abs() > STEEP { STEEP_WAITS } else { 1 } < settled
        };
        let mut due: Vec<Line> = self.lines.extract_if(.., is_due).collect();
        // Long lines go first, since they show the sheet's habit.
        due.sort_by(|one, other| one.frame.length().total_cmp(&other.frame.length()));
        while let Some(mut line) = due.pop() {
            let mut phrase = self.phrase(&line)?;
            if phrase.is_none()
                && let Some(whole) = line.with_crumbs(&self.scan)
            {
                phrase = self.phrase(&whole)?;
                let is_crumb = |other: &mut Line| phrase.is_some() && whole.rect.holds(other.rect);
                let crumbs = due.extract_if(.., is_crumb).chain(self.lines.extract_if(.., is_crumb));
                line.words.extend(crumbs.flat_map(|crumb| crumb.words));
            }
            let mut parts = if phrase.is_none() { line.into_parts(&self.scan) } else { vec![line] };
            if parts.len() > 1 {
                due.append(&mut parts);
            } else if let Some(line) = parts.pop() {
                emit(
                    phrase.unwrap_or_else(|| line.phrase(&line.frame)),
                    line.words.into_iter().map(|word| word.0).collect(),
                );
            }
        }
        Ok(())
    }

    /// `None` if there is no sure reading.
    fn phrase(&mut self, line: &Line) -> io::Result<Option<Phrase>> {
        let found = self.read(line).map_err(|cause| io::Error::other(format!("the text model failed: {cause}")))?;
        let found = found.filter(|(frame, reading)| !reading.string.contains('°') || line.may_have_degrees(frame));
        Ok(found.map(|(frame, Reading { string, confidence })| Phrase { string, confidence, ..line.phrase(&frame) }))
    }

    /// A direction on the scan, as it is on the upright sheet.
    fn upright(&self, Vector { x, y }: Vector) -> Vector {
        let Orientation { transpose, mirror_x, mirror_y } = self.orientation;
        let (x, y) = if transpose { (y, x) } else { (x, y) };
        Vector::new(if mirror_x { -x } else { x }, if mirror_y { -y } else { y })
    }

    fn read(&mut self, line: &Line) -> Result<Option<(Frame, Reading)>, String> {
        if line.frame.height() < LEAST_HEIGHT.into() {
            return Ok(None);
        }
        self.marks.reset(line.rect);
        for (tile, y) in line.tiles().flat_map(|tile| (tile.rect().top..tile.rect().bottom).map(move |y| (tile, y))) {
            tile.runs(y).for_each(|run| self.marks.fill(y, run, true));
        }
        let mut frames = vec![line.frame];
        if line.is_stubby() {
            // A single letter is level before it is upright.
            frames.insert(
                usize::from(self.upright(line.frame.along).y.abs() < std::f64::consts::FRAC_1_SQRT_2),
                line.frame.on_its_side(),
            );
        }
        for (nth, frame) in frames.into_iter().enumerate() {
            let found = self.read_either_way(frame, if nth == 0 { SURE } else { VERY_SURE })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn read_either_way(&mut self, frame: Frame, sure: f64) -> Result<Option<(Frame, Reading)>, String> {
        let along = self.upright(frame.along);
        let axis = usize::from(along.y.abs() > along.x.abs());
        let votes = self.votes[axis];
        let usual = usize::from(votes[1] > votes[0]);
        let is_mixed = self.either_way || f64::from(votes[1 - usual]) > MIXED * f64::from(votes[usual]) + 1.0;
        let first = if (along.dot(HABIT) > 0.0) == (usual == 0) { frame } else { frame.upside_down() };
        let is_two_way = |reading: &Reading| reading.string.chars().all(|it| TWO_WAY.contains(it));

        let one = self.attempt(&first)?;
        if one.confidence >= sure && !(is_two_way(&one) && is_mixed) {
            self.votes[axis][usual] += u32::from(!is_two_way(&one) && one.string.len() > 2);
            return Ok(Some((first, one)));
        }
        let other = self.attempt(&first.upside_down())?;
        // No number starts with a nought and a digit.
        let is_number = |it: &Reading| !matches!(it.string.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let [one_may, other_may] = [&one, &other].map(|it| it.confidence >= 1.0 - SURE && (!is_mixed || is_number(it)));
        Ok(if one.confidence >= sure && one_may && (!other_may || one.string == other.string) {
            Some((first, one))
        } else if other.confidence >= VERY_SURE
            && other_may
            && !one_may
            && (is_mixed || !is_two_way(&other) && other.string.len() > 1)
        {
            self.votes[axis][1 - usual] += u32::from(!is_two_way(&other) && other.string.len() > 2);
            Some((first.upside_down(), other))
        } else {
            None
        })
    }

    /// A reading in doubt is tried at other widths too. A slip seldom comes out the same in all.
    fn consensus(&self, frame: &Frame) -> Result<Reading, String> {
        let Recognizer { style, alphabet, .. } = &*self.recognizer;
        let view = |widening: f64| {
            let picture = crop::picture(frame, &self.marks, &self.scan, &style.widened(widening));
            self.recognizer.run(&picture).map(|odds| alphabet.decode(&odds))
        };
        let first = view(1.0)?;
        if !IN_DOUBT.contains(&first.confidence) {
            return Ok(first);
        }
        Ok(Reading::agreed(&[first, view(OTHER_WIDTHS[0])?, view(OTHER_WIDTHS[1])?]))
    }

    fn attempt(&self, frame: &Frame) -> Result<Reading, String> {
        let (style, reading) = (&self.recognizer.style, self.consensus(frame)?);
        log::debug!("at {:.0?}: {:?}, {:.2}", frame.point(frame.first, frame.high), reading.string, reading.confidence);
        // Only our own model has been taught to refuse linework.
        let is_telling = |it: char| it.is_alphanumeric() && (style.is_own || it != '1') && !STROKES.contains(it);
        let characters = reading.string.chars().filter(|it| it.is_alphanumeric()).count();
        let is_believed = match characters {
            0 => false,
            1 => {
                reading.confidence >= VERY_SURE
                    && reading.string.chars().any(|it| is_telling(it) || style.is_own && "LTVY".contains(it))
            }
            _ => {
                reading.string.chars().any(is_telling)
                    || reading.string.chars().any(|it| !"Il1 ".contains(it)) && style.is_own
            }
        };
        Ok(if is_believed { reading } else { Reading::default() })
    }
}
