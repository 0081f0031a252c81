// Drags a view by its title bar: onto another to swap, to its edge to share its place, or onto a tab.

const THRESHOLD = 6;
const EDGE = 0.25;
const SCROLL_ZONE = 40;

/** A finger on a title bar scrolls the page, so it moves views by their menus. */
export function carry(down, cell) {
  const isHandle = down.target === cell.bar || down.target.matches("h2");
  if (!isHandle || down.button !== 0 || down.pointerType === "touch") return;
  const drag = new AbortController();
  const on = (target, type, handler) => target.addEventListener(type, handler, { signal: drag.signal, capture: true });
  let drop = null;
  const aim = (next) => {
    if (drop) delete drop.element.dataset.drop;
    drop = next;
    if (drop) drop.element.dataset.drop = drop.side;
  };
  const end = () => {
    drag.abort();
    aim(null);
    cell.element.classList.remove("carried");
  };
  cell.bar.setPointerCapture(down.pointerId);
  on(cell.bar, "pointermove", (event) => {
    if (Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < THRESHOLD) return aim(null);
    cell.element.classList.add("carried");
    scrollNear(event, cell.element.parentNode);
    aim(dropAt(event, cell));
  });
  on(cell.bar, "pointerup", () => {
    if (!drop) return;
    const { view: target, tab } = drop.element.dataset;
    if (target) cell.arrange("move_view", { target, side: drop.side });
    else cell.arrange("move_to_tab", { tab: Number(tab) });
  });
  on(cell.bar, "lostpointercapture", end);
  on(document, "keydown", (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    end();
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
