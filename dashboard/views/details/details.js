// The details view in the browser: it turns from some records to the next.

import Sheet from "../../chart/sheet.js";
import { iconButton } from "../../chart/widgets/icons.js";

export default class Details extends Sheet {
  controls() {
    const { before, after, page } = this.data ?? {};
    if (!before && !after) return [];
    const turn = (arrow, label, rows, can) => iconButton(arrow, label, () => this.send("scroll", { rows }), { "aria-disabled": String(!can) });
    return [turn("left", "Previous records", -page, before), turn("right", "Next records", page, after)];
  }

  draw(frame) {
    this.data = frame.data;
    super.draw(frame);
  }
}
