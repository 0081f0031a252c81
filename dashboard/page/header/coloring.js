// The header's colour choice with its legend, and the popover of colour settings.

import { choice, field } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";
import { icon, iconButton } from "../../view/widgets/icons.js";
import { legend } from "../../view/widgets/legend.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring } from "../../view/widgets/reading.js";

const METHODS = [
  ["continuous", "continuous"],
  ["equal", "classes of equal width"],
  ["quantile", "classes by quantile"],
];

export class Coloring {
  constructor(parent, send) {
    this.send = send;
    this.popover = new Popover(parent, "Colour settings", () => [this.form()]);
  }

  /** The nodes for the header. An open popover follows. */
  show({ colorBy, colorChoices, colorSettings, legend: colors }) {
    this.settings = colorSettings;
    if (colorSettings) this.popover.refresh();
    else if (this.popover.isOpen) this.popover.close();
    const setColor = (dimension) => this.send("color_by", { dimension });
    return [
      forExploring(h("label", {}, icon("palette"), h("span", {}, "Colour"), choice([[null, "none"], ...colorChoices], colorBy, setColor, { "aria-label": "Colour by" }))),
      colorSettings && forExploring(iconButton("settings", "Colour scheme", (event) => this.popover.toggle(event), { "aria-haspopup": "dialog" })),
      colors && legend(colors, this.send),
    ];
  }

  form() {
    const { kind, kinds, method, classes, mostClasses, midpoint, usualMidpoint, reverse } = this.settings;
    const set = (key) => (value) => this.send(`color_${key}`, { [key]: value });
    const list = (label, key, choices, value) => field(label, choice(choices, value, set(key), { "aria-label": label }));
    const counts = Array.from({ length: mostClasses - 1 }, (_, index) => [index + 2, String(index + 2)]);
    const ordered = kind !== "qualitative";
    const setMidpoint = ({ target }) => set("midpoint")(target.value.trim() || null);
    const setReverse = ({ target }) => set("reverse")(target.checked);
    return h(
      "div",
      { class: "form" },
      kinds.length > 1 && list("Kind", "kind", kinds.map((each) => [each, each]), kind),
      ordered && method && list("Method", "method", METHODS, method),
      (!ordered || (method && method !== "continuous")) && list(ordered ? "Classes" : "Most colours", "classes", counts, classes),
      kind === "diverging" &&
        method &&
        field("Midpoint", h("input", { type: "text", placeholder: usualMidpoint, value: midpoint, onchange: setMidpoint })),
      ordered && field("Reverse", h("input", { type: "checkbox", checked: reverse, onchange: setReverse })),
      h("div", { class: "schemes", role: "group", "aria-label": "Scheme" }, this.settings.schemes.map((each) => this.scheme(...each))),
    );
  }

  scheme(name, colors) {
    const onclick = () => this.send("color_scheme", { scheme: name });
    const pressed = String(name === this.settings.scheme);
    const title = name ?? "Safe for colour-blind readers, on light and dark pages";
    return h(
      "button",
      { type: "button", class: "scheme", key: name ?? "default", "aria-pressed": pressed, title, onclick },
      h("span", { class: "preview" }, colors.map((color) => h("span", { style: `background: ${color}` }))),
      name ?? "Default",
    );
  }
}
