//! The result: shapes, and the sink that receives them.

use std::{fmt, io};

use super::{Bounds, Curve, Ink, LineType, Point, Sheet, Text};

/// Receives the result, shape by shape, in the order in which the pass down the sheet completes them.
///
/// An error from any method stops the run.
pub trait Sink {
    /// Asked once, before anything else. By default a sink gets only solid lines and arcs, which draw the same ink.
    fn accepts(&self) -> Accepts {
        Accepts::default()
    }

    /// Called once, before the first shape.
    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        let _ = sheet;
        Ok(())
    }

    /// Called before the shapes of each of the [`Sheet::inks`].
    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        let _ = ink;
        Ok(())
    }

    /// Takes one shape.
    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()>;

    /// Called when the run waits for input, so that the reader of a pipe sees shapes early.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Called once, after the last shape of a run that succeeded.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What a [`Sink`] can take besides solid lines and arcs. Start from [`Accepts::default`], which is nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Accepts {
    /// One stroke with a [`LineType`], in place of its dashes.
    pub line_types: bool,
    /// [`Curve::Ellipse`], in place of arcs.
    pub ellipses: bool,
    /// [`Curve::Spline`], in place of a polyline of arcs.
    pub splines: bool,
    /// [`Shape::Text`], and [`Role::LetteringRead`] in place of [`Role::Lettering`] for the words that it stands for.
    pub text: bool,
}

impl Accepts {
    pub(crate) const ALL: Self = Self { line_types: true, ellipses: true, splines: true, text: true };
}

/// One finding. Lengths and areas are in the unit of the coordinates.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// A centreline.
    Stroke(&'a Stroke),
    /// A place where strokes end. It follows every stroke that names it.
    Node(&'a Node),
    /// Ink too small to have a shape.
    Dot(&'a Dot),
    /// A gap in the ink. It is part of a stroke too, so a drawing needs nothing from it.
    Bridge(&'a Bridge),
    /// An edge of filled ink, as soon as it closes. It follows every ring inside it.
    Ring(&'a Ring),
    /// Filled ink with its holes. Each of its rings has come as a [`Shape::Ring`] before.
    Area(&'a Area<'a>),
    /// Which ring lies in which. It follows both rings. A ring that is never `inner` lies on the open sheet.
    Nested(&'a Nested),
    /// A face of the network of strokes, with the enclaves in it as holes. Its rings do not come on their own.
    Parcel(&'a Area<'a>),
    /// Lettering that was read. Only a sink that [accepts](Sink::accepts) text gets any.
    Text(&'a Text),
}

/// What a shape is to the drafter. A sink that takes no notice of it still gets all the ink.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Role {
    /// Lines, areas and symbols.
    #[default]
    Drawing,
    /// Letters, digits and their signs. Their strokes share no node with those of the drawing.
    Lettering,
    /// Section lines.
    Hatching,
    /// Lettering that a [`Shape::Text`] stands for.
    LetteringRead,
}

impl Role {
    pub(crate) fn is_lettering(self) -> bool {
        matches!(self, Self::Lettering | Self::LetteringRead)
    }
}

/// The centreline of a stroke of the pen.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// Its path.
    pub curve: Curve,
    /// Its width, in the unit of the coordinates.
    pub width: f64,
    /// Its width on the paper, in millimetres.
    pub pen_mm: f64,
    /// The ids of the nodes at its start and end. A closed curve that meets nothing has none.
    pub nodes: Option<[u64; 2]>,
    /// `None` if it is solid.
    pub line_type: Option<LineType>,
    /// The number that interrupts a contour, if it was read.
    pub label: Option<String>,
    /// What it is part of.
    pub role: Role,
}

/// A free end or a junction.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Unique among the sheet's nodes.
    pub id: u64,
    /// Where it is.
    pub at: Point,
    /// The number of arms: one for each stroke that ends here, two for each that passes through.
    pub degree: u32,
    /// What it is part of.
    pub role: Role,
}

/// A speck of ink less than three pixels across. A larger one is an [`Area`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Dot {
    /// Its centre.
    pub at: Point,
    /// Its size.
    pub diameter: f64,
}

/// A gap in the ink that a stroke was led across.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bridge {
    /// One side of the gap.
    pub from: Point,
    /// The other side.
    pub to: Point,
}

/// A closed edge.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ring {
    /// Unique among the sheet's rings.
    pub id: u64,
    /// A circle or a closed polyline. A polyline runs clockwise round a hole, and otherwise anticlockwise.
    pub curve: Curve,
    /// Whether the filled side is its outside.
    pub is_hole: bool,
    /// All the area inside it.
    pub area: f64,
    /// Its length.
    pub perimeter: f64,
    /// The smallest rectangle that holds it.
    pub bounds: Bounds,
    /// What it is part of.
    pub role: Role,
}

/// Says that one ring lies directly in another: a hole in an outline, or an island in a hole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nested {
    /// The id of the ring inside.
    pub inner: u64,
    /// The id of the ring round it.
    pub outer: u64,
}

/// A polygon with holes.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Area<'a> {
    /// Its outer ring.
    pub outline: &'a Ring,
    /// Its area without the holes.
    pub area: f64,
    /// The length of all its rings.
    pub perimeter: f64,
    /// The number of its holes.
    pub hole_count: u64,
    /// The string that stands in a parcel, if it was read.
    pub label: Option<&'a str>,
    /// The red, green and blue that a parcel is washed or tinted with, if any.
    pub wash: Option<[u8; 3]>,
    pub(crate) holes: &'a dyn Holes,
}

impl<'a> Area<'a> {
    /// An area whose holes are all in memory.
    pub(crate) fn with_holes(outline: &'a Ring, holes: &'a Vec<Ring>) -> Self {
        Self {
            outline,
            area: holes.iter().fold(outline.area, |area, hole| area - hole.area),
            perimeter: holes.iter().fold(outline.perimeter, |perimeter, hole| perimeter + hole.perimeter),
            hole_count: holes.len() as u64,
            label: None,
            wash: None,
            holes,
        }
    }

    /// Calls `visit` with the outline and then with each hole, in the same order every time.
    ///
    /// The holes may be read back from a temporary file, one by one: there can be more than memory would hold.
    pub fn for_each_ring(&self, mut visit: impl FnMut(&Ring) -> io::Result<()>) -> io::Result<()> {
        visit(self.outline)?;
        self.holes.for_each(&mut visit)
    }
}

/// Wherever the holes of an area are kept.
pub(crate) trait Holes: fmt::Debug {
    fn for_each(&self, visit: &mut dyn FnMut(&Ring) -> io::Result<()>) -> io::Result<()>;
}

impl Holes for Vec<Ring> {
    fn for_each(&self, visit: &mut dyn FnMut(&Ring) -> io::Result<()>) -> io::Result<()> {
        self.iter().try_for_each(visit)
    }
}
