// Points a notebook's frame at its kernel's server: through Jupyter if that can proxy, or else directly.

export async function connect({ id, direct, proxied, path }) {
  const frame = document.getElementById(id);
  const base = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}").baseUrl;
  const probe = (root, mode) => fetch(`${root}healthz`, { mode, signal: AbortSignal.timeout(10_000) }).catch(() => null);
  if (base && (await probe(base + proxied, "same-origin"))?.ok) frame.src = base + proxied + path;
  else if (!base || (await probe(direct, "no-cors"))) frame.src = direct + path;
  else {
    frame.replaceWith(
      "This browser cannot reach the dashboard. Run the cell again. If Jupyter is on another machine, install jupyter-server-proxy beside it and restart it.",
    );
  }
}
