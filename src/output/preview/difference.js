// Colours the ink that the result has lost, and what it draws where the scan has none.

/** A plot may be this far from the ink, in the scan's pixels. */
const SLACK = 1.5;
const [LOST, INVENTED, AGREED] = [[240, 20, 20], [0, 90, 255], [185, 190, 198]];
/** Far out a blemish is a small part of a pixel of the screen, so its share is multiplied. */
const EMPHASIS = 3;

/** The pixels of all layers as a plotter draws them, with every edge moved out by `growth`. */
function plot(context, shapes, box, growth) {
  const { width, height } = context.canvas;
  const near = (id) => shapes.within(id, grown(box, PENS.at(-1)[0] / scaleOf(toPaper)));
  context.save();
  Object.assign(context, { strokeStyle: '#000', fillStyle: '#000', lineCap: 'round', lineJoin: 'round' });
  const rings = [...near('area'), ...near('glyph')];
  context.fill(pathOf(rings));
  context.globalCompositeOperation = growth < 0 ? 'destination-out' : 'source-over';
  context.lineWidth = 2 * Math.abs(growth);
  strokeAll(context, growth < 0 ? rings : [...rings, ...near('dot')]);
  context.globalCompositeOperation = 'source-over';
  for (const { id } of LAYERS.filter(({ look }) => look === 'stroke')) {
    const pen = (shape) => Math.max(0.5, Math.round(2 * shape.figure / scaleOf(toPaper)) / 2 + 2 * growth);
    for (const [lineWidth, alike] of Map.groupBy(near(id), pen)) strokeAll(Object.assign(context, { lineWidth }), alike);
  }
  const { data } = context.getImageData(0, 0, width, height);
  context.resetTransform();
  context.clearRect(0, 0, width, height);
  context.restore();
  return data;
}

/** `scan` has been painted already, and `context` is blank and set to the scan's pixels. */
function paintDifference(context, scan, shapes, box) {
  const [wide, narrow] = [SLACK, -SLACK].map((growth) => plot(context, shapes, box, growth));
  const image = scan.getImageData(0, 0, scan.canvas.width, scan.canvas.height);
  const { data } = image;
  for (let at = 3; at < data.length; at += 4) {
    if (!data[at] && !narrow[at]) continue;
    const [lost, invented] = [data[at] - wide[at], narrow[at] - data[at]];
    const worst = EMPHASIS * Math.max(lost, invented);
    const colour = worst <= data[at] ? AGREED : lost > invented ? LOST : INVENTED;
    [data[at - 3], data[at - 2], data[at - 1], data[at]] = [...colour, Math.max(worst, data[at])];
  }
  context.putImageData(image, 0, 0);
}

