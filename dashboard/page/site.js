// Where the server's own routes are, as seen from a dashboard's page.

/** A dashboard is at the site's root or at `d/<name>`, and a proxy may put the root anywhere. */
export function siteAddress(path) {
  return /\/d\/[^/]+$/.test(location.pathname) ? `../${path}` : path;
}
