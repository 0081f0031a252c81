// The base of every view's half in the browser. Rules about data stay in the Python half.

import { quietButton } from "./widgets/controls.js";
import { iconButton } from "./widgets/icons.js";

/** What the held keys ask of a pick: see `Keys` in gestures.py. */
export function keysOf(event) {
  if (event.ctrlKey || event.metaKey) return "toggle";
  if (event.altKey) return "subtract";
  return event.shiftKey ? "add" : "replace";
}

/** For a view that speaks plainly. Its data says whether the `figures` behind its words show, or null if it has none. */
export function figuresButton(view, title) {
  const { figures = null } = view.data ?? {};
  const toggle = () => view.send("configure", { key: "figures", value: !figures });
  return figures !== null && quietButton("Figures", toggle, { title, "aria-pressed": String(figures) });
}

export const ARROW_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export default class View {
  /**
   * `cell.body` is the element to fill. `cell.send(gesture, arguments, manner)` calls a gesture of
   * the Python view (see channel.js for the manners). `cell.refresh()` redraws the title bar.
   */
  constructor(cell) {
    this.cell = cell;
    this.body = cell.body;
  }

  send(gesture, parameters, manner) {
    this.cell.send(gesture, parameters, manner);
  }

  /** The one step to undo for a run of the same gesture, which ends after a `pause` in milliseconds. */
  stepOf(gesture, pause) {
    const time = performance.now();
    const goesOn = this.run?.gesture === gesture && time - this.run.time < pause;
    this.run = { gesture, time, step: goesOn ? this.run.step : this.cell.channel.newStep() };
    return this.run.step;
  }

  /** Calls the gesture that a guide `does`, with the held keys if it asks for them. */
  push(button, keys, manner) {
    const [gesture, parameters] = JSON.parse(button.dataset.do);
    this.send(gesture, "keys" in parameters ? { ...parameters, keys } : parameters, manner);
  }

  /** Nodes for the title bar. A view that has an `action` switches between selecting and filtering. */
  controls() {
    const action = this.cell.spec.form.find(({ key, choices }) => key === "action" && choices?.some(([each]) => each === "filter"));
    const filters = action?.value === "filter";
    const toggle = () => this.send("configure", { key: "action", value: filters ? "select" : "filter" });
    const attributes = { "aria-pressed": String(filters), class: filters ? "icon-button lasting" : "icon-button" };
    return action ? [iconButton("filter", "Filter to what is picked", toggle, attributes)] : [];
  }

  /** `[label, action]` pairs for the top of the view's menu. */
  actions() {
    return [];
  }

  /** Shows a `Frame`: `guides` and `data`. */
  draw(_frame) {}

  /** Shows a `Focus`: `guides`, `title`, `tip` and `data`. */
  pointOut(_focus) {}

  /** Every gesture so far has been answered and painted. */
  settle() {}
}
