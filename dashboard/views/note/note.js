// The note: the nodes that markdown.py made, or a textarea while it is edited.

import { button, quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { forExploring } from "../../view/widgets/reading.js";
import View from "../../view/view.js";

const HINT = "# Heading, **bold**, *italic*, - list, [link](https://…)";

export default class Note extends View {
  text = "";

  constructor(cell) {
    super(cell);
    this.article = create(h("article", { class: "markdown", tabindex: 0 }));
    // Frames never touch the textarea, so a gesture elsewhere cannot overwrite a draft.
    const named = { class: "markdown-source", "aria-label": "Markdown", placeholder: HINT };
    this.source = create(h("textarea", { ...named, hidden: true, onkeydown: (event) => this.onKey(event) }));
    this.body.append(this.article, this.source);
  }

  controls() {
    if (this.source.hidden) return [forExploring(quietButton("Edit", () => this.edit(), { key: "edit" }))];
    return [quietButton("Cancel", () => this.close()), button("Done", () => this.save(), { key: "edit" })];
  }

  draw({ data: { text, nodes } }) {
    this.text = text;
    patch(this.article, nodes.length ? nodes : [h("p", { class: "blank" }, "This note is empty. Choose Edit to write in it.")]);
  }

  edit() {
    this.source.value = this.text;
    this.setEditing(true);
    this.source.focus();
  }

  save() {
    if (this.source.value !== this.text) this.send("configure", { key: "text", value: this.source.value || null });
    this.close();
  }

  close() {
    this.setEditing(false);
    this.article.focus({ preventScroll: true });
  }

  setEditing(editing) {
    this.source.hidden = !editing;
    this.article.hidden = editing;
    this.cell.refresh();
  }

  onKey(event) {
    event.stopPropagation(); // the page's own keys, Ctrl+Z among them, are not meant
    if (event.key === "Escape") this.close();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      this.save();
    }
  }
}
