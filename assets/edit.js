// The Edit page: what its grids make of typed text, and the log of units out or forced on.
window.dashAgGridFunctions = window.dashAgGridFunctions || {};

// Anything but a number is kept as typed, for the case's checks to explain.
window.dashAgGridFunctions.numberIfItIsOne = (typed) => {
  const text = String(typed ?? "").trim();
  if (!text) return null;
  return Number.isFinite(Number(text)) ? Number(text) : text;
};

window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.edit = {
  addRow(_clicks, id, rows, blank) {
    const { set_props: set } = window.dash_clientside;
    const rowData = [...rows, { ...blank, original: blank, added: true, remove: false }];
    set(`${id}-holder`, { hidden: false });
    set(id, { rowData, style: { height: `${70 + 28 * Math.min(Math.max(rowData.length, 3), 14)}px` } });
    set(id, { scrollTo: { rowIndex: rows.length } });
  },

  // Drawing the list calls this too, with no click.
  logStep(_adds, _enters, _removals, unit, state, hours, log) {
    const { callback_context: context, no_update: keep } = window.dash_clientside;
    const clicked = context.triggered.find(({ value }) => value)?.prop_id.replace(/\.\w+$/, "");
    if (!clicked) return keep;
    const gone = clicked.startsWith("{") && JSON.parse(clicked);
    const step = gone ? [gone["edit-remove"], gone.on, null] : [unit, state === "on", hours ?? ""];
    return { ...log, steps: [...log.steps, step] };
  },
};
