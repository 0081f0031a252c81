// The change view in the browser: the buttons that go through its dimensions.

import { pageButtons } from "../../view/listed.js";
import Plot from "../../view/plot.js";
import { figuresButton } from "../../view/view.js";

export default class Change extends Plot {
  controls() {
    const pages = pageButtons(this, ["Dimensions that explain more", "Dimensions that explain less"]);
    return [figuresButton(this, "Mix and rate"), ...pages];
  }
}
