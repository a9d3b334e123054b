// Following the run on the day-ahead page.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.following = (() => {
  const QUIET_MS = 1400; // a run that ends by then is drawn only once
  const EAGER_MS = 15000; // until then the server answers the moment that the run ends
  const PATIENCE_MS = 30000;
  const RETRY_S = 3;
  const put = (id, props) => window.dash_clientside.set_props(id, props);
  const pause = (ms = 10) => new Promise((resume) => setTimeout(resume, ms));
  let following = {};

  function show(pulse) {
    const premature = pulse.checking && following.active; // drawing it twice would hold the verdict up
    if (pulse.active || pulse.deleted || following.live) put("run-pulse", { data: pulse });
    following.live = pulse.active || pulse.deleted;
    if (following.active !== pulse.active) put("stop", { disabled: !pulse.active });
    following.active = pulse.active;
    const shown = JSON.stringify(pulse.shown);
    if (!pulse.deleted && !premature && shown !== following.shown) put("run-shown", { data: pulse.shown });
    if (!premature) following.shown = shown;
  }

  // A page that opens on a run comes with the charts in view. The others wait until those are painted.
  async function drawTheRest() {
    while (!document.querySelector("#commitment-heatmap .main-svg") && location.pathname === "/") await pause();
    await pause();
    if (document.getElementById("review")) put("glance-drawn", { data: Date.now() });
  }

  async function turnTo(pulse, onScreen) {
    while (!document.getElementById("stop") && location.pathname === "/") await pause();
    const [runId, button] = [pulse.shown.run_id, document.getElementById("stop")];
    if (!button) return;
    Object.assign(following, { runId, button });
    if (runId !== onScreen) put("run-id", { data: runId });
    show(pulse);
    listen(following);
  }

  // Ask for pulses while the run lasts and is on screen, even through a restart of the server.
  async function listen(mine) {
    const began = performance.now();
    const age = () => performance.now() - began;
    const wanted = () => mine === following && mine.active && mine.button.isConnected;
    while (wanted()) {
      const address = `/run-pulse?run=${mine.runId}${age() < EAGER_MS ? "&wait" : ""}`;
      const { pulse, rest_s } = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) })
        .then((reply) => reply.json())
        .catch(() => ({ rest_s: RETRY_S }));
      if (pulse && wanted() && (!pulse.active || age() > QUIET_MS)) show(pulse);
      if (rest_s) await pause(1000 * rest_s);
    }
  }

  return {
    // Turn to a run, given its first pulse. What is still heard of an earlier one is ignored.
    attach(pulse, onScreen, shown) {
      following = { live: following.live, shown: JSON.stringify(shown) };
      if (pulse && !window.dash_clientside.callback_context.triggered_id) drawTheRest();
      if (pulse) setTimeout(turnTo, 0, pulse, onScreen);
      return window.dash_clientside.no_update;
    },
  };
})();
