// Parallel coordinates in the browser: the axes' labels and menu, and zooming the whole plot.

import { button } from "../../view/widgets/controls.js";
import { h, patch } from "../../view/widgets/dom.js";
import { isReading } from "../../view/widgets/reading.js";
import { Editor } from "../../view/editor/editor.js";
import { ClusterControls } from "./clusters.js";
import Filtering from "./filtering.js";
import { glide } from "./glide.js";
import { Ordering } from "./ordering.js";
import { translationOf } from "./ranges.js";
import { toggleRow } from "./toggles.js";

const MOVES = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
const ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN_PIXELS = 60;

export default class Parallel extends Filtering {
  /** The indices of the axes whose labels were Shift-clicked. */
  marked = new Set();

  constructor(cell) {
    super(cell);
    this.ordering = new Ordering(this);
    this.editor = new Editor(this, () => this.menu());
    this.clusters = new ClusterControls(this);
    // A menu opened on release would be dismissed by the click that follows it.
    this.surface.addEventListener("click", () => {
      if (this.tapped) this.openMenu(this.tapped);
      this.tapped = null;
    });
  }

  /** It has none before its first frame either. */
  get hasAxes() {
    return this.data?.slots.length > 0;
  }

  draw(frame) {
    const order = ({ slots }) => JSON.stringify(slots.map(([, , name, flipped]) => [name, flipped]));
    const rearranged = this.data && order(this.data) !== order(frame.data);
    if (rearranged) this.marked.clear();
    glide(rearranged, this.guides, this.cell.pane, () => super.draw(frame));
    this.carried?.();
    this.showMarks();
    // Once it shows, it stays, so that it does not vanish from under the pointer.
    this.showsToggles ||= frame.data.toggles?.axes.some(([, , on]) => !on) || !this.hasAxes;
    this.showFoot();
    this.editor.show(frame.data.editor);
    this.ordering.show(frame.data.ordering);
  }

  settle() {
    super.settle();
    if (this.data) this.showFoot();
  }

  showFoot() {
    const toggles = this.showsToggles ? this.data.toggles : null;
    patch(this.cell.foot, [this.clusters.slider(), ...toggleRow(this, { ...this.data, toggles })]);
  }

  controls() {
    return this.ordering.controls(super.controls());
  }

  actions() {
    const unfold = () => {
      this.showsToggles = !this.showsToggles;
      this.showFoot();
    };
    return [this.data?.toggles && [this.showsToggles ? "Fold the row of axes away" : "Add or hide axes", unfold], this.clusters.action()];
  }

  showMarks() {
    for (const head of this.guides.querySelectorAll(".head")) head.classList.toggle("marked", this.marked.has(axisOf(head)));
  }

  slotOf(axis) {
    return this.data.slots.findIndex(([index]) => index === axis);
  }

  /** An axis's place may have changed by the time that the server hears of it, and its key has not. */
  keyOf(axis) {
    return this.data?.axisKeys?.[axis] ?? axis;
  }

  hide(axis) {
    this.send("hide", { axes: [...this.marked, axis] });
    this.editor.close();
  }

  menu() {
    const axis = () => this.menuAxis;
    const many = new Set([...this.marked, axis()].map((each) => this.keyOf(each))).size;
    const [back, on] = this.data.horizontal ? ["Move up", "Move down"] : ["Move left", "Move right"];
    return [
      h(
        "div",
        { class: "axis-menu", key: "axis menu" },
        button(many > 1 ? `Hide ${many} axes` : "Hide", () => this.hide(axis())),
        button("Repeat", () => this.send("repeat", { axis: axis() })),
        button(back, () => this.send("shift_axis", { axis: axis(), by: -1 })),
        button(on, () => this.send("shift_axis", { axis: axis(), by: 1 })),
      ),
    ];
  }

  openMenu(head) {
    this.menuAxis = this.keyOf(axisOf(head));
    this.editor.open(head.closest(".axis").dataset.dimension, head);
  }

  mark(head) {
    if (!this.marked.delete(axisOf(head))) this.marked.add(axisOf(head));
    this.showMarks();
    head.focus();
  }

