// The grid: the sizes of its rows and columns, and the gutters that change them.

import { create, h, patch } from "../../view/widgets/dom.js";
import { followDrag } from "../../view/widgets/dragging.js";

const LEAST_ROW = 250;
const KEY_STEP = 24;
const AXES = [
  { name: "Width", turned: "vertical", client: "clientX", tracks: "gridTemplateColumns", keys: ["ArrowLeft", "ArrowRight"] },
  { name: "Height", turned: "horizontal", client: "clientY", tracks: "gridTemplateRows", keys: ["ArrowUp", "ArrowDown"] },
];

const isWeight = (size) => typeof size === "number";
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

export class Grid {
  constructor(send) {
    this.send = send;
    this.element = create(h("main", { class: "grid" }, h("div", { class: "gutters" })));
    this.extras = this.element.firstChild;
  }

  /** `cells` are those of the open tab, in reading order. */
  show({ grid, heights, widths, gutters, expanded }, cells) {
    this.sizes = [widths.length ? widths : (grid[0] ?? [""]).map(() => 1), heights.length ? heights : grid.map(() => 1)];
    this.element.style.setProperty("--columns", tracks(this.sizes[0], 0));
    this.element.style.setProperty("--rows", tracks(this.sizes[1], LEAST_ROW * depth(grid, this.sizes[1])) || "1fr");
    for (const cell of cells) cell.element.style.setProperty("--area", areaOf(cell.id, grid));
    this.order(cells.map((cell) => cell.element));
    const titleOf = (id) => cells.find((cell) => cell.id === id).spec.title;
    patch(this.extras, [
      ...(expanded ? [] : gutters.map((gutter) => this.gutter(gutter, titleOf(gutter.view)))),
      cells.length === 0 && h("p", { class: "vacant" }, "This tab is empty. Add a view, or move one here from another tab."),
    ]);
  }

  /** The Tab key and a phone's single column follow the order of the elements. */
  order(elements) {
    const present = [...this.element.children].filter((child) => elements.includes(child));
    if (elements.every((element, index) => element === present[index])) return;
    const focused = this.element.getRootNode().activeElement;
    const move = this.element.moveBefore ?? this.element.insertBefore;
    for (const element of elements) move.call(this.element, element, this.extras);
    focused?.focus();
  }

  gutter({ view, axis, line, span: [start, stop], percent }, title) {
    const { name, turned, keys } = AXES[axis];
    const area = axis ? [line, start, line + 1, stop] : [start, line, stop, line + 1];
    const move = (by) => this.send("move_gutter", { view, axis, by, unit: this.unit(axis) });
    return h("div", {
      class: "gutter for-exploring",
      key: `${axis} ${view}`,
      style: `grid-area: ${area.map((each) => each + 1).join(" / ")}`,
      role: "separator",
      tabindex: 0,
      "aria-label": `${name} of ${title}`,
      "aria-orientation": turned,
      "aria-valuenow": percent,
      onpointerdown: (event) => slide(event, axis, move),
      onkeydown: (event) => {
        if (!keys.includes(event.key)) return;
        event.preventDefault();
        move((event.key === keys[0] ? -KEY_STEP : KEY_STEP) * (event.shiftKey ? 4 : 1));
      },
    });
  }

  /** The pixels that a weight of 1 has now. */
  unit(axis) {
    const pixels = getComputedStyle(this.element)[AXES[axis].tracks].split(" ").map(Number.parseFloat);
    const sizes = this.sizes[axis];
    return sum(pixels.filter((_, index) => isWeight(sizes[index]))) / sum(sizes.filter(isWeight)) || null;
  }
}

/** The gutter follows the pointer alone, and the views are drawn once, when it is let go. */
function slide(down, axis, move) {
  const gutter = down.currentTarget;
  const distance = (event) => event[AXES[axis].client] - down[AXES[axis].client];
  followDrag(down, gutter, {
    move(event) {
      gutter.style.translate = axis ? `0 ${distance(event)}px` : `${distance(event)}px`;
    },
    drop: (event) => distance(event) && move(distance(event)),
    end() {
      gutter.style.translate = "";
    },
  });
}

/** Weights keep their proportions, and together get at least `least` pixels. */
function tracks(sizes, least) {
  const total = sum(sizes.filter(isWeight));
  const track = (share) => `minmax(${least * share}px, ${100 * share}fr)`;
  return sizes.map((size) => (isWeight(size) ? track(size / total) : size)).join(" ");
}

/** The most views that stand above one another in rows that have weights. */
function depth(grid, heights) {
  const rows = grid.filter((_, index) => isWeight(heights[index]));
  return Math.max(0, ...(rows[0] ?? []).map((_, column) => new Set(rows.map((row) => row[column])).size));
}

function areaOf(id, grid) {
  const top = grid.findIndex((row) => row.includes(id));
  const bottom = grid.findLastIndex((row) => row.includes(id));
  return [top + 1, grid[top].indexOf(id) + 1, bottom + 2, grid[top].lastIndexOf(id) + 2].join(" / ");
}
