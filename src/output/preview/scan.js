// Paints the scan from its runs, in tiles. At level n a tile's pixel is the exact share of ink in 2^n by 2^n pixels.

const TILE = 256;
/** Tiles kept for reuse: a few screens, 100 MB at most. */
const KEPT_TILES = 400;

class Scan {
  constructor(rows) {
    this.rows = rows;
    /** In the order of last use. */
    this.tiles = new Map();
    this.ink = new Float32Array(TILE + 1);
    this.image = new ImageData(TILE, TILE);
  }

  /** Paints what lies in `box`. `matrix` leads from the scan's pixels to the canvas. */
  paint(context, matrix, box) {
    const scale = scaleOf(matrix);
    const level = Math.max(0, Math.floor(0.25 - Math.log2(scale)));
    const span = TILE * 2 ** level;
    const [width, height] = about.size;
    const tilesIn = (from, to, size) => [Math.floor(Math.max(from, 0) / span), Math.min(to, size) / span];
    const [firstColumn, columns] = tilesIn(box.left, box.right, width);
    const [firstRow, rows] = tilesIn(box.top, box.bottom, height);
    // Close up, the scan's own pixels are what a fit is judged against.
    context.imageSmoothingEnabled = scale < 2;
    for (let row = firstRow; row < rows; row++) {
      for (let column = firstColumn; column < columns; column++) {
        // Corners on whole pixels of the screen leave no seams.
        const [from, to] = [0, 1].map((far) => matrix.transformPoint({ x: (column + far) * span, y: (row + far) * span }));
        const [x, y] = [Math.round(from.x), Math.round(from.y)];
        const [across, down] = [(Math.round(to.x) - x) / TILE, (Math.round(to.y) - y) / TILE];
        if (matrix.a * matrix.b) context.setTransform(matrix.translate(column * span, row * span).scale(2 ** level));
        else if (matrix.a) context.setTransform(across, 0, 0, down, x, y);
        else context.setTransform(0, down, across, 0, x, y);
        context.drawImage(this.tile(level, column, row), 0, 0);
      }
    }
  }

  tile(level, column, row) {
    const key = `${level} ${column} ${row}`;
    const tile = this.tiles.get(key) ?? this.newTile(2 ** level, column, row);
    this.tiles.delete(key);
    this.tiles.set(key, tile);
    if (this.tiles.size > KEPT_TILES) this.tiles.delete(this.tiles.keys().next().value);
    return tile;
  }

  newTile(step, column, row) {
    const { ink, image } = this;
    for (let y = 0; y < TILE; y++) {
      const top = (row * TILE + y) * step;
      ink.fill(0);
      for (let source = top; source < Math.min(top + step, this.rows.length); source++) {
        addRuns(this.rows[source], column * TILE * step, step, ink);
      }
      for (let x = 0; x < TILE; x++) image.data[4 * (y * TILE + x) + 3] = (255 * ink[x]) / step;
    }
    const tile = Object.assign(document.createElement('canvas'), { width: TILE, height: TILE });
    tile.getContext('2d').putImageData(image, 0, 0);
    return tile;
  }
}

/** Adds to each cell of `ink` the share of it that one row covers. Cells are `step` wide and start at `left`. */
function addRuns(changes, left, step, ink) {
  let [run, beyond] = [0, changes.length / 2];
  while (run < beyond) {
    const middle = (run + beyond) >> 1;
    if (changes[2 * middle + 1] <= left) run = middle + 1;
    else beyond = middle;
  }
  for (let at = 2 * run; at < changes.length && changes[at] < left + TILE * step; at += 2) {
    const from = Math.max(0, (changes[at] - left) / step);
    const to = Math.min(TILE, (changes[at + 1] - left) / step);
    for (let x = Math.floor(from); x < to; x++) ink[x] += Math.min(to, x + 1) - Math.max(from, x);
  }
}

