// Which key presses are meant for the page as a whole, and those that undo and redo.

const TYPED_IN = "textarea, input:is([type=text], [type=search], [type=number])";

/**
 * Another Panel app may hold `app` beside its own fields and other dashboards. A key is this one's
 * if the focus is inside it, or on nothing in particular and no other dashboard was pressed last.
 */
export function listenForKeys(app, onKey) {
  let wasPressedLast = true;
  const notePress = (event) => {
    const pressed = event.composedPath().find((each) => each.matches?.(".app"));
    if (pressed) wasPressedLast = pressed === app;
  };
  document.addEventListener("pointerdown", notePress, { capture: true });
  document.addEventListener("keydown", (event) => {
    const [target] = event.composedPath();
    const isOwn = surrounds(app, target) || (wasPressedLast && surrounds(target, app));
    if (isOwn && !event.defaultPrevented && !target.matches?.(TYPED_IN)) onKey(event, target);
  });
}

/** "undo" or "redo", if the key asks for either. */
export function historyGesture({ key, ctrlKey, metaKey, shiftKey }) {
  if (!ctrlKey && !metaKey) return undefined;
  return { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
}

/** Unlike `contains`, it sees through shadow roots. */
function surrounds(outer, node) {
  return Boolean(node) && (node === outer || surrounds(outer, node.parentNode ?? node.host));
}
