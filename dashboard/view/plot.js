// A plot in the browser: guides over the pane, and the pointer gestures that all plots share.

import { create, h, patch } from "./widgets/dom.js";
import { box, distance, isWithin, lasso, pan } from "./drags.js";
import { iconButton } from "./widgets/icons.js";
import { menu } from "./widgets/menu.js";
import { Popover } from "./widgets/popover.js";
import { Tooltip } from "./widgets/tooltip.js";
import View, { keysOf } from "./view.js";
import { clamp } from "./widgets/numbers.js";

const CLICK_SLACK = { mouse: 3, pen: 4, touch: 8 };
const DRAGS = { box, lasso, pan };
const MOST_TOOLS = 3;
const ROOMY = 480; // pixels, in which a title and all of its tools fit
const WHEEL_REST_MS = 200;
const STOP_STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -1e6, End: 1e6 };
const TOOL_NAMES = { box: "Select with a box", lasso: "Select with a lasso", pan: "Pan" };

export default class Plot extends View {
  toolNames = TOOL_NAMES;
  /** Where each pressed pointer is. */
  pointers = new Map();

  constructor(cell) {
    super(cell);
    this.tools = cell.spec.tools;
    this.tool = this.tools[0];
    this.surface = create(h("svg", { class: "surface" }, h("g"), h("g", { class: "inert" }), h("g", { class: "inert" })));
    [this.guides, this.focus, this.sketches] = this.surface.children;
    this.body.append(this.surface);
    this.toolMenu = new Popover(cell.element, "Tools", () => [
      menu(this.toolMenu, this.tools.map((tool) => [this.toolNames[tool], () => this.use(tool)])),
    ]);
    this.tooltip = new Tooltip(this.body);
    const on = (name, method) => this.surface.addEventListener(name, method.bind(this), { passive: false });
    on("pointerdown", this.onPress);
    on("mousedown", this.countClicks);
    on("touchmove", (event) => event.cancelable && (event.touches.length > 1 || this.claimsTouch(event.target)) && event.preventDefault());
    on("pointermove", this.onMove);
    on("pointerup", this.onRelease);
    on("pointercancel", this.onCancel);
    on("pointerleave", this.onLeave);
    on("keydown", this.onKey);
    on("wheel", this.onWheel);
    // On the body, since Chromium makes a tab stop of any SVG element that listens for the focus.
    this.body.addEventListener("focusin", ({ target }) => target.matches(".stops > *") && this.hoverOver(target));
    this.body.addEventListener("focusout", ({ target }) => target.matches(".stops > *") && this.leave());
  }

  get zooms() {
    return this.tools.includes("pan");
  }

  controls() {
    const choose = (tool) =>
      iconButton(tool, this.toolNames[tool], () => this.use(tool), { "aria-pressed": String(tool === this.tool) });
    const width = this.cell.size?.width ?? this.body.clientWidth; // measuring lays out the page
    const folded = { key: "tools", "aria-haspopup": "dialog", class: "icon-button tool-choice" };
    const tools =
      this.tools.length > MOST_TOOLS || width < ROOMY
        ? [iconButton(this.tool, `Tool: ${this.toolNames[this.tool]}`, (event) => this.toolMenu.toggle(event), folded)]
        : this.tools.map(choose);
    return [
      this.data?.moved && iconButton("home", "Back to the overview", () => this.send("home"), { class: "icon-button lasting" }),
      ...(this.tools.length > 1 ? tools : []),
      ...super.controls(),
    ];
  }

  use(tool) {
    Object.assign(this, { tool, toolChosen: true });
    this.surface.dataset.tool = tool;
    this.cell.refresh();
  }

  draw({ guides, data }) {
    this.data = data;
    patch(this.guides, guides);
  }

  pointOut(focus) {
    patch(this.focus, focus.guides);
    this.tooltip.show(focus.title, focus.tip, focus.image);
  }

  settle() {
    if (!this.press) this.sketch([]);
  }

  /** Draws nodes that follow the pointer without waiting for the server. */
  sketch(nodes) {
    patch(this.sketches, nodes);
  }

  /** Asks the view to move its picture, so that what was at p comes to lie at p * zoom + (dx, dy). */
  shift(zoom, dx, dy) {
    const merge = (first, then) => ({
      zoom: first.zoom * then.zoom,
      dx: first.dx * then.zoom + then.dx,
      dy: first.dy * then.zoom + then.dy,
    });
    this.send("move", { zoom, dx, dy }, { live: true, merge });
  }

  pointOf(event) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** The drag that a press begins once it has moved. */
  startDrag({ point, keys, button }) {
    const tool = button === 1 ? "pan" : this.tool;
    return this.tools.includes(tool) ? DRAGS[tool](this, point, keys) : null;
  }

  /** The gesture of the fingers that are down, when there are two or more. */
  startTouch() {
    if (!this.zooms || this.pointers.size !== 2) return null;
    const measure = () => {
      const [a, b] = this.pointers.values();
      return { x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2, spread: Math.max(distance(a, b), 1) };
    };
    const landed = [...this.pointers.values()];
    let last = measure();
    let begun = false;
    const move = () => {
      // Fingers tremble as they land, and more of them may be on their way.
      begun ||= [...this.pointers.values()].some((point, at) => distance(point, landed[at]) > CLICK_SLACK.touch);
      if (!begun) return;
      const now = measure();
      const zoom = now.spread / last.spread;
      this.shift(zoom, now.x - last.x * zoom, now.y - last.y * zoom);
      last = now;
    };
    return { move, end() {} };
  }

