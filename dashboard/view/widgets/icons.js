// The page's icons, as strokes on a 16 by 16 grid.

import { h } from "./dom.js";

const PATHS = {
  angle: "M13.5 3L2.5 11l11 2M9 6.3a7 7 0 0 1 1.4 6.1",
  bounds: "M4.5 1.5v13M11.5 1.5v13M2 5h12v6H2z",
  box: "M2.5 5V2.5H5M7 2.5h2M11 2.5h2.5V5M13.5 7v2M13.5 11v2.5H11M9 13.5H7M5 13.5H2.5V11M2.5 9V7",
  close: "M4 4l8 8M12 4l-8 8",
  download: "M8 2v8.5M4.5 7L8 10.5 11.5 7M2.5 13.5h11",
  down: "M4 6l4 4 4-4",
  expand: "M9.5 2.5h4v4M13.5 2.5L9 7M6.5 13.5h-4v-4M2.5 13.5L7 9",
  eye: "M1.5 8C3 5 5.3 3.5 8 3.5S13 5 14.5 8C13 11 10.7 12.5 8 12.5S3 11 1.5 8M8 6a2 2 0 1 0 0 4 2 2 0 0 0 0-4",
  "eye-off": "M1.5 8C3 5 5.3 3.5 8 3.5S13 5 14.5 8C13 11 10.7 12.5 8 12.5S3 11 1.5 8M2.5 13.5l11-11",
  filter: "M2 3h12L9.5 8.5V13l-3-1.5v-3z",
  fit: "M2 5V2h3M11 2h3v3M14 11v3h-3M5 14H2v-3M8 6a2 2 0 1 0 0 4 2 2 0 0 0 0-4",
  grip: "M6 3.5v1M6 7.5v1M6 11.5v1M10 3.5v1M10 7.5v1M10 11.5v1",
  help: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8M6.2 6.4a1.8 1.8 0 1 1 2.8 1.5c-.6.4-1 .7-1 1.3M8 11.4v.1",
  home: "M2 8l6-5.5L14 8M4 6.5v7h8v-7",
  info: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8M8 7.4v3.8M8 4.9V5",
  lasso: "M4 9.6C2.8 8.9 2 7.8 2 6.6 2 4.3 4.7 2.5 8 2.5s6 1.8 6 4.1-2.7 4.1-6 4.1c-.7 0-1.4-.1-2-.2M6 10.5a1.2 1.2 0 1 0-1.2 1.2c.4 1 0 1.8-1 2.3",
  left: "M10 4L6 8l4 4",
  minus: "M3 8h10",
  more: "M3 7.5v1h.5v-1zM7.8 7.5v1h.5v-1zM12.5 7.5v1h.5v-1z",
  order: "M3 2v7.5M7.5 4.5v5M12 7v2.5M2.5 12.5h11M11.5 10.8l2 1.7-2 1.7",
  palette: "M8 2a6 6 0 0 0 0 12c1.6 0 1.4-1.2 1-2s.2-2 1.5-2H12c1.2 0 2-.8 2-2 0-3.3-2.7-6-6-6M5 8v.1M6.5 5.2v.1M9.8 5.2v.1",
  pan: "M8 1.5v13M1.5 8h13M6 3.5l2-2 2 2M6 12.5l2 2 2-2M3.5 6l-2 2 2 2M12.5 6l2 2-2 2",
  pause: "M4.5 3.5H6v9H4.5zM10 3.5h1.5v9H10z",
  person: "M8 2.5a2.6 2.6 0 1 0 0 5.2 2.6 2.6 0 0 0 0-5.2M2.8 13.5C3.2 11 5.2 9.8 8 9.8s4.8 1.2 5.2 3.7",
  pin: "M6 2h4M6.5 2v4L4 9.5h8L9.5 6V2M8 9.5V14",
  play: "M5 3l8 5-8 5z",
  plus: "M8 3v10M3 8h10",
  publish: "M14 2L2 6.8l4.7 2.5L9.2 14zM14 2L6.7 9.3",
  redo: "M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h2",
  right: "M6 4l4 4-4 4",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3L14 14",
  settings: "M2 4.5h7M12 4.5h2M2 11.5h2M7 11.5h7M10.5 3a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3M5.5 10a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3",
  share: "M6.5 9.5l3-3M7 4.5l1.3-1.3a3 3 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.3 1.3a3 3 0 0 1-4.5-4.5L4.5 7",
  shrink: "M13 7H9V3M9 7l4.5-4.5M3 9h4v4M7 9l-4.5 4.5",
  stroke: "M1.5 5.5l13 1M1.5 11l13-1.5M10 2C7 5 9 11 6 14",
  sum: "M12 5V3H4l4.5 5L4 13h8v-2",
  undo: "M5.5 3l-3 3 3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H8",
  upload: "M8 10.5V2M4.5 5.5L8 2l3.5 3.5M2.5 13.5h11",
  up: "M4 10l4-4 4 4",
};

const SIZE = { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" };
const ICONS = Object.fromEntries(Object.entries(PATHS).map(([name, d]) => [name, h("svg", SIZE, h("path", { d }))]));

/** Always the same node, which `patch` passes over. */
export function icon(name) {
  return ICONS[name];
}

export function iconButton(name, label, onclick, attributes = {}) {
  const named = { key: name, "aria-label": label, title: label };
  return h("button", { type: "button", class: "icon-button", ...named, onclick, ...attributes }, icon(name));
}
