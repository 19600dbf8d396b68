// The canvas: where the sheet lies on it, and how the pointer and the keys move it.

/** If painting takes longer than this, a moving view shifts the last picture instead, and is painted at rest. */
const FRAME_MS = 20;
const REST_MS = 120;
/** CSS pixels for one pixel of the scan. */
const CLOSEST_ZOOM = 48;
/** A press that moves further than this, in CSS pixels, is a drag and not a click. */
const CLICK_SLOP = 4;
/** Pixels of the scan that are shown round a place that is visited. */
const SURROUNDINGS = 100;

/** The scan and the vectors as painted for one place of the sheet, kept apart so that a fade needs no painting. */
class Picture {
  constructor() {
    [this.scan, this.vectors] = [0, 1].map(() => document.createElement('canvas').getContext('2d'));
  }

  paint(scan, shapes, matrix, { width, height }) {
    this.matrix = matrix;
    const [from, to] = [{ x: 0, y: 0 }, { x: width, y: height }].map((at) => matrix.inverse().transformPoint(at));
    const box = {
      left: Math.min(from.x, to.x), right: Math.max(from.x, to.x), top: Math.min(from.y, to.y), bottom: Math.max(from.y, to.y),
    };
    for (const context of [this.scan, this.vectors]) Object.assign(context.canvas, { width, height });
    scan.paint(this.scan, matrix, box);
    this.vectors.setTransform(matrix);
    if (shapes.byDifference) paintDifference(this.vectors, this.scan, shapes, box);
    else shapes.paint(this.vectors, box, devicePixelRatio / scaleOf(matrix));
  }

  /** Lays the picture on the paper, moved to where `matrix` puts the sheet now. `fade` runs from scan to vectors. */
  show(context, matrix, fade) {
    context.save();
    context.setTransform(matrix);
    context.beginPath();
    context.rect(0, 0, ...about.size);
    context.clip();
    if (matrix === this.matrix) context.resetTransform();
    else context.setTransform(matrix.multiply(this.matrix.inverse()));
    context.fillStyle = '#fff';
    context.fillRect(0, 0, this.scan.canvas.width, this.scan.canvas.height);
    context.globalAlpha = (1 - fade) ** 2;
    context.drawImage(this.scan.canvas, 0, 0);
    context.globalAlpha = Math.min(1, 2 * fade);
    context.drawImage(this.vectors.canvas, 0, 0);
    context.restore();
  }
}

class View {
  /** `listener` is told when the view has `moved`, and what is `pointed` at and `picked`. */
  constructor(canvas, scan, shapes, listener) {
    Object.assign(this, { canvas, scan, shapes, listener, context: canvas.getContext('2d'), fade: 0.5, paintMs: 0 });
    /** The last picture, and the whole sheet to show round it while it is shifted. */
    [this.picture, this.overview] = [new Picture(), null];
    /** From the scan's pixels to millimetres on the upright paper, y down. */
    this.upright = new DOMMatrix([1, 0, 0, -1, 0, about.paperMm[1]]).multiply(toPaper);
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.followPointer();
    this.followKeys();
  }

  resize() {
    const sized = (length) => Math.max(1, Math.round(length * devicePixelRatio));
    Object.assign(this.canvas, { width: sized(this.canvas.clientWidth), height: sized(this.canvas.clientHeight) });
    const wasWhole = this.matrix === this.whole;
    const [{ width, height }, [across, down]] = [this.canvas, about.paperMm];
    const scale = Math.min(0.94 * width / across, 0.94 * height / down, CLOSEST_ZOOM / scaleOf(toPaper));
    this.whole = new DOMMatrix([scale, 0, 0, scale, (width - scale * across) / 2, (height - scale * down) / 2]).multiply(this.upright);
    this.restyle();
    this.moveTo(wasWhole ? this.whole : this.matrix);
  }

  /** `matrix` leads from the scan's pixels to the canvas's. */
  moveTo(matrix) {
    this.matrix = matrix;
    this.listener.moved(scaleOf(matrix) / devicePixelRatio);
    this.restsAt = performance.now() + (this.paintMs > FRAME_MS ? REST_MS : 0);
    this.redraw();
  }

  pan(x, y) {
    this.moveTo(new DOMMatrix().translate(x, y).multiply(this.matrix));
  }

  zoom(factor, x = this.canvas.width / 2, y = this.canvas.height / 2) {
    const now = scaleOf(this.matrix);
    const scale = Math.max(scaleOf(this.whole) / 2, Math.min(CLOSEST_ZOOM * devicePixelRatio, now * factor));
    this.moveTo(new DOMMatrix().scale(scale / now, scale / now, 1, x, y).multiply(this.matrix));
  }

