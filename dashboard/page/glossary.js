// Shows a measure's or a dimension's description at its name, on hover, focus or touch.

import { create, h, patch } from "../view/widgets/dom.js";
import { clamp } from "../view/widgets/numbers.js";

const MARGIN = 8;
const MOST_SHOWN = 12;
/** A name anywhere in one of these counts for all of it. */
const HOLDERS = "button, th, [role=button]";
/** Their text is a value of the data or a choice, even where it reads like a name. */
const NO_NAMES = "td, tbody th, .tick, .tick-x, .tick-y, .panel-title, .chip b ~ *, .popover, select, h1, [role=tab]";

/**
 * A name is known by its text, so every view has this with no code of its own, a plug-in's too.
 * A view's title stands for all that the view names.
 */
export class Glossary {
  terms = [];

  constructor(app, cells) {
    this.cells = cells;
    this.element = create(h("div", { class: "tooltip glossary", role: "tooltip", hidden: "" }));
    app.append(this.element);
    const on = (type, handler) => app.addEventListener(type, handler, { capture: true, passive: true });
    on("pointerover", ({ target, buttons, pointerType }) => pointerType === "touch" || this.point(buttons ? null : target));
    on("pointerleave", ({ target, pointerType }) => target === app && pointerType !== "touch" && this.point(null));
    on("pointerdown", ({ target, pointerType }) => this.point(pointerType === "touch" || target.matches("h2") ? target : null));
    on("focusin", ({ target }) => target.matches(":focus-visible") && this.point(target));
    on("focusout", ({ target }) => target === this.anchor && this.point(null));
    document.addEventListener("keydown", (event) => this.onKey(event), { capture: true });
    for (const type of ["scroll", "pointercancel"]) on(type, () => this.point(null));
  }

  receive({ glossary }) {
    this.terms = glossary ?? this.terms;
  }

  /** The Escape that puts it away does not clear the selection as well. */
  onKey(event) {
    if (event.key !== "Escape" || !this.anchor) return;
    this.point(null);
    if (!this.element.parentNode.querySelector(":popover-open")) event.preventDefault();
  }

  point(target) {
    if (this.terms.length === 0 && !this.anchor) return;
    const anchor = target?.closest(`h2, ${HOLDERS}`) ?? target;
    const terms = anchor ? this.termsOf(anchor) : [];
    this.hold(terms.length > 0 ? anchor : null);
    this.element.toggleAttribute("hidden", !this.anchor);
    if (!this.anchor) return;
    const entry = ({ label, description }) => h("p", {}, h("strong", {}, label), ` ${description}`);
    patch(this.element, terms.slice(0, MOST_SHOWN).map(entry));
    const { left, top, bottom } = this.anchor.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height, style } = this.element;
    style.left = `${clamp(left, MARGIN, innerWidth - width - MARGIN)}px`;
    // Above it where there is room, as the numbers that it explains stand below.
    style.top = `${top - height - 4 < MARGIN ? bottom + 4 : top - height - 4}px`;
  }

  /** The browser's own hint would cover this one, so it is put aside meanwhile. */
  hold(anchor) {
    if (this.hint) this.anchor.setAttribute("title", this.hint);
    this.anchor = anchor;
    this.hint = anchor?.getAttribute("title");
    if (this.hint) anchor.setAttribute("title", "");
  }

  termsOf(element) {
    const own = this.cells.get(element.closest("[data-view]")?.dataset.view)?.spec.terms ?? [];
    if (element.matches(".bar > h2")) return own;
    const parts = element.matches(HOLDERS) ? [element, ...element.querySelectorAll("*")] : [element];
    const texts = parts.filter((each) => !each.closest(NO_NAMES)).map(textOf);
    const isNamed = ({ label, heading }) => texts.includes(label) || texts.includes(heading);
    // A measure may have its column's label. The view knows which it means.
    return [own.find(isNamed) ?? this.terms.find(isNamed)].filter(Boolean);
  }
}

/** Its own words. Drawn ones that were shortened hold the whole in a title. */
function textOf(element) {
  const whole = element.matches("text") && element.querySelector("title");
  const words = [...(whole || element).childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
  return words.map((node) => node.data).join("").trim();
}
