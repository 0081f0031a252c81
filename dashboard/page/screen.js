// Tells the server what it needs to know of the screen: theme, pixel density and letter widths.

const FIRST = 32;
const LAST = 126;

export function watchScreen(element, report) {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const family = () => getComputedStyle(element).fontFamily;
  let measured;
  const tell = () => {
    measured = family();
    report({ dark: dark.matches, ratio: devicePixelRatio, widths: letterWidths(measured) });
  };
  const watchDensity = () => {
    const changed = () => {
      tell();
      watchDensity();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
  };
  // Only until the server answers, because the option `theme` may overrule the system.
  element.dataset.theme = dark.matches ? "dark" : "light";
  dark.addEventListener("change", tell);
  new MutationObserver(() => family() !== measured && tell()).observe(element, { attributeFilter: ["style"] });
  watchDensity();
  tell();
}

/** In ems, and in the heaviest weight that labels use. */
function letterWidths(family) {
  const context = document.createElement("canvas").getContext("2d");
  context.font = `600 100px ${family}`;
  const width = (code) => context.measureText(String.fromCharCode(code)).width / 100;
  return Array.from({ length: LAST - FIRST + 1 }, (_, index) => width(FIRST + index));
}
