// The review's callbacks that run in the browser: the selected hour, and drawing only what is seen.
window.dash_clientside = window.dash_clientside || {};
(() => {
  const dash = window.dash_clientside;
  const hourOf = (choice, day) => (Number(choice) <= day.hours ? Number(choice) : day.tightest);
  const pick = (hour, day) => {
    dash.set_props("hour", { value: String(Math.min(Math.max(hour, 1), day.hours)) });
  };

  dash.review = {
    pickHour(...values) {
      const point = dash.callback_context.triggered[0]?.value?.points[0];
      const day = values.at(-1);
      if (!point || !day) return;
      pick(Math.round(point.x), day);
      dash.set_props(dash.callback_context.triggered_id, { clickData: null }); // so it can repeat
    },

    stepHour(_before, _after, choice, day) {
      const step = dash.callback_context.triggered_id === "hour-after" ? 1 : -1;
      if (day) pick(hourOf(choice, day) + step, day);
    },

    nameHour: (choice, day) => (day ? day.names[hourOf(choice, day) - 1] : ""),

    // Plotly would redraw a whole chart to move its outline, so the style sheet slides it. The
    // figure catches up when someone reaches for the button that saves it as a picture.
    markHour(choice, figure, day, id) {
      const chart = document.getElementById(id);
      const drawn = figure?.layout?.shapes ?? [];
      if (!chart || !day || !drawn.length) return;
      const x0 = hourOf(choice, day) - 0.5;
      chart.classList.add("hourly");
      chart.style.setProperty("--hours-moved", x0 - drawn[0].x0);
      chart.onpointerover = ({ target }) => {
        if (x0 === drawn[0].x0 || !target.closest(".modebar")) return;
        const shapes = drawn.map((shape) => ({ ...shape, x0, x1: x0 + 1 }));
        dash.set_props(id, { figure: { ...figure, layout: { ...figure.layout, shapes } } });
      };
    },

    pickRow(cell) {
      const [table, position] = (cell?.rowId ?? "").split(":");
      if (table === "hours" || table === "events") dash.set_props("hour", { value: String(Number(position) + 1) });
      if (table === "scenarios") dash.set_props("scenario", { value: position });
    },

    // A picker keeps its choice from run to run, as long as the new run offers it.
    keepChoice(options, choice, picker, day) {
      if (day && !options.some((option) => option.value === choice)) {
        dash.set_props(picker, { value: options[0].value });
      }
    },

    whenVisible(visible, ...values) {
      const drawn = values.pop();
      const fresh = JSON.stringify(values) !== JSON.stringify(drawn);
      return visible && fresh ? values : dash.no_update;
    },
  };

  const sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!target.isConnected) sight.unobserve(target);
      else dash.set_props(`${target.dataset.lazy}-visible`, { data: isIntersecting });
    }
  });

  // Panels are hidden until there is a schedule, so they need watching only from then on.
  dash.review.watchPanels = () => {
    document.querySelectorAll("[data-lazy]").forEach((panel) => sight.observe(panel));
  };
})();
