// Following the run on the day-ahead page.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.following = (() => {
  const SILENCE_MS = 15000;
  const WAITS = 15;
  const put = (id, props) => window.dash_clientside.set_props(id, props);
  const pause = () => new Promise((resume) => setTimeout(resume, 10));
  let following = {};

  // Ask the server for pulses, and ask again if they stop, as they do when it is restarted.
  function listen() {
    if (!following.button.isConnected) return;
    following.token = `${Date.now()}-${Math.random()}`;
    put("run-follow", { data: { run_id: following.runId, token: following.token } });
    expectMore();
  }

  function expectMore() {
    clearTimeout(following.timer);
    following.timer = setTimeout(listen, SILENCE_MS);
  }

  function show(pulse) {
    if (pulse.active || pulse.deleted || following.live) put("run-pulse", { data: pulse });
    following.live = pulse.active || pulse.deleted;
    if (following.active !== pulse.active) put("stop", { disabled: !pulse.active });
    following.active = pulse.active;
    const shown = JSON.stringify(pulse.shown);
    const premature = pulse.checking && following.token; // drawing it twice would hold the verdict up
    if (!pulse.deleted && !premature && shown !== following.shown) put("run-shown", { data: pulse.shown });
    if (!premature) following.shown = shown;
    if (pulse.active) return expectMore();
    clearTimeout(following.timer);
    following.token = null;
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
    if (pulse.active) awaitEnd(following);
  }

  // The server holds each of these requests for a second, and answers the moment that the run ends.
  // Pulses take a process on the server, so they are asked for only if the run outlasts the first.
  async function awaitEnd(mine) {
    for (let waits = 0; waits < WAITS; waits++) {
      const last = await fetch(`/run-end?run=${mine.runId}`).then((reply) => reply.json()).catch(() => undefined);
      if (mine !== following || !mine.active || !mine.button.isConnected) return;
      if (last) return show(last);
      if (!mine.token) listen();
      if (last === undefined) return;
    }
  }

  return {
    // Turn to a run, given its first pulse. What is still heard of an earlier one is ignored.
    attach(pulse, onScreen, shown) {
      clearTimeout(following.timer);
      following = { live: following.live, shown: JSON.stringify(shown) };
      if (pulse && !window.dash_clientside.callback_context.triggered_id) drawTheRest();
      if (pulse) setTimeout(turnTo, 0, pulse, onScreen);
      return window.dash_clientside.no_update;
    },

    hear(heard) {
      if (heard && heard.token === following.token) show(heard.pulse);
    },

    hearLast(heard) {
      if (!heard || heard.token !== following.token) return;
      show(heard.pulse);
      if (heard.pulse.active) listen();
    },
  };
})();
