// Numbers that the browser writes itself.

/** With commas in any locale, as in the text that the server writes. */
export function countText(count) {
  return count.toLocaleString("en-US");
}
