// The editor that a filter's chip or control opens.

import { calendarSection } from "../../view/editor/calendar.js";
import { Editor } from "../../view/editor/editor.js";

export class FilterEditor extends Editor {
  constructor(element, send) {
    super({ cell: { element }, send });
  }

  /** The attributes of a button that opens it. */
  opener(dimension) {
    return { type: "button", "aria-haspopup": "dialog", onclick: ({ currentTarget }) => this.open(dimension, currentTarget) };
  }

  settings(data) {
    return [data.calendar && calendarSection(this, data)];
  }
}
