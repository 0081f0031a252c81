// The dialog of a dashboard's saved views: save, open, update, rename, delete and restore.

import { button, quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";

const AUTHOR_KEY = "brushline-author";
const TIME = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });
const CHANGES = { replaced: "Replaced", renamed: "Renamed", deleted: "Deleted" };

export class SavedViews {
  answer = {};
  draft = { name: "", note: "", author: remembered() };
  /** A question under one view: `{kind, view}`, with the view as it was when it was asked. */
  asking = null;
  /** The last question that the user confirmed. Any other outlasts the server's answers. */
  confirmed = null;
  /** The id of the view whose earlier versions are shown. */
  unfolded = null;
  showsDeleted = false;

  constructor(parent, send) {
    this.send = send;
    this.element = create(h("dialog", { class: "overlay saved-views", "aria-label": "Saved views" }));
    parent.append(this.element);
  }

  open() {
    this.answer = { ...this.answer, problem: null, done: null };
    this.unfolded = null;
    this.ask(null);
    this.element.showModal();
    this.send("list_saved", {}, { quiet: true });
  }

  receive(answer) {
    this.answer = answer;
    this.isSaving = false;
    this.current = answer.opened ?? answer.added ?? answer.updated ?? this.current;
    if (answer.added) {
      Object.assign(this.draft, { name: "", note: "" });
      this.element.querySelector("form button").focus(); // a field with the focus would keep its text
    }
    if (answer.opened) this.element.close();
    if (answer.conflict) this.ask({ kind: "update", view: answer.conflict });
    else if (this.asking !== this.confirmed || !(answer.done || answer.problem)) this.show();
    else if (answer.problem && this.asking?.kind === "rename") this.keepRenaming();
    else this.ask(null);
  }

  /** What was typed stays, under the row that now shows the other person's change. */
  keepRenaming() {
    const latest = this.answer.views.find(({ id }) => id === this.asking.view.id);
    this.ask(latest ? { kind: "rename", view: { ...this.asking.view, revision: latest.revision } } : null);
  }

  ask(question) {
    this.asking = question;
    this.show();
    this.element.querySelector("li form :is(input, .cancel)")?.focus();
  }

  show() {
    const { views, deleted, problem, done } = this.answer;
    patch(this.element, [
      h("div", { class: "overlay-title" }, h("h2", {}, "Saved views"), iconButton("close", "Close", () => this.element.close())),
      this.newForm(),
      h("p", { class: problem ? "outcome problem" : "outcome", "aria-live": "polite" }, problem ?? done ?? ""),
      h(
        "div",
        { class: "lists" },
        h("ul", {}, views?.map((view) => this.row(view)), views?.length === 0 && h("li", { class: "about" }, "No view is saved yet. Give this one a name, above, to keep it.")),
        deleted?.length > 0 && this.deletedViews(deleted),
      ),
    ]);
  }

  newForm() {
    const save = () => {
      if (this.isSaving) return;
      this.isSaving = true;
      this.change("add_saved", this.draft);
    };
    return form(
      save,
      field(this.draft, "name", "Name", { required: "", autofocus: "", placeholder: "Shown to all viewers" }),
      this.answer.login === null && field(this.draft, "author", "Your name", { required: "" }),
      field(this.draft, "note", "Note", { maxlength: 1000 }),
      submit("Save"),
    );
  }

  row(view) {
    const act = (label, onclick) => action(label, view.name, onclick);
    const open = () => this.send("open_saved", { view: view.id });
    const update = () => {
      this.ask(null);
      this.update(view);
    };
    return h(
      "li",
      { key: view.id, "aria-current": view.id === this.current && "true" },
      summary(view),
      h(
        "span",
        {},
        act("Open", open),
        act("Update", update),
        act("Rename", () => this.ask({ kind: "rename", view: { ...view } })),
        act("Delete", () => this.ask({ kind: "delete", view })),
      ),
      this.asking?.view.id === view.id && this.question(this.asking),
      view.versions > 0 && this.history(view.id, view.name, view.revision),
    );
  }

