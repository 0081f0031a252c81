// Drags a view by its title bar: onto another to swap, to its edge to share its place, or onto a tab.

import { followDrag } from "../../view/widgets/dragging.js";
import { isReading } from "../../view/widgets/reading.js";

const THRESHOLD = 6;
const EDGE = 0.25;
const SCROLL_ZONE = 40;

/** A finger on a title bar scrolls the page, so it moves views by their menus. */
export function carry(down, cell) {
  const isHandle = down.target === cell.bar || down.target.closest("h2");
  if (!isHandle || down.pointerType === "touch" || isReading(cell.element)) return;
  let drop = null;
  const aim = (next) => {
    if (drop) delete drop.element.dataset.drop;
    drop = next;
    if (drop) drop.element.dataset.drop = drop.side;
  };
  followDrag(down, cell.bar, {
    move(event) {
      if (Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < THRESHOLD) return aim(null);
      cell.element.classList.add("carried");
      scrollNear(event, cell.element.parentNode);
      aim(dropAt(event, cell));
    },
    drop() {
      if (!drop) return;
      const { view: target, tab } = drop.element.dataset;
      if (target) cell.arrange("move_view", { target, side: drop.side });
      else cell.arrange("move_to_tab", { tab: Number(tab) });
    },
    end() {
      aim(null);
      cell.element.classList.remove("carried");
    },
  });
}

function dropAt({ clientX: x, clientY: y }, cell) {
  const under = cell.element.getRootNode().elementFromPoint(x, y);
  const element = under?.closest('[data-view], [data-tab][aria-selected="false"]');
  if (!element || element === cell.element) return null;
  const { left, top, width, height } = element.getBoundingClientRect();
  const [across, down] = [(x - left) / width, (y - top) / height];
  const distances = { swap: EDGE, left: across, right: 1 - across, above: down, below: 1 - down };
  const [side] = Object.keys(distances).sort((one, other) => distances[one] - distances[other]);
  return { element, side };
}

function scrollNear({ clientY }, grid) {
  const { top, bottom } = grid.getBoundingClientRect();
  if (clientY > bottom - SCROLL_ZONE) grid.scrollTop += SCROLL_ZONE / 2;
  else if (clientY > top && clientY < top + SCROLL_ZONE) grid.scrollTop -= SCROLL_ZONE / 2;
}
