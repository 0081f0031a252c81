// Several fingers at once: two on an axis set its range, four set two axes, and three an angle.

import { sector } from "./angles.js";
import { band, sender } from "./ranges.js";

const REACH = 28;

/** The drag for the fingers that are down, or null if they mean none of these. */
export function touchDrag(plot) {
  const acrossOf = (id) => plot.xy(...plot.pointers.get(id))[0];
  const fingers = [...plot.pointers.keys()].sort((a, b) => acrossOf(a) - acrossOf(b));
  const axes = plot.axesInSight();
  if (axes.length === 0) return null;
  const under = (pair) => {
    const middle = (acrossOf(pair[0]) + acrossOf(pair[1])) / 2;
    return { pair, ...axes.toSorted((a, b) => Math.abs(a.at - middle) - Math.abs(b.at - middle))[0] };
  };
  if (fingers.length === 2) {
    const hold = under(fingers);
    const spacing = axes.length > 1 ? Math.abs(axes[1].at - axes[0].at) : Infinity;
    const near = (id) => Math.abs(acrossOf(id) - hold.at) <= Math.min(REACH, 0.4 * spacing);
    return fingers.every(near) ? rangeTouch(plot, [hold]) : null;
  }
  if (fingers.length === 3) {
    const [first, second, third] = fingers.map(acrossOf);
    return angleTouch(plot, second - first >= third - second ? fingers : fingers.toReversed());
  }
  return fingers.length === 4 ? rangeTouch(plot, [under(fingers.slice(0, 2)), under(fingers.slice(2))]) : null;
}

function rangeTouch(plot, holds) {
  const { send, cancel } = sender(plot);
  const ends = ({ pair }) => pair.map((id) => plot.positionOf(plot.pointers.get(id)));
  const move = () => {
    plot.sketch(holds.map((hold) => band(plot, plot.xy(hold.at, 0), ...ends(hold))));
    send("draw_ranges", { spans: holds.map((hold) => [hold.index, ...ends(hold)]) });
  };
  move();
  return { move, end: move, cancel };
}

/** The first finger, which stands apart from the other two, is the apex. */
function angleTouch(plot, fingers) {
  const points = () => fingers.map((id) => plot.pointers.get(id));
  const move = () => plot.sketch([sector(...points())]);
  move();
  return { move, end: () => plot.send("enclose", { tool: "angle", points: points(), keys: "replace" }) };
}
