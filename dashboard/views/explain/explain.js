// The explain view in the browser: it scrolls through the ranked dimensions.

import { iconButton } from "../widgets/icons.js";
import Plot from "../plot.js";

const ROW_PIXELS = 60;

export default class Explain extends Plot {
  wheeled = 0;

  controls() {
    const { before, after, page } = this.data ?? {};
    if (!page || !(before || after)) return [];
    return [
      iconButton("up", "Stronger dimensions", () => this.scroll(-page), { disabled: !before }),
      iconButton("down", "Weaker dimensions", () => this.scroll(page), { disabled: !after }),
    ];
  }

  scroll(rows) {
    this.send("scroll", { rows }, { latest: true, merge: (first, then) => ({ rows: first.rows + then.rows }) });
  }

  /** At either end of the list, the wheel scrolls the page. */
  onWheel(event) {
    if (!(event.deltaY > 0 ? this.data?.after : this.data?.before)) return;
    event.preventDefault();
    this.wheeled += (event.deltaY * (event.deltaMode ? 30 : 1)) / ROW_PIXELS;
    const rows = Math.trunc(this.wheeled);
    this.wheeled -= rows;
    if (rows) this.scroll(rows);
  }
}
