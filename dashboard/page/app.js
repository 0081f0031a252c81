// The page: a header over a grid of cells, kept in step with the server's board.

import { button } from "../view/widgets/controls.js";
import { create, h, patch } from "../view/widgets/dom.js";
import { Cell } from "./grid/cell.js";
import { Channel } from "./channel/channel.js";
import { Glossary } from "./glossary.js";
import { Grid } from "./grid/grid.js";
import { Header } from "./header/header.js";
import { showMarks } from "./marks.js";
import { ignoreRepeats } from "./repeats.js";
import { watchScreen } from "./screen.js";
import { paintPatches } from "./patches.js";
import { paintAhead, takeShortcuts } from "./shortcuts.js";
import { Stillness } from "./stillness.js";
import { Strip } from "./grid/strip.js";
import { wear } from "./wear.js";

const TOAST_MS = 8000;
const SLOW_MS = 500;

export default class App {
  cells = new Map();
  busy = true;

  /** `kinds` holds the class of each view type. */
  constructor({ model, data, root, kinds }) {
    Object.assign(this, { model, data, kinds });
    this.channel = new Channel(
      (text) => model.send_msg(text),
      (busy) => this.setBusy(busy),
    );
    const send = (...call) => this.channel.send(null, ...call);
    this.strip = new Strip(send);
    this.grid = new Grid(send);
    this.toast = create(h("div", { class: "toast", role: "alert" }));
    this.element = create(h("div", { class: "app" }, h("header")));
    this.preparing = create(h("div", { class: "preparing" }, h("label", {}, "Preparing the views…", h("progress"))));
    this.element.append(this.strip.element, this.grid.element, this.toast, this.preparing);
    root.append(this.element);
    ignoreRepeats(this.element, this.channel);
    this.header = new Header(this.element.firstChild, send, () => this.channel.newStep());
    this.glossary = new Glossary(this.element, this.cells);
    this.element.addEventListener("pointerdown", (event) => this.touch(event), { capture: true });
    const page = globalThis.Bokeh.index.query_one((view) => view.container === root);
    const adapt = () => {
      takeShortcuts(page);
      paintPatches(page);
    };
    const show = ([text, arrays]) => {
      adapt();
      for (const message of JSON.parse(text)) {
        if (message.marks) showMarks(page.model.document, message.marks, arrays);
        else this.receive(message);
      }
      paintAhead(page);
    };
    const stillness = new Stillness(this.element);
    model.on("msg:custom", (answer) => stillness.after(() => show(answer)));
    model.on("panes", () => this.placePanes());
    model.on("after_layout", adapt);
    // Panel 1.11 measures the panes here, but lays them out only if the page's own size has changed.
    model.on("resize", () => page.compute_layout());
    layOutNewPanes(page);
    for (const tool of this.header.tools) tool.joinPage?.(page.model, this.channel);
    this.shelf = create(h("div", { class: "shelf" }));
    this.element.append(this.shelf);
    this.placePanes();
    watchScreen(this.element, (screen) => send("screen", screen));
  }

  receive(message) {
    this.channel.heard(message.table);
    if (message.header) this.showHeader(message.header);
    if (message.look) wear(this.element, message.look);
    if (message.cells) this.arrange(message.cells, message.arrangement);
    this.glossary.receive(message);
    if (message.view) this.cells.get(message.view)?.receive(message);
    if (message.refusal) this.refuse(message.refusal);
    if (message.mended) patch(this.toast, []);
    for (const tool of this.header.tools) tool.receive?.(message);
    if ("answered" in message) this.channel.answered(message.answered);
  }

  /** A finger cannot hover, so the view that it touched last shows its icons. */
  touch({ target, pointerType }) {
    for (const { element } of this.cells.values()) element.classList.toggle("touched", pointerType !== "mouse" && element.contains(target));
  }

  showHeader(header) {
    if (this.preparing.isConnected && this.obstacle) this.say(this.obstacle);
    this.preparing.remove();
    this.header.show(header);
  }

  /** While the page has nothing else to show, as when its cluster is down, the words stay. */
  refuse(words) {
    if (!this.preparing.isConnected) return this.say(words);
    this.obstacle = words;
    const why = h("div", { role: "alert" }, h("strong", {}, "This dashboard cannot be shown"), h("p", {}, words));
    patch(this.preparing, [why, button("Try again", () => location.reload())]);
  }

  /** A view gets its cell when its tab is first opened, and keeps it while another is. */
  arrange(specs, arrangement) {
    const { views, expanded, tab, about } = arrangement;
    const isSamePage = tab === this.arrangement?.tab && String(about) === String(this.arrangement.about);
    const hadFocus = this.grid.element.matches(":focus-within");
    this.arrangement = arrangement;
    for (const [id, cell] of this.cells) {
      if (specs[id]?.type === cell.spec.type) continue;
      cell.remove();
      this.cells.delete(id);
    }
    const added = views.filter((id) => !this.cells.has(id));
    for (const id of added) this.cells.set(id, new Cell(id, specs[id], this));
    if (added.length) this.placePanes();
    for (const [id, cell] of this.cells) cell.show(specs[id], expanded ? id === expanded : views.includes(id), id === expanded);
    const cells = views.map((id) => this.cells.get(id));
    this.element.classList.toggle("has-axes", views.some((id) => specs[id].type === "parallel"));
    this.element.classList.toggle("described", Boolean(arrangement.description));
    this.strip.show(arrangement);
    this.grid.show(arrangement, cells);
    if (isSamePage) this.cells.get(added[0])?.element.scrollIntoView({ block: "nearest" });
    else this.grid.element.scrollTop = 0;
    if (hadFocus && !this.grid.element.matches(":focus-within")) cells[0]?.bar.querySelector("[key=expand]").focus({ preventScroll: true });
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
    this.header?.player.setBusy(busy);
    // A delayed CSS transition would give each cell a layer of its own at every gesture.
    if (busy) this.slowTimer ??= setTimeout(() => this.grid.element.classList.add("slow"), SLOW_MS);
    else {
      clearTimeout(this.slowTimer);
      this.slowTimer = null;
      this.grid.element.classList.remove("slow");
    }
  }

  say(words) {
    // A :has() rule on the app would restyle every element at every frame.
    this.toast.classList.toggle("raised", Boolean(this.element.querySelector(".editor:popover-open")));
    patch(this.toast, [words]);
    clearTimeout(this.toastTimer);
    this.toastTimer = setTimeout(() => patch(this.toast, []), TOAST_MS);
  }
}

/** Panel renders a new pane a moment after it builds it, and Bokeh throws if it measures it meanwhile. */
function layOutNewPanes(page) {
  page.on_child_render("panes", (panes) => {
    takeShortcuts(page);
    for (const pane of panes) pane.render();
    for (const pane of panes) pane.update_layout();
  });
}
