// The focused record's name and values, beside the pointer.

import { create, h, patch } from "./dom.js";

const OFFSET = 14;

export class Tooltip {
  constructor(parent) {
    this.parent = parent;
    this.element = create(h("div", { class: "tooltip", role: "tooltip" }));
    this.element.hidden = true;
    // Not inside it: in older browsers a size container, as the map is, holds and clips what is fixed.
    parent.after(this.element);
  }

  /** `point` is where the pointer is in the parent, or null once it has left. */
  follow(point) {
    this.point = point;
    if (!point) this.title = null;
    this.place();
  }

  show(title, rows, image) {
    if (!this.point) return;
    this.title = title;
    const values = rows.flatMap(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]);
    patch(this.element, [image && h("img", { src: image, alt: "", key: image }), h("strong", {}, title ?? ""), values.length > 0 && h("dl", {}, values)]);
    this.place();
  }

  place() {
    this.element.hidden = !this.point || typeof this.title !== "string";
    if (this.element.hidden) return;
    const origin = this.parent.getBoundingClientRect();
    const beside = (at, size, room) => Math.max(4, at + OFFSET + size < room ? at + OFFSET : at - OFFSET - size);
    const { offsetWidth, offsetHeight, style } = this.element;
    style.left = `${beside(origin.left + this.point[0], offsetWidth, innerWidth)}px`;
    style.top = `${beside(origin.top + this.point[1], offsetHeight, innerHeight)}px`;
  }
}