  deletedViews(deleted) {
    const toggle = () => {
      this.showsDeleted = !this.showsDeleted;
      this.show();
    };
    const row = (last) => h("li", { key: last.view }, summary(last), this.versionButtons(last, last.name), last.versions > 1 && this.history(last.view, last.name, null, last));
    return h("div", { class: "deleted" }, disclosure(`Deleted views (${deleted.length})`, this.showsDeleted, toggle, { key: "deleted" }), this.showsDeleted && h("ul", {}, deleted.map(row)));
  }

  /** A deleted view has no `revision`, and its `last` version is its own row. */
  history(id, name, revision, last) {
    const toggle = () => {
      this.unfolded = this.unfolded === id ? null : id;
      this.show();
      this.send("list_saved", { versions_of: this.unfolded }, { quiet: true });
    };
    const isOpen = this.unfolded === id;
    const versions = this.answer.versions.filter((each) => isOpen && each.view === id && each.id !== last?.id);
    const row = (version, place) => h("li", { key: version.id }, summary(version), this.versionButtons(version, `version ${versions.length - place} of ${name}`, revision));
    return h(
      "div",
      { class: "history", key: "history" },
      disclosure("Earlier versions", isOpen, toggle, { "aria-label": `Earlier versions of ${name}` }),
      versions.length > 0 && h("ul", {}, versions.map(row)),
    );
  }

  versionButtons(version, name, revision) {
    const open = () => this.send("open_version", { version: version.id });
    const restore = () => this.change("restore_saved", { version: version.id, revision });
    return h("span", {}, action("Open", name, open), action("Restore", name, restore));
  }

  /** Sends a gesture that is recorded with the name of whoever made it. */
  change(gesture, values) {
    remember(this.draft.author);
    this.send(gesture, { ...values, author: this.draft.author });
  }

  update(view, over) {
    this.change("update_saved", { view: view.id, over });
  }

  question({ kind, view }) {
    const which = { view: view.id, revision: view.revision };
    const cancel = button("Cancel", () => this.ask(null), { class: "button cancel" });
    const confirming = (then) => () => {
      this.confirmed = this.asking;
      then();
    };
    if (kind === "rename") {
      const rename = () => this.change("rename_saved", { ...which, name: view.name, note: view.note });
      return form(confirming(rename), field(view, "name", "New name", { required: "" }), field(view, "note", "New note", { maxlength: 1000 }), submit("Apply"), cancel);
    }
    if (kind === "delete") return form(confirming(() => this.change("delete_saved", which)), h("p", {}, "Delete it for everyone? It can be restored."), submit("Delete it"), cancel);
    const warning = `This page has not opened its latest version, which ${view.author} saved on ${timeOf(view.saved_at)}. Replace that with yours?`;
    return form(confirming(() => this.update(view, view.revision)), h("p", { role: "alert" }, warning), submit("Replace it"), cancel);
  }
}

/** Of a view, or of a version, which also says what became of it. */
function summary({ name, note, author, saved_at, change, changed_by, changed_at }) {
  return h(
    "div",
    {},
    h("b", {}, name),
    h("p", { class: "about" }, `${author}, ${timeOf(saved_at)}`),
    change && h("p", { class: "about" }, `${CHANGES[change]} by ${changed_by || "a guest"}, ${timeOf(changed_at)}`),
    note && h("p", {}, note),
  );
}

function action(label, name, onclick) {
  return quietButton(label, onclick, { "aria-label": `${label} ${name}` });
}

function disclosure(label, isOpen, onclick, attributes) {
  return button(label, onclick, { class: "button quiet disclosure", "aria-expanded": String(isOpen), ...attributes });
}

function form(then, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    then();
  };
  return h("form", { onsubmit }, ...children);
}

function field(holder, key, label, attributes) {
  const oninput = ({ target }) => {
    holder[key] = target.value;
  };
  return h("label", { key, "data-field": key }, label, h("input", { type: "text", maxlength: 100, value: holder[key], oninput, ...attributes }));
}

function submit(label) {
  return button(label, null, { type: "submit" });
}

export function timeOf(seconds) {
  return TIME.format(seconds * 1000);
}

/** Storage throws in a frame of another site. */
function remembered() {
  try {
    return localStorage.getItem(AUTHOR_KEY) ?? "";
  } catch {
    return "";
  }
}

function remember(author) {
  try {
    localStorage.setItem(AUTHOR_KEY, author);
  } catch {
    // The name is then asked for again on the next visit.
  }
}
