// Paints the vectors, and finds the one under the pointer. Sizes on the screen are in CSS pixels.

const LAYERS = [
  { id: 'parcel', label: 'Parcels', colour: '#2f9e44', look: 'filled' },
  { id: 'area', label: 'Areas', colour: '#c2255c', look: 'filled' },
  { id: 'line', label: 'Lines', colour: '#1668dc', look: 'stroke' },
  { id: 'arc', label: 'Arcs', colour: '#f76707', look: 'stroke' },
  { id: 'circle', label: 'Circles', colour: '#0ca678', look: 'stroke' },
  { id: 'polyline', label: 'Polylines', colour: '#8b3fd9', look: 'stroke' },
  { id: 'ellipse', label: 'Ellipses', colour: '#d6336c', look: 'stroke' },
  { id: 'spline', label: 'Splines', colour: '#5f3dc4', look: 'stroke' },
  { id: 'dashed', label: 'Dashed lines', colour: '#be4bdb', look: 'stroke' },
  { id: 'hatch', label: 'Hatching', colour: '#15aabf', look: 'stroke' },
  { id: 'letter', label: 'Lettering, strokes', colour: '#5c940d', look: 'stroke' },
  { id: 'glyph', label: 'Lettering, outlines', colour: '#2b8a3e', look: 'filled' },
  { id: 'text', label: 'Text', colour: '#4263eb', look: 'filled' },
  { id: 'dot', label: 'Dots', colour: '#795548', look: 'mark', radius: 1.5 },
  { id: 'end', label: 'Loose ends', colour: '#f03e3e', look: 'mark', radius: 3.5, off: true },
  { id: 'bridge', label: 'Bridged gaps', colour: '#e0a400', look: 'mark', radius: 7, off: true },
  { id: 'doubt', label: 'Doubtful places', colour: '#e8590c', look: 'mark', radius: 5, off: true },
];
/** The ISO 128 pens in mm, each with its colour. */
const PENS = [
  [0.13, '#15aabf'], [0.18, '#1668dc'], [0.25, '#0ca678'], [0.35, '#82b300'], [0.5, '#f59f00'],
  [0.7, '#f03e3e'], [1, '#c2255c'], [1.4, '#8b3fd9'], [2, '#343a40'],
];
const PARCEL_FILLS = ['#40c057', '#fab005', '#339af0', '#f06595', '#845ef7', '#20c997', '#ff922b'];
/** How far from a stroke a click may be; the nearest wins. */
const REACHES = [2, 4, 8];
/** Segments stroked at once. One long path takes far longer than several short ones. */
const SEGMENTS_PER_PATH = 200;
/** A flatter arc is drawn straight: its centre is too far off for the canvas's precision. */
const FLATTEST_BULGE = 1e-4;

/** The index of the pen that is nearest to a width. Each is √2 times the one before. */
const penOf = (mm) => Math.max(0, Math.min(PENS.length - 1, Math.round(4 + 2 * Math.log2(mm / 0.5))));
const meets = (a, b) => a.left <= b.right && a.right >= b.left && a.top <= b.bottom && a.bottom >= b.top;
const grown = (box, by) => ({ left: box.left - by, top: box.top - by, right: box.right + by, bottom: box.bottom + by });

/** Adds a shape to a path. Holes run against outlines, so that filling leaves them open. */
function addToPath(path, shape) {
  const { numbers, first } = shape;
  if (shape.form === ROUND) {
    const [x, y, radius] = [numbers[first], numbers[first + 1], numbers[first + 2]];
    const mirrored = toResult.a * toResult.d < toResult.b * toResult.c;
    const backwards = mirrored !== isHole(shape);
    path.moveTo(x + radius, y);
    return path.arc(x, y, radius, 0, backwards ? -2 * Math.PI : 2 * Math.PI, backwards);
  }
  path.moveTo(numbers[first], numbers[first + 1]);
  forEachSegment(shape, (x0, y0, x1, y1, bulge) => {
    if (Math.abs(bulge) < FLATTEST_BULGE) return path.lineTo(x1, y1);
    const { x, y, radius } = circleOf(x0, y0, x1, y1, bulge);
    const start = Math.atan2(y0 - y, x0 - x);
    path.arc(x, y, radius, start, start + 4 * Math.atan(bulge), bulge < 0);
  });
}

function pathOf(shapes) {
  const path = new Path2D();
  for (const shape of shapes) addToPath(path, shape);
  return path;
}

class Shapes {
  constructor(byKind) {
    this.byKind = byKind;
    this.shown = new Set(LAYERS.filter((layer) => !layer.off).map((layer) => layer.id));
    this.byPen = false;
    this.trueWidth = false;
    this.byDifference = false;
  }

