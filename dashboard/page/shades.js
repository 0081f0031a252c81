// Colours the one-byte rasters of a pane by a plain look-up.

const followed = new WeakSet(); // a pane gains renderers when named selections are shown

/** Bokeh scales and bounds each pixel's value, which takes several times as long. */
export function lookUpShades(figure) {
  if (!followed.has(figure)) figure.properties.renderers?.change.connect(() => lookUpShades(figure));
  followed.add(figure);
  for (const { glyph } of figure.renderers ?? []) {
    const mapper = glyph?.color_mapper;
    if (!mapper?._v_compute || Object.hasOwn(mapper, "_v_compute")) continue;
    const general = mapper._v_compute.bind(mapper);
    mapper._v_compute = (levels, colors, palette, ...rest) => {
      const isShade = levels instanceof Uint8Array && palette.length === 256 && mapper.low === 0 && mapper.high === 256;
      if (!isShade) return general(levels, colors, palette, ...rest);
      for (let pixel = 0, end = levels.length; pixel < end; pixel++) colors[pixel] = palette[levels[pixel]];
    };
  }
}
