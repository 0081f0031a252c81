// Runs before a page's own scripts, and times it from a pointer's move to its last painted frame.

const QUIET_MS = 120;
const PATIENCE_MS = 20_000;
const watch = { moved: 0, painted: 0, active: 0, images: 0, isDrawing: false };
const afterFrame = new MessageChannel();

// A task posted from an animation frame runs once that frame has been laid out and painted.
afterFrame.port1.onmessage = () => {
  watch.painted = watch.active = performance.now();
  watch.isDrawing = false;
};
const markPaint = () => afterFrame.port2.postMessage(null);

addEventListener("pointermove", (event) => Object.assign(watch, { moved: event.timeStamp, images: 0 }), true);

for (const name of ["drawImage", "stroke"]) {
  const draw = CanvasRenderingContext2D.prototype[name];
  CanvasRenderingContext2D.prototype[name] = function (...given) {
    watch.images++;
    if (!watch.isDrawing) markPaint();
    watch.isDrawing = true;
    return draw.apply(this, given);
  };
}

globalThis.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    this.addEventListener("message", () => {
      watch.active = performance.now();
      requestAnimationFrame(markPaint);
    });
  }
};

/** Milliseconds from the last move to the last paint, once `isBusy()` is false and all is quiet. */
globalThis.timeToPaint = async (isBusy) => {
  while (!watch.images || performance.now() - watch.active < QUIET_MS || isBusy()) {
    if (performance.now() - watch.moved > PATIENCE_MS) throw new Error("a move of the pointer painted nothing");
    await new Promise((resolve) => setTimeout(resolve, QUIET_MS / 2));
  }
  return watch.painted - watch.moved;
};

const seen = new WeakSet();

/** For each raster that is new since the last call: its rows and columns, and its plot's size. */
globalThis.newRasters = () =>
  [...globalThis.Bokeh.index.all_views()].flatMap((view) =>
    (view.model.renderers && view.frame ? view.model.renderers : []).flatMap((renderer) => {
      const image = renderer.visible && renderer.data_source.data.image?.[0];
      if (!image || seen.has(image)) return [];
      seen.add(image);
      return [{ shape: image.shape, width: Math.round(view.bbox.width), height: Math.round(view.bbox.height) }];
    }),
  );
