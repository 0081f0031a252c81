// Presses on an axis filter, and all others use the chosen tool.

import { lasso } from "../../view/drags.js";
import Plot from "../../view/plot.js";
import { angleDrag, edgeDrag } from "./angles.js";
import { AxisKeys } from "./keys.js";
import { boundsDrag, rangeAt, rangeDrag, translationOf } from "./ranges.js";
import { touchDrag } from "./touch.js";

const ON_AXIS = ".axis :is(.track, .toggle, [data-range])";
const [DOUBLE_MS, DOUBLE_PIXELS] = [500, 20];
const DRAGS = { angle: angleDrag, bounds: boundsDrag, stroke: (...given) => lasso(...given, "stroke") };
const TOOL_NAMES = {
  stroke: "Select with a stroke across lines",
  angle: "Select by angle",
  bounds: "Filter with a bounding box",
};

export default class Filtering extends Plot {
  #keys = new AxisKeys(this);
  pressedAt = [0, 0];

  constructor(cell) {
    super(cell);
    this.toolNames = { ...this.toolNames, ...TOOL_NAMES };
    if (matchMedia("(pointer: coarse)").matches) this.tool = "bounds";
    for (const arrival of ["pointerover", "focusin"]) this.body.addEventListener(arrival, (event) => this.approach(event));
  }

  /** The server prepares for a drag on an axis as soon as the pointer or the focus comes to it. */
  approach({ target, relatedTarget }) {
    const [now, before] = [target, relatedTarget].map((each) => each?.closest(ON_AXIS)?.closest(".axis").dataset.dimension);
    if (now !== undefined && now !== before && !this.press) this.cell.channel.send(null, "approach", { dimension: now }, { quiet: true });
  }

  /** Turns (across, along) into (x, y), and back. */
  xy(across, along) {
    return this.data.horizontal ? [along, across] : [across, along];
  }

  /** The pixels along of the two ends of the axes, in the panel where the press began. */
  get ends() {
    const [, along] = this.xy(...this.pressedAt);
    const away = ([zero, one]) => Math.abs((zero + one) / 2 - along);
    return this.data.ends.reduce((best, each) => (away(each) < away(best) ? each : best));
  }

  positionOf(point) {
    const [zero, one] = this.ends;
    return (this.xy(...point)[1] - zero) / (one - zero);
  }

  pixelOf(position) {
    const [zero, one] = this.ends;
    return zero + position * (one - zero);
  }

  onPress(event) {
    super.onPress(event);
    this.pressedAt = this.press?.point ?? this.pressedAt;
  }

  /** Each drawn axis: its element, its place in the view's `axes`, and its pixel across. */
  axesInSight() {
    return [...this.guides.querySelectorAll(".axis")].map((group) => ({
      group,
      index: Number(group.dataset.axis),
      at: this.xy(...translationOf(group))[0],
    }));
  }

  draw(frame) {
    super.draw(frame);
    this.#keys.refresh();
  }

  startDrag(press) {
    const { target, point, keys, button, pointerType } = press;
    if (button === 1) return super.startDrag(press);
    if (target.closest(".edge")) return edgeDrag(this, target.closest(".edge"));
    const tool = pointerType === "touch" && !this.toolChosen ? "bounds" : this.tool;
    // An angle or a bounding box often starts on an axis, so these tools leave it only its handles.
    const free = this.toolChosen && (tool === "angle" || tool === "bounds") && !target.closest(".handle");
    if (target.closest(ON_AXIS) && !free) return rangeDrag(this, press);
    return tool in DRAGS ? DRAGS[tool](this, point, keys) : super.startDrag(press);
  }

  claimsTouch(target) {
    return super.claimsTouch(target) || Boolean(target.closest(`${ON_AXIS}, .edge`));
  }

  startTouch() {
    return touchDrag(this) ?? super.startTouch();
  }

  click(press) {
    const { target, point } = press;
    if (target.closest(".edge")) return;
    if (!target.closest(ON_AXIS) || target.closest(".missing")) return super.click(press);
    const group = target.closest(".axis");
    const dot = target.closest(".dot") ?? (press.pointerType === "touch" && this.#nearestDot(group, point));
    if (dot) return this.#clickDot(dot, press);
    const { left, top } = this.surface.getBoundingClientRect();
    const under = this.surface.getRootNode().elementsFromPoint(left + point[0], top + point[1]);
    const bar = target.matches(".track") && under.find((each) => each.matches(".bar"));
    if (bar) return super.click({ ...press, target: bar });
    if (!group.matches(".filtered")) return target.matches(".track") && super.click(press);
    const axis = Number(group.dataset.axis);
    const part = target.closest("[data-range]") ?? rangeAt(this, group, point);
    if (!this.firstOfDouble(press, DOUBLE_MS, DOUBLE_PIXELS, `${axis} ${part?.dataset.range}`)) return;
    if (part) this.send("drop_range", { axis, index: Number(part.dataset.range), of: Number(part.dataset.of) });
    else this.send("drop_ranges", { axis });
  }

  #clickDot(dot, press) {
    const first = this.firstOfDouble(press, DOUBLE_MS, DOUBLE_PIXELS, dot.dataset.do);
    if (first) this.send("only_dot", JSON.parse(dot.dataset.do)[1], { step: first.step });
    else this.push(dot, press.keys, { step: press.step });
  }

  /** A dot is small, so a finger has the whole stretch of axis around it. */
  #nearestDot(group, point) {
    const away = (dot) => Math.abs(this.xy(...translationOf(dot))[1] - this.xy(...point)[1]);
    return [...group.querySelectorAll(".dot")].sort((a, b) => away(a) - away(b))[0];
  }

  onKey(event) {
    if (this.#keys.handle(event)) event.preventDefault();
    else super.onKey(event);
  }
}
