// The Scenarios page's files.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.scenarios = {
  // Keep a file, without its content if the server would refuse the size, or forget it. Emptying
  // the upload box lets the same file be chosen again.
  takeFile(content, _removals, name, mostBytes) {
    const { callback_context: context, PreventUpdate } = window.dash_clientside;
    if (String(context.triggered_id).endsWith("-remove")) return [null, null, true, null];
    if (!content) throw PreventUpdate;
    return [{ name, content: 0.75 * content.length <= mostBytes ? content : null }, name, false, null];
  },
};
