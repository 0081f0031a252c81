// What views that list rows share in the browser: the choice of records, and scrolling by whole rows.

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

  constructor(view) {
    this.view = view;
  }

  /** Parts of a row add up until they make a whole one. */
  by(rows) {
    this.#owed += rows;
    const whole = Math.trunc(this.#owed);
    this.#owed -= whole;
    const merge = (first, then) => ({ rows: first.rows + then.rows });
    if (whole) this.view.send("scroll", { rows: whole }, { latest: true, merge });
  }

  /** At either end of the list the wheel is left to the page. */
  wheel(event, { start, size, total, rowHeight }) {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaY) <= Math.abs(event.deltaX)) return;
    if (event.deltaY < 0 ? start === 0 : start + size >= total) return;
    event.preventDefault();
    this.by(event.deltaY * [1 / rowHeight, 1, size][event.deltaMode]);
  }
}