  /** Brings a shape to the middle, with its surroundings, and selects it. */
  visit(shape) {
    const { width, height } = this.canvas;
    const size = Math.max(shape.right - shape.left, shape.bottom - shape.top) + 2 * SURROUNDINGS;
    this.zoom(Math.min(width, height) / size / scaleOf(this.matrix));
    const at = this.matrix.transformPoint({ x: (shape.left + shape.right) / 2, y: (shape.top + shape.bottom) / 2 });
    this.pan(width / 2 - at.x, height / 2 - at.y);
    this.select(shape);
  }

  /** Call when the layers or colours have changed. */
  restyle() {
    [this.picture.matrix, this.overview] = [null, null];
    this.redraw();
  }

  redraw() {
    this.canvas.ariaBusy = 'true';
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.matrix) this.draw();
    });
  }

  draw() {
    const { canvas, context, matrix } = this;
    const started = performance.now();
    const paints = this.picture.matrix !== matrix && (!this.picture.matrix || started >= this.restsAt);
    if (paints) this.picture.paint(this.scan, this.shapes, matrix, canvas);
    context.resetTransform();
    context.clearRect(0, 0, canvas.width, canvas.height);
    const shifted = this.picture.matrix !== matrix;
    if (shifted) {
      if (!this.overview) (this.overview = new Picture()).paint(this.scan, this.shapes, this.whole, canvas);
      this.overview.show(context, matrix, this.fade);
    }
    this.picture.show(context, matrix, this.fade);
    context.setTransform(matrix);
    if (this.selected) paintSelection(context, this.selected, devicePixelRatio / scaleOf(matrix));
    // The canvas does its work after this returns, so the cost shows only at the next frame.
    if (paints) requestAnimationFrame(() => { this.paintMs = performance.now() - started; });
    if (shifted) this.redraw();
    else canvas.ariaBusy = 'false';
  }

  followPointer() {
    const { canvas } = this;
    const place = (event) => {
      const { left, top } = canvas.getBoundingClientRect();
      return { x: (event.clientX - left) * devicePixelRatio, y: (event.clientY - top) * devicePixelRatio };
    };
    const onScan = (event) => this.matrix.inverse().transformPoint(place(event));
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    const pressed = new Map();
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      travelled = pressed.size ? Infinity : 0;
      pressed.set(event.pointerId, place(event));
    };
    canvas.onpointermove = (event) => {
      const [before, now] = [pressed.get(event.pointerId), place(event)];
      if (!before) return this.matrix && this.listener.pointed(onScan(event));
      const other = [...pressed.values()].find((at) => at !== before);
      pressed.set(event.pointerId, now);
      travelled += apart(before, now);
      this.pan((now.x - before.x) / pressed.size, (now.y - before.y) / pressed.size);
      if (other) this.zoom((apart(now, other) + 1) / (apart(before, other) + 1), (now.x + other.x) / 2, (now.y + other.y) / 2);
    };
    canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
    canvas.onpointerup = (event) => {
      if (!pressed.delete(event.pointerId) || travelled > CLICK_SLOP * devicePixelRatio) return;
      this.select(this.shapes.pick(this.context, onScan(event), devicePixelRatio / scaleOf(this.matrix)));
    };
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      // A pinch on a touchpad comes as small turns of the wheel with Ctrl held.
      const turn = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
      this.zoom(2 ** (-Math.max(-300, Math.min(300, turn)) / 300), place(event).x, place(event).y);
    }, { passive: false });
  }

  select(shape) {
    this.selected = shape;
    this.listener.picked(shape);
    this.redraw();
  }

  followKeys() {
    const step = () => this.canvas.height / 8;
    const actions = {
      '+': () => this.zoom(2), '=': () => this.zoom(2), '-': () => this.zoom(0.5), 0: () => this.moveTo(this.whole),
      ArrowLeft: () => this.pan(step(), 0), ArrowRight: () => this.pan(-step(), 0),
      ArrowUp: () => this.pan(0, step()), ArrowDown: () => this.pan(0, -step()), Escape: () => this.select(null),
      n: () => byId('next').click(), p: () => byId('previous').click(),
    };
    document.onkeydown = (event) => {
      const forControl = event.key.startsWith('Arrow') && event.target.matches('[type=range], [type=radio]');
      if (!actions[event.key] || forControl || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    };
  }
}

