// View as: an editor opens the page with another viewer's rows and columns. The address says whose.

import { button, field } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";
import { reloadAt } from "./address.js";
import { recalled, remember } from "./tab-memory.js";

const LIST = new Intl.ListFormat("en");

export class ViewAs {
  draft = { user: "", groups: [] };

  constructor(header, send) {
    this.send = send;
    this.bar = create(h("div", { class: "viewing-as" }));
    header.after(this.bar);
    this.panel = new Popover(header, "View as", () => [this.form()]);
  }

  buttons() {
    const open = (event) => {
      this.problem = null;
      this.panel.toggle(event);
    };
    return this.offered ? [iconButton("person", "View as", open, { "aria-haspopup": "dialog", title: "View as another user or group" })] : [];
  }

  receive({ viewAs }) {
    if (!viewAs) return;
    const { offered, viewed, problem, query } = viewAs;
    this.offered ??= offered;
    this.problem = problem;
    this.panel.refresh();
    if (viewed) this.showBar(viewed);
    if (query) openAs(query, this.isViewing);
  }

  showBar({ name, groups }) {
    this.isViewing = true;
    const who = [name, groups.length > 0 && `a member of ${LIST.format(groups)}`].filter(Boolean).join(", ");
    const words = h("div", {}, "You are viewing this dashboard as ", h("b", {}, who), ".");
    patch(this.bar, [h("div", { class: "notice", role: "region", "aria-label": "View as" }, words, button("Back to my own view", goBack))]);
  }

  form() {
    const { draft, offered } = this;
    const submit = (event) => {
      event.preventDefault();
      this.send("view_as", draft);
    };
    const type = ({ target }) => {
      draft.user = target.value;
    };
    const tick = (group) => {
      const toggle = ({ target }) => {
        draft.groups = offered.groups.filter((each) => (each === group ? target.checked : draft.groups.includes(each)));
      };
      return h("label", { key: group }, h("input", { type: "checkbox", checked: draft.groups.includes(group), onchange: toggle }), group);
    };
    return h(
      "form",
      { class: "form view-as", onsubmit: submit },
      field("User", h("input", { type: "text", value: draft.user, list: "view-as-users", maxlength: 320, autocomplete: "off", oninput: type })),
      h("datalist", { id: "view-as-users" }, offered.users.map((name) => h("option", { value: name }))),
      offered.groups.length > 0 && h("div", { class: "field" }, h("span", {}, "In the groups"), h("div", { role: "group", "aria-label": "In the groups" }, offered.groups.map(tick))),
      h("p", { class: this.problem ? "problem" : "hint", "aria-live": "polite" }, this.problem ?? "You get their rows and columns. The server logs it."),
      h("button", { type: "submit", class: "button" }, "View"),
    );
  }
}

/** The address's state goes along, as in a link. The tab forgets all else but the editor's own view. */
function openAs(query, isViewing) {
  const own = isViewing ? recalled("ownView") : { hash: location.hash, memory: history.state };
  history.replaceState(null, "");
  remember("ownView", own);
  reopen(query, location.hash);
}

/** Not with the present state, which may lack what the viewed cannot see. */
function goBack() {
  const own = recalled("ownView");
  history.replaceState(own?.memory ?? null, "");
  reopen({}, own?.hash ?? "");
}

function reopen(query, hash) {
  const address = new URL(location.href);
  address.hash = hash;
  for (const key of ["as", "groups"]) {
    if (query[key]) address.searchParams.set(key, query[key]);
    else address.searchParams.delete(key);
  }
  reloadAt(address);
}
