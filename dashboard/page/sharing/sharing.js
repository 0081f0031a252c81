// The Share button: a short link, and the way to the saved views. Only a served page has them.

import { button } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { Address, addressWith } from "./address.js";
import { watchConnection } from "./connection.js";
import { SavedViews } from "./saved-views.js";

export class Sharing {
  constructor(element, send) {
    Object.assign(this, { element, send });
  }

  /** `page` is the page's Bokeh model, whose classes say what the server offers. */
  joinPage(page, channel) {
    const offers = [...page.css_classes];
    if (!offers.includes("has-links")) return;
    this.address = new Address(channel);
    this.menu = new Popover(this.element, "Share", () => [this.content()]);
    if (offers.includes("has-saving")) this.saved = new SavedViews(this.element, this.send);
    watchConnection(page.document, this.element.parentNode, !this.saved);
  }

  buttons() {
    const open = (event) => {
      this.link = this.outcome = "";
      this.menu.toggle(event);
      if (this.menu.isOpen) this.send("share_link", {}, { quiet: true });
    };
    const attributes = { "aria-haspopup": "dialog", title: this.saved ? "Share, and saved views" : "Share" };
    return this.address ? [iconButton("share", "Share", open, attributes)] : [];
  }

  receive(message) {
    this.address?.receive(message);
    if (message.saved) this.saved.receive(message.saved);
    if (message.refusal && this.saved) this.saved.isSaving = false;
    if (!message.link) return;
    this.link = addressWith(message.link, message.path);
    this.hasScopes = message.hasScopes;
    this.menu.refresh();
    if (this.menu.isOpen) this.field.select();
  }

  get field() {
    return this.menu.element.querySelector("input");
  }

  content() {
    const field = { type: "text", key: this.link, readonly: "", value: this.link, placeholder: "Making a link…", "aria-label": "Link" };
    const opens = this.hasScopes ? "It opens this page on each viewer's own records." : "It opens the page exactly as you see it now.";
    const about = this.saved ? opens : "This file is private: the link opens only for you.";
    const showSaved = () => {
      this.menu.close();
      this.saved.open();
    };
    return h(
      "div",
      { class: "share-menu" },
      h("div", {}, h("input", field), button("Copy", () => this.copy(), { disabled: !this.link })),
      h("p", { "aria-live": "polite" }, this.outcome || about),
      this.saved && button("Saved views…", showSaved, { "aria-haspopup": "dialog" }),
    );
  }

  /** Plain http has no `navigator.clipboard`. */
  async copy() {
    this.field.focus();
    this.field.select();
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(this.link);
    } catch {
      isCopied = document.execCommand("copy");
    }
    this.outcome = isCopied ? "Copied." : "The browser did not let it be copied. Press Ctrl+C.";
    this.menu.refresh();
  }
}
