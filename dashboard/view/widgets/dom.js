// Describes elements as plain arrays, and brings the real ones in line with them.
// A node is a string or [tag, attributes, children]. Strings only ever become text nodes.

const SVG = "http://www.w3.org/2000/svg";
const LIVE_PROPERTIES = new Set(["value", "checked", "selected"]);
const CONTROL = ':is(button, select, [tabindex="0"]):not(:disabled, [tabindex="-1"])';
const described = new WeakMap();

export function h(tag, attributes = {}, ...children) {
  const kept = [];
  for (const child of children) {
    if (isNode(child)) kept.push(child);
    else if (Array.isArray(child)) for (const each of child) if (isNode(each)) kept.push(each);
  }
  return [tag, attributes, kept];
}

function isNode(child) {
  if (typeof child === "string") return true;
  return Array.isArray(child) && typeof child[0] === "string" && child[1]?.constructor === Object;
}

/** A new element from a node. */
export function create(node) {
  const holder = document.createElement("div");
  patch(holder, [node]);
  return holder.firstChild;
}

/**
 * Makes `parent` hold `nodes`. Elements are reused, by their `key` attribute or else in order, so
 * they keep the keyboard focus and their transitions. Attributes named `on…` are handlers.
 */
export function patch(parent, nodes) {
  const wanted = nodes.every(isNode) ? nodes : nodes.filter(isNode);
  if (holdsAlike(parent, wanted)) {
    let child = parent.firstChild;
    for (const node of wanted) {
      update(child, node);
      child = child.nextSibling;
    }
    return;
  }
  const spare = Map.groupBy([...parent.childNodes], (child) => identity(described.get(child) ?? ""));
  const children = wanted.map((node) => {
    const child = spare.get(identity(node))?.shift() ?? blank(parent, node);
    update(child, node);
    return child;
  });
  const focused = parent.getRootNode().activeElement;
  const place = [...parent.childNodes].findIndex((child) => child.contains(focused));
  for (const unused of [...spare.values()].flat()) unused.remove();
  children.forEach((child, index) => {
    if (parent.childNodes[index] !== child) parent.insertBefore(child, parent.childNodes[index] ?? null);
  });
  if (focused?.isConnected && parent.getRootNode().activeElement !== focused) focused.focus();
  else if (place >= 0 && !focused.isConnected) focusNear(parent, place);
}

/** Hands the focus to what now stands at a place among the children, or else to the nearest control. */
function focusNear(parent, place) {
  const controls = (element) => [element, ...element.querySelectorAll("*")].filter((each) => each.matches(CONTROL) && each.getClientRects().length);
  const siblings = [...parent.children];
  const around = [...siblings.slice(place), ...siblings.slice(0, place).reverse()];
  for (let outer = parent.parentElement; outer; outer = outer.parentElement) around.push(outer);
  for (const element of around) {
    const control = controls(element).at(0);
    if (control) return control.focus({ preventScroll: true });
  }
}

/** Whether each child is already the one for its node, as most are from frame to frame. */
function holdsAlike(parent, nodes) {
  let child = parent.firstChild;
  for (const node of nodes) {
    if (!child) return false;
    if (typeof node === "string") {
      if (child.nodeType !== Node.TEXT_NODE) return false;
    } else {
      const before = described.get(child);
      if (before?.[0] !== node[0] || before[1].key !== node[1].key) return false;
    }
    child = child.nextSibling;
  }
  return !child;
}

function identity(node) {
  return typeof node === "string" ? "#text" : `${node[0]} ${node[1].key ?? ""}`;
}

function blank(parent, node) {
  if (typeof node === "string") return document.createTextNode("");
  const isSvg = node[0] === "svg" || parent.namespaceURI === SVG;
  return isSvg ? document.createElementNS(SVG, node[0]) : document.createElement(node[0]);
}

function update(element, node) {
  if (typeof node === "string") {
    if (element.data !== node) element.data = node;
    return;
  }
  if (described.get(element) === node && element.namespaceURI === SVG) return;
  const before = described.get(element)?.[1] ?? {};
  described.set(element, node);
  patch(element, node[2]);
  for (const name in before) if (!(name in node[1])) set(element, name, undefined, before[name]);
  for (const name in node[1]) set(element, name, node[1][name], before[name]);
}

function set(element, name, value, before) {
  if (name.startsWith("on")) element[name] = value ?? null;
  else if (LIVE_PROPERTIES.has(name)) setLive(element, name, value, before);
  else if (value === undefined || value === null || value === false) element.removeAttribute(name);
  else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

function setLive(element, name, value, before) {
  // What someone is typing outranks a frame that left the server before they typed it.
  const typing = element.matches("input:is([type=text], [type=search]):focus") && before !== undefined;
  const isHalfTyped = element.validity?.badInput && element.matches(":focus");
  if (!typing && !isHalfTyped) element[name] = value ?? "";
}
