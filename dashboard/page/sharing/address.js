// Keeps the present state in the address, and opens the state of an address that is pasted.

import { siteAddress } from "../site.js";
import { recalled, remember } from "./tab-memory.js";

const QUIET = { quiet: true };
const PAUSE_MS = 300;
const LONGEST = 32_001; // one more than the server reads, so that it says what is wrong

let isLeaving = false;

export class Address {
  isStale = false;
  askedAt = -Infinity;

  /** The first gesture joins the page's first batch, so the layout's own state is never drawn. */
  constructor(channel) {
    this.channel = channel;
    if (location.hash) this.open(location.hash, true, recalled("oldLayout"));
    addEventListener("hashchange", ({ newURL }) => this.open(new URL(newURL).hash, false));
  }

  open(hash, isFirst, since = null) {
    this.isStale = true;
    this.channel.send(null, "open_address", { fragment: hash.slice(1, 1 + LONGEST), is_first: isFirst, is_named: siteAddress("") !== "", since });
  }

  /** `answered` is 0 after a change that the server made, such as a move of a followed colleague. */
  receive({ header, answered, address, path, elsewhere, reopen }) {
    if (elsewhere) location.replace(siteAddress(elsewhere));
    if (reopen) reloadWithEdit(reopen, path);
    isLeaving ||= Boolean(elsewhere);
    if (isLeaving) return;
    if (address !== undefined) {
      history.replaceState(history.state, "", addressWith(address, address && path));
      remember("oldLayout", null);
    }
    if (header) this.isStale = true;
    if (answered === undefined || !this.isStale) return;
    clearTimeout(this.timer);
    const wait = answered ? this.askedAt + PAUSE_MS - performance.now() : PAUSE_MS;
    if (wait > 0) this.timer = setTimeout(() => this.ask(), wait);
    else this.ask();
  }

  ask() {
    if (this.channel.isDragging) return;
    this.isStale = false;
    this.askedAt = performance.now();
    this.channel.send(null, "write_address", {}, QUIET);
  }
}

/** The next page merges the changes from the old layout's state, `since`, to `fragment` into the new layout. */
function reloadWithEdit({ fragment, since }, path) {
  remember("oldLayout", since);
  remember("followed", null);
  reloadAt(addressWith(fragment, path));
}

/** An answer that is still on its way must not write the old state over it. */
export function reloadAt(address) {
  isLeaving = true;
  history.replaceState(history.state, "", address);
  location.reload();
}

/** With a dashboard's `path` the address names it, since the site's root may show others another. */
export function addressWith(fragment, path) {
  const address = new URL(path ? siteAddress(path) + location.search : location.href, location.href);
  address.hash = fragment;
  return address.href;
}
