// Lets axes, ticks and handles glide to their new places when an axis moves or flips.

const TIMING = { duration: 220, easing: "ease-out" };

/** Calls `change`, and animates what it does to `guides` and the `pane` if that is `wanted`. */
export function glide(wanted, guides, pane, change) {
  if (!wanted || matchMedia("(prefers-reduced-motion: reduce)").matches) return change();
  const parts = [...guides.querySelectorAll(".axis, .tick, .handle, .arrow")].filter((part) => !part.style.transform);
  const before = parts.map(placeOf);
  change();
  parts.forEach((part, index) => {
    if (part.isConnected && placeOf(part) !== before[index]) part.animate({ transform: [before[index], placeOf(part)] }, TIMING);
  });
  pane.animate({ opacity: [0.35, 1] }, TIMING);
}

function placeOf(part) {
  const { a, b, c, d, e, f } = part.transform.baseVal.getItem(0).matrix;
  return `matrix(${[a, b, c, d, e, f]})`;
}
