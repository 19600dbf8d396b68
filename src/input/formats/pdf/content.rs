//! Walks a page's operators for its layers, and counts whatever else it would show.

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro_syntax::page::{Page, Resources};

use super::encoded::Document;
use super::image::Image;
use super::layer::{Layer, Mask, Matrix, Paint, area, image_of, overlap};
use super::space::Space;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point, Vector};

/// Bytes of operators in a page and its forms. A scan under a hidden text layer has a hundredth of this.
const MAX_CONTENT: u64 = 32 << 20;
const MAX_LAYERS: usize = 1 << 16;
/// Forms within forms, saved states, and forms in all.
const MAX_DEPTH: usize = 16;
const MAX_SAVED: usize = 1 << 12;
const MAX_FORMS: usize = 1 << 17;
/// Filled rectangles that are painted: a ground, and patches over the scan. More are a vector drawing.
const MAX_RECTANGLES: u64 = 256;
/// An opaque image on this share of the page hides the text that was put beneath it for searching.
const HIDING_COVER: f64 = 0.8;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) layers: Vec<Layer>,
    /// How many of the layers are visible rectangles.
    pub(super) rectangles: u64,
    /// Visible paths and strings that are no layers.
    pub(super) vectors: u64,
}

#[derive(Clone)]
struct State {
    to_paper: Matrix,
    clip: Bounds,
    /// `None` for a pattern.
    space: Option<Space>,
    fill: [u8; 3],
    opacity: f64,
    multiplies: bool,
    is_text_hidden: bool,
}

/// The path that is being built.
#[derive(Default)]
struct Path {
    around: Option<Bounds>,
    /// From the unit square, while the path is one rectangle.
    rectangle: Option<Matrix>,
    clips: bool,
}

