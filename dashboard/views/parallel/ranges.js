// Drags that filter: drawing a range on an axis, moving one of its handles, or sliding it.

import { h } from "../dom.js";

const BAND = 5;

/** The drag for a press on an axis's track, range or handle. */
export function rangeDrag(plot, { target, point: start, keys }) {
  const group = target.closest(".axis");
  const part = target.closest("[data-range]");
  const drag = plot.cell.channel.newStep();
  const send = (gesture, parameters) =>
    plot.send(gesture, { axis: Number(group.dataset.axis), drag, ...parameters }, { live: true, step: drag });
  const from = plot.positionOf(start);
  const index = Number(part?.dataset.range);
  const handleAt = (end) => {
    const handle = group.querySelector(`[data-range="${index}"][data-end="${end}"]`);
    return handle ? plot.positionOf(translationOf(handle)) : from;
  };
  const ends = { min: handleAt("min"), max: handleAt("max") };
  const show = (first, last) => plot.sketch([band(plot, translationOf(group), first, last)]);

  let move;
  if (part?.dataset.end) {
    const { end } = part.dataset;
    move = (to) => {
      const position = ends[end] + to - from;
      show(ends[end === "min" ? "max" : "min"], position);
      send("move_handle", { index, end, position });
    };
  } else if (part) {
    const [low, high] = [ends.min, ends.max].sort((a, b) => a - b);
    move = (to) => {
      const distance = Math.min(Math.max(to - from, -low), 1 - high);
      show(low + distance, high + distance);
      send("slide_range", { index, distance });
    };
  } else {
    move = (to) => {
      show(from, to);
      send("draw_range", { first: from, last: to, add: keys !== "replace" });
    };
  }
  const follow = (point) => move(plot.positionOf(point));
  return { move: follow, end: follow };
}

export function translationOf(element) {
  const { e, f } = element.transform.baseVal.getItem(0).matrix;
  return [e, f];
}

/** A range on the axis whose group lies at `origin`. */
export function band(plot, origin, ...positions) {
  const [first, last] = positions.map((each) => plot.pixelOf(Math.min(Math.max(each, 0), 1))).sort((a, b) => a - b);
  const [x, y] = plot.xy(plot.xy(...origin)[0] - BAND, first);
  const [width, height] = plot.xy(2 * BAND, last - first);
  return h("rect", { class: "range held", x, y, width, height });
}
