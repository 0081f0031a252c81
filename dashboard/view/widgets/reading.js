// Reading mode leaves out what arranges, defines or changes settings.

/** For gestures, and for menus, which are made as they open. */
export function isReading(element) {
  return element.closest(".app.reading") !== null;
}

/** The same node, for explorers alone. What is no node stays as it is. */
export function forExploring(node) {
  if (!node) return node;
  const [tag, attributes, children] = node;
  return [tag, { ...attributes, class: `${attributes.class ?? ""} for-exploring` }, children];
}
