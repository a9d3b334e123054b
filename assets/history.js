// The history's table and buttons. React writes every text as text.
window.dashAgGridFunctions = Object.assign(window.dashAgGridFunctions || {}, {
  localTime(iso) {
    const time = new Date(iso);
    const local = new Date(time - 60000 * time.getTimezoneOffset());
    return local.toISOString().slice(0, 19).replace("T", " ");
  },
  byNumber: (a, b) => String(a).localeCompare(String(b), "en", { numeric: true }),
  reportTicks(grid) {
    window.dash_clientside.set_props("history-ticked", { data: grid.getSelectedRows().map((row) => row.id) });
  },
});

window.dashAgGridComponentFunctions = Object.assign(window.dashAgGridComponentFunctions || {}, {
  RunLink: ({ value, data }) =>
    React.createElement(window.dash_core_components.Link, { href: `/?run=${data.id}` }, value),
  RunStatus: ({ value, data }) => markedCell(value, data.level, data.shape),
  RunVerdict: ({ value, data }) => (value ? markedCell(value, data.verdictLevel, data.verdictShape) : null),
});

function markedCell(text, level, shape) {
  const mark = React.createElement("i", { className: `bi bi-${shape}`, "aria-hidden": true });
  return React.createElement("span", { className: `run-status ${level}` }, mark, text);
}

window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.history = {
  // Which of Open, Compare, Stop and Delete are disabled, and where the first two lead.
  offer(ticked, rows) {
    const chosen = new Set(ticked);
    const runs = rows.filter((row) => chosen.has(row.id));
    runs.sort((a, b) => a.created.localeCompare(b.created));
    const ids = runs.map((row) => row.id);
    const [one, few] = [ids.length === 1, ids.length >= 2 && ids.length <= 4];
    const disabled = [!one, !few, !runs.some((row) => row.active), !ids.length];
    return [...disabled, one ? `/?run=${ids[0]}` : null, few ? `/compare?runs=${ids}` : null];
  },

  async search(text) {
    const grid = await window.dash_ag_grid.getApiAsync("history-grid");
    grid.setGridOption("quickFilterText", text || "");
  },
};
