// Tells the server what it needs to know of the screen: theme, pixel density and letter widths.

const FIRST = 32;
const LAST = 126;

export function watchScreen(element, report) {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const tell = () => {
    element.dataset.theme = dark.matches ? "dark" : "light";
    report({ dark: dark.matches, ratio: devicePixelRatio, widths: letterWidths(element) });
  };
  const watchDensity = () => {
    const changed = () => {
      tell();
      watchDensity();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
  };
  dark.addEventListener("change", tell);
  watchDensity();
  tell();
}

/** In ems, and in the heaviest weight that labels use. */
function letterWidths(element) {
  const context = document.createElement("canvas").getContext("2d");
  context.font = `600 100px ${getComputedStyle(element).fontFamily}`;
  const width = (code) => context.measureText(String.fromCharCode(code)).width / 100;
  return Array.from({ length: LAST - FIRST + 1 }, (_, index) => width(FIRST + index));
}
