// A view's settings form, from the fields that settings.py describes.

import { choice } from "../views/controls.js";
import { h } from "../views/dom.js";
import { iconButton } from "../views/icons.js";

const CONTROLS = {
  choice: ({ choices, value }, named, set) => choice(choices, value, set, named),
  switch: ({ value }, named, set) =>
    h("input", { ...named, type: "checkbox", checked: value, onchange: (event) => set(event.target.checked) }),
  text: ({ value }, named, set) =>
    h("input", { ...named, type: "text", value: value ?? "", onchange: (event) => set(event.target.value || null) }),
  color: ({ value, fallback }, named, set) =>
    h("input", { ...named, type: "color", value: value ?? fallback, onchange: (event) => set(event.target.value) }),
  number: ({ value, bounds: [min, max], step }, named, set) => {
    const onchange = ({ target }) => set(target.value === "" ? null : target.valueAsNumber);
    return h("input", { ...named, type: step < 1 ? "range" : "number", min, max, step, placeholder: "auto", onchange, value });
  },
  list,
};

export function form({ form: fields, colors }, send) {
  const row = (field) => {
    const fallback = colors[field.key.replace("_color", "")];
    const named = { "aria-label": field.label };
    const control = CONTROLS[field.control]({ ...field, fallback }, named, (value) => send("configure", { key: field.key, value }));
    return h("div", { class: "field", key: field.key, title: field.help }, h("span", {}, field.label), control);
  };
  return [h("div", { class: "form" }, fields.map(row))];
}

/** An ordered list of columns. */
function list({ choices, value, label }, _named, set) {
  const chosen = value ?? [];
  const labels = new Map(choices);
  const item = (name, index) =>
    h(
      "span",
      { class: "chip", key: `${index} ${name}` },
      h("span", {}, labels.get(name) ?? name),
      iconButton("close", `Remove ${labels.get(name)}`, () => set(chosen.toSpliced(index, 1))),
    );
  const add = choice([[null, "Add…"], ...choices], null, (name) => set([...chosen, name]), { "aria-label": `Add to ${label}` });
  return h("div", { class: "list" }, chosen.map(item), add);
}
