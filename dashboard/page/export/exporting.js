// The Export menu, and the downloads under way with their progress.

import { button } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { countText } from "../../view/widgets/numbers.js";
import { Popover } from "../../view/widgets/popover.js";
import { siteAddress } from "../site.js";

export const FORMATS = { csv: "CSV", parquet: "Parquet", json: "JSON", xlsx: "Excel" };
const LANGUAGES = { sql: "SQL", pandas: "pandas" };
const GROUPS = { active: "Active records", selected: "Selected records" };
const QUIET = { quiet: true, latest: false };
const ASK_EVERY_MS = 200;
const KEEP_BLOB_MS = 60_000;
const UNFINISHED_KEY = "brushline-downloads";
const CUT_SHORT = "The page lost its connection or was reloaded. Export again.";
const NO_ROOM = "The browser has no room for it. Export fewer records, or as Parquet.";

export class Exporting {
  downloads = new Map();
  counts = null;

  constructor(element, send) {
    this.send = send;
    this.menu = new Popover(element, "Export", () => [this.choices()]);
    this.code = new Popover(element, "The records as code", () => this.codeField());
    this.list = create(h("div", { class: "downloads" }));
    element.append(this.list);
  }

  joinPage(page) {
    // A report is made to be sent, and the key lets anyone in.
    this.isAddressSecret = [...page.css_classes].includes("has-key");
    this.reportUnfinished();
  }

  /** A file that comes in pieces ends with its page, so the tab's next page reports it. */
  reportUnfinished() {
    const key = `${UNFINISHED_KEY} ${location.pathname}`;
    try {
      for (const each of JSON.parse(sessionStorage.getItem(key)) ?? []) this.downloads.set(each.token, { ...each, problem: CUT_SHORT });
      sessionStorage.removeItem(key);
    } catch {
      return; // a frame in another site may have no storage
    }
    this.show();
    addEventListener("pagehide", () => {
      const unfinished = [...this.downloads.values()].filter(({ served, problem }) => !served && !problem);
      if (unfinished.length) sessionStorage.setItem(key, JSON.stringify(unfinished.map(({ token, name }) => ({ token, name }))));
    });
  }

  buttons() {
    const open = (event) => {
      this.counts = null;
      this.menu.toggle(event);
      if (this.menu.isOpen) this.send("count_exports", {}, QUIET);
    };
    return [iconButton("download", "Export", open, { "aria-haspopup": "dialog" })];
  }

  choices() {
    const choose = (...call) => () => {
      this.menu.close();
      this.send(...call);
    };
    const group = ([which, label]) => {
      const count = this.counts?.[which];
      const disabled = which === "selected" && !count;
      const formats = Object.entries(FORMATS).map(([format, name]) =>
        button(name, choose("export_records", { which, format }), { disabled }),
      );
      const asCode = Object.entries(LANGUAGES).map(([language, name]) => button(`As ${name}`, choose("export_code", { which, language }), { disabled }));
      return h(
        "div",
        { role: "group", "aria-label": label },
        h("p", {}, h("b", {}, label), h("span", {}, count === undefined ? "" : countText(count))),
        h("div", { class: "formats" }, formats, this.offersCode && asCode),
      );
    };
    return h(
      "div",
      { class: "export-menu" },
      Object.entries(GROUPS).map(group),
      button("Report (HTML)", choose("export_report", { link: this.isAddressSecret ? "" : location.href }), { title: "The whole dashboard as one file to send" }),
      button("Layout (YAML)", choose("export_layout"), { title: "The views, filters and selection as they are now" }),
    );
  }

  codeField() {
    const copy = async () => {
      this.code.element.querySelector("textarea").select();
      // A page on plain HTTP has no clipboard object.
      await (navigator.clipboard?.writeText(this.written.text) ?? document.execCommand("copy"));
      this.code.close();
    };
    const { which, language, text } = this.written;
    return [
      h(
        "div",
        { class: "export-code" },
        h("b", {}, `${GROUPS[which]} as ${LANGUAGES[language]}`),
        h("textarea", { key: text, readonly: true, rows: 10, "aria-label": "Code" }, text),
        button("Copy", copy),
      ),
    ];
  }

  receive({ header, exportable, download, progress, code }) {
    if (header) this.offersCode = header.offersCode;
    if (code) {
      this.written = code;
      this.code.open(this.menu.anchor);
    }
    if (exportable) {
      this.counts = exportable;
      this.menu.refresh();
    }
    if (download) this.start(download);
    if (progress) this.advance(progress);
  }

  start(download) {
    this.downloads.set(download.token, { ...download, done: 0, parts: [] });
    if (download.served) save(siteAddress(`download/${download.token}`), download.name);
    this.follow(download.token);
    this.show();
  }

  follow(token) {
    if (this.downloads.has(token)) this.send("follow_download", { token }, QUIET);
  }

  advance({ token, status, done, problem, data }) {
    const download = this.downloads.get(token);
    if (!download) return;
    Object.assign(download, { done, problem });
    if (data) download.parts.push(new Blob([decoded(data)]));
    // A background tab's timers are slow, so pieces follow each other without one.
    if (status === "running" && data) this.follow(token);
    else if (status === "running") setTimeout(() => this.follow(token), ASK_EVERY_MS);
    else if (status === "failed") download.parts = [];
    else if (status === "finished" && !download.served) this.saveParts(download);
    else this.downloads.delete(token);
    this.show();
  }

  async saveParts(download) {
    const file = new Blob(download.parts.splice(0));
    try {
      await file.slice(-1).arrayBuffer(); // a blob that found no room fails only when it is read
      const address = URL.createObjectURL(file);
      save(address, download.name);
      setTimeout(() => URL.revokeObjectURL(address), KEEP_BLOB_MS);
      this.downloads.delete(download.token);
    } catch {
      download.problem = NO_ROOM;
    }
    this.show();
  }

  dismiss(token) {
    this.send("cancel_download", { token }, QUIET);
    this.downloads.delete(token);
    this.show();
  }

  show() {
    const card = ({ token, name, done, total, problem }) =>
      h(
        "div",
        { class: "download", key: token },
        h("b", { title: name }, name),
        iconButton("close", `${problem ? "Dismiss" : "Cancel"} ${name}`, () => this.dismiss(token)),
        problem
          ? h("p", { role: "alert" }, `The export failed. ${problem}`)
          : h("progress", { "aria-label": name, max: 1, value: total ? done / total : 0 }),
        !problem && total > 0 && h("span", {}, `${countText(done)} of ${countText(total)} records`),
      );
    patch(this.list, [...this.downloads.values()].map(card));
  }
}

function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function save(href, download) {
  create(h("a", { href, download })).click();
}
