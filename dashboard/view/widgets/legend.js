// A colour legend: a ramp with its ends, and for each named class a button that selects its records.

import { h } from "./dom.js";
import { keysOf } from "../view.js";
import { clamp, wholeNumbers } from "./numbers.js";

/** `send` calls a gesture of the header. */
export function legend({ title, classes, ramp, entries }, send) {
  const entry = ({ index, color, label }) => {
    const swatch = [h("span", { class: "swatch", style: `background: ${color}` }), h("span", { class: "legend-label" }, ...wholeNumbers(label))];
    if (!classes) return h("span", { class: "legend-entry" }, ...swatch);
    const pick = (event) => send("select_class", { classes, index, keys: keysOf(event) });
    // Browsers make no click of a key that is pressed with Alt.
    const onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      pick(event);
    };
    return h(
      "button",
      { type: "button", class: "legend-entry", title: `Select ${title}: ${label}`, onclick: pick, onkeydown },
      ...swatch,
    );
  };
  return h(
    "div",
    { class: "legend", key: "legend", role: "group", "aria-label": `Colours of ${title}` },
    h("span", { class: "legend-title", "aria-hidden": "true" }, title),
    ramp && rampEntry(ramp),
    entries.map(entry),
  );
}

function rampEntry({ colors, ends, middle }) {
  const bar = (background, share) => h("span", { class: "ramp", style: `background: ${background}; width: ${share * 90}px` });
  const gradient = (stops) => `linear-gradient(to right, ${stops[0]}, ${stops}, ${stops.at(-1)})`;
  if (!middle) return h("span", { class: "legend-entry" }, ends[0], bar(gradient(colors), 1), ends[1]);
  const [label, share] = middle;
  const cut = clamp(Math.round(share * colors.length), 1, colors.length - 1);
  const [below, above] = [colors.slice(0, cut), colors.slice(cut)].map((stops) => gradient(stops.length ? stops : colors));
  return h("span", { class: "legend-entry" }, ends[0], bar(below, share), label, bar(above, 1 - share), ends[1]);
}
