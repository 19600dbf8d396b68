//! Follows the regions between the steps in the background, and holds each row back until all of its own are known to
//! be shapes or paper. Paper is known within a few millimetres. A pale shape on a sheet with no darker lines is known
//! only at the end, so the rows wait as runs, on disk if they are many.

use super::evidence::{Evidence, Strokes, Verdict};
use super::pixel::{FAINT, MEMBER, OPEN, STROKE, SURE};
use super::planes::Surroundings;
use super::scale::Scale;
use super::tone::Marks;
use crate::error::Result;
use crate::raster::bits;
use crate::spool::Queue;

/// Millimetres that a region goes on before it may be taken for paper, and rows between two looks at it.
const LEAST_SEEN_MM: f64 = 8.0;
const LOOK_EVERY: u32 = 16;
/// With more regions than this since the last row came out, all are judged by what is known.
const MOST_REGIONS: usize = 1 << 16;
/// The label of all that is known to be paper.
const PAPER: u32 = 0;

/// Takes the runs of a row's ink, and those of it that are faint.
type Emit<'a> = &'a mut dyn FnMut(&[u32], &[u32]) -> Result<()>;

#[derive(Debug)]
enum Region {
    Open { evidence: Box<Evidence>, top: u32, bottom: u32 },
    JoinedTo(u32),
    Judged(Verdict),
}

#[derive(Debug, Clone, Copy)]
struct Run {
    start: u32,
    end: u32,
    label: u32,
}

#[derive(Debug)]
pub(super) struct Regions {
    scale: Scale,
    sheet_area: u64,
    y: u32,
    /// By label.
    regions: Vec<Region>,
    above: Vec<Run>,
    runs: Vec<Run>,
    /// Those on paper.
    strokes: Strokes,
    tint_depth: f32,
    /// Each row is its runs, of three numbers each. Those that are sure have no region's label.
    waiting: Queue,
    /// The first of those rows, taken out.
    first: Option<Vec<u8>>,
    marks: Marks,
    words: Vec<u64>,
    changes: Vec<u32>,
    faint: Vec<u32>,
}

const NO_REGION: u32 = u32::MAX;
/// In place of a label, on a run that is sure but faint.
const FAINT_RUN: u32 = u32::MAX - 1;

impl Regions {
    pub(super) fn new(size: [u32; 2], scale: Scale) -> Self {
        let (above, runs, strokes, waiting, marks, changes, faint) = Default::default();
        Self {
            scale,
            sheet_area: u64::from(size[0]) * u64::from(size[1]),
            y: 0,
            regions: vec![Region::Judged(Verdict::Paper)],
            above,
            runs,
            strokes,
            tint_depth: 0.0,
            waiting,
            first: None,
            marks,
            words: vec![0; bits::words_for(size[0])],
            changes,
            faint,
        }
    }

    /// `flags` is padded to whole words.
    pub(super) fn push(&mut self, flags: &[u8], around: &Surroundings<'_>, emit: Emit<'_>) -> Result<()> {
        self.label(flags);
        self.observe(flags, around);
        self.y += 1;
        self.judge_ended();
        if self.y.is_multiple_of(LOOK_EVERY) {
            self.look_for_paper();
        }
        if self.first.is_none() && self.waiting.is_empty() && self.runs.iter().all(|run| run.label == PAPER) {
            self.regions.truncate(1);
            self.marks.flagged(flags, FAINT).clone_into(&mut self.faint);
            return emit(self.marks.flagged(flags, SURE), &self.faint);
        }
        let has_room = self.hold(flags);
        if has_room && self.regions.len() < MOST_REGIONS { self.release(false, emit) } else { self.finish(emit) }
    }

    /// Gives out every row. Whatever follows is judged afresh.
    pub(super) fn finish(&mut self, emit: Emit<'_>) -> Result<()> {
        std::mem::swap(&mut self.above, &mut self.runs);
        self.y += 1;
        self.judge_ended();
        self.runs.clear();
        self.tint_depth = self.strokes.tint_depth(self.scale);
        self.release(true, emit)?;
        self.regions.truncate(1);
        Ok(())
    }

    fn root(&mut self, label: u32) -> u32 {
        let mut root = label;
        while let Region::JoinedTo(next) = self.regions[root as usize] {
            root = next;
        }
        if root != label {
            self.regions[label as usize] = Region::JoinedTo(root);
        }
        root
    }

    /// The older label lives on, so paper takes all that it touches.
    fn join(&mut self, one: u32, other: u32) -> u32 {
        let (one, other) = (self.root(one), self.root(other));
        let (kept, gone) = (one.min(other), one.max(other));
        if kept != gone
            && let Region::Open { evidence: more, .. } =
                std::mem::replace(&mut self.regions[gone as usize], Region::JoinedTo(kept))
        {
            match &mut self.regions[kept as usize] {
                Region::Open { evidence, .. } => evidence.add(&more),
                _ => self.strokes.add(&more.strokes),
            }
        }
        kept
    }