  click(press) {
    const head = press.target.closest(".head");
    if (!head) super.click(press);
    else if (press.keys === "replace" || isReading(head)) this.tapped = head;
    else this.mark(head);
  }

  /** A reader sees the arrow of a flipped axis, but does not turn it. */
  push(button, ...more) {
    if (!(button.matches(".flip") && isReading(button))) super.push(button, ...more);
  }

  startDrag(press, ...more) {
    if (!this.hasAxes) return null;
    if (!press.target.closest(".head")) return super.startDrag(press, ...more);
    return isReading(this.body) ? null : this.carry(press);
  }

  startTouch() {
    return this.hasAxes ? super.startTouch() : null;
  }

  /** The axis stays under the pointer, and the others and the lines make way as it passes. */
  carry({ target, point: start }) {
    const group = target.closest(".axis");
    const [axis, drag, { slots }] = [axisOf(group), this.cell.channel.newStep(), this.data];
    const across = (point) => this.xy(...point)[0];
    const grip = across(translationOf(group)) - across(start);
    let slot = this.slotOf(axis);
    const move = (point) => {
      const at = across(point) + grip;
      this.carried = () => {
        const [x, y] = this.xy(at, 0);
        group.style.transform = `translate(${x}px, ${y}px)`;
      };
      this.carried();
      const distances = slots.map(([, each]) => Math.abs(each - at));
      const nearest = distances.indexOf(Math.min(...distances));
      if (nearest !== slot) this.send("carry", { axis, drag, slot: nearest }, { live: true, step: drag });
      slot = nearest;
    };
    const drop = () => {
      this.carried = null;
      group.style.transform = "";
    };
    return { move, end: drop, cancel: drop };
  }

  /** Zoom is part of the state here, so a run of moves is one step to undo. */
  send(gesture, given = {}, manner = {}) {
    const parameters = { ...given };
    if ("axis" in given) parameters.axis = this.keyOf(given.axis);
    if (given.axes) parameters.axes = given.axes.map((axis) => this.keyOf(axis));
    if (given.spans) parameters.spans = given.spans.map(([axis, ...ends]) => [this.keyOf(axis), ...ends]);
    const runs = gesture === "move" || gesture === "scroll";
    this.run = runs ? (this.run ?? this.cell.channel.newStep()) : null;
    super.send(gesture, parameters, runs ? { ...manner, step: this.run } : manner);
  }

  /** The plain wheel is left to the page, until the plot is zoomed. */
  onWheel(event) {
    if (!this.hasAxes) return;
    const [dx, dy] = event.shiftKey ? [event.deltaX + event.deltaY, 0] : [event.deltaX, event.deltaY];
    const scrolls = this.data.scroll !== null && (this.data.horizontal || Math.abs(dx) > Math.abs(dy));
    const unit = event.deltaMode ? -30 : -1;
    if (event.ctrlKey || event.metaKey) super.onWheel(event);
    else if (scrolls || this.data.moved) this.wheelBy(event, 1, dx * unit, dy * unit);
  }

  onKey(event) {
    const head = event.target.closest(".head");
    const { key } = event;
    if (key in ZOOMS && !event.ctrlKey && !event.metaKey) {
      const [zoom, { clientWidth, clientHeight }] = [ZOOMS[key], this.body];
      return this.wheelBy(event, zoom, (clientWidth / 2) * (1 - zoom), (clientHeight / 2) * (1 - zoom));
    }
    if (!head) return super.onKey(event);
    if (key in PANS && event.shiftKey) this.wheelBy(event, 1, ...PANS[key].map((sign) => sign * PAN_PIXELS));
    else if (key === "Enter") this.openMenu(head);
    else if (isReading(head)) return;
    else if (key in MOVES) this.send("shift_axis", { axis: axisOf(head), by: MOVES[key] });
    else if (key === " ") this.mark(head);
    else if ((key === "Delete" || key === "Backspace") && !event.repeat) this.hide(axisOf(head));
    else return;
    event.preventDefault();
  }
}

function axisOf(element) {
  return Number(element.closest(".axis").dataset.axis);
}
