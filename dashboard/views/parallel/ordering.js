// The menu that orders the axes, and the buttons that step through all their pairs.

import { dialog, menu, namedChoice } from "../../view/widgets/menu.js";
import { h } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { forExploring } from "../../view/widgets/reading.js";

const NAME = "Order the axes";
const AGAINST = "One against all";

export class Ordering {
  #touring = false;

  constructor(plot) {
    this.plot = plot;
    this.popover = new Popover(plot.cell.element, NAME, () => [this.#menu()]);
    this.against = new Popover(plot.cell.element, AGAINST, () => [this.#against()]);
  }

  /** Another order, by hand or by undo, ends the tour. */
  show(state) {
    if (this.state?.step && !state?.step) this.#touring = false;
    this.state = state;
  }

  /** During a tour its buttons take the place of the `others`, for which a phone has no room. */
  controls(others) {
    if (!this.state) return others;
    const { step, steps } = this.state;
    if (!this.#touring || !step) {
      return [...others, forExploring(iconButton("order", NAME, (event) => this.popover.toggle(event), { "aria-haspopup": "dialog" }))];
    }
    const go = (by) => () => this.plot.send("step_order", { by });
    return [
      iconButton("left", "Previous order", go(-1)),
      h("span", { class: "tour-step", key: "step", "aria-live": "polite" }, `Order ${step} of ${steps}`),
      // It is the menu's button in a new role, and so keeps the keyboard's focus.
      iconButton("right", "Next order", go(1), { key: "order" }),
      iconButton("close", "Stop stepping", () => this.#tour(false)),
    ].map(forExploring);
  }

  #tour(touring) {
    this.#touring = touring;
    if (touring) this.plot.send("step_order", { by: 0 });
    this.plot.cell.refresh();
    this.popover.anchor.focus();
  }

  #against() {
    const fields = [["Dimension", namedChoice("dimension", this.state.dimensions)]];
    return dialog(this.against, fields, "Set beside each of the others", (chosen) => this.plot.send("order_against", chosen));
  }

  #menu() {
    const call = (gesture, parameters) => () => this.plot.send(gesture, parameters);
    const { correlations, steps, repeats } = this.state;
    return menu(
      this.popover,
      [
        ["Order by correlation", call("order_by_correlation")],
        ["Order by what separates the selection", call("order_by_selection")],
        ["Flip to cut crossings", call("flip_to_agree")],
        [`${AGAINST}…`, () => this.against.open(this.popover.anchor)],
        repeats && ["Show each axis once", call("drop_repeats")],
        steps > 1 && [`Step through all pairs (${steps} orders)`, () => this.#tour(true)],
      ],
      [[`${correlations ? "Hide" : "Show"} correlations`, call("configure", { key: "correlations", value: !correlations })]],
    );
  }
}
