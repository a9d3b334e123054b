// The address bar and the masthead, which carry the run on screen from page to page.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.address = (() => {
  const RUN_KEYS = { "/": "run", "/compare": "runs", "/sweep": "run", "/edit": "run", "/scenarios": "run", "/replay": "run", "/stress": "run" };
  const TAKE_A_CASE = ["/", "/sweep", "/edit", "/scenarios"];
  let shown = { path: location.pathname, search: location.search };
  let carried = {};

  // A page is built when the path changes, so going back to another query needs a fresh start.
  window.addEventListener("popstate", () => {
    if (location.pathname === shown.path && location.search !== shown.search) location.reload();
  });

  function linkTo(path) {
    if (path === shown.path) return path + shown.search;
    if (carried.run && RUN_KEYS[path]) return `${path}?${RUN_KEYS[path]}=${encodeURIComponent(carried.run)}`;
    if (carried.case && TAKE_A_CASE.includes(path)) return `${path}?case=${encodeURIComponent(carried.case)}`;
    return path;
  }

  return {
    // Change the query without building the page again. Blank entries of `more` are left out.
    set(key, value, more = {}) {
      const entries = [[key, value], ...Object.entries(more).filter(([, given]) => given)];
      const search = `?${entries.map(([name, given]) => `${name}=${encodeURIComponent(given)}`).join("&")}`;
      if (search === location.search) return;
      history.pushState({}, "", location.pathname + search);
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate")); // as dcc.Link tells dcc.Location
    },

    // Each link's address, and whether it is this page. A page with no run of its own hands on the last.
    links(path, search, paths) {
      shown = { path, search: search || "" };
      const query = new URLSearchParams(shown.search);
      const runs = (query.get("run") || query.get("runs") || "").split(",").filter(Boolean);
      if (runs.length) carried = { run: runs.includes(carried.run) ? carried.run : runs[0] };
      else if (query.has("case") || path === "/") carried = { case: query.get("case") };
      return [paths.map(linkTo), paths.map((other) => other === path)];
    },
  };
})();
