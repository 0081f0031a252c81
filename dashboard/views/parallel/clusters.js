// The controls of clusters: the dialog that finds them, and the level-of-detail slider.

import { button } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";
import { Popover } from "../../view/widgets/popover.js";

export class ClusterControls {
  /** The slider's undo step, while it is held. */
  #held = null;

  constructor(plot) {
    this.plot = plot;
    this.dialog = new Popover(plot.cell.element, "Clusters", () => [this.#form()]);
  }

  /** The entry for the view's menu. */
  action() {
    return this.plot.data?.clusters && ["Clusters…", () => this.dialog.open(this.plot.cell.menu.actions.anchor)];
  }

  slider() {
    const { count, most } = this.plot.data.clusters ?? {};
    if (!count) return null;
    const value = this.plot.cell.ahead.get("detail") ?? count;
    const words = value === 1 ? "1 cluster" : `${value} clusters`;
    const oninput = ({ target }) => {
      this.#held ??= this.plot.cell.channel.newStep();
      this.plot.cell.ahead.set("detail", target.valueAsNumber);
      this.plot.cell.send("set_detail", { count: target.valueAsNumber }, { live: true, step: this.#held });
    };
    const release = () => {
      if (this.#held) this.plot.cell.rest();
      this.#held = null;
    };
    const named = { "aria-label": "Level of detail", "aria-valuetext": words };
    return h(
      "div",
      { class: "detail-row", key: "detail" },
      button(words, (event) => this.dialog.toggle(event), { class: "button pill for-exploring", key: "count", "aria-haspopup": "dialog" }),
      h("input", { type: "range", ...named, min: 1, max: most, value, oninput, onpointerup: release, onpointercancel: release, onkeyup: release, onblur: release }),
    );
  }

  #form() {
    const { choices, count } = this.plot.data.clusters;
    if (choices.length === 0) return h("p", {}, "Clusters need a dimension of numbers or times, and there is none.");
    const send = (gesture, parameters) => {
      this.dialog.close();
      this.plot.send(gesture, parameters);
    };
    const onsubmit = (event) => {
      event.preventDefault();
      send("find_clusters", { dimensions: new FormData(event.currentTarget).getAll("dimension") });
    };
    const box = ([value, label, checked]) =>
      h("label", { key: value }, h("input", { type: "checkbox", name: "dimension", value, checked }), h("span", {}, label));
    return h(
      "form",
      { class: "cluster-form", onsubmit },
      h("fieldset", {}, h("legend", {}, "Group the records that are alike in"), h("div", {}, choices.map(box))),
      h("div", {}, h("button", { class: "button" }, "Find clusters"), count && button("Remove clusters", () => send("remove_clusters"))),
    );
  }
}
