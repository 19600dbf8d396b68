//! Gathers marks into words, and says of the others what they are.
//!
//! A mark *ripens* when its neighbours have been seen: it then joins a word or starts one. Later it is *due*: if it is
//! in no word by then, and no sign of one, it is not lettering.

mod rows;

use super::company::{self, LEAST_HEIGHT, Pair};
use super::glyph::{Glyph, Kind, UPRIGHT};
use crate::pool::Pool;
use crate::raster::marks::{Clerk, Mark, MarkJudge, MarkSizes, Standing, Tiles, Verdict};
use crate::raster::{Agenda, Grid, Rect, STRETCH_ROWS, Tile};
use crate::slab::Slab;

/// With more marks than this, as in noise and screens, verdicts come early.
const CROWD: usize = 8000;
/// A word takes no more marks than this, so that a row of ornaments down the sheet leaves in parts.
const LONGEST_WORD: usize = 96;
/// Marks that cling to lines are letters only if their tops and bottoms are level to this share of their height.
const EVEN: f32 = 0.17;
/// The cost of a pair that stands as close as the letters of print.
const CLOSE: f32 = 0.6;
/// Letters of one size differ by no more than this share.
const SAME_HEIGHT: f64 = 0.25;
/// A mark without company is a letter if it is from this many to that many times as high as common lettering,
const LONE_HEIGHTS: [f32; 2] = [0.45, 2.2];
/// from this many to that many pens high,
const LONE_PENS: [f32; 2] = [3.0, 16.0];
/// and no wider than this many heights, unless it is intricate enough for several letters.
const LONE_WIDTH: f32 = 1.15;
/// Letters that run together have a stroke of this many times their length, and their height.
const SEVERAL: f32 = 2.1;
/// A lone mark that is less intricate than this may as well be a bend in a line.
const LONE_INTRICACY: f32 = 1.3;
/// A line under a word is at least this many times as long as the letters are high.
const UNDERLINE: f32 = 3.0;
/// Two strokes that meet, as where dashes cross or turn a corner, are less intricate than this.
const TWO_STROKES: f32 = 2.0;
/// How far each letter draws the usual height towards its own, as a share of it: the first, and the last.
const ADAPTATION: [f64; 2] = [0.25, 0.02];
/// Two plain strokes are a number only if no more of their kind are within this share of their height.
const ALONE: f32 = 0.75;
/// A bar of more pens than this may be a dash of a line. A shorter one beside a letter is a hyphen.
const DASH_PENS: f32 = 4.0;
/// A letter is at most this many times as large as one of its signs.
const LETTER_SIGNS: i32 = 8;

/// A letter's place in its word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum InWord {
    Inner,
    /// With the direction of the word.
    Last {
        way: u8,
    },
}

#[derive(Debug, Default)]
struct Entry {
    mark: Mark,
    glyph: Glyph,
    word: Option<u32>,
    /// Whether it is a letter of its word, and no mere sign.
    is_full: bool,
    /// Whether it is part of a longer line.
    is_fragment: bool,
    is_judged: bool,
}

#[derive(Debug, Default)]
struct Word {
    members: Vec<u32>,
    way: usize,
    height: f32,
    bottom: i32,
}

pub(crate) struct WordFinder {
    sizes: MarkSizes,
    /// Whether words are set apart. If not, they only tell points from dust.
    sets_apart: bool,
    letter_height: f64,
    letters_seen: u64,
    entries: Slab<Entry>,
    index: Grid,
    words: Slab<Word>,
    screening: Agenda<u32>,
    ripening: Agenda<u32>,
    deadlines: Agenda<u32>,
    forgetting: Agenda<u32>,
    buffers: Pool<u64>,
    /// The letters of the finished words, for the caller to take.
    pub(crate) finished: Tiles<InWord>,
    // Scratch space.
    sealed: Tile,
    growing: Vec<u32>,
    near: Vec<u32>,
}

