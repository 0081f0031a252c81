// The buttons of the list of dashboards.

import { addressOf, ask } from "./requests.js";

const refusal = document.querySelector(".sheet .refusal");

async function attempt(button, act) {
  button.disabled = true;
  refusal.textContent = "";
  try {
    await act();
  } catch ({ message }) {
    refusal.textContent = message;
  }
  button.disabled = false;
}

document.querySelector("#choose").onclick = () => document.dispatchEvent(new Event("choose-file"));

document.querySelector("#random").onsubmit = (event) => {
  event.preventDefault();
  const { records, measures } = event.target.elements;
  attempt(event.submitter, async () => {
    const { path } = await ask("POST", "uploads/random", { records: records.valueAsNumber, measures: measures.valueAsNumber });
    location.assign(addressOf(path));
  });
};

for (const button of document.querySelectorAll("[data-remove]")) {
  button.onclick = () =>
    attempt(button, async () => {
      await ask("DELETE", `uploads/${button.dataset.remove}`);
      location.reload();
    });
}
