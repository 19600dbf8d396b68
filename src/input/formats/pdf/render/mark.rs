//! What a scene is made of. A clip, a soft mask and a path that is filled with a pattern are all groups with a mask.

use std::sync::Arc;

use hayro_interpret::TransferFunction;
use rustc_hash::FxHashSet;
use tiny_skia::{BlendMode, FillRule, Path, Stroke};

use super::super::layer::{Layer, Matrix, area, overlap};
use super::shading::Shading;
use crate::geometry::Bounds;
use crate::raster::scanline::{Rgba, WHITE};

pub(super) struct Mark {
    /// Nothing of it lies outside, but for the least width of a line.
    pub(super) bounds: Bounds,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Path(Outline, Rgba),
    Layer(Box<Layer>),
    Group(Box<Group>),
    Tiling(Box<Tiling>),
    Shading(Arc<Shading>),
}

#[derive(Clone)]
pub(super) struct Outline {
    /// All glyphs of one shape share theirs.
    pub(super) path: Arc<Path>,
    pub(super) to_paper: Matrix,
    pub(super) style: Style,
}

#[derive(Clone)]
pub(super) enum Style {
    Fill(FillRule),
    /// A fill with hard edges, which leave no seam between clips that touch.
    Clip(FillRule),
    Stroke(Arc<Stroke>),
}

pub(super) struct Group {
    pub(super) marks: Vec<Mark>,
    pub(super) mask: Option<Arc<Mask>>,
    pub(super) opacity: f32,
    pub(super) blend: BlendMode,
}

pub(super) struct Mask {
    pub(super) marks: Vec<Mark>,
    /// Where their lightness counts rather than their alpha, what they are painted on.
    pub(super) backdrop: Option<Rgba>,
    pub(super) transfer: Option<TransferFunction>,
}

pub(super) struct Tiling {
    pub(super) cell: Arc<Vec<Mark>>,
    /// From the unit square to one repeat.
    pub(super) lattice: Matrix,
}

impl Mark {
    /// Whether it is ink that has no pixels of its own.
    pub(super) fn is_vector(&self) -> bool {
        matches!(self.kind, Kind::Path(Outline { style: Style::Fill(_) | Style::Stroke(_), .. }, _))
    }

    pub(super) fn is_white(&self) -> bool {
        match &self.kind {
            Kind::Group(group) => group.blend == BlendMode::SourceOver && group.marks.iter().all(Self::is_white),
            kind => matches!(kind, Kind::Path(_, WHITE)),
        }
    }
}

impl Group {
    pub(super) fn new(marks: Vec<Mark>, mask: Option<Arc<Mask>>) -> Self {
        Self { marks, mask, opacity: 1.0, blend: BlendMode::SourceOver }
    }

    /// Whether its marks may as well be painted without it.
    pub(super) fn is_idle(&self) -> bool {
        self.mask.is_none() && self.opacity >= 1.0 && self.blend == BlendMode::SourceOver
    }

    /// `None` if nothing of it can show.
    pub(super) fn into_mark(self) -> Option<Mark> {
        let tight = self.mask.as_ref().filter(|mask| mask.backdrop.is_none() && mask.transfer.is_none());
        let bounds = tight.map_or(around(&self.marks), |mask| overlap(around(&self.marks), around(&mask.marks)));
        (area(bounds) > 0.0 && self.opacity > 0.0).then(|| Mark { bounds, kind: Kind::Group(Box::new(self)) })
    }
}

impl Mask {
    /// Lets through as much as the mark covers.
    pub(super) fn of(mark: Mark) -> Arc<Self> {
        Arc::new(Self { marks: vec![mark], backdrop: None, transfer: None })
    }
}

pub(super) fn around(marks: &[Mark]) -> Bounds {
    marks.iter().map(|mark| mark.bounds).fold(Bounds::EMPTY, Bounds::union)
}

/// Every mark at any depth. The masks and cells that several share are entered once.
pub(super) fn visit<'a>(marks: &'a [Mark], see: &mut dyn FnMut(&'a Mark)) {
    let (mut waiting, mut entered) = (vec![marks], FxHashSet::default());
    while let Some(marks) = waiting.pop() {
        for mark in marks {
            see(mark);
            let shared: Option<&[Mark]> = match &mark.kind {
                Kind::Group(group) => {
                    waiting.push(&group.marks);
                    group.mask.as_ref().map(|mask| &mask.marks[..])
                }
                Kind::Tiling(tiling) => Some(&tiling.cell),
                _ => None,
            };
            waiting.extend(shared.filter(|marks| entered.insert(marks.as_ptr())));
        }
    }
}
