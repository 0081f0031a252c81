// What views that list rows share in the browser: the choice of records, and scrolling by whole rows.

import { iconButton } from "./widgets/icons.js";
import { choice } from "./widgets/controls.js";

const SHOWN = [
  ["all", "All"],
  ["active", "Active"],
  ["selected", "Selected"],
];

export function shownChoice(view, show) {
  return choice(SHOWN, show, (value) => view.send("configure", { key: "show", value }), { "aria-label": "Records to show" });
}

export class Scroller {
  #owed = 0;

  /** The view's `gesture` takes a whole number of `unit`. */
  constructor(view, gesture = "scroll", unit = "rows") {
    Object.assign(this, { view, gesture, unit });
  }

  /** Parts of a row add up until they make a whole one. `step` is as in channel.js. */
  by(rows, step) {
    const { view, gesture, unit } = this;
    this.#owed += rows;
    const whole = Math.trunc(this.#owed);
    this.#owed -= whole;
    const merge = (first, then) => ({ [unit]: first[unit] + then[unit] });
    if (whole) view.send(gesture, { [unit]: whole }, { latest: true, merge, step });
  }

  /** At either end of the list the wheel is left to the page. */
  wheel(event, { start, size, total, rowHeight }) {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaY) <= Math.abs(event.deltaX)) return;
    if (event.deltaY < 0 ? start === 0 : start + size >= total) return;
    event.preventDefault();
    this.by(event.deltaY * [1 / rowHeight, 1, size][event.deltaMode]);
  }
}

export function seekButton(view) {
  return iconButton("fit", "Go to the next selected row", () => view.send("seek"));
}

/** For a view whose data has the rows of a `page`, and says whether there are more `before` and `after` it. */
export function pageButtons(view, labels, arrows = ["up", "down"]) {
  const { before, after, page } = view.data ?? {};
  const turn = (can, at) => {
    const scroll = () => can && view.send("scroll", { rows: at ? page : -page });
    return iconButton(arrows[at], labels[at], scroll, { class: "icon-button lasting", "aria-disabled": String(!can) });
  };
  return page && (before || after) ? [before, after].map(turn) : [];
}
