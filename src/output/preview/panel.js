// The controls and the figures. Text from the scan's file enters the page only as text nodes.

/** Enough decimals for half a pixel. */
const DECIMALS = Math.max(1, Math.min(12, Math.ceil(-Math.log10(scaleOf(toResult) / 2))));
const TITLES = {
  end: 'Loose end', bridge: 'Bridged gap', dashed: 'Dashed line', hatch: 'Hatching', letter: 'Lettering', glyph: 'Lettering',
  counter: 'Lettering', doubt: 'Doubtful place', text: 'Text',
};
const CAUSES = ['Ink that is traced as it stands', 'A gap in a boundary', 'A word with no sure reading'];
/** The most strings that a search lists. */
const LISTED = 50;

const withUnit = (value, power = '') => `${value.toFixed(DECIMALS)}${about.units ? ` ${about.units}${power}` : ''}`;

function coordinates(x, y) {
  const at = toResult.transformPoint({ x, y });
  return `${at.x.toFixed(DECIMALS)}, ${at.y.toFixed(DECIMALS)}`;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function legendRow(look, colour, label, count) {
  const swatch = element('span', { className: `swatch ${look}` });
  swatch.style.color = colour;
  return [swatch, label, element('span', { className: 'count' }, count.toLocaleString('en'))];
}

/** Pairs of name and value, in the coordinates of the result. */
function figuresOf(shape) {
  const { kind, form, count, length, figure } = shape;
  const [x0, y0, bend, x1, y1] = shape.numbers.subarray(shape.first, shape.first + 5);
  if (kind === 'end') return [['At', coordinates(x0, y0)]];
  if (kind === 'dot') return [['At', coordinates(x0, y0)], ['Diameter', withUnit(figure)]];
  if (kind === 'doubt') return [['At', coordinates(x0, y0)], ['Cause', CAUSES[length]], ['Size', `${figure} pixels`]];
  if (kind === 'text') return [['Reads', shape.says], ['Confidence', figure.toFixed(2)], ['At', coordinates(x0, y0)]];
  const figures = shape.says ? [['Label', shape.says]] : [];
  const circle = form === ROUND ? { x: x0, y: y0, radius: bend } : kind === 'arc' && circleOf(x0, y0, x1, y1, bend);
  if (circle) figures.push(['Centre', coordinates(circle.x, circle.y)], ['Radius', withUnit(circle.radius * scaleOf(toResult))]);
  if (kind === 'arc') figures.push(['Sweep', `${Math.abs((720 * Math.atan(bend)) / Math.PI).toFixed(1)}°`]);
  if (form === OPEN) {
    const last = shape.first + 3 * (count - 1);
    figures.push(['From', coordinates(x0, y0)], ['To', coordinates(shape.numbers[last], shape.numbers[last + 1])]);
  }
  if (form !== ROUND && kind !== 'ellipse' && kind !== 'spline' && (count > 2 || form === CLOSED)) figures.push(['Vertices', String(count)]);
  if (isRing(shape)) {
    return [...figures, ['Perimeter', withUnit(length)], [kind === 'area' ? 'Area inside' : 'Area', withUnit(figure, '²')]];
  }
  figures.push(['Length', withUnit(length)]);
  return kind === 'bridge' ? figures : [...figures, ['Pen', `${figure.toFixed(2)} mm`]];
}

const listener = {
  moved: (zoom) => { byId('zoom').value = `${(100 * zoom).toFixed(zoom < 0.1 ? 1 : 0)}%`; },
  pointed: ({ x, y }) => { byId('pointer').value = `${coordinates(x, y)} ${about.units ?? about.crs ?? ''}`; },
  picked: (shape) => {
    const card = byId('figures');
    card.hidden = !shape;
    if (!shape) return;
    card.querySelector('h2').textContent = TITLES[shape.kind] ?? shape.kind;
    const terms = figuresOf(shape).flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]);
    card.querySelector('dl').replaceChildren(...terms);
  },
};

function describeSheet() {
  const [across, down] = about.paperMm.map(Math.round);
  document.title = `${about.name} – runvec`;
  byId('name').textContent = about.name.split(/[\\/]/).at(-1);
  byId('name').title = about.name;
  byId('size').textContent = `${across} × ${down} mm at ${Math.round(25.4 / scaleOf(toPaper))} dpi`;
  byId('warnings').append(...about.warnings.map((warning) => element('li', {}, warning)));
}