  /** The shapes of a layer that reach into `box`. */
  within(id, box) {
    const inside = (kind) => this.byKind[kind].filter((shape) => meets(shape, box));
    return id === 'area' || id === 'glyph' ? inside(id).concat(inside(HOLES[id])) : inside(id);
  }

  /** Paints what lies in `box`, on a context set to the scan's pixels. `unit` is a CSS pixel in those. */
  paint(context, box, unit) {
    // Hairlines far out, where strokes crowd; bolder close up, where they lie on thick ink.
    const thin = unit * (unit > 4 ? 0.75 : unit > 1.2 ? 1 : 1.6);
    const widest = PENS.at(-1)[0] / scaleOf(toPaper);
    Object.assign(context, { lineCap: 'round', lineJoin: 'round' });
    for (const layer of LAYERS.filter(({ id }) => this.shown.has(id))) {
      const shapes = this.within(layer.id, grown(box, widest + 10 * unit));
      Object.assign(context, { strokeStyle: layer.colour, fillStyle: `${layer.colour}50`, lineWidth: thin });
      if (layer.id === 'parcel') paintParcels(context, shapes);
      else if (layer.look === 'filled') paintAreas(context, shapes, unit);
      else if (layer.look === 'mark') paintMarks(context, shapes, layer.radius * unit * (unit > 4 ? 0.5 : 1));
      else if (!this.byPen && !this.trueWidth) strokeAll(context, shapes);
      else {
        PENS.forEach(([mm, colour], pen) => {
          if (this.byPen) context.strokeStyle = colour;
          if (this.trueWidth) context.lineWidth = mm / scaleOf(toPaper);
          strokeAll(context, shapes.filter((shape) => penOf(shape.figure) === pen));
        });
      }
    }
  }

  /** The shape at a point of the scan: the nearest curve or mark, or else the smallest ring round it. */
  pick(context, { x, y }, unit) {
    const box = grown({ left: x, right: x, top: y, bottom: y }, REACHES.at(-1) * unit);
    const near = LAYERS.filter(({ id }) => this.shown.has(id)).reverse().flatMap(({ id }) => this.within(id, box));
    const paths = new Map(near.map((shape) => [shape, pathOf([shape])]));
    context.resetTransform();
    for (const reach of REACHES) {
      context.lineWidth = 2 * reach * unit;
      const touches = (shape) => shape.kind === 'end' || shape.kind === 'dot'
        ? Math.hypot(shape.numbers[shape.first] - x, shape.numbers[shape.first + 1] - y) <= reach * unit
        : shape.kind !== 'parcel' && context.isPointInStroke(paths.get(shape), x, y);
      const found = near.find(touches);
      if (found) return found;
    }
    const rings = near.filter(isRing);
    const boxArea = (shape) => (shape.right - shape.left) * (shape.bottom - shape.top);
    return rings.filter((ring) => context.isPointInPath(paths.get(ring), x, y)).sort((a, b) => boxArea(a) - boxArea(b))[0];
  }
}

function strokeAll(context, shapes) {
  let segments = 0;
  context.beginPath();
  for (const shape of shapes) {
    addToPath(context, shape);
    if ((segments += shape.count) < SEGMENTS_PER_PATH && !shape.dashes) continue;
    context.setLineDash(shape.dashes ?? []);
    context.stroke();
    context.setLineDash([]);
    context.beginPath();
    segments = 0;
  }
  context.stroke();
}

function paintAreas(context, rings, unit) {
  // Far out the outlines hide the fill, which is the slower to paint.
  if (unit < 4 || rings.length < 5000) context.fill(pathOf(rings));
  strokeAll(context, rings);
}

function paintParcels(context, parcels) {
  for (const parcel of parcels) {
    context.fillStyle = `${PARCEL_FILLS[Math.floor(parcel.left + 3 * parcel.top + 1e3) % PARCEL_FILLS.length]}40`;
    context.fill(pathOf([parcel, ...(parcel.enclaves ?? [])]), 'evenodd');
  }
}

function paintMarks(context, marks, radius) {
  for (const { left, right, top, bottom } of marks) {
    context.beginPath();
    context.arc((left + right) / 2, (top + bottom) / 2, Math.max(radius, (right - left) / 2), 0, 2 * Math.PI);
    context.stroke();
  }
}

function paintSelection(context, shape, unit) {
  const path = pathOf([shape]);
  if (shape.form === ROUND && shape.right - shape.left < 4 * unit) path.arc(shape.left, shape.top, 4 * unit, 0, 2 * Math.PI);
  Object.assign(context, { lineCap: 'round', lineJoin: 'round' });
  for (const [colour, width] of [['#ffd43bcc', 8], ['#1d2430', 1.6]]) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width * unit }).stroke(path);
  }
}

