// Reads the blocks of numbers that the page carries. All geometry is in the scan's pixels.

const KINDS = [
  'line', 'arc', 'circle', 'polyline', 'area', 'hole', 'dot', 'parcel', 'enclave', 'end', 'bridge',
  'ellipse', 'spline', 'dashed', 'pattern', 'hatch', 'letter', 'glyph', 'counter', 'doubt', 'text', 'says',
];
/** The kind of the holes in each kind of outline. */
const HOLES = { area: 'hole', glyph: 'counter', parcel: 'enclave' };
const isHole = ({ kind }) => Object.values(HOLES).includes(kind);
const isRing = (shape) => shape.kind in HOLES || isHole(shape);
const [OPEN, CLOSED, ROUND] = [0, 1, 2];

const byId = (id) => document.getElementById(id);
const about = JSON.parse(byId('about').textContent);
const toResult = new DOMMatrix(about.toResult);
const toPaper = new DOMMatrix(about.toPaper);
const scaleOf = (matrix) => Math.sqrt(Math.abs(matrix.a * matrix.d - matrix.b * matrix.c));

/** Calls `read` with the bytes of each block of a class, in order. */
async function readBlocks(className, read) {
  for (const element of document.querySelectorAll(`script.${className}`)) {
    const text = atob(element.textContent);
    element.remove();
    const deflated = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
    const stream = new Response(deflated).body.pipeThrough(new DecompressionStream('deflate'));
    read(await new Response(stream).arrayBuffer());
  }
}

/** The scan: for each row, the x at which its colour changes, starting with paper. */
async function readRows() {
  const Changes = about.size[0] < 65536 ? Uint16Array : Uint32Array;
  const rows = [];
  await readBlocks('scan', (buffer) => {
    const bytes = new Uint8Array(buffer);
    const changes = new Changes(bytes.length);
    let [read, written] = [0, 0];
    const whole = () => {
      let value = 0;
      for (let shift = 0; ; shift += 7) {
        const byte = bytes[read++];
        value |= (byte & 127) << shift;
        if (!(byte & 128)) return value;
      }
    };
    while (read < bytes.length) {
      const first = written;
      for (let left = whole(), x = 0; left > 0; left--) changes[written++] = x += whole();
      rows.push(changes.subarray(first, written));
    }
  });
  return rows;
}

/**
 * The shapes, listed by kind. `figure` is the pen of a stroke in mm, the area of a ring, the size of a dot, the pixels
 * of a doubt, or the confidence of a text.
 */
async function readShapes() {
  const shapes = Object.fromEntries(KINDS.map((kind) => [kind, []]));
  let last = null;
  await readBlocks('shapes', (buffer) => {
    const numbers = new Float32Array(buffer);
    for (let at = 0; at < numbers.length; at += 5 + 3 * numbers[at + 2]) {
      const kind = KINDS[numbers[at]];
      const shape = {
        kind, numbers, form: numbers[at + 1], count: numbers[at + 2], length: numbers[at + 3], figure: numbers[at + 4],
        first: at + 5, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity, enclaves: null,
      };
      measure(shape);
      shapes[kind].push(shape);
      if (kind === 'enclave') (shapes.parcel.at(-1).enclaves ??= []).push(shape);
      const firsts = () => Array.from({ length: shape.count }, (_, nth) => numbers[shape.first + 3 * nth]);
      if (kind === 'pattern') last.dashes = firsts();
      else if (kind === 'says') last.says = String.fromCharCode(...firsts());
      else last = shape;
    }
  });
  return shapes;
}

/** Calls `visit(x0, y0, x1, y1, bulge)` for each segment of a shape that is not round. */
function forEachSegment({ numbers, first, count, form }, visit) {
  const end = first + 3 * count;
  for (let at = first; at < (form === CLOSED ? end : end - 3); at += 3) {
    const next = at + 3 < end ? at + 3 : first;
    visit(numbers[at], numbers[at + 1], numbers[next], numbers[next + 1], numbers[at + 2]);
  }
}

/** The circle that a bulging segment lies on. */
function circleOf(x0, y0, x1, y1, bulge) {
  const offset = (1 / bulge - bulge) / 4;
  const x = (x0 + x1) / 2 - (y1 - y0) * offset;
  const y = (y0 + y1) / 2 + (x1 - x0) * offset;
  return { x, y, radius: Math.hypot(x0 - x, y0 - y) };
}

/** Sets a box that holds the shape, with room to spare round arcs. */
function measure(shape) {
  const hold = (x, y, margin) => {
    shape.left = Math.min(shape.left, x - margin);
    shape.right = Math.max(shape.right, x + margin);
    shape.top = Math.min(shape.top, y - margin);
    shape.bottom = Math.max(shape.bottom, y + margin);
  };
  if (shape.form === ROUND) return hold(...shape.numbers.subarray(shape.first, shape.first + 3));
  forEachSegment(shape, (x0, y0, x1, y1, bulge) => {
    const rise = bulge && (Math.abs(bulge) * Math.hypot(x1 - x0, y1 - y0)) / 2;
    hold(x0, y0, rise);
    hold(x1, y1, rise);
  });
}

