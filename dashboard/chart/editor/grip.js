// The handle by which a category is moved among the others, with a drag or the arrow keys.

import { h } from "../widgets/dom.js";
import { icon } from "../widgets/icons.js";
import { clamp } from "../widgets/numbers.js";

const STEPS = { ArrowUp: -1, ArrowDown: 1 };

/** `move(to)` is called once, when the row is let go. */
export function grip(value, place, move) {
  const onkeydown = (event) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    move(Math.max(place + STEPS[event.key], 0));
  };
  const onpointerdown = ({ currentTarget: handle, pointerId, clientY: start }) => {
    const row = handle.parentNode;
    const rows = row.parentNode.children;
    const pitch = rows.length > 1 ? rows[1].offsetTop - rows[0].offsetTop : 1;
    const rowsAway = ({ clientY }) => clamp(Math.round((clientY - start) / pitch), -place, rows.length - 1 - place);
    const held = new AbortController();
    const on = (name, listener) => handle.addEventListener(name, listener, { signal: held.signal });
    handle.setPointerCapture(pointerId);
    on("pointermove", ({ clientY }) => Object.assign(row.style, { translate: `0 ${clientY - start}px` }));
    on("pointerup", (event) => rowsAway(event) && move(place + rowsAway(event)));
    on("lostpointercapture", () => {
      row.style.translate = "";
      held.abort();
    });
  };
  const words = { "aria-label": `Move ${value}`, title: "Drag to change the order" };
  return h("button", { type: "button", class: "order-grip", ...words, onkeydown, onpointerdown }, icon("grip"));
}
