// Puts a look from the server on an element.

const worn = new WeakMap();

/** A look maps CSS custom properties to values. Its key `theme` goes to `data-theme` instead. */
export function wear(element, { theme, ...properties }) {
  if (theme) element.dataset.theme = theme;
  for (const name of worn.get(element) ?? []) if (!(name in properties)) element.style.removeProperty(name);
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value);
  worn.set(element, Object.keys(properties));
}
