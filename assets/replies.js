// On a slow link the server's replies come late, and in any order. These rules hold on every page:
//   - a reply leaves alone a control that was changed while it was awaited;
//   - it does not undo the reply to a later request;
//   - a callback is `running` until its newest request is answered.
// Dash's own hooks do not see `set_props`, so this sits on `fetch`.
(() => {
  const send = window.fetch;
  const CONTROLS = ".form-control[id], .form-select[id], .form-switch [id]";
  const lastWriters = new Map();
  const newest = new Map();
  let requests = 0;

  function controlValues() {
    const values = new Map();
    for (const { id } of document.querySelectorAll(CONTROLS)) {
      try {
        values.set(id, window.dash_component_api.getLayout(id).props.value);
      } catch {
        // It belongs to a page that is being replaced.
      }
    }
    return values;
  }

  // A reply sets a control's value directly, or draws the control anew among some children.
  function keep(changed, id, props) {
    if ("value" in props && changed.has(id)) props.value = changed.get(id);
    for (const child of [props.children].flat()) {
      if (child?.props) keep(changed, child.props.id, child.props);
    }
  }

  function amend(reply, request, before) {
    const changed = new Map([...controlValues()].filter(([id, now]) => before.has(id) && before.get(id) !== now));
    for (const [id, props] of [reply.sideUpdate, reply.response].flatMap((part) => Object.entries(part ?? {}))) {
      for (const name of Object.keys(props)) {
        if (lastWriters.get(`${id}.${name}`) > request) delete props[name];
        else lastWriters.set(`${id}.${name}`, request);
      }
      if (changed.size) keep(changed, id, props);
    }
    return reply;
  }

  async function withNewest(callback, sent) {
    newest.set(callback, sent);
    const response = await sent;
    while (sent !== newest.get(callback)) await (sent = newest.get(callback)).catch(() => {});
    return response;
  }

  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return send(address, options);
    const [request, before] = [++requests, controlValues()];
    const response = await withNewest(options.body.split('"outputs"', 1)[0], send(address, options));
    const read = response.json.bind(response);
    response.json = async () => amend(await read(), request, before);
    return response;
  };
})();
