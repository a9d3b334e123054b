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

  // The address names the run on screen, the case if it is another, and each control that differs.
  nameInAddress(knownAs, ofCase, ofRun, ...values) {
    const { address, callback_context: context } = window.dash_clientside;
    if (location.pathname !== "/") return;
    const from = ofRun.run_id && ofRun.case_id === knownAs ? ofRun : ofCase;
    const plain = (value) => JSON.stringify(Array.isArray(value) ? value.toSorted() : Number(String(value).trim() || NaN) || value);
    const typed = context.inputs_list.slice(3).map(({ id }, place) => [id.replace("setting-", ""), values[place] ?? ""]);
    const changed = typed.filter(([name, value]) => plain(value) !== plain(from.values[name]));
    const named = {
      case: from === ofCase ? ofCase.case_id : null,
      set: changed.length ? JSON.stringify(Object.fromEntries(changed)) : null,
      run: ofRun.run_id ?? null,
    };
    const before = new URLSearchParams(location.search);
    address[before.get("case") === named.case && before.get("run") === named.run ? "amend" : "set"](named);
    if (!ofRun.run_id) window.dash_clientside.set_props("run-label", { children: null });
  },
};
