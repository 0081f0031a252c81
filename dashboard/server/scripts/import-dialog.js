// Sends a file, shows how it was read, and lets each guess be overridden.

import { create, h, patch } from "../../views/widgets/dom.js";
import { addressOf, ask } from "./requests.js";

const COMMON = ["encoding", "separator", "header", "skip_rows", "decimal", "day_first"];
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const labelOf = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

export class ImportDialog {
  options = {};
  types = new Map();
  state = {};
  ended = new AbortController();

  constructor(label) {
    this.label = label;
    this.element = create(h("dialog", { class: "import", "aria-label": `Import ${label}`, onclose: () => this.discard() }));
    document.body.append(this.element);
    this.show({ busy: "Sending", sent: 0 });
    this.element.showModal();
  }

  close() {
    this.element.close();
  }

  async discard() {
    this.ended.abort();
    this.element.remove();
    // If this fails, the server removes the file once it is idle.
    if (this.key) await ask("DELETE", `uploads/${this.key}`).catch(() => {});
  }

  async send(file) {
    try {
      this.key = (await ask("POST", "uploads", { name: file.name, size: file.size })).key;
      if (this.ended.signal.aborted) return this.discard();
      const onprogress = ({ loaded, total }) => this.show({ busy: "Sending", sent: total ? loaded / total : 1 });
      await ask("PUT", `uploads/${this.key}/content`, file, { onprogress, signal: this.ended.signal });
      await this.read();
    } catch ({ message }) {
      this.show({ error: message });
    }
  }

  /** One reading at a time, so that the last one on the server is the one that is shown. */
  async read() {
    this.isStale = true;
    if (this.state.busy === "Reading") return;
    this.show({ busy: "Reading" });
    let error;
    while (this.isStale) {
      this.isStale = false;
      try {
        this.preview = await ask("POST", `uploads/${this.key}/reading`, { options: this.options, types: Object.fromEntries(this.types) });
        error = this.preview.error;
      } catch ({ message }) {
        error = message;
      }
    }
    this.show({ error });
  }

  async open() {
    try {
      const { path } = await ask("POST", `uploads/${this.key}/dashboard`, {});
      this.key = null;
      this.close();
      location.assign(addressOf(path));
    } catch ({ message }) {
      this.show({ error: message });
    }
  }

  show(state) {
    this.state = state;
    const { busy, sent, error } = state;
    const { preview } = this;
    const size = preview?.columns ? `${counted(preview.records, "record")}, ${counted(preview.width, "column")}` : "";
    const reset = () => {
      this.types.clear();
      this.read();
    };
    patch(this.element, [
      h("h2", {}, this.label),
      error && h("p", { class: "refusal", role: "alert" }, error),
      preview && h("div", { class: "import-body" }, this.fields(preview), this.panes(preview), remarks(preview)),
      h(
        "footer",
        {},
        h("span", { role: "status" }, busy ? `${busy}… ${sent === undefined ? "" : `${Math.round(sent * 100)}%`}` : size),
        busy && h("progress", { key: busy, "aria-label": busy, ...(sent === undefined ? {} : { value: sent }) }),
        this.types.size > 0 && h("button", { key: "reset", onclick: reset }, "Reset types"),
        h("button", { onclick: () => this.close() }, "Cancel"),
        h("button", { class: "primary", disabled: Boolean(busy || error), onclick: () => this.open() }, "Open"),
      ),
    ]);
  }

  fields({ options, raw }) {
    const isFirst = ({ name, isPart }) => isPart || (raw !== null && COMMON.includes(name));
    const group = (some) => h("div", { class: "fields" }, some.map((option) => this.field(option)));
    const more = h("details", {}, h("summary", {}, "More options"), group(options.filter((each) => !isFirst(each))));
    return h("div", {}, group(options.filter(isFirst)), more);
  }

  field({ name, help, used, choices }) {
    const value = this.options[name] ?? "";
    const onchange = ({ target }) => {
      this.options[name] = target.value;
      this.read();
    };
    const guess = used && !value ? `auto: ${used}` : "auto";
    const control = choices.length
      ? h("select", { value, onchange }, h("option", { value: "" }, guess), choices.map(choice))
      : h("input", { type: "text", value, placeholder: guess, autocapitalize: "off", onchange });
    return h("label", { key: name, title: help }, labelOf(name), control);
  }

  panes({ raw, columns, types, width }) {
    const heading = ({ name, type }) => {
      const onchange = ({ target }) => {
        this.types.set(name, target.value);
        this.read();
      };
      return h("th", {}, name, h("select", { "aria-label": `Type of ${name}`, value: this.types.get(name) ?? type, onchange }, types.map(choice)));
    };
    const row = (_, index) => h("tr", {}, columns.map(({ cells, type }) => h("td", { class: cells[index] === null ? "missing" : type }, cells[index] ?? "missing")));
    const pane = (title, content) => h("section", { key: title, "aria-label": title }, h("h3", {}, title), h("div", { tabindex: 0 }, content));
    const table = columns && h("table", {}, h("thead", {}, h("tr", {}, columns.map(heading))), h("tbody", {}, columns[0].cells.map(row)));
    const title = columns?.length < width ? `As read: the first ${columns.length} columns` : "As read";
    return h("div", { class: "panes" }, raw !== null && pane("In the file", h("pre", {}, raw)), table && pane(title, table));
  }
}

function choice(value) {
  return h("option", { value }, value);
}

function remarks({ warnings = [], notes = [] }) {
  const items = (texts, kind) => texts.map((text) => h("li", { class: kind }, text));
  return h("ul", { class: "remarks" }, items(warnings, "warning"), items(notes, "note"));
}
