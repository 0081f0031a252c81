// Spares BokehJS work at every frame. Each shortcut gives the same picture as the long way.

const treated = new WeakSet();
const LEVELS = 256;
const VECTORS = new Set(["Segment", "Bezier", "Scatter"]);
const MANY = 200; // marks, from which copying their picture is quicker than drawing them

/** Changes only the views under `page`, not their classes, which a host's plots share. Panes gain views as they are used. */
export function takeShortcuts(page) {
  for (const view of page.views.all_views()) {
    if (view === page || treated.has(view)) continue;
    treated.add(view);
    for (const sheet of [view.position, view.style, view.parent_style]) if (sheet?.el instanceof HTMLStyleElement) skipSameStyles(sheet);
    for (const visual of view.visuals ?? []) visual._get_css_value = noStyle;
    if (view.canvas_view && view.model.tags.includes("marks")) clearWholly(view.canvas_view.primary);
    if (view.model.type === "GlyphRenderer" && view.plot_view.model.tags.includes("marks")) drawPlainly(view);
    if (view._set_image_data_from_buffer && view._get_or_create_canvas) view._set_image_data_from_buffer = overwriteCanvas;
    if (view.model.type === "Segment" && view.visuals?.line) view._paint = strokeSegments;
    if (VECTORS.has(view.model.type) && view._paint) keepPicture(view);
    const mapper = view.model.color_mapper;
    if (mapper && !Object.hasOwn(mapper, "rgba_mapper")) Object.defineProperty(mapper, "rgba_mapper", { value: lookUp(mapper) });
  }
}

/** Bokeh would wait for the next animation frame, and only then start on the work that delays it. */
export function paintAhead(page) {
  setTimeout(() => {
    for (const view of page.views.all_views()) if (view._invalidate_all || view._invalidated_painters?.size) view.repaint?.();
  });
}

/** Bokeh asks the style sheets for each pen, which has the page laid out at once. None of ours sets one. */
function noStyle() {
  return "";
}

/** Before 3.10, Bokeh clears from half a pixel in, and old ink stays along the top and the left. */
function clearWholly(layer) {
  layer.clear = () => layer.ctx.clearRect(-1, -1, layer.bbox.width + 2, layer.bbox.height + 2);
}

/** Every paint writes each renderer's style sheet again, which has the page's styles recomputed. */
function skipSameStyles(sheet) {
  const { replace } = sheet;
  sheet.replace = (css, styles) => {
    if (styles || css !== sheet.css) replace.call(sheet, css, styles);
  };
}

/**
 * For each renderer Bokeh prepares four more glyphs, such as for selected marks, and an index to find marks by.
 * It does so twice when their number changes. A pane of marks has no use for any of it.
 */
function drawPlainly(renderer) {
  const { glyph, model } = renderer;
  let preparing = null;
  const prepare = async () => {
    preparing = null;
    await glyph.set_data(model.data_source, model.view.indices);
    glyph.set_visuals(model.data_source, model.view.indices);
    glyph.after_visuals();
    renderer.request_paint();
  };
  renderer.update_data = () => (preparing ??= Promise.resolve().then(prepare));
  renderer._paint = (context) => {
    glyph.map_data();
    context.save();
    glyph.paint(context, everyIndex(glyph.data_size));
    context.restore();
  };
  glyph.index_data = () => {};
  renderer.plot_view.canvas_view.overlays.el.style.display = "none"; // an empty canvas, which each frame would blend in
}

function everyIndex(count) {
  const indices = new Uint32Array(count);
  for (let at = 0; at < count; at++) indices[at] = at;
  return indices;
}

/** Bokeh draws all layers when one has changed. One that stays, as the filtered-out records do, is copied instead. */
function keepPicture(view) {
  const paint = view._paint;
  let [before, picture] = [[], null];
  view._paint = (context, indices, data) => {
    const { width, height } = context.canvas;
    const { x_range: across, y_range: up, bbox } = view.renderer.plot_view.frame;
    const subject = [view.renderer.model.data_source.data, indices.length, width, height, bbox.width, bbox.height, across.end, up.start];
    const isSame = indices.length >= MANY && subject.every((each, at) => each === before[at]);
    before = subject;
    if (!isSame) {
      picture = null;
      return paint.call(view, context, indices, data);
    }
    if (!picture) {
      picture = Object.assign(document.createElement("canvas"), { width, height });
      const own = picture.getContext("2d", { willReadFrequently: true });
      own.setTransform(context.getTransform());
      paint.call(view, own, indices, data);
    }
    context.save();
    context.resetTransform();
    context.drawImage(picture, 0, 0);
    context.restore();
  };
}

/** Bokeh sets every property of the pen for each segment. Here a run of one colour and width shares them. */
function strokeSegments(context, indices, data) {
  const { sx0, sy0, sx1, sy1 } = { ...this, ...data };
  const { line } = this.visuals;
  if (!line.doit) return;
  let [color, width] = [];
  for (const at of indices) {
    if (!Number.isFinite(sx0[at] + sy0[at] + sx1[at] + sy1[at])) continue;
    if (color !== line.line_color.get(at) || width !== line.line_width.get(at)) line.set_vectorize(context, at);
    [color, width] = [line.line_color.get(at), line.line_width.get(at)];
    context.beginPath();
    context.moveTo(sx0[at], sy0[at]);
    context.lineTo(sx1[at], sy1[at]);
    context.stroke();
  }
}

/** Bokeh reads a canvas's old pixels back before it overwrites them all. */
function overwriteCanvas(index, bytes) {
  const canvas = this._get_or_create_canvas(index);
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(new ImageData(bytes, canvas.width), 0, 0);
  this.image_data[index] = canvas;
}

/** Bokeh scales, bounds and swaps each pixel. Here it colours each level once, and the pixels copy from those. */
function lookUp(mapper) {
  const general = (levels) => Reflect.get(Object.getPrototypeOf(mapper), "rgba_mapper", mapper).v_compute(levels);
  let palette;
  let colors;
  let pixels; // used again, as a canvas takes a copy
  return {
    v_compute(levels) {
      if (!(levels instanceof Uint8Array)) return general(levels);
      if (palette !== mapper.palette) colors = new Uint32Array(general(Uint8Array.from({ length: LEVELS }, (_, level) => level)).buffer);
      palette = mapper.palette;
      if (pixels?.length !== levels.length) pixels = new Uint32Array(levels.length);
      fill(pixels, new Uint8Array(levels.buffer, levels.byteOffset, levels.length), colors);
      return new Uint8ClampedArray(pixels.buffer);
    },
  };
}

function fill(pixels, levels, colors) {
  for (let pixel = 0; pixel < levels.length; pixel++) pixels[pixel] = colors[levels[pixel]];
}
