// The explain view in the browser: it scrolls through the ranked dimensions.

import { pageButtons, Scroller } from "../../view/listed.js";
import Plot from "../../view/plot.js";
import { figuresButton } from "../../view/view.js";
import { choice } from "../../view/widgets/controls.js";

const ROW_PIXELS = 60;

export default class Explain extends Plot {
  scroller = new Scroller(this);

  controls() {
    return [figuresButton(this, "Precision, recall and strengths"), this.goalList(), ...pageButtons(this, ["Stronger dimensions", "Weaker dimensions"])];
  }

  goalList() {
    const { target, goals, goal } = this.data ?? {};
    const aim = (value) => this.send("aim", { name: target, goal: value });
    return goals && choice(goals.map((each) => [each, each]), goal, aim, { class: "goals", key: "goals", "aria-label": "Aim at", title: "Aim at" });
  }

  /** At either end of the list, the wheel scrolls the page. */
  onWheel(event) {
    if (!(event.deltaY > 0 ? this.data?.after : this.data?.before)) return;
    event.preventDefault();
    this.scroller.by((event.deltaY * (event.deltaMode ? 30 : 1)) / ROW_PIXELS);
  }
}
