// A colour legend: a ramp with its two ends, and a swatch for each named class.

import { h } from "./dom.js";

export function legend({ title, ramp, entries }) {
  return h(
    "div",
    { class: "legend", key: "legend", role: "group", "aria-label": `Colours of ${title}`, title },
    ramp &&
      h(
        "span",
        { class: "legend-entry" },
        ramp.ends[0],
        h("span", { class: "ramp", style: `background: linear-gradient(to right, ${ramp.colors})` }),
        ramp.ends[1],
      ),
    entries.map(({ color, label }) =>
      h("span", { class: "legend-entry" }, h("span", { class: "swatch", style: `background: ${color}` }), label),
    ),
  );
}
