// Panel hands the browser one module. This one loads the others from the bundle, so they need no
// build step and no other host. In a Panel app of someone else's, the bundle travels in the document.

export async function render({ model, el, data }) {
  const addresses = new Map();
  const link = document.querySelector("link#brushline-bundle");
  const { sources, scripts, styles } = model.bundle ? JSON.parse(model.bundle) : await (await fetch(link.href)).json();
  el.append(Object.assign(document.createElement("style"), { textContent: styles }));
  const addressOf = (name) => {
    if (!addresses.has(name)) {
      const linked = sources[name].replace(/( from )"([^"]+\.js)";/g, (_, from, other) => `${from}"${addressOf(other)}";`);
      const blob = new Blob([`${linked}\n//# sourceURL=${name}`], { type: "text/javascript" });
      addresses.set(name, URL.createObjectURL(blob));
    }
    return addresses.get(name);
  };
  const load = async (name) => (await import(addressOf(name))).default;
  const App = await load("brushline/page/app.js");
  const kinds = {};
  // A plug-in whose script fails gets the bare base class, and harms no other view.
  const loadOrBare = (name) => load(name).catch(() => load("brushline/chart/view.js"));
  await Promise.all(Object.entries(scripts).map(async ([type, name]) => Object.assign(kinds, { [type]: await loadOrBare(name) })));
  new App({ model, data, root: el, kinds });
}
