// The row under the plot: a button for each axis, a list of further ones, and the scroll bar.

import { button, choice, sliding } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";

export function toggleRow(plot, { toggles, scroll = null }) {
  if (!toggles && scroll === null) return [];
  const toggle = (dimension) => plot.send("toggle", { dimension });
  const pill = ([name, label, on]) =>
    button(label, () => toggle(name), { class: "button pill", key: name, "aria-pressed": String(on), title: label });
  const slide = (share) => {
    plot.cell.ahead.set("pan_across", share);
    plot.send("scroll", { share }, { live: true });
  };
  const scrollBar = h("input", {
    type: "range",
    key: "scroll",
    "aria-label": "Scroll through the axes",
    min: 0,
    max: 1,
    step: 0.005,
    value: plot.cell.ahead.get("pan_across") ?? scroll,
    ...sliding(slide, () => plot.cell.rest()),
  });
  const sideways = (event) => {
    event.currentTarget.scrollLeft += event.deltaY;
  };
  // A reader needs the buttons where a narrow screen has left axes out.
  const audience = toggles?.isCrowded ? "" : "for-exploring";
  return [
    h(
      "div",
      { class: `toggle-row ${scroll === null ? audience : ""}` },
      toggles && h("div", { class: `pills ${audience}`, role: "group", "aria-label": "Axes", onwheel: sideways }, toggles.axes.map(pill)),
      toggles?.others.length > 0 && choice([[null, "Add…"], ...toggles.others], null, toggle, { class: "for-exploring", "aria-label": "Add an axis" }),
      scroll !== null && scrollBar,
    ),
  ];
}