  /** Whether a finger's upright swipe from there is a gesture. If not, it scrolls the page. */
  claimsTouch(_target) {
    return Boolean(this.toolChosen);
  }

  /** The second press of a double click is undone with the first. One on a neighbouring button is a click of its own. */
  countClicks(event) {
    const { press, clicked } = this;
    if (press && clicked && event.detail > 1 && (!clicked.box || isWithin(event, clicked.box))) press.repeats = clicked;
  }

  /** A press that did not move. The first of a double click may have changed what lies under the second. */
  click({ point: [x, y], keys, target, pointerType, repeats, step: own }) {
    if (repeats?.actsOnce) return;
    const button = target.closest("[data-do]");
    const step = repeats?.step ?? own;
    this.clicked = { step, box: button?.getBoundingClientRect(), actsOnce: button && !button.matches(".toggle") };
    if (button) return this.push(button, keys, { step });
    this.send("click", { x, y, keys }, { step });
    if (pointerType === "touch") this.hover([x, y]);
  }

  /**
   * The click that this one makes a double click of, or null. Both must name the same `subject`.
   * Presses are timed here, as not every touch screen sends `dblclick`.
   */
  firstOfDouble(press, milliseconds, pixels, subject) {
    const last = this.lastClick;
    const isAlike = last?.keys === press.keys && last.subject === subject;
    const isDouble = isAlike && press.time - last.time < milliseconds && distance(press.point, last.point) <= pixels;
    this.lastClick = isDouble ? null : { ...press, subject };
    return isDouble ? last : null;
  }

  hover([x, y]) {
    this.tooltip.follow([x, y]);
    this.send("hover", { x, y }, { quiet: true });
  }

  hoverOver(guide) {
    const { x, y, width, height } = guide.getBBox();
    this.hover([x + width / 2, y + height / 2]);
  }

  leave() {
    if (this.tooltip.point) this.send("leave", {}, { quiet: true });
    this.tooltip.follow(null);
  }

  onPress(event) {
    if (event.button === 2) return;
    if (event.button === 1) event.preventDefault();
    const { target, button, pointerType } = event;
    const point = this.pointOf(event);
    this.surface.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, point);
    if (this.pointers.size === 1) {
      this.press = { point, target, button, pointerType, keys: keysOf(event), time: event.timeStamp, step: this.cell.channel.newStep() };
    } else if (this.press) {
      this.press.drag?.cancel?.();
      this.sketch([]);
      this.leave();
      Object.assign(this.press, { moved: true, drag: this.startTouch() });
    }
  }

  onMove(event) {
    const point = this.pointOf(event);
    if (!this.pointers.has(event.pointerId)) {
      return event.target === this.surface ? this.hover(point) : this.leave();
    }
    this.pointers.set(event.pointerId, point);
    const { press } = this;
    if (press && !press.moved && distance(point, press.point) > (CLICK_SLACK[press.pointerType] ?? 3)) {
      this.leave();
      Object.assign(press, { moved: true, drag: this.startDrag(press, point) });
    }
    press?.drag?.move(point);
  }

  onRelease(event) {
    const { press } = this;
    this.press = null;
    if (press?.moved) {
      this.lastClick = null;
      press.drag?.end(this.pointOf(event));
      this.cell.rest();
    } else if (press?.button === 0) this.click(press);
    this.pointers.delete(event.pointerId);
  }

  onCancel(event) {
    this.press?.drag?.cancel?.();
    this.press = null;
    this.pointers.delete(event.pointerId);
    this.cell.rest();
  }

  onLeave(event) {
    if (event.pointerType !== "touch") this.leave();
  }

  /** The buttons in a group of the class `stops` are one stop for Tab, and arrows go among them. */
  onKey(event) {
    if (event.key in STOP_STEPS && event.target.matches(".stops > *")) {
      event.preventDefault();
      const stops = [...event.target.parentNode.children];
      const next = stops.indexOf(event.target) + STOP_STEPS[event.key];
      stops[clamp(next, 0, stops.length - 1)].focus();
    }
    const button = event.target.closest("[data-do]");
    if (!button || (event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    if (!(event.repeat && button.matches(".action"))) this.push(button, keysOf(event));
  }

  onWheel(event) {
    if (!this.zooms) return;
    const [x, y] = this.pointOf(event);
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const zoom = Math.exp(-pixels * (event.ctrlKey && Math.abs(pixels) < 50 ? 0.01 : 0.002));
    this.wheelBy(event, zoom, x * (1 - zoom), y * (1 - zoom));
  }

  wheelBy(event, zoom, dx, dy) {
    event.preventDefault();
    this.shift(zoom, dx, dy);
    clearTimeout(this.wheelTimer);
    this.wheelTimer = setTimeout(() => this.cell.rest(), WHEEL_REST_MS);
  }
}
