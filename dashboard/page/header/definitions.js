// Defines measures, computed columns and the weight. Its gestures are those of definitions.py.

import { BETTER } from "../../view/editor/editor.js";
import { button, choice, field } from "../../view/widgets/controls.js";
import { h } from "../../view/widgets/dom.js";
import { iconButton } from "../../view/widgets/icons.js";
import { Popover } from "../../view/widgets/popover.js";

const KINDS = [
  ["measure", "Measure of a group"],
  ["column", "Column of each record"],
];
const EXAMPLES = { measure: "sum(profit) / sum(sales)", column: "distance / time" };
const HELP = {
  measure: "Totals: count, count_distinct, sum, mean, median, min, max, std. Over time: earlier, running, moving. A looked-up value counts once; in sum(each(price)), for each record.",
  column: "per(Customer, min(Date)) gives each record a total of its group, whatever the filters. Name any number of keys, then the total.",
};
const WEIGHT_HELP = "A weight says how much each record counts in counts, sums, means, shares and quantiles.";
/** What to write around a measure, which stands in place of the x. */
const WINDOWS = [
  [null, "Turn it into…"],
  ['earlier(x, "year")', "A year earlier"],
  ['earlier(x, "month")', "A month earlier"],
  ["earlier(x)", "The period before"],
  ['(x) / earlier(x, "year") - 1', "Growth on a year earlier"],
  ['running(x, "year")', "Year to date"],
  ["running(x)", "Running total"],
  ["moving(x, 7)", "Over the last 7 periods"],
];
const BLANK = { kind: "measure", name: "", expression: "", format: "", better: null, description: "" };

export class Definitions {
  answer = { entries: [], weights: [] };
  draft = BLANK;
  /** Counts the drafts, so that a new one gets new fields. */
  serial = 0;
  /** The entry that was clicked to be edited, which Save replaces without asking. */
  edited = BLANK;

  constructor(element, send) {
    this.send = send;
    this.popover = new Popover(element, "Measures and columns", () => this.content());
    this.popover.element.classList.add("definitions");
  }

  buttons() {
    return [iconButton("sum", "Measures and columns", (event) => this.toggle(event), { "aria-haspopup": "dialog" })];
  }

  toggle(event) {
    this.send("list_definitions");
    this.popover.toggle(event);
  }

  receive({ definitions }) {
    if (!definitions) return;
    this.answer = definitions;
    if (definitions.defined) this.begin(BLANK);
    this.popover.refresh();
  }

  begin({ kind, name, expression, format, better, description }) {
    this.serial += 1;
    this.edited = { kind, name };
    this.change({ kind, name, expression, format: format ?? "", better, description: description ?? "" });
  }

  change(changes) {
    this.draft = { ...this.draft, ...changes };
    this.answer.taken = null;
    const { kind, expression, format } = this.draft;
    if (expression.trim()) this.send("preview_definition", { kind, expression, format }, { latest: true });
    else this.answer.preview = this.answer.problem = null;
    this.popover.refresh();
  }

  wrap(template) {
    if (!template) return;
    const inner = this.draft.expression.trim() || "count()";
    this.serial += 1;
    this.change({ expression: template.replace(/\bx\b/g, () => inner) });
  }

  content() {
    const { draft, answer } = this;
    const entry = (each) =>
      h(
        "div",
        { class: "defined", key: `${each.kind} ${each.name}` },
        button(`${each.name} = ${each.expression}`, () => this.begin(each), { class: "button quiet" }),
        iconButton("close", `Remove ${each.name}`, () => this.send("undefine", { kind: each.kind, name: each.name })),
      );
    const typed = (key, placeholder) => h("input", { value: draft[key], placeholder, spellcheck: "false", oninput: ({ target }) => this.change({ [key]: target.value }) });
    const save = (replaces) => this.send("define", { ...this.draft, replaces });
    const onsubmit = (event) => {
      event.preventDefault();
      save(this.draft.kind === this.edited.kind && this.draft.name.trim() === this.edited.name);
    };
    const taken = answer.entries.find(({ kind, name }) => kind === draft.kind && name === answer.taken);
    const question = taken && `There is already a ${taken.kind} “${taken.name}” = ${taken.expression}. Replace it wherever it is used, or choose another name.`;
    const outcome = question ?? answer.problem ?? (answer.preview ? `= ${answer.preview}` : answer.defined && `“${answer.defined}” can now be chosen in a view's settings.`);
    return [
      ...answer.entries.map(entry),
      h(
        "form",
        { key: `draft ${this.serial}`, onsubmit },
        field("Kind", choice(KINDS, draft.kind, (kind) => this.change({ kind }))),
        field("Name", typed("name", "")),
        field("Expression", typed("expression", EXAMPLES[draft.kind])),
        h("p", { class: "advice" }, HELP[draft.kind]),
        draft.kind === "measure" && field("Over time", choice(WINDOWS, null, (template) => this.wrap(template))),
        field("Description", typed("description", "what it means, for readers")),
        field("Format", typed("format", "such as $,.0f or .1%")),
        field("Better", choice(BETTER, draft.better, (better) => this.change({ better }))),
        h("output", { "aria-live": "polite", class: answer.problem && !question ? "refused" : "" }, outcome ?? ""),
        h("button", { type: "submit", class: "button" }, "Save"),
        taken && button("Replace", () => save(true), { key: "replace" }),
      ),
      h(
        "div",
        { class: "weight", key: "weight" },
        field("Weight by", choice([[null, "nothing"], ...answer.weights], answer.weight ?? null, (column) => this.send("weight_by", { column }))),
        h("p", { class: "advice" }, answer.weightNote || WEIGHT_HELP),
      ),
    ];
  }
}
