// The histogram in the browser: a band along its bars, and scrolling through many categories.

import { rectangle } from "../drags.js";
import { iconButton } from "../widgets/icons.js";
import { Scroller } from "../listed.js";
import Plot from "../plot.js";

const WHEEL_PIXELS_PER_ROW = 30;
const WHEEL_REST_MS = 500;
const PAGES = { PageUp: -1, PageDown: 1 };

export default class Histogram extends Plot {
  #wheel = { time: Number.NEGATIVE_INFINITY };

  /** The rows in sight, if there are others. */
  get rows() {
    const rows = this.data?.rows;
    return rows && rows.shown < rows.of ? rows : null;
  }

  controls() {
    const { rows } = this;
    if (!rows) return [];
    return [
      iconButton("up", "Earlier categories", () => this.turn(-1), { disabled: rows.first === 0 }),
      iconButton("down", "Later categories", () => this.turn(1), { disabled: rows.first + rows.shown >= rows.of }),
    ];
  }

  turn(pages) {
    this.send("scroll", { rows: pages * this.rows.shown });
  }

  startDrag({ point: start, keys, button }) {
    if (button !== 0 || !this.data) return null;
    const { left, top, width, height } = this.data.box;
    const corner = ([x, y], far) => (this.data.level ? [left + far * width, y] : [x, top + far * height]);
    return {
      move: (point) => this.sketch([rectangle("band", corner(start, 0), corner(point, 1))]),
      end: (point) => this.send("enclose", { tool: "box", points: [start, point], keys }),
    };
  }

  onKey(event) {
    if (!(this.rows && event.key in PAGES)) return super.onKey(event);
    event.preventDefault();
    this.turn(PAGES[event.key]);
  }

  /** One run of the wheel is one step to undo. At either end, the page scrolls instead. */
  onWheel(event) {
    const { rows } = this;
    if (!rows || event.ctrlKey) return;
    if (event.deltaY < 0 ? rows.first === 0 : rows.first + rows.shown >= rows.of) return;
    event.preventDefault();
    if (event.timeStamp - this.#wheel.time > WHEEL_REST_MS) this.#wheel = { scroller: new Scroller(this), step: this.cell.channel.newStep() };
    const wheel = this.#wheel;
    wheel.time = event.timeStamp;
    wheel.scroller.by(event.deltaY / (event.deltaMode ? 1 : WHEEL_PIXELS_PER_ROW), wheel.step);
  }
}
