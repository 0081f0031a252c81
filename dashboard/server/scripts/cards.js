// The cards of the list of dashboards: their pictures, their data's age, and the search among them.

import { ago } from "../../view/widgets/ago.js";

const cards = [...document.querySelectorAll(".card")];
const theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

/** A card without its picture is still of use, so a failure shows nowhere. */
async function illustrate(card) {
  const answer = await fetch(`${card.dataset.preview}?theme=${theme}`).catch(() => null);
  const { picture, ...words } = answer?.ok && !answer.redirected ? await answer.json() : {};
  if (picture) card.querySelector(".picture").append(Object.assign(new Image(), { src: picture, alt: "" }));
  for (const [part, text] of Object.entries(words)) card.querySelector(`.${part}`).textContent = text;
  card.removeAttribute("aria-busy");
}

// One at a time, so that the browser keeps its connections for whichever dashboard is opened.
let queue = Promise.resolve();
const sight = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((each) => each.isIntersecting)) {
    sight.unobserve(target);
    target.setAttribute("aria-busy", "true");
    queue = queue.then(() => illustrate(target)).catch(reportError);
  }
});
for (const card of cards) if (card.dataset.preview) sight.observe(card);

function date() {
  for (const time of document.querySelectorAll(".card time")) {
    const moment = new Date(time.dateTime);
    Object.assign(time, { textContent: `Updated ${ago(moment.getTime())}`, title: moment.toLocaleString() });
  }
}
date();
setInterval(date, 60_000);

function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

document.querySelector("#search")?.addEventListener("input", ({ target }) => {
  const words = folded(target.value).split(/\s+/);
  for (const card of cards) {
    const texts = [card.dataset.name, ...[...card.querySelectorAll(".title, .description")].map((each) => each.textContent)];
    card.closest("li").hidden = !words.every((word) => folded(texts.join(" ")).includes(word));
  }
  const found = cards.filter((card) => !card.closest("li").hidden).length;
  document.querySelector("#found").textContent = found === cards.length ? "" : found ? `${found} of ${cards.length} dashboards` : "No dashboard has all of these words.";
});
