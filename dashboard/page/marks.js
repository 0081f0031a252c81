// Puts a frame's marks in the sources of Bokeh's renderers. The server sends only the columns that have changed.

const UNSYNCED = { sync: false, check_eq: false };
const LEVELS = Array.from({ length: 256 }, (_, level) => level.toString(16).padStart(2, "0"));

/** Each fill names a `renderer`. With no `columns` it is hidden, and an `ink` colours its raster. See pane.py. */
export function showMarks(document, fills, buffer) {
  for (const { renderer: id, columns, ink } of fills) {
    const renderer = document.get_model_by_id(id);
    if (!renderer) continue; // its view was removed while a press held the frame back
    const { data_source: source, glyph } = renderer;
    const changed = Object.entries(columns ?? {}).map(([name, column]) => [name, unpacked(column, buffer)]);
    if (changed.length) source.setv({ data: { ...source.data, ...Object.fromEntries(changed) } }, UNSYNCED);
    if (ink && glyph.color_mapper.palette.at(-1) !== `${ink}ff`) glyph.color_mapper.setv({ palette: LEVELS.map((level) => ink + level) }, UNSYNCED);
    if (renderer.visible !== Boolean(columns)) renderer.setv({ visible: Boolean(columns) }, UNSYNCED);
  }
}

/** See packing.py. */
function unpacked(column, buffer) {
  if (Array.isArray(column)) return column[0]?.bytes ? column.map((each) => unpacked(each, buffer)) : column;
  return globalThis.Bokeh.require("core/util/ndarray").ndarray(buffer.slice(...column.bytes), column);
}
