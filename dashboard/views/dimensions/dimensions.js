// The dimensions view in the browser. Only the rows near the window are in the page.

import { quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { Editor } from "../../view/editor/editor.js";
import View from "../../view/view.js";
import { Mover } from "./mover.js";
import { headings, row } from "./row.js";
import { clamp } from "../../view/widgets/numbers.js";

const SPARE_ROWS = 3;

export default class Dimensions extends View {
  rows = [];
  /** The rows that match the search, in the order on the screen. */
  listed = [];
  marked = new Set();
  query = "";

  constructor(cell) {
    super(cell);
    const groups = [h("div", { role: "rowgroup", class: "head" }), h("div", { role: "rowgroup", class: "entries" })];
    this.sheet = create(h("div", { class: "dimensions", role: "table", "aria-label": "Dimensions" }, groups));
    [this.head, this.list] = this.sheet.children;
    this.body.append(this.sheet);
    this.editor = new Editor(this);
    this.mover = new Mover(this);
    this.sheet.addEventListener("scroll", () => this.render());
  }

  get rowHeight() {
    return Number.parseFloat(getComputedStyle(this.list).getPropertyValue("--row"));
  }

  controls() {
    if (this.marked.size === 0) {
      const search = { type: "search", class: "dimensions-search", placeholder: "Find", "aria-label": "Find a dimension" };
      return [h("input", { ...search, value: this.query, oninput: ({ target }) => this.find(target.value) })];
    }
    const act = (label, gesture, parameters) => {
      const onclick = () => {
        this.send(gesture, { dimensions: [...this.marked], ...parameters });
        this.mark(this.rows, false);
      };
      return quietButton(label, onclick, { class: "button quiet for-exploring", key: JSON.stringify(parameters) });
    };
    return [
      act(`Hide ${this.marked.size}`, "set_hidden", { hidden: true }),
      act("Show", "set_hidden", { hidden: false }),
      this.rows.some((each) => each.axis !== null) && act("Add axes", "set_axes", { wanted: true }),
    ];
  }

  draw({ data }) {
    this.rows = data.rows;
    this.marked = new Set(this.rows.map(({ name }) => name).filter((name) => this.marked.has(name))); // a new table may lack some
    this.relist();
    this.editor.show(data.editor);
  }

  settle() {
    if (!this.mover.awaited) return;
    this.mover.awaited = false;
    this.relist();
  }

  find(query) {
    this.query = query;
    this.sheet.scrollTop = 0;
    this.relist();
  }

  relist() {
    const wanted = this.query.trim().toLowerCase();
    const places = new Map(this.listed.map((each, index) => [each.name, index]));
    this.listed = this.rows.filter(({ name, label }) => `${name}\n${label}`.toLowerCase().includes(wanted));
    if (this.mover.leads) this.listed.sort((a, b) => places.get(a.name) - places.get(b.name));
    this.render();
  }

  placeOf(name) {
    return this.listed.findIndex((each) => each.name === name);
  }

  /** Moves a row on the screen only. */
  shift(name, to) {
    this.listed.splice(to, 0, ...this.listed.splice(this.placeOf(name), 1));
    this.render();
  }

  reveal(index) {
    const { sheet, rowHeight, list } = this;
    const least = list.offsetTop + (index + 1) * rowHeight - sheet.clientHeight;
    sheet.scrollTop = clamp(sheet.scrollTop, least, index * rowHeight);
  }

  mark(rows, on) {
    for (const { name } of rows) this.marked[on ? "add" : "delete"](name);
    this.render();
    this.cell.refresh();
  }

  /** With Shift, the rows from the one last marked go along. */
  markUpTo(index, on, extend) {
    const last = this.placeOf(this.lastMarked);
    const other = extend && last >= 0 ? last : index;
    this.lastMarked = this.listed[index].name;
    this.mark(this.listed.slice(Math.min(index, other), Math.max(index, other) + 1), on);
  }

  render() {
    const { sheet, rowHeight, listed } = this;
    this.list.style.setProperty("--count", listed.length);
    sheet.setAttribute("aria-rowcount", listed.length + 1);
    const first = Math.floor(sheet.scrollTop / rowHeight) - SPARE_ROWS;
    const last = (sheet.scrollTop + sheet.clientHeight) / rowHeight + SPARE_ROWS;
    const focused = sheet.getRootNode().activeElement?.closest(".entry")?.dataset.name;
    const stays = ({ name }, index) => (index >= first && index <= last) || name === focused || name === this.mover.held;
    const near = [...listed.entries()].filter(([index, each]) => stays(each, index));
    const nothing = listed.length === 0 && this.query && h("p", {}, `No dimension matches "${this.query}".`);
    patch(this.head, [headings(this)]);
    patch(this.list, [...near.map(([index, each]) => row(this, each, index)), nothing]);
    this.lookAt(near.map(([, each]) => each.name));
  }

  /** The Python view is made anew for a new table, and must then be told again. */
  lookAt(dimensions) {
    const seen = JSON.stringify([this.cell.channel.table, dimensions.toSorted()]);
    if (seen !== this.seen) this.send("look_at", { dimensions }, { latest: true });
    this.seen = seen;
  }
}