    fn label(&mut self, flags: &[u8]) {
        std::mem::swap(&mut self.above, &mut self.runs);
        self.runs.clear();
        let members = self.marks.flagged(flags, MEMBER).as_chunks().0;
        self.runs.extend(members.iter().map(|&[start, end]| Run { start, end, label: NO_REGION }));
        let mut first = 0;
        for index in 0..self.runs.len() {
            let Run { start, end, mut label } = self.runs[index];
            first += self.above[first..].iter().take_while(|above| above.end <= start).count();
            for over in first..first + self.above[first..].iter().take_while(|above| above.start < end).count() {
                label =
                    self.join(self.above[over].label, if label == NO_REGION { self.above[over].label } else { label });
            }
            if label == NO_REGION {
                label = self.regions.len() as u32;
                self.regions.push(Region::Open { evidence: Box::default(), top: self.y, bottom: self.y });
            }
            self.runs[index].label = label;
        }
        self.refresh_labels();
    }

    fn refresh_labels(&mut self) {
        (0..self.runs.len()).for_each(|index| self.runs[index].label = self.root(self.runs[index].label));
    }

    fn observe(&mut self, flags: &[u8], around: &Surroundings<'_>) {
        for run in &self.runs {
            if let Region::Open { evidence, bottom, .. } = &mut self.regions[run.label as usize] {
                evidence.observe(run.start as usize..run.end as usize, flags, around);
                *bottom = self.y;
            }
        }
        for (run, stroke) in overlaps(&self.runs, self.marks.flagged(flags, STROKE)) {
            if run.label == PAPER {
                (stroke[0]..stroke[1]).for_each(|x| self.strokes.observe(x as usize, around));
            }
        }
    }

    fn judge_ended(&mut self) {
        for index in 0..self.above.len() {
            let label = self.root(self.above[index].label);
            let region = &mut self.regions[label as usize];
            if let Region::Open { evidence, bottom, .. } = region
                && *bottom + 1 < self.y
            {
                let verdict = evidence.verdict(self.sheet_area, self.scale);
                if verdict == Verdict::Paper {
                    self.strokes.add(&evidence.strokes);
                }
                *region = Region::Judged(verdict);
            }
        }
    }

    fn look_for_paper(&mut self) {
        self.tint_depth = self.strokes.tint_depth(self.scale);
        for index in 0..self.runs.len() {
            let label = self.runs[index].label;
            if let Region::Open { evidence, top, .. } = &self.regions[label as usize]
                && self.y - top >= self.scale.pixels(LEAST_SEEN_MM)
                && evidence.is_plainly_paper(self.tint_depth, self.scale)
            {
                self.join(PAPER, label);
            }
        }
        self.refresh_labels();
    }

    /// Says whether there is room for more.
    fn hold(&mut self, flags: &[u8]) -> bool {
        let write = |bytes: &mut Vec<u8>| {
            let mut add = |[start, end]: [u32; 2], label: u32| {
                bytes.extend([start, end, label].map(u32::to_ne_bytes).as_flattened())
            };
            self.marks.flagged(flags, SURE).as_chunks().0.iter().for_each(|&sure| add(sure, NO_REGION));
            self.marks.flagged(flags, FAINT).as_chunks().0.iter().for_each(|&faint| add(faint, FAINT_RUN));
            let open = overlaps(&self.runs, self.marks.flagged(flags, OPEN));
            open.filter(|(run, _)| run.label != PAPER).for_each(|(run, open)| add(open, run.label));
        };
        self.waiting.push(write).is_ok()
    }

    fn release(&mut self, is_end: bool, emit: Emit<'_>) -> Result<()> {
        let mut row = match self.first.take() {
            Some(row) => row,
            None if self.waiting.is_empty() => return Ok(()),
            None => {
                let mut row = Vec::new();
                self.waiting.pop(&mut row)?;
                row
            }
        };
        loop {
            self.words.fill(0);
            self.faint.clear();
            // The runs in doubt come last.
            for &run in row.as_chunks::<4>().0.as_chunks::<3>().0.iter().rev() {
                let [start, end, label] = run.map(u32::from_ne_bytes);
                if label == FAINT_RUN {
                    self.faint.extend([end, start]);
                    continue;
                }
                match self.is_ink(label, is_end) {
                    Some(true) => bits::fill(&mut self.words, start..end, true),
                    Some(false) => {}
                    None => {
                        self.first = Some(row);
                        return Ok(());
                    }
                }
            }
            self.changes.clear();
            bits::to_runs(&self.words, &mut self.changes);
            self.faint.reverse();
            emit(&self.changes, &self.faint)?;
            if !self.waiting.pop(&mut row)? {
                return Ok(());
            }
        }
    }

    /// `None` while that is not known.
    fn is_ink(&mut self, label: u32, is_end: bool) -> Option<bool> {
        if label == NO_REGION {
            return Some(true);
        }
        let root = self.root(label);
        match self.regions[root as usize] {
            Region::Judged(Verdict::Pale(depth)) if depth < self.tint_depth => Some(false),
            Region::Judged(Verdict::Pale(_)) => is_end.then_some(true),
            Region::Judged(verdict) => Some(verdict == Verdict::Ink),
            _ => None,
        }
    }
}

/// Each part that a labelled run has in common with one of `changes`.
fn overlaps<'a>(mut runs: &'a [Run], changes: &'a [u32]) -> impl Iterator<Item = (Run, [u32; 2])> + 'a {
    changes.as_chunks().0.iter().flat_map(move |&[start, end]| {
        runs = &runs[runs.iter().take_while(|run| run.end <= start).count()..];
        runs.iter()
            .take_while(move |run| run.start < end)
            .map(move |&run| (run, [start.max(run.start), end.min(run.end)]))
    })
}
