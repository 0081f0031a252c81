// The page: a header over a grid of cells, kept in step with the server's board.

import { create, h, patch } from "../views/dom.js";
import { Cell } from "./cell.js";
import { Channel } from "./channel.js";
import { Header } from "./header.js";
import { wear } from "./wear.js";
import { watchScreen } from "./screen.js";

const TOAST_MS = 8000;

export default class App {
  cells = new Map();
  busy = true;

  /** `kinds` holds the class of each view type. */
  constructor({ model, data, root, kinds }) {
    Object.assign(this, { model, data, kinds });
    this.element = create(
      h("div", { class: "app" }, h("header"), h("main", { class: "grid" }), h("div", { class: "toast", role: "alert" })),
    );
    [, this.grid, this.toast] = this.element.children;
    root.append(this.element);
    this.channel = new Channel(
      (text) => model.send_msg(text),
      (busy) => this.setBusy(busy),
    );
    const send = (...call) => this.channel.send(null, ...call);
    this.header = new Header(this.element.firstChild, send, () => this.channel.newStep());
    model.on("msg:custom", (text) => this.receive(JSON.parse(text)));
    model.on("panes", () => this.placePanes());
    this.shelf = create(h("div", { class: "shelf" }));
    this.element.append(this.shelf);
    this.placePanes();
    watchScreen(this.element, (screen) => send("screen", screen));
  }

  receive(message) {
    if (message.header) this.header.show(message.header);
    if (message.look) wear(this.element, message.look);
    if (message.cells) this.arrange(message.cells, message.grid);
    if (message.view) this.cells.get(message.view)?.receive(message);
    if (message.refusal) this.say(message.refusal);
    for (const tool of this.header.tools) tool.receive?.(message);
    if (message.answered) this.channel.answered();
  }

  arrange(specs, grid) {
    for (const [id, cell] of this.cells) {
      if (specs[id]?.type === cell.spec.type) continue;
      cell.remove();
      this.cells.delete(id);
    }
    const inReadingOrder = [...new Set(grid.flat())].filter((id) => Object.hasOwn(specs, id));
    for (const id of inReadingOrder) {
      if (!this.cells.has(id)) {
        this.cells.set(id, new Cell(id, specs[id], this));
        this.placePanes();
      }
      this.cells.get(id).show(specs[id], areaOf(id, grid));
    }
    this.grid.style.setProperty("--rows", grid.length);
    this.grid.style.setProperty("--columns", grid[0]?.length ?? 1);
  }

  /** Panel renders only the panes that are in the page, so one without a cell waits on the shelf. */
  placePanes() {
    const elements = this.model.get_child("panes");
    this.data.panes.forEach((figure, index) => {
      const holder = this.cells.get(figure.name)?.pane ?? this.shelf;
      if (elements[index] && elements[index].parentNode !== holder) holder.append(elements[index]);
    });
  }

  setBusy(busy) {
    this.busy = busy;
    for (const cell of this.cells.values()) cell.setBusy(busy);
  }

  say(words) {
    patch(this.toast, [words]);
    clearTimeout(this.toastTimer);
    this.toastTimer = setTimeout(() => patch(this.toast, []), TOAST_MS);
  }
}

function areaOf(id, grid) {
  const top = grid.findIndex((row) => row.includes(id));
  const bottom = grid.findLastIndex((row) => row.includes(id));
  return [top + 1, grid[top].indexOf(id) + 1, bottom + 2, grid[top].lastIndexOf(id) + 2].join(" / ");
}
