// The address bar and the masthead, which carry what is in hand from page to page: the `run` on
// screen, the `case` if it is another than the run's, and the controls `set` since.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.address = (() => {
  const IN_HAND = ["case", "set", "run"];
  const TAKE_ALL = ["/", "/tomorrow", "/sweep", "/edit", "/scenarios"];
  const TAKE_THE_RUN = { "/compare": "runs", "/replay": "run", "/stress": "run" };
  let shown = { path: location.pathname, search: location.search };
  let carried = JSON.parse(sessionStorage.getItem("in-hand")) ?? {};

  const given = (entries) => Object.entries(entries).filter(([, value]) => value);
  const searchOf = (entries) => (given(entries).length ? `?${new URLSearchParams(given(entries))}` : "");

  // Whether to leave a page. One that holds unsaved work says so with the class `unsaved`.
  const unsaved = () => document.querySelector(".unsaved");
  const mayLeave = () => !unsaved() || confirm("Your edits are not saved. Leave them?");

  window.addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());
  document.addEventListener("click", (event) => {
    const link = event.target.closest(".masthead a");
    if (!link || link.pathname === shown.path || event.ctrlKey || event.metaKey || mayLeave()) return;
    event.preventDefault();
    event.stopPropagation();
  }, true);

  window.addEventListener("popstate", (event) => {
    if (location.pathname === shown.path) {
      // A page is built when the path changes, so going back to another query needs a fresh start.
      if (location.search !== shown.search) location.reload();
    } else if (!mayLeave()) {
      event.stopImmediatePropagation();
      history.pushState({}, "", shown.path + shown.search);
    }
  });

  function show(entries, how) {
    if (searchOf(entries) === location.search) return;
    history[how]({}, "", location.pathname + searchOf(entries));
    window.dispatchEvent(new CustomEvent("_dashprivate_pushstate")); // as dcc.Link tells dcc.Location
  }

  function inHand(path, query) {
    const named = Object.fromEntries(IN_HAND.map((name) => [name, query.get(name)]));
    if (TAKE_ALL.includes(path) && (given(named).length || path === "/")) return named;
    // Compare picks runs by itself, which must not displace what the user had chosen.
    const run = named.run ?? (given(carried).length ? null : query.get("runs")?.split(",")[0]);
    return run && run !== carried.run ? { run } : carried;
  }

  function linkTo(path) {
    if (path === shown.path) return path + shown.search;
    if (TAKE_ALL.includes(path)) return path + searchOf(carried);
    return path + (TAKE_THE_RUN[path] ? searchOf({ [TAKE_THE_RUN[path]]: carried.run }) : "");
  }

  return {
    // Change the query without building the page again. Blank entries are left out.
    set: (entries) => show(entries, "pushState"),

    // The same, for a change too small for the Back button to stop at.
    amend: (entries) => show(entries, "replaceState"),

    // Load an address, once what was unsaved has been saved.
    go(address) {
      if (!address) return;
      unsaved()?.classList.remove("unsaved");
      location.assign(address);
    },

    // Each tab's address and whether it is this page, then the address of each link within the page.
    links(path, search) {
      shown = { path, search: search || "" };
      carried = inHand(path, new URLSearchParams(shown.search));
      sessionStorage.setItem("in-hand", JSON.stringify(carried));
      const [tabs, , onward] = window.dash_clientside.callback_context.outputs_list;
      const paths = tabs.map(({ id }) => id.masthead);
      return [paths.map(linkTo), paths.map((other) => other === path), onward.map(({ id }) => linkTo(id.onward))];
    },
  };
})();
