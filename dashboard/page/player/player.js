// The player under the views. It steps a filter along its dimension, each step once the last is painted.

import { choice, field, sliding } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { wholeNumbers } from "../../view/widgets/numbers.js";
import { Popover } from "../../view/widgets/popover.js";

const SPEEDS = [0.5, 1, 2, 4, 8, 15, 30];
const KEYS = { ",": -1, ".": 1 };

export class Player {
  /** While playing: the key of its undo step, and when it last stepped. */
  run = null;
  /** Where the user has put the slider, until the server has followed. */
  aimed = null;

  constructor(header, send) {
    this.send = send;
    this.element = create(h("div", { class: "player", role: "region", "aria-label": "Player", hidden: true }));
    const approach = () => this.player?.count && send("approach", { dimension: this.player.dimension }, { quiet: true });
    for (const arrival of ["pointerenter", "focusin"]) this.element.addEventListener(arrival, approach);
    this.settings = new Popover(header, "Player settings", () => [this.form()]);
    header.parentNode.append(this.element);
  }

  joinPage(_model, channel) {
    this.channel = channel;
  }

  /** The button that opens it goes away, so the player takes the keyboard focus. */
  open(dimension) {
    this.wantsFocus = true;
    this.send("open_player", { dimension });
  }

  receive({ header, refusal }) {
    if (refusal) this.run = null;
    if (header) {
      const undone = header.canRedo && !this.canRedo;
      if (undone || header.player?.dimension !== this.player?.dimension) this.run = null;
      Object.assign(this, { player: header.player, canRedo: header.canRedo });
      if (!this.player?.count && this.settings.isOpen) this.settings.close();
    }
    if (!header && !refusal) return;
    this.show();
    if (this.wantsFocus) this.element.querySelector(".toggle")?.focus();
    this.wantsFocus = false;
  }

  setBusy(busy) {
    clearTimeout(this.timer);
    if (busy) return;
    if (this.aimed !== null && !this.scrub) {
      this.aimed = null;
      this.show();
    }
    if (!this.run) return;
    if (this.isAtEnd) return this.pause();
    const wait = this.run.stepped + 1000 / this.player.speed - performance.now();
    this.timer = setTimeout(() => this.advance(), wait);
  }

  get isAtEnd() {
    const { first, width, count } = this.player;
    return first !== null && first + width >= count;
  }

  /** A drag elsewhere holds it up, and the paint at the drag's end takes it on again. */
  advance() {
    if (!this.run || this.channel.isDragging) return;
    this.run.stepped = performance.now();
    this.send("shift_window", { by: 1 }, { step: this.run.step });
  }

  toggle() {
    if (this.run) return this.pause();
    this.run = { step: this.channel.newStep(), stepped: performance.now() };
    if (this.isAtEnd) this.send("move_window", { first: 0 }, { step: this.run.step });
    else this.advance();
    this.show();
  }

  pause() {
    this.run = null;
    this.show();
  }

  shift(by) {
    this.pause();
    this.send("shift_window", { by }, { latest: true, merge: (first, then) => ({ by: first.by + then.by }) });
  }

  slide(first) {
    Object.assign(this, { aimed: first, run: null });
    this.scrub ??= this.channel.newStep();
    this.send("move_window", { first }, { live: true, step: this.scrub });
  }

  endSlide() {
    if (this.scrub) this.send("rest");
    this.scrub = null;
  }

  /** Whether the key was one of the player's. */
  onKey(key) {
    if (!this.player?.count || !(key === "p" || key in KEYS)) return false;
    if (key === "p") this.toggle();
    else this.shift(KEYS[key]);
    return true;
  }

  show() {
    const { player } = this;
    this.element.hidden = !player;
    const close = iconButton("close", "Close the player", () => this.send("close_player"));
    if (!player) patch(this.element, []);
    else if (player.problem) patch(this.element, [h("p", { class: "reading" }, player.problem), close]);
    else patch(this.element, [...this.controls(player), close]);
    this.settings.refresh();
  }

  controls({ label, text, first, width, count, letters }) {
    const keyed = (name, key) => ({ title: `${name} (${key})`, "aria-keyshortcuts": key });
    const [symbol, name] = this.run ? ["pause", "Pause"] : ["play", "Play"];
    const slider = {
      type: "range",
      min: 0,
      max: count - width,
      value: this.aimed ?? first ?? 0,
      "aria-label": `${label} window`,
      "aria-valuetext": text,
      ...sliding((to) => this.slide(to), () => this.endSlide()),
    };
    return [
      iconButton("left", "Step back", () => this.shift(-1), keyed("Step back", ",")),
      iconButton(symbol, name, () => this.toggle(), { ...keyed(name, "P"), key: "toggle", class: "icon-button toggle" }),
      iconButton("right", "Step forward", () => this.shift(1), keyed("Step forward", ".")),
      h("p", { class: "reading", title: `${label} ${text}` }, h("span", {}, label), h("b", { style: `width: ${letters + 1}ch` }, ...wholeNumbers(text))),
      h("input", slider),
      iconButton("settings", "Player settings", (event) => this.settings.toggle(event), { "aria-haspopup": "dialog" }),
    ];
  }

  form() {
    const { width, count, step, steps, usual, speed } = this.player;
    const including = (list, own) => (own === null || list.includes(own) ? list : [...list, own]);
    const sizes = [[null, usual === null ? "each value" : `automatic (${usual})`], ...including(steps, step).map((each) => [each, String(each)])];
    const speeds = including(SPEEDS, speed).map((each) => [each, `${each} step${each === 1 ? "" : "s"} a second`]);
    const widen = ({ target }) => target.value && this.send("widen_window", { width: Math.round(Math.min(target.valueAsNumber, count)) });
    // While it plays, each frame would overwrite what is being typed.
    const typed = this.settings.element.querySelector("input:focus")?.value;
    return h(
      "div",
      { class: "form" },
      field("Width in steps", h("input", { type: "number", min: 1, max: count, value: typed ?? width, onchange: widen })),
      steps.length > 0 && field("Step", choice(sizes, step, (each) => this.send("set_step", { step: each }))),
      field("Speed", choice(speeds, speed, (each) => this.send("set_speed", { speed: each }))),
    );
  }
}