impl WordFinder {
    pub(crate) fn new(sizes: MarkSizes, sets_apart: bool) -> Self {
        Self {
            sizes,
            sets_apart,
            letter_height: sizes.letter,
            letters_seen: 0,
            entries: Slab::default(),
            index: Grid::default(),
            words: Slab::default(),
            screening: Agenda::default(),
            ripening: Agenda::default(),
            deadlines: Agenda::default(),
            forgetting: Agenda::default(),
            buffers: Pool::default(),
            finished: Tiles::default(),
            sealed: Tile::default(),
            growing: Vec::new(),
            near: Vec::new(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries.bytes() + self.words.bytes()
    }

    fn neighbours(&self, id: u32, around: Rect) -> impl Iterator<Item = (u32, &Entry)> {
        self.index.near(around).filter(move |&other| other != id).map(|other| (other, &self.entries[other]))
    }

    /// A word that has room for more, or none.
    fn is_open(&self, entry: &Entry) -> bool {
        entry.word.map_or(!entry.is_judged && !entry.is_fragment, |word| {
            entry.is_full && self.words[word].members.len() < LONGEST_WORD
        })
    }

    /// The neighbour that a mark is likeliest to share a word with.
    fn partner(&self, id: u32) -> Option<(u32, Pair)> {
        let entry = &self.entries[id];
        let near = self.neighbours(id, company::surroundings(&entry.glyph)).filter(|(_, other)| self.is_open(other));
        let pairs = near.filter_map(|(other, its)| {
            let pair: Pair = match its.word {
                Some(word) => company::pair_along(&entry.glyph, &its.glyph, self.words[word].way),
                None => company::pair(&entry.glyph, &its.glyph).filter(|pair| self.starts_word([id, other], pair)),
            }?;
            (self.fits(id, &pair) && (its.word.is_some() || self.fits(other, &pair))).then_some((other, pair))
        });
        pairs.min_by(|one, other| one.1.cost.total_cmp(&other.1.cost))
    }

    /// A partner that has a likelier one of its own goes first, so that a symbol cannot turn a letter from its word.
    fn ripen(&mut self, id: u32) {
        while self.entries[id].word.is_none() && !self.entries[id].is_fragment {
            let (mut first, mut partner) = (id, self.partner(id));
            while let Some((other, pair)) = partner.filter(|(other, _)| self.entries[*other].word.is_none())
                && let Some(better) = self.partner(other).filter(|(_, its)| its.cost < pair.cost)
            {
                (first, partner) = (other, Some(better));
            }
            self.place(first, partner);
            if first == id {
                return;
            }
        }
    }

    fn place(&mut self, id: u32, partner: Option<(u32, Pair)>) {
        let (word, way, height) = match partner {
            Some((other, pair)) => (self.entries[other].word, pair.way, pair.height),
            None => match self.lone_letter(id) {
                Some((way, height)) => (None, way, height),
                None => return,
            },
        };
        let word = word.unwrap_or_else(|| {
            let word: u32 = self.words.reuse();
            (self.words[word].way, self.words[word].height, self.words[word].bottom) = (way, height, 0);
            word
        });
        self.enrol(id, word, true);
        self.grow(id, word);
    }

    fn starts_word(&self, ids: [u32; 2], pair: &Pair) -> bool {
        let both = ids.map(|id| &self.entries[id]);
        let is_figure = |entry: &Entry| entry.glyph.kind == Kind::Figure;
        let is_apart = |entry: &Entry| entry.mark.standing.is_apart();
        let only_touches = |entry: &Entry| matches!(entry.mark.standing, Standing::Attached { ends: 0, .. });
        both.iter().any(|entry| is_figure(entry) && is_apart(entry))
            || both.iter().all(|entry| is_figure(entry) && only_touches(entry))
                && pair.unevenness <= EVEN
                && self.is_usual(pair.height)
            || both.iter().all(|entry| is_apart(entry)) && self.are_plain_letters(ids, pair)
    }

    /// As in 11 and 10: of just the height of the sheet's lettering, and with no more of their kind about them.
    fn are_plain_letters(&self, ids: [u32; 2], pair: &Pair) -> bool {
        let [one, other] = ids.map(|id| &self.entries[id].glyph);
        let is_stray = |(id, it): (u32, &Entry)| {
            id != ids[1]
                && it.word.is_none()
                && matches!(it.glyph.kind, Kind::Bar | Kind::Loop)
                && it.glyph.diameter > pair.height / 2.0
        };
        self.letters_seen > 0
            && pair.unevenness <= EVEN
            && (f64::from(pair.height) / self.letter_height - 1.0).abs() <= SAME_HEIGHT
            && (one.kind == Kind::Bar || other.kind == Kind::Bar)
            && !self.neighbours(ids[0], one.rect.union(other.rect).grown((ALONE * pair.height) as i32)).any(is_stray)
    }

    /// What clings to a line may as well be a tick, a stub or a terminal, and a bar may be a dash, unless it is level
    /// with its neighbour.
    fn fits(&self, id: u32, pair: &Pair) -> bool {
        let Entry { mark, glyph, .. } = &self.entries[id];
        match mark.standing {
            Standing::Drafted => false,
            Standing::Attached { ends, .. } if ends > 0 || glyph.kind != Kind::Figure => pair.unevenness <= EVEN,
            Standing::Free => {
                pair.unevenness <= EVEN / 2.0 && pair.cost <= CLOSE
                    || pair.cost <= CLOSE / 2.0
                    || !self.follows_dash(id)
            }
            _ => true,
        }
    }

    fn is_usual(&self, height: f32) -> bool {
        let is_like = |usual: f64| (LONE_HEIGHTS[0]..=LONE_HEIGHTS[1]).contains(&(height / usual as f32));
        height >= LEAST_HEIGHT && (is_like(self.letter_height) || is_like(self.sizes.letter))
    }

    /// The direction and the height of a mark that is a word by itself.
    fn lone_letter(&self, id: u32) -> Option<(usize, f32)> {
        let Entry { glyph, mark, .. } = &self.entries[id];
        let (width, height) = (glyph.rect.width() as f32, glyph.rect.height() as f32);
        let (long, short) = (width.max(height), width.min(height));
        let is_several = long > LONE_WIDTH * short && glyph.length > SEVERAL * long + short;
        let is_high =
            |height: f32| self.is_usual(height) && (LONE_PENS[0]..=LONE_PENS[1]).contains(&(height / glyph.pen));
        let way: Option<usize> = match mark.standing {
            Standing::Lifted => Some(0),
            Standing::Drafted => None,
            _ if glyph.kind != Kind::Figure || glyph.intricacy() < LONE_INTRICACY || self.follows_dash(id) => None,
            Standing::Attached { ends, contacts } if ends > 0 || contacts > 2 && !is_several => None,
            Standing::Attached { .. } if glyph.intricacy() < TWO_STROKES || glyph.has_round_outline() => None,
            _ if is_high(height) && (width <= LONE_WIDTH * height || is_several) => Some(0),
            _ if is_high(width) && (height <= LONE_WIDTH * width || is_several) => Some(UPRIGHT),
            _ => None,
        };
        way.map(|way| (way, if way == 0 { height } else { width }))
    }

    fn enrol(&mut self, id: u32, word: u32, is_full: bool) {
        let (entry, own) = (&mut self.entries[id], &mut self.words[word]);
        (entry.word, entry.is_full) = (Some(word), is_full);
        own.members.push(id);
        own.bottom = own.bottom.max(entry.glyph.rect.bottom);
    }

    /// Takes in the letters that follow on from one, and the words that they are in already.
    fn grow(&mut self, first: u32, word: u32) {
        let mut near = std::mem::take(&mut self.near);
        self.growing.push(first);
        while let Some(id) = self.growing.pop() {
            near.extend(self.index.near(company::surroundings(&self.entries[id].glyph)));
            for other in near.drain(..) {
                let (its, Word { way, members, .. }) = (&self.entries[other], &self.words[word]);
                if its.word == Some(word) || !self.is_open(its) || members.len() >= LONGEST_WORD {
                    continue;
                }
                let pair = company::pair_along(&self.entries[id].glyph, &its.glyph, *way);
                let Some(pair) = pair.filter(|pair| self.fits(other, pair)) else { continue };
                match its.word {
                    None => {
                        self.enrol(other, word, true);
                        self.growing.push(other);
                    }
                    Some(its) if self.words[its].way == *way || self.words[its].members.len() == 1 => {
                        while let Some(member) = self.words[its].members.pop() {
                            self.enrol(member, word, self.entries[member].is_full);
                        }
                        self.words.remove(its);
                    }
                    Some(_) => continue,
                }
                self.words[word].height = self.words[word].height.max(pair.height);
            }
        }
        self.near = near;
    }

    /// The word that a mark is a sign of.
    fn host(&self, id: u32) -> Option<u32> {
        let Entry { glyph, mark, .. } = &self.entries[id];
        let is_attached = !mark.standing.is_apart();
        if matches!(mark.standing, Standing::Attached { ends: 1.., .. } | Standing::Drafted)
            || glyph.kind == Kind::Bar && glyph.diameter > DASH_PENS * glyph.pen && self.follows_dash(id)
        {
            return None;
        }
        let reach = (glyph.rect.size() * LETTER_SIGNS).max(self.letter_height as i32).min(self.sizes.tallest / 2);
        self.neighbours(id, glyph.rect.grown(reach)).find_map(|(_, letter)| {
            let word = letter.word.filter(|_| letter.is_full)?;
            let Word { way, height, .. } = self.words[word];
            let is_stub = is_attached && glyph.kind == Kind::Bar && glyph.diameter > height;
            (!is_stub && company::attends(glyph, &letter.glyph, way, height)).then_some(word)
        })
    }

    fn verdict(&mut self, id: u32) -> Verdict {
        if self.entries[id].is_fragment {
            return Verdict::Fragment;
        }
        if self.entries[id].word.is_none()
            && let Some(word) = self.host(id)
        {
            self.enrol(id, word, false);
        }
        let Entry { glyph, word, is_full, .. } = &self.entries[id];
        if let Some(word) = word.filter(|_| *is_full) {
            let step = ADAPTATION[1].max(ADAPTATION[0] / (self.letters_seen as f64 + 1.0).sqrt());
            self.letter_height *=
                (f64::from(self.words[word].height) / self.letter_height).clamp(1.0 - step, 1.0 + step);
            self.letters_seen += 1;
        }
        match glyph.kind {
            _ if word.is_some() && self.sets_apart => Verdict::Letter,
            Kind::Speck if word.is_none() && self.is_dust(id) => Verdict::Dust,
            Kind::Speck | Kind::Blot => Verdict::Dot,
            Kind::Bar => Verdict::Dash,
            Kind::Loop | Kind::Figure | Kind::Maze => Verdict::Symbol,
        }
    }

    fn forget(&mut self, id: u32) {
        self.index.remove(self.entries[id].glyph.rect, id);
        std::mem::take(&mut self.entries[id].mark.tile).give_back(&mut self.buffers);
        self.entries.remove(id);
    }

    fn finish_words(&mut self, due: i32) {
        for id in self.words.slots() {
            if self.words.contains(id) && self.words[id].bottom + self.words[id].height as i32 <= due {
                while let Some(member) = self.words[id].members.pop() {
                    if self.sets_apart {
                        let place = if self.words[id].members.is_empty() {
                            InWord::Last { way: self.words[id].way as u8 }
                        } else {
                            InWord::Inner
                        };
                        self.finished.push(&self.entries[member].mark.tile, place);
                    }
                    self.forget(member);
                }
                self.words.remove(id);
            }
        }
    }
}

impl MarkJudge for WordFinder {
    fn offer(&mut self, tile: &Tile, standing: Standing) {
        let glyph = Glyph::of(tile, self.sizes.speck, &mut self.sealed);
        let (rect, kind) = (glyph.rect, glyph.kind);
        let mark = Mark { tile: tile.copy_in(&mut self.buffers), standing };
        let id: u32 = self.entries.insert(Entry { mark, glyph, ..Entry::default() });
        self.index.insert(rect, id);
        self.deadlines.add(rect.top, id);
        if standing == Standing::Free {
            self.screening.add(rect.bottom, id);
        }
        if !matches!(kind, Kind::Speck | Kind::Blot) {
            let latest = rect.bottom.max(rect.top + self.sizes.tallest - 2 * STRETCH_ROWS);
            self.ripening.add(latest.min(rect.bottom + 2 * rect.size()), id);
        }
    }

    fn wants(&mut self, tile: &Tile) -> bool {
        let holds_it =
            |mark: &Mark| mark.standing == Standing::Free && tile.count_in(|x, y| mark.tile.window(x, y)) > 0;
        let Some(id) = self.index.near(tile.rect()).find(|&id| holds_it(&self.entries[id].mark)) else { return true };
        let (Entry { glyph, word, is_judged, is_fragment, .. }, size) =
            (&mut self.entries[id], tile.rect().size() as f32);
        let stands_on_it =
            size >= LEAST_HEIGHT.max(glyph.breadth / 2.0) && glyph.diameter >= UNDERLINE * size.max(glyph.breadth);
        *is_fragment |= stands_on_it && word.is_none() && !*is_judged;
        stands_on_it && *is_fragment
    }

    fn judge(&mut self, seen: i32, due: i32, clerk: &mut dyn Clerk) {
        while let Some(id) = self.screening.next_above(seen.max(due + self.sizes.tallest + STRETCH_ROWS)) {
            let entry = &mut self.entries[id];
            entry.is_fragment |= entry.word.is_none() && clerk.is_fragment(&entry.mark.tile);
        }
        while let Some(id) = self.ripening.next_above(seen.max(due + self.sizes.tallest + STRETCH_ROWS)) {
            self.ripen(id);
        }
        while let Some(id) = self.deadlines.next_above(due) {
            let verdict = self.verdict(id);
            let entry = &mut self.entries[id];
            entry.is_judged = true;
            clerk.carry_out(&mut entry.mark, verdict, &mut self.buffers);
            if entry.word.is_none() {
                self.forgetting.add(entry.glyph.rect.bottom + rows::REACH * self.sizes.speck, id);
            }
        }
        while let Some(id) = self.forgetting.next_above(due) {
            self.forget(id);
        }
        self.finish_words(due);
    }

    fn letter_height(&self) -> f64 {
        self.letter_height
    }

    fn is_crowded(&self) -> bool {
        self.entries.len() > CROWD
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::sketch::checked;
    use crate::raster::picture::Picture;

    #[test]
    fn two_plain_strokes_of_the_height_of_the_lettering_are_a_number() {
        checked("text 3 20,20 32 HERKA; text 3 20,304 32 II").shows("2 word");
    }

    #[test]
    fn a_row_of_ticks_is_no_number() {
        checked("text 3 20,20 32 HERKA; line 3 20,300 20,332; again 5 18,0").shows("1 word");
    }

    #[test]
    fn a_letter_by_itself_is_a_word() {
        checked("text 3 20,20 32 R").shows("1 word");
    }

    #[test]
    fn a_lone_figure_far_taller_than_the_lettering_is_no_word() {
        checked("text 7 20,20 92 H").shows("0 word");
    }

    #[test]
    fn a_lone_bend_is_no_word() {
        checked("line 3 20,20 29,36 20,52").shows("0 word");
    }

    #[test]
    fn a_figure_at_the_end_of_a_wire_is_no_word() {
        checked("text 3 40,40 38 R; line 3 59,78 300,78; rough 25").shows("0 word");
    }

    #[test]
    fn a_tick_on_a_line_is_no_letter_of_the_word_beside_it() {
        checked("text 3 40,30 30 HE; line 3 20,64 300,64 300,300; line 3 92,64 92,39; erase 10,62 88,70")
            .shows("2 letter");
    }

    #[test]
    fn a_symbol_does_not_turn_a_letter_from_its_word() {
        checked("text 3 40,58 30 HI; text 3 42,21 28 V").shows("3 letter");
    }

    #[test]
    fn the_last_dash_of_a_line_is_no_hyphen() {
        checked("text 3 20,20 32 HE; dashes 17,12; line 3 70,36 260,36").shows("2 letter");
    }

    #[test]
    fn an_underline_gives_way_to_its_letters() {
        checked("text 3 30,20 28 HEAK; line 3 20,48 164,48").shows("4 letter; 1 line");
    }

    #[test]
    fn the_usual_height_follows_the_sheets_own_letters() {
        checked("text 5 20,20 70 HERKANE; again 1 0,110; text 7 20,700 86 T").shows("3 word");
    }

    struct Idle;

    impl Clerk for Idle {
        fn is_fragment(&mut self, _: &Tile) -> bool {
            false
        }

        fn carry_out(&mut self, _: &mut Mark, _: Verdict, _: &mut Pool<u64>) {}
    }

    #[test]
    fn a_letter_that_comes_late_joins_the_two_halves_of_its_word() {
        let letter = Picture::parse("##....## ##....## ##....## ##....## ######## ######## ##....## ##....## ##....## ##....## ##....## ##....##").tile();
        let mut finder = WordFinder::new(MarkSizes { speck: 4, letter: 12.0, tallest: 100 }, true);
        for (places, due) in [(&[0, 1, 3, 4][..], -20), (&[2], 300)] {
            for left in places.iter().map(|nth| 12 * nth) {
                let mut tile = Tile::default();
                tile.load(Rect { left, right: left + 8, ..letter.rect() }, |x, y| letter.window(x - left, y));
                finder.offer(&tile, Standing::Lifted);
            }
            finder.judge(due + 120, due, &mut Idle);
            assert_eq!(finder.words.len(), if due < 0 { 2 } else { 0 });
        }
        assert_eq!(
            finder.finished.iter().map(|letter| letter.2 == InWord::Inner).collect::<Vec<_>>(),
            [true, true, true, true, false]
        );
    }
}