pub(super) struct Walker<'a> {
    document: Document<'a>,
    paper: Bounds,
    contents: Contents,
    content_left: u64,
    forms: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(document: Document<'a>, paper: Bounds) -> Self {
        Self { document, paper, contents: Contents::default(), content_left: MAX_CONTENT, forms: 0 }
    }

    pub(super) fn page(mut self, page: &Page<'_>, to_paper: Matrix) -> Result<Contents> {
        let streams: Vec<Stream<'_>> = match page.raw().get("Contents") {
            Some(Object::Stream(stream)) => vec![stream],
            Some(Object::Array(streams)) => streams.filter_iter().collect(),
            None if page.raw().contains_key("Contents") => {
                return Err(Error::bad_file("the page's content is missing"));
            }
            _ => Vec::new(),
        };
        let state = State {
            to_paper,
            clip: self.paper,
            space: Some(Space::Grey),
            fill: [0; 3],
            opacity: 1.0,
            multiplies: false,
            is_text_hidden: false,
        };
        self.walk(&streams, page.resources(), state, 0)?;
        Ok(self.contents)
    }

    fn walk(
        &mut self,
        streams: &[Stream<'_>],
        resources: &Resources<'_>,
        mut state: State,
        depth: usize,
    ) -> Result<()> {
        let mut code = Vec::new();
        for stream in streams {
            code.append(&mut self.document.read(stream, self.content_left + 1)?);
            code.push(b' ');
            if code.len() as u64 > self.content_left {
                self.content_left = 0;
                self.contents = Contents { vectors: 1, ..Contents::default() };
                return Ok(());
            }
        }
        self.content_left -= code.len() as u64;
        let (mut instructions, mut saved, mut path) = (UntypedIter::new(&code), Vec::new(), Path::default());
        while let Some(instruction) = instructions.next().filter(|_| self.content_left > 0) {
            let numbers: Vec<f64> = instruction.operands().filter_map(number).collect();
            match (&instruction.operator[..], instruction.operands().next()) {
                (b"q", _) if saved.len() < MAX_SAVED => saved.push(state.clone()),
                (b"Q", _) => state = saved.pop().unwrap_or(state),
                (b"cm", _) => state.transform(&numbers),
                (b"gs", Some(Object::Name(name))) => state.set(&resources.get_ext_g_state(name).unwrap_or_default()),
                (b"cs", Some(space)) => state.set_fill(Space::read(space, resources, self.document).ok(), &[]),
                (b"sc" | b"scn", _) => state.set_fill(state.space.clone(), &numbers),
                (b"g" | b"rg" | b"k", _) => state.set_fill(Space::with_channels(numbers.len()), &numbers),
                (b"Tr", _) => state.is_text_hidden = matches!(numbers[..], [3.0 | 7.0]),
                (b"Tj" | b"TJ" | b"'" | b"\"", _) => {
                    self.contents.vectors += u64::from(!state.is_text_hidden && state.opacity > 0.0);
                }
                (b"re", _) => path.add_rectangle(&numbers, &state.to_paper),
                (b"m" | b"l" | b"c" | b"v" | b"y", _) => path.add_points(&numbers, &state.to_paper),
                (b"W" | b"W*", _) => path.clips = true,
                (paint @ (b"n" | b"f" | b"F" | b"f*" | b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*" | b"sh"), _) => {
                    self.paint(paint, &std::mem::take(&mut path), &mut state)?;
                }
                (b"BI", Some(Object::Stream(image))) => self.image(image, resources, &state)?,
                (b"Do", Some(Object::Name(name))) => {
                    let missing =
                        || Error::bad_file(format!("the page's image {} is missing", name.as_str().escape_debug()));
                    self.object(&resources.get_x_object(name).ok_or_else(missing)?, resources, &state, depth)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn paint(&mut self, operator: &[u8], path: &Path, state: &mut State) -> Result<()> {
        let is_fill = matches!(operator, b"f" | b"F" | b"f*") && state.space.is_some();
        match path.rectangle {
            _ if operator == b"n" => {}
            _ if is_fill && state.fill == [255; 3] && self.contents.layers.is_empty() => {}
            Some(to_paper) if is_fill && self.contents.rectangles < MAX_RECTANGLES => {
                self.contents.rectangles += 1;
                self.add(state.layer(to_paper, Paint::Color(state.fill), None))?;
            }
            _ => self.contents.vectors += 1,
        }
        if let Some(around) = path.around.filter(|_| path.clips) {
            state.clip = overlap(state.clip, around);
        }
        Ok(())
    }

    fn object(&mut self, object: &Stream<'_>, resources: &Resources<'_>, state: &State, depth: usize) -> Result<()> {
        let dict = object.dict();
        if dict.get::<Name<'_>>("Subtype").as_deref() != Some(b"Form") {
            return self.image(object, resources, state);
        }
        self.forms += 1;
        if depth == MAX_DEPTH || self.forms > MAX_FORMS {
            return Err(Error::limit(format!("the page has forms over {MAX_DEPTH} deep, or over {MAX_FORMS} of them")));
        }
        let reals = |key: &str| dict.get::<Array<'_>>(key).map(|array| array.iter::<f64>().collect::<Vec<_>>());
        let mut state = state.clone();
        state.transform(&reals("Matrix").unwrap_or_default());
        if let Some(&[x0, y0, x1, y1]) = reals("BBox").as_deref() {
            let inside = Bounds::around([Point::new(x0, y0), Point::new(x1, y1)]);
            state.clip = overlap(state.clip, image_of(inside, &state.to_paper));
        }
        let own = dict.get::<Dict<'_>>("Resources").map(Resources::new);
        match &own {
            Some(own) => self.walk(std::slice::from_ref(object), own, state, depth + 1),
            None => self.walk(std::slice::from_ref(object), resources, state, depth + 1),
        }
    }

    fn image(&mut self, stream: &Stream<'_>, resources: &Resources<'_>, state: &State) -> Result<()> {
        let read = |stream: &Stream<'_>| Image::read(stream, resources, self.document);
        let image = read(stream)?;
        // An image's first row is its top.
        let to_paper = Matrix::scaling(1.0, -1.0, Point::new(0.0, 1.0)).then(&state.to_paper);
        if image.is_stencil {
            return self.add(state.layer(to_paper, Paint::Color(state.fill), Some(Mask { image, is_stencil: true })));
        }
        let mut masks = [("SMask", false), ("Mask", true)].into_iter().filter_map(|(key, is_stencil)| {
            Some(read(&stream.dict().get(key)?).map(|image| Mask { image, is_stencil }))
        });
        let mask = masks.next().transpose()?;
        self.add(state.layer(to_paper, Paint::Image(image), mask))
    }

    fn add(&mut self, layer: Layer) -> Result<()> {
        let shown = area(layer.shown());
        if !(layer.to_paper.is_regular() && shown > 0.0 && layer.opacity > 0.0) {
            return Ok(());
        }
        if layer.hides_what_is_beneath() && shown >= HIDING_COVER * area(self.paper) {
            self.contents.vectors = 0;
        }
        if self.contents.layers.len() == MAX_LAYERS {
            return Err(Error::limit(format!("the page has more than {MAX_LAYERS} images")));
        }
        self.contents.layers.push(layer);
        Ok(())
    }
}

fn number(operand: &Object<'_>) -> Option<f64> {
    if let Object::Number(number) = operand { Some(number.as_f64()) } else { None }
}

impl State {
    fn transform(&mut self, numbers: &[f64]) {
        if let &[a, b, c, d, x, y] = numbers {
            self.to_paper = Matrix::new(Vector::new(a, b), Vector::new(c, d), Point::new(x, y)).then(&self.to_paper);
        }
    }

    fn set(&mut self, settings: &Dict<'_>) {
        self.opacity = settings.get::<f64>("ca").map_or(self.opacity, |opacity| opacity.clamp(0.0, 1.0));
        if let Some(mode) = settings.get::<Name<'_>>("BM") {
            self.multiplies = matches!(&mode[..], b"Multiply" | b"Darken");
        }
    }

    fn set_fill(&mut self, space: Option<Space>, values: &[f64]) {
        let known = space.as_ref().filter(|space| space.channels() == values.len());
        (self.fill, self.space) = (known.map_or([0; 3], |space| space.color(values)), space);
    }

    fn layer(&self, to_paper: Matrix, paint: Paint, mask: Option<Mask>) -> Layer {
        Layer { to_paper, clip: self.clip, paint, mask, opacity: self.opacity, multiplies: self.multiplies }
    }
}

impl Path {
    fn add_points(&mut self, numbers: &[f64], to_paper: &Matrix) {
        let points = numbers.as_chunks().0.iter().map(|&[x, y]| to_paper.apply(Point::new(x, y)));
        let earlier = self.around.into_iter().flat_map(|around| [around.min, around.max]);
        (self.around, self.rectangle) = (Some(Bounds::around(points.chain(earlier))), None);
    }

    fn add_rectangle(&mut self, numbers: &[f64], to_paper: &Matrix) {
        let (&[x, y, width, height], is_first) = (numbers, self.around.is_none()) else { return };
        self.add_points(&[x, y, x + width, y, x, y + height, x + width, y + height], to_paper);
        self.rectangle = is_first.then(|| Matrix::scaling(width, height, Point::new(x, y)).then(to_paper));
    }
}