function addControls(view, shapes) {
  for (const { id, label, colour, look } of LAYERS.filter((layer) => shapes.byKind[layer.id].length)) {
    const box = element('input', { type: 'checkbox', id: `show-${id}`, checked: shapes.shown.has(id) });
    box.onchange = () => {
      shapes.shown[box.checked ? 'add' : 'delete'](id);
      view.restyle();
    };
    byId('layers').append(element('label', { className: 'row' }, box, ...legendRow(look, colour, label, shapes.byKind[id].length)));
  }
  const uses = PENS.map(() => 0);
  for (const { id } of LAYERS.filter(({ look }) => look === 'stroke')) {
    for (const stroke of shapes.byKind[id]) uses[penOf(stroke.figure)]++;
  }
  PENS.forEach(([mm, colour], pen) => {
    if (uses[pen]) byId('pens').append(element('div', { className: 'row' }, ...legendRow('stroke', colour, `${mm} mm`, uses[pen])));
  });

  // Each is also called once, since a reloaded page keeps the state of its controls.
  const restyle = () => {
    Object.assign(shapes, {
      byPen: byId('by-pen').checked, byDifference: byId('by-difference').checked, trueWidth: byId('true-width').checked,
    });
    byId('differences').hidden = !shapes.byDifference;
    byId('pens').hidden = !shapes.byPen;
    view.restyle();
  };
  const refade = () => {
    view.fade = byId('fade').value / 100;
    view.redraw();
  };
  for (const id of ['by-kind', 'by-pen', 'by-difference', 'true-width']) byId(id).onchange = restyle;
  byId('fade').oninput = refade;
  restyle();
  refade();
  byId('zoom-in').onclick = () => view.zoom(2);
  byId('zoom-out').onclick = () => view.zoom(0.5);
  byId('fit').onclick = () => view.moveTo(view.whole);
}

/** Steps through the doubtful places, the one with the most ink first. */
function addTour(view, doubts) {
  doubts.sort((one, other) => other.figure - one.figure);
  let visited = -1;
  const step = (by) => {
    visited = (Math.max(visited + by, -1) + doubts.length) % doubts.length;
    byId('visited').value = `${visited + 1} of ${doubts.length.toLocaleString('en')}`;
    view.visit(doubts[visited]);
  };
  byId('visited').value = doubts.length ? `${doubts.length.toLocaleString('en')}, worst first` : 'None';
  for (const [id, by] of [['next', 1], ['previous', -1]]) Object.assign(byId(id), { onclick: () => step(by), disabled: !doubts.length });
}

/** The ink of a string, turned level. */
function inkOf({ numbers, first }, rows) {
  const [x0, y0, , x1, y1, , , , , x3, y3] = numbers.subarray(first, first + 11);
  const [height, margin] = [36, 0.3];
  const length = Math.hypot(x1 - x0, y1 - y0) / Math.hypot(x3 - x0, y3 - y0);
  const unit = height / (1 + 2 * margin);
  const image = new ImageData(Math.ceil((length + 2 * margin) * unit), height);
  for (let pixel = 0; pixel < image.width * height; pixel++) {
    const [along, up] = [((pixel % image.width) / unit - margin) / length, 1 + margin - Math.floor(pixel / image.width) / unit];
    const [x, y] = [x0 + (x1 - x0) * along + (x3 - x0) * up, y0 + (y1 - y0) * along + (y3 - y0) * up];
    image.data[4 * pixel + 3] = (rows[Math.floor(y)] ?? []).findIndex((change) => change > x) % 2 === 1 ? 255 : 0;
  }
  const canvas = element('canvas', { width: image.width, height });
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}

/** Lists the strings that hold what is typed, each beside its ink, the least sure first. */
function addSearch(view, texts, rows) {
  byId('text').hidden = !texts.length;
  texts.sort((one, other) => one.figure - other.figure);
  byId('search').oninput = () => {
    const found = texts.filter(({ says }) => says.toLowerCase().includes(byId('search').value.toLowerCase()));
    byId('matches').value = `${found.length.toLocaleString('en')} found, least sure first`;
    const entry = (text) => element('button', { onclick: () => view.visit(text) }, inkOf(text, rows), element('span', {}, text.says));
    byId('readings').replaceChildren(...found.slice(0, LISTED).map(entry));
  };
  byId('search').oninput();
}

Promise.all([readRows(), readShapes()]).then(([rows, byKind]) => {
  const shapes = new Shapes(byKind);
  describeSheet();
  const view = new View(byId('sheet'), new Scan(rows), shapes, listener);
  addControls(view, shapes);
  addTour(view, byKind.doubt);
  addSearch(view, byKind.text, rows);
}).catch((error) => {
  byId('name').textContent = `This browser cannot show the page: ${error.message}`;
});
