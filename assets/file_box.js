// Every box that takes files: dashboard/components/file_slot.py.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.files = {
  // Keep a file or a list of them, without content if the server would refuse the size. Emptying
  // the box lets the same file be chosen again.
  take(contents, names, mostBytes) {
    if (!contents) throw window.dash_clientside.PreventUpdate;
    const urls = [contents].flat();
    const fits = urls.reduce((sum, url) => sum + 0.75 * url.length, 0) <= mostBytes;
    const files = [names].flat().map((name, at) => ({ name, content: fits ? urls[at] : null }));
    return [Array.isArray(names) ? files : files[0], null];
  },
};
