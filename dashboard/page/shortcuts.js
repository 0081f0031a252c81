// Spares BokehJS work at every frame. Each shortcut gives the same picture as the long way.

const followed = new WeakSet(); // a pane gains renderers when named selections are shown
const LEVELS = 256;

export function takeShortcuts({ require }) {
  // Every paint writes each renderer's style sheet again, which has the page's styles recomputed.
  const sheet = require("core/dom").InlineStyleSheet.prototype;
  const { _update } = sheet;
  sheet._update = function (css) {
    if (css !== this.css) _update.call(this, css);
  };
  // Bokeh reads a canvas's old pixels back before it overwrites them all.
  require("models/glyphs/image_base").ImageBaseView.prototype._set_image_data_from_buffer = function (index, bytes) {
    const canvas = this._get_or_create_canvas(index);
    canvas.getContext("2d", { willReadFrequently: true }).putImageData(new ImageData(bytes, canvas.width), 0, 0);
    this.image_data[index] = canvas;
  };
}

/** Bokeh scales and bounds each pixel's value and then swaps its bytes, which takes several times as long. */
export function lookUpShades(figure) {
  if (!followed.has(figure)) figure.properties.renderers?.change.connect(() => lookUpShades(figure));
  followed.add(figure);
  for (const { glyph } of figure.renderers ?? []) {
    const mapper = glyph?.color_mapper;
    if (mapper && !Object.hasOwn(mapper, "rgba_mapper")) Object.defineProperty(mapper, "rgba_mapper", { value: lookUp(mapper) });
  }
}

/** Bokeh colours each level once for a palette, and the pixels copy from those. */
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
