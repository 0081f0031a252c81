// The line that holds the chips. It scrolls rather than wraps, so that a new chip never moves the plots.

import { create, h, patch } from "../../view/widgets/dom.js";
import { icon } from "../../view/widgets/icons.js";
import { fadeEnds } from "./scroll-fade.js";

const FADE = 28; // as in scroll-fade.css

export class ChipRow {
  isUnfolded = false;
  /** The element to keep in sight, or null for the last chip. Undefined once the user scrolls. */
  followed = null;

  constructor(...parts) {
    const onwheel = ({ deltaY }) => {
      this.followed = undefined;
      this.window.scrollLeft += deltaY;
    };
    const ontouchmove = () => {
      this.followed = undefined;
    };
    const line = h("div", { class: "chip-window", onwheel, ontouchmove, onscroll: () => this.showRest() }, h("div", { class: "chip-line" }));
    this.element = create(h("div", { class: "chips" }, line, h("div", { class: "unfold" })));
    [this.window, this.toggle] = this.element.children;
    this.line = this.window.firstChild;
    this.line.append(...parts);
    // Measuring at each frame would lay the whole page out in the middle of a drag.
    const observer = new ResizeObserver(() => this.measure());
    for (const each of [this.element, this.line]) observer.observe(each);
  }

  measure() {
    const { followed } = this;
    this.toggle.hidden = !this.isUnfolded && this.line.offsetWidth <= this.element.offsetWidth;
    const inSight = followed?.isConnected ? followed : [...this.line.querySelectorAll(".chip:not(.control-bar *)")].at(-1);
    // A chip that fills the window keeps its end in sight, where its buttons are.
    const { offsetLeft = 0, offsetWidth = 0 } = inSight ?? {};
    if (followed !== undefined) this.window.scrollLeft = offsetLeft - Math.min(this.window.clientWidth - offsetWidth, FADE);
    this.showRest();
  }

  unfold(isUnfolded) {
    this.isUnfolded = this.element.classList.toggle("unfolded", isUnfolded);
  }

  /** Fades each end that has more, and counts the chips that are not wholly in sight. */
  showRest() {
    const { scrollLeft, clientWidth } = this.window;
    fadeEnds(this.window);
    const isCut = ({ offsetLeft, offsetWidth }) => offsetLeft < scrollLeft - 1 || offsetLeft + offsetWidth > scrollLeft + clientWidth + 1;
    const cut = [...this.line.querySelectorAll(".chip")].filter(isCut).length;
    const title = this.isUnfolded ? "Show the chips on one line" : "Show all the chips";
    const about = { type: "button", class: "button", title, "aria-label": cut ? `+${cut}: ${title}` : title, "aria-expanded": String(this.isUnfolded) };
    patch(this.toggle, [h("button", { ...about, onclick: () => this.unfold(!this.isUnfolded) }, cut ? `+${cut}` : icon(this.isUnfolded ? "up" : "down"))]);
  }
}
