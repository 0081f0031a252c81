// The Publish button and its dialog: make the present state everyone's start, and the history of starts.

import { button, quietButton } from "../../view/widgets/controls.js";
import { create, h, patch } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { timeOf } from "./saved-views.js";

export class Publishing {
  constructor(element, send) {
    Object.assign(this, { element, send });
  }

  buttons() {
    const attributes = { title: "Publish as everyone's start", "aria-haspopup": "dialog" };
    return this.isOffered ? [iconButton("publish", "Publish", () => this.send("open_publishing"), attributes)] : [];
  }

  /** The server opens the dialog, as a notice's button asks for it too. */
  receive({ mayPublish, publishing, refusal }) {
    this.isOffered = mayPublish ?? this.isOffered;
    if (refusal) this.isWaiting = false;
    if (!publishing) return;
    this.dialog ??= this.element.appendChild(create(h("dialog", { class: "overlay saved-views publishing", "aria-label": "Publish" })));
    this.answer = publishing;
    this.isWaiting = false;
    if (publishing.isOpening) this.withFilters = false;
    this.show();
    if (publishing.isOpening && !this.dialog.open) this.dialog.showModal();
    if (publishing.opened) this.dialog.close();
    this.dialog.querySelector(".conflict .cancel")?.focus();
  }

  /** A double click would publish twice. */
  change(gesture, values) {
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.send(gesture, values);
  }

  show() {
    const { problem, done, conflict, versions } = this.answer;
    patch(this.dialog, [
      h("div", { class: "overlay-title" }, h("h2", {}, "Publish"), iconButton("close", "Close", () => this.dialog.close())),
      conflict ? this.question(conflict) : this.form(),
      h("p", { class: problem ? "outcome problem" : "outcome", "aria-live": "polite" }, problem ?? done ?? ""),
      h("div", { class: "lists" }, h("ul", { "aria-label": "History" }, versions.map((each) => this.row(each)), this.fileRow())),
    ]);
  }

  form() {
    const { changes, obstacle, isStale } = this.answer;
    if (obstacle) return h("div", { class: "offer", key: "obstacle" }, h("p", { role: "alert" }, obstacle), isStale && this.takeNewest());
    const words = this.withFilters ? changes.withFilters : changes.withoutFilters;
    const unchanged = !this.withFilters && changes.withFilters ? "Only your filters or your selection differ. Tick the box to publish them." : "Nothing differs from the present start.";
    const onchange = ({ target }) => {
      this.withFilters = target.checked;
      this.show();
    };
    return h(
      "div",
      { class: "offer", key: "offer" },
      h("p", {}, "Everyone who opens this dashboard will start from the page as you have it now."),
      h("label", {}, h("input", { type: "checkbox", checked: this.withFilters, onchange }), "Replace the start's filters and selection with mine"),
      h("p", { class: "about", "aria-live": "polite" }, words ? `The history will say: ${words}` : unchanged),
      button("Publish", () => this.change("publish", { with_filters: this.withFilters }), { disabled: !words }),
    );
  }

  question({ author, saved_at, note, revision }) {
    const cancel = () => {
      this.answer.conflict = null;
      this.show();
    };
    return h(
      "div",
      { class: "offer conflict", key: "conflict" },
      h("p", { role: "alert" }, `Version ${revision} is newer than this page (${byline(author, saved_at)}). ${note}`),
      h(
        "span",
        {},
        this.takeNewest(),
        button("Replace it with mine", () => this.change("publish", { with_filters: this.withFilters, over: revision })),
        button("Cancel", cancel, { class: "button cancel" }),
      ),
    );
  }

  takeNewest() {
    return button("Open it with my changes", () => this.send("leave_layout"));
  }

  row({ id, revision, author, saved_at, note, hasState }) {
    const isPresent = revision === this.answer.revision;
    const name = `version ${revision}`;
    return h(
      "li",
      { key: revision, "aria-current": isPresent && !this.answer.isFileInForce && "true" },
      h(
        "div",
        {},
        h("b", {}, `Version ${revision}`, isPresent && hasState && ", the present start"),
        h("p", { class: "about" }, byline(author, saved_at)),
        h("p", {}, note),
      ),
      hasState && !isPresent && this.actions(name, id),
    );
  }

  /** After an edit of the file has won, restoring it says that the editors have seen that. */
  fileRow() {
    const { isFileInForce, isOverruled } = this.answer;
    return h(
      "li",
      { key: "file", "aria-current": isFileInForce && "true" },
      h("div", {}, h("b", {}, "The file's own layout", isFileInForce && ", the present start")),
      (isOverruled || !isFileInForce) && this.actions("the file's own layout", null, isOverruled ? "Keep" : "Restore"),
    );
  }

  actions(name, version, restoring = "Restore") {
    const act = (label, onclick) => quietButton(label, onclick, { "aria-label": `${label} ${name}` });
    const restore = () => this.change("restore_start", { version, revision: this.answer.revision });
    return !this.answer.obstacle && h("span", {}, act("Open", () => this.send("open_start", { version })), act(restoring, restore));
  }
}

/** An edit of the file has no author, and nor has anyone on a server without logins. */
function byline(author, seconds) {
  return [author, timeOf(seconds)].filter(Boolean).join(", ");
}
