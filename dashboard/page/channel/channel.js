// Sends gestures to the server, one batch at a time, so a long drag never builds a backlog.

export class Channel {
  #queue = [];
  #sent = 0;
  #awaited = null;
  #outdated = null;
  #steps = 0;
  #awaitsNewData = false;
  isDragging = false;
  /** The last click's `event`, and the `step` of the gestures that its handlers send. */
  click = null;

  /** `onBusy(true)` is called at a gesture, and `onBusy(false)` once its frames are painted. */
  constructor(post, onBusy) {
    this.post = post;
    this.onBusy = onBusy;
  }

  /** A key for `step`. */
  newStep() {
    return ++this.#steps;
  }

  /**
   * Calls the gesture `name` of a view, or of the header if `view` is null. The manner may hold:
   *  - live: it is part of a drag, which `rest` ends;
   *  - quiet: it changes no state, like a hover;
   *  - latest: only the newest of a run of these matters (true of all live and quiet ones);
   *  - merge(first, then): instead, joins the arguments of such a run;
   *  - step: changes under one key are undone together.
   */
  send(view, name, parameters = {}, { live = false, quiet = false, latest = live || quiet, merge, step } = {}) {
    if (this.click?.event.eventPhase) step ??= this.click.step;
    const gesture = { view, name, arguments: parameters, step, live: quiet ? null : live, table: this.table };
    const last = this.#queue.at(-1);
    if (latest && last?.view === view && last.name === name && last.step === step) {
      this.#queue.pop();
      if (merge) gesture.arguments = merge(last.arguments, parameters);
    }
    this.#queue.push(gesture);
    // The server then drops the frames under way. Those of a drag are finished, or none would show.
    const isNews = this.#queue.some((each) => each.live !== null && each.name !== "rest");
    if (this.#awaited && !quiet && !live && isNews) this.#outdate();
    if (!quiet) {
      this.isDragging = live;
      this.onBusy(true);
    }
    queueMicrotask(() => this.#flush());
  }

  /** New data reaches the header first, so the page is busy until the views have it too. */
  heard(table = this.table) {
    if (table > this.table) {
      this.#awaitsNewData = true;
      this.onBusy(true);
    }
    this.table = table;
  }

  /** Batch 0 is the server's own. */
  answered(batch) {
    const wasLoud = this.#awaitsNewData || (batch > 0 && isLoud(this.#awaited));
    this.#awaitsNewData = false;
    if (batch > 0) this.#awaited = null;
    this.#flush();
    if (!wasLoud) return;
    // Bokeh asks for its own animation frame when the marks arrive; the one after it is painted.
    afterFrames(3, () => {
      if (!this.#awaitsNewData && !isLoud(this.#awaited) && !isLoud(this.#queue)) this.onBusy(false);
    });
  }

  #outdate() {
    if (this.#outdated !== this.#awaited) this.post("outdated");
    this.#outdated = this.#awaited;
  }

  #flush() {
    if (this.#awaited || this.#queue.length === 0) return;
    this.#awaited = this.#queue.splice(0, 1000);
    this.post(JSON.stringify({ number: ++this.#sent, gestures: this.#awaited }));
  }
}

function isLoud(gestures) {
  return gestures?.some((gesture) => gesture.live !== null);
}

function afterFrames(count, then) {
  requestAnimationFrame(() => (count > 1 ? afterFrames(count - 1, then) : then()));
}
