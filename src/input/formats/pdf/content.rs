//! Walks a page's operators for its layers. It vouches for them only if it knows every operator and key that it meets,
//! so whatever is not named here sends the page to the renderer.

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::{Page, Resources};
use rustc_hash::FxHashMap;

use super::encoded::Document;
use super::grid::SCAN_COVER;
use super::layer::{Layer, Matrix, Paint, UNIT_SQUARE, area, contains, image_of, is_level, overlap, parallelogram};
use super::space::Space;
use crate::error::{Error, ErrorKind, Result};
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
/// Millimetres. A thinner rectangle is a line, and might fall between the pixels.
const THINNEST: f64 = 0.25;
/// Millimetres by which a scan may fall short of what it hides, since sizes are rounded.
const ROUNDING: f64 = 0.2;

/// Operators that bear only on strokes, on text, on printing, or on nothing.
const IDLE_OPERATORS: &str =
    "w J j M d ri i CS SC SCN G RG K BT ET Tc Tw Tz TL Tf Ts Td TD Tm T* BMC EMC MP DP BX EX h";
/// The same for the keys of a graphics state.
const IDLE_KEYS: &str = "Type Name LW LC LJ ML D RI OP op OPM Font BG BG2 UCR UCR2 HT FL SM SA CA AIS TK AAPL:AA";

fn is_among(word: &[u8], list: &str) -> bool {
    list.split(' ').any(|known| known.as_bytes() == word)
}

/// The colour of each stencil that was met, if it is plain and always the same.
pub(super) type Stencils = FxHashMap<ObjectIdentifier, Option<[u8; 3]>>;

#[derive(Clone)]
struct State {
    to_paper: Matrix,
    clip: Bounds,
    /// `None` for a pattern or a spot colour.
    space: Option<Space>,
    fill: Option<[u8; 3]>,
    opacity: f64,
    multiplies: bool,
    is_text_hidden: bool,
}

/// The path that is being built.
#[derive(Default)]
struct Path {
    /// On the paper, while they may yet be those of one rectangle.
    corners: Vec<Point>,
    is_intricate: bool,
    clips: bool,
}

