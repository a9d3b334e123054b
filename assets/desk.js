// The callbacks that run in the browser.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.desk = {
  // Keep a typed value and its slider together. What is typed is never rounded or clipped.
  linkSlider(typed, slid) {
    const { no_update: keep, callback_context: context } = window.dash_clientside;
    if (String(context.triggered_id).startsWith("slider-")) return [String(slid), keep];
    const number = Number.parseFloat(typed);
    return [keep, Number.isFinite(number) ? number : keep];
  },

  // Until there is a run, the address names the case.
  nameCase(caseId, runId) {
    if (runId) return;
    window.dash_clientside.address.set("case", caseId);
    window.dash_clientside.set_props("run-label", { children: null });
  },

  // Pass an upload on, without its content if the server would refuse the size. Emptying the
  // upload box lets the same file be chosen again.
  takeUpload(contents, names, mostBytes) {
    if (!contents) throw window.dash_clientside.PreventUpdate;
    window.scrollTo(0, 0); // where any faults will be listed
    const bytes = contents.reduce((sum, url) => sum + 0.75 * url.length, 0);
    return [{ names, contents: bytes <= mostBytes ? contents : null }, null];
  },
};
