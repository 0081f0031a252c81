// Paints the mark `Patches`, for which Bokeh has no glyph: shapes that came once, at each of their placings.

const taught = new WeakSet();
const [PITCH, STRIPE] = [5, 1.5];
const LOOKS = ["placings", "fill", "outline", "width", "hatch"];
const PLACING = 8; // numbers for each: see `_patches` in columns.py

/** The mark's arrays arrive in the source of a glyph that stands in for it. */
export function paintPatches(page) {
  for (const view of page.views.all_views()) {
    if (view.model.name !== "patches" || !view.renderer || taught.has(view)) continue;
    taught.add(view);
    const picture = new Picture();
    view._paint = (context) => {
      const columns = Object.entries(view.renderer.model.data_source.data);
      picture.copyTo(context, Object.fromEntries(columns.map(([name, [array]]) => [name, array])));
    };
    view.renderer.request_paint();
  }
}

/** Bokeh paints every layer when one has changed. This one is then only copied. */
class Picture {
  canvas = document.createElement("canvas");

  copyTo(context, mark) {
    const { canvas, mark: before } = this;
    const { width, height } = context.canvas;
    const isSame = (name) => mark[name].length === before[name].length && mark[name].every((each, at) => each === before[name][at]);
    if (mark.points !== before?.points) this.paths = null;
    if (!this.paths || canvas.width !== width || canvas.height !== height || !LOOKS.every(isSame)) {
      Object.assign(canvas, { width, height });
      this.draw(mark, context.getTransform());
    }
    this.mark = mark;
    context.save();
    context.resetTransform();
    context.drawImage(canvas, 0, 0);
    context.restore();
  }

  draw(mark, transform) {
    const context = this.canvas.getContext("2d", { willReadFrequently: true });
    context.setTransform(transform);
    const step = 2 ** Math.round(Math.log2(1 / (mark.placings[4] * transform.a))); // about a pixel of the screen
    if (!this.paths || step !== this.step) Object.assign(this, { step, paths: [] });
    const pathOf = (shape) => (this.paths[shape] ??= path(mark, shape, step));
    for (let at = 0; at < mark.placings.length; at += PLACING) paint(context, mark, pathOf, mark.placings.slice(at, at + PLACING));
  }
}

/** Without the points that lie within a step of the last one. */
function path({ points, rings, shapes, bounds }, shape, step) {
  const least = Math.min(step, (bounds[4 * shape + 2] - bounds[4 * shape]) / 2, (bounds[4 * shape + 3] - bounds[4 * shape + 1]) / 2);
  const outline = new Path2D();
  for (let ring = shapes[shape]; ring < shapes[shape + 1]; ring++) {
    let last = 2 * rings[ring];
    outline.moveTo(points[last], points[last + 1]);
    for (let at = last + 2; at < 2 * rings[ring + 1] - 2; at += 2) {
      if (Math.abs(points[at] - points[last]) + Math.abs(points[at + 1] - points[last + 1]) < least) continue;
      outline.lineTo(points[at], points[at + 1]);
      last = at;
    }
    outline.closePath();
  }
  return outline;
}

function paint(context, { bounds, order, fill, outline, width, hatch }, pathOf, [left, top, wide, tall, scale, dx, dy, panel]) {
  const [x0, y0, x1, y1] = [left - dx, top - dy, left + wide - dx, top + tall - dy].map((side) => side / scale);
  const count = bounds.length / 4;
  const first = panel * count;
  let pattern;
  context.save();
  context.beginPath();
  context.rect(left, top, wide, tall);
  context.clip();
  context.transform(scale, 0, 0, scale, dx, dy);
  context.lineJoin = "bevel";
  for (const shape of order.slice(first, first + count)) {
    if (bounds[4 * shape] > x1 || bounds[4 * shape + 1] > y1 || bounds[4 * shape + 2] < x0 || bounds[4 * shape + 3] < y0) continue;
    const at = first + shape;
    if (fill[at]) {
      context.fillStyle = css(fill[at]);
      context.fill(pathOf(shape), "evenodd");
    }
    if (hatch[at]) {
      context.fillStyle = pattern ??= stripes(context, hatch[at], scale);
      context.fill(pathOf(shape), "evenodd");
    }
    if (outline[at]) {
      context.strokeStyle = css(outline[at]);
      context.lineWidth = width[at] / scale;
      context.stroke(pathOf(shape));
    }
  }
  context.restore();
}

/** At one pitch on the screen, whatever the scale. A mark's stripes all have one colour. */
function stripes(context, color, scale) {
  const tile = Object.assign(document.createElement("canvas"), { width: PITCH, height: 1 });
  const pen = tile.getContext("2d");
  pen.fillStyle = css(color);
  pen.fillRect(0, 0, STRIPE, 1);
  const pattern = context.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().scale(1 / scale).rotate(45));
  return pattern;
}

function css(color) {
  return `#${color.toString(16).padStart(8, "0")}`;
}
