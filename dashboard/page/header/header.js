// The header: title, count, a chip for each filter, history and help; and the page's keys.

import { button, quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { icon, iconButton } from "../../view/widgets/icons.js";
import { menu } from "../../view/widgets/menu.js";
import { wholeNumbers } from "../../view/widgets/numbers.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring, isReading } from "../../view/widgets/reading.js";
import { Adding } from "../grid/adding.js";
import { About } from "./about.js";
import { Age } from "./age.js";
import { ChipRow } from "./chip-row.js";
import { Coloring } from "./coloring.js";
import { Exporting } from "../export/exporting.js";
import { Definitions } from "./definitions.js";
import { Description } from "./description.js";
import { FilterEditor } from "./filtering.js";
import { Help } from "./help.js";
import { historyGesture, listenForKeys } from "./keys.js";
import { Mode } from "./mode.js";
import { keepFading } from "./scroll-fade.js";
import { Naming } from "./naming.js";
import { Notices } from "./notices.js";
import { Opening } from "./opening.js";
import { Player } from "../player/player.js";
import { Presence } from "../sharing/presence.js";
import { Publishing } from "../sharing/publishing.js";
import { Sharing } from "../sharing/sharing.js";
import { ViewAs } from "../sharing/view-as.js";
import { Search } from "./search.js";

const SELECTION_ACTIONS = [
  { key: "K", label: "Keep only these", gesture: "keep_selection" },
  { key: "X", label: "Exclude these", gesture: "exclude_selection" },
  { key: "I", label: "Invert the selection", gesture: "invert_selection" },
];
const CLOSING_DATES = /( \([^()]* \d{4}[^()]*\))$/;
const FIRST_STEPS = [
  h("span", { class: "with-axes" }, "Drag along an axis to filter, or across records to select."),
  h("span", { class: "without-axes" }, "Click records to select them."),
];

export class Header {
  constructor(element, send, newStep) {
    this.send = send;
    const part = (name) => create(h("div", { class: name }));
    [this.rows, this.heading, this.actions] = ["header-rows", "title-part", "header-actions"].map(part);
    [this.filters, this.colors] = ["chip-list", "coloring"].map(part);
    const [top, bottom, chipPart] = ["top-row", "filter-row", "chip-part"].map(part);
    this.search = new Search(send, newStep);
    this.count = create(h("p", { class: "count", role: "status" }));
    this.age = new Age();
    top.append(this.heading, this.search.element, this.count, this.age.element, this.actions);
    this.controls = create(h("div", { class: "control-bar", role: "group", "aria-label": "Controls" }));
    this.naming = new Naming(element, send);
    this.chipRow = new ChipRow(this.controls, this.naming.element, this.filters);
    this.description = new Description(element);
    this.clear = create(h("div", { class: "clear-all" }));
    chipPart.append(this.chipRow.element, this.clear, this.description.element);
    bottom.append(chipPart, this.colors);
    this.editor = new FilterEditor(element, send);
    this.rows.append(top, bottom);
    this.fade = keepFading(this.colors);
    this.mode = new Mode(element.parentNode, () => this.show(this.header));
    this.rows.hidden = true;
    element.append(this.rows);
    this.about = new About(element, send);
    this.coloring = new Coloring(element, send);
    this.warnings = new Popover(element, "Notes on the data", () => [
      h("ul", { class: "prose" }, this.header.warnings.map((words) => h("li", {}, words))),
    ]);
    this.menu = new Popover(element, "Selection", () => [
      menu(this.menu, SELECTION_ACTIONS.map(({ key, label, gesture }) => [label, () => send(gesture), key])),
    ]);
    this.definitions = new Definitions(element, send);
    this.readersTools = [new Presence(element, send), new Sharing(element, send), new Exporting(element, send), new Notices(element), this.description, this.age];
    this.explorersTools = [new Adding(element, send), this.definitions, new Opening(), new ViewAs(element, send), new Publishing(element, send)];
    this.player = new Player(element, send);
    /** A tool may have `buttons()`, `receive(message)`, which sees every message, and `joinPage(model, channel)`. */
    this.tools = [...this.readersTools, ...this.explorersTools, this.player];
    this.help = new Help(element);
    listenForKeys(element.parentNode, (event, target) => this.onKey(event, target));
  }

  show(header) {
    const before = this.header ?? header;
    this.header = header;
    if (before === header) this.rows.hidden = false;
    this.mode.show(header.mode);
    patch(this.heading, this.titleAndNotes(header));
    patch(this.count, header.status.split(/(?<=, )/).map((part) => h("span", {}, part)));
    patch(this.actions, this.buttons(header));
    patch(this.filters, this.chips(header));
    this.controls.hidden = header.controls.length === 0;
    patch(this.controls, header.controls.map((control) => this.chip(control)));
    patch(this.clear, [isNarrowed(header) && quietButton("Clear all", () => this.send("clear_all"))]);
    patch(this.colors, this.coloring.show(header));
    this.editor.show(header.editor);
    this.fade();
    this.search.show(header.query);
    this.naming.show(header.named);
    const named = header.named.entries.length;
    if (named > before.named.entries.length) this.chipRow.followed = this.naming.element.children[named - 1];
    else if (header.chips.length !== before.chips.length) this.chipRow.followed = null;
  }

  titleAndNotes({ title, description, warnings, weighting }) {
    const notes = `${warnings.length} note${warnings.length === 1 ? "" : "s"} on the data`;
    return [
      h("h1", { title }, title),
      description !== "" && this.description.opener(),
      this.about.show(this.header),
      weighting !== "" && button(weighting, (event) => this.definitions.toggle(event), { key: "weighting", class: "button weighting", title: weighting, "aria-haspopup": "dialog", disabled: isReading(this.rows) }),
      warnings.length > 0 && button(notes, (event) => this.warnings.toggle(event), { class: "button warning", "aria-haspopup": "dialog" }),
    ];
  }

  buttons({ canUndo, canRedo }) {
    const of = (tools) => tools.flatMap((tool) => tool.buttons?.() ?? []);
    return [
      iconButton("undo", "Undo", () => this.send("undo"), { disabled: !canUndo, title: "Undo (Ctrl+Z)" }),
      iconButton("redo", "Redo", () => this.send("redo"), { disabled: !canRedo, title: "Redo (Ctrl+Shift+Z)" }),
      ...of(this.explorersTools).map(forExploring),
      ...of(this.readersTools),
      iconButton("help", "Help", () => this.help.open(this.header.help), { title: "Help (?)", "aria-haspopup": "dialog" }),
      this.mode.button(),
    ];
  }

  chips(header) {
    const { chips, controls, empty, named } = header;
    const hint = (words) => h("span", { class: "hint", key: "hint" }, words);
    if (!isNarrowed(header)) return [named.entries.length + controls.length === 0 && hint(FIRST_STEPS)];
    return [
      ...chips.map((chip) => this.chip(chip)),
      forExploring(this.naming.opener()),
      empty && hint("No record passes these filters. Remove one."),
    ];
  }

  /** One that has nothing to `remove` is a control with no filter. */
  chip({ label, text, remove, edits, plays, style = remove ? "" : "unset" }) {
    const [words, dates] = text.split(CLOSING_DATES);
    const parts = [h("b", {}, label), ...wholeNumbers(` ${words}`), dates && h("span", { class: "chip-dates" }, ...wholeNumbers(dates))];
    return h(
      "span",
      { class: `chip ${style}`, key: edits ?? JSON.stringify(remove), title: `${label} ${text}` },
      h(edits ? "button" : "span", edits ? { ...this.editor.opener(edits), class: "chip-words" } : {}, ...parts, !remove && icon("down")),
      style === "selection" &&
        iconButton("more", "Selection actions", (event) => this.menu.toggle(event), { "aria-haspopup": "dialog" }),
      plays && iconButton("play", `Play through ${label}`, () => this.player.open(plays)),
      remove && iconButton("close", `Remove ${label} ${text}`, () => this.send(...remove)),
    );
  }

  onKey(event, target) {
    if (!this.header) return;
    const key = event.key.toLowerCase();
    const command = event.ctrlKey || event.metaKey;
    // A drop-down list takes letters to find its choices.
    const bare = !command && !event.altKey && !event.repeat && !target.matches?.("select");
    const action = bare && SELECTION_ACTIONS.find((each) => each.key.toLowerCase() === key);
    const covered = this.rows.getRootNode().querySelector(":popover-open, dialog[open]");
    if (covered && !(action && this.menu.isOpen)) return;
    if (covered) this.menu.close();
    if (action) this.send(action.gesture);
    else if (bare && key === "n" && !isReading(this.rows)) this.filters.querySelector(".name-these")?.click();
    else if (bare && key === "?") this.help.open(this.header.help);
    else if (!command && key === "/") this.search.focus();
    else if (key === "escape") this.send("clear_selection");
    else if (historyGesture(event)) this.send(historyGesture(event));
    else if (!(bare && this.player.onKey(key))) return;
    event.preventDefault();
  }
}

function isNarrowed({ chips, controls }) {
  return [...chips, ...controls].some((each) => each.remove);
}