pub(super) struct Walker<'a> {
    document: Document<'a>,
    paper: Bounds,
    layers: Vec<Layer>,
    stencils: Stencils,
    rectangles: u64,
    /// Whether there are paths or strings that no scan has covered yet.
    has_vectors: bool,
    is_understood: bool,
    content_left: u64,
    forms: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(document: Document<'a>, paper: Bounds) -> Self {
        Self {
            document,
            paper,
            layers: Vec::new(),
            stencils: Stencils::default(),
            rectangles: 0,
            has_vectors: false,
            is_understood: true,
            content_left: MAX_CONTENT,
            forms: 0,
        }
    }

    /// The layers, if they are all that the page shows. It walks on after a doubt, to find damage that the renderer
    /// would pass over.
    pub(super) fn page(mut self, page: &Page<'_>, to_paper: Matrix) -> Result<(Option<Vec<Layer>>, Stencils)> {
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
            fill: Some([0; 3]),
            opacity: 1.0,
            multiplies: false,
            is_text_hidden: false,
        };
        self.walk(&streams, page.resources(), state, 0)?;
        Ok(((self.is_understood && !self.has_vectors && self.is_a_scan()).then_some(self.layers), self.stencils))
    }

    /// The canvas reaches no further than the images, so any other ink has to lie on them.
    fn is_a_scan(&self) -> bool {
        let images = || self.layers.iter().filter(|layer| layer.images().next().is_some()).map(Layer::shown);
        let (around, cover) = (images().fold(Bounds::EMPTY, Bounds::union), images().map(area).sum::<f64>());
        let is_patch =
            |layer: &&Layer| layer.mask.is_none() && matches!(layer.paint, Paint::Color(it) if it != [255; 3]);
        let is_on_the_scan =
            |patch: &Layer| cover >= SCAN_COVER * area(self.paper) && contains(around, patch.shown(), ROUNDING);
        cover > 0.0 && self.layers.iter().filter(is_patch).all(is_on_the_scan)
    }

    fn give_up(&mut self) {
        (self.content_left, self.is_understood) = (0, false);
        self.stencils.clear();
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
            if code.len() as u64 >= self.content_left {
                self.give_up();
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
                (b"cm", _) if numbers.len() == 6 => state.transform(&numbers),
                (b"gs", Some(Object::Name(name))) => {
                    self.is_understood &= state.set(&resources.get_ext_g_state(name).unwrap_or_default());
                }
                (b"cs", Some(space)) => state.set_fill(Space::read(space, resources, self.document).ok(), &[]),
                (b"sc" | b"scn", _) => state.set_fill(state.space.clone(), &numbers),
                (b"g" | b"rg" | b"k", _) => state.set_fill(Space::with_channels(numbers.len()), &numbers),
                // The modes from 4 on clip.
                (b"Tr", _) if matches!(numbers[..], [..4.0]) => state.is_text_hidden = numbers == [3.0],
                (b"Tj" | b"TJ" | b"'" | b"\"", _) => self.has_vectors |= !state.is_text_hidden,
                (kind @ (b"re" | b"m" | b"l" | b"c" | b"v" | b"y"), _) => path.add(kind, &numbers, &state.to_paper),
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
                (b"BDC", Some(Object::Name(tag))) if &tag[..] != b"OC" => {}
                (operator, _) => self.is_understood &= is_among(operator, IDLE_OPERATORS),
            }
        }
        Ok(())
    }

    fn paint(&mut self, operator: &[u8], path: &Path, state: &mut State) -> Result<()> {
        let fill = state.fill.filter(|_| matches!(operator, b"f" | b"F" | b"f*"));
        let rectangle = parallelogram(&path.corners).filter(|_| !path.is_intricate);
        let is_broad = |to_paper: &Matrix| to_paper.x_axis.length().min(to_paper.y_axis.length()) >= THINNEST;
        match (fill, rectangle.filter(is_broad)) {
            _ if operator == b"n" => {}
            (Some([255, 255, 255]), _) if self.layers.is_empty() => {}
            (Some(color), Some(to_paper)) if self.rectangles < MAX_RECTANGLES => {
                self.rectangles += 1;
                self.add(Layer::new(Paint::Color(color), None), to_paper, state)?;
            }
            _ => self.has_vectors = true,
        }
        if path.clips {
            self.is_understood &= rectangle.is_some_and(|to_paper| state.clip_to(&to_paper));
        }
        Ok(())
    }

    fn object(&mut self, object: &Stream<'_>, resources: &Resources<'_>, state: &State, depth: usize) -> Result<()> {
        let dict = object.dict();
        self.is_understood &= !dict.contains_key("OC");
        if dict.get::<Name<'_>>("Subtype").as_deref() != Some(b"Form") {
            return self.image(object, resources, state);
        }
        if depth == MAX_DEPTH {
            return Err(Error::limit(format!("the page has forms over {MAX_DEPTH} deep")));
        }
        self.forms += 1;
        if self.forms > MAX_FORMS {
            self.give_up();
        }
        // A group is blended as a whole, which is the same as part by part only if it is opaque.
        self.is_understood &= !dict.contains_key("Group") || (state.opacity >= 1.0 && !state.multiplies);
        let reals = |key: &str| dict.get::<Array<'_>>(key).map(|array| array.iter::<f64>().collect::<Vec<_>>());
        let mut state = state.clone();
        state.transform(&reals("Matrix").unwrap_or_default());
        if let Some(&[x0, y0, x1, y1]) = reals("BBox").as_deref() {
            let to_paper = Matrix::scaling(x1 - x0, y1 - y0, Point::new(x0, y0)).then(&state.to_paper);
            self.is_understood &= state.clip_to(&to_paper);
        }
        let own = dict.get::<Dict<'_>>("Resources").map(Resources::new);
        match &own {
            Some(own) => self.walk(std::slice::from_ref(object), own, state, depth + 1),
            None => self.walk(std::slice::from_ref(object), resources, state, depth + 1),
        }
    }

    fn image(&mut self, stream: &Stream<'_>, resources: &Resources<'_>, state: &State) -> Result<()> {
        match Layer::of_image(stream, resources, self.document, state.fill.unwrap_or_default()) {
            Ok(layer) => {
                if let Paint::Color(_) = layer.paint {
                    self.is_understood &= state.fill.is_some();
                    let known = self.stencils.entry(stream.obj_id()).or_insert(state.fill);
                    *known = known.filter(|&known| Some(known) == state.fill);
                }
                // An image's first row is its top.
                self.add(layer, Matrix::scaling(1.0, -1.0, Point::new(0.0, 1.0)).then(&state.to_paper), state)
            }
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                self.is_understood = false;
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    fn add(&mut self, layer: Layer, to_paper: Matrix, state: &State) -> Result<()> {
        let layer = Layer { to_paper, clip: state.clip, opacity: state.opacity, multiplies: state.multiplies, ..layer };
        if !(self.is_understood && to_paper.is_regular() && area(layer.shown()) > 0.0 && layer.opacity > 0.0) {
            return Ok(());
        }
        // Text is often put beneath the scan, for searching.
        self.has_vectors &= !layer.hidden().is_some_and(|hidden| contains(hidden, self.paper, ROUNDING));
        if self.layers.len() == MAX_LAYERS {
            return Err(Error::limit(format!("the page has more than {MAX_LAYERS} images")));
        }
        self.layers.push(layer);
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

    /// Clips to the image of the unit square. False if that is askew, so that no rectangle will do for it.
    fn clip_to(&mut self, to_paper: &Matrix) -> bool {
        self.clip = overlap(self.clip, image_of(UNIT_SQUARE, to_paper));
        is_level(to_paper)
    }

    /// False if there is a setting that it does not know.
    fn set(&mut self, settings: &Dict<'_>) -> bool {
        settings.keys().all(|key| {
            match (&key[..], settings.get::<Name<'_>>(&key[..]).as_deref()) {
                (b"ca", _) => self.opacity = settings.get::<f64>("ca").map_or(self.opacity, |it| it.clamp(0.0, 1.0)),
                (b"BM", Some(b"Normal" | b"Compatible")) => self.multiplies = false,
                (b"BM", Some(b"Multiply")) => self.multiplies = true,
                (b"SMask", Some(b"None")) | (b"TR" | b"TR2", Some(b"Identity" | b"Default")) => {}
                (key, _) => return is_among(key, IDLE_KEYS),
            }
            true
        })
    }

    fn set_fill(&mut self, space: Option<Space>, values: &[f64]) {
        let known = space.as_ref().filter(|space| space.channels() == values.len());
        (self.fill, self.space) = (known.map(|space| space.color(values)), space);
    }
}

impl Path {
    fn add(&mut self, operator: &[u8], numbers: &[f64], to_paper: &Matrix) {
        let corners: &[[f64; 2]] = match (operator, numbers, self.corners.len()) {
            (b"re", &[x, y, width, height], 0) => {
                &[[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]]
            }
            (b"m", &[x, y], 0) | (b"l", &[x, y], 1..5) => &[[x, y]],
            _ => &[],
        };
        self.is_intricate |= corners.is_empty();
        self.corners.extend(corners.iter().map(|&[x, y]| to_paper.apply(Point::new(x, y))));
    }
}
