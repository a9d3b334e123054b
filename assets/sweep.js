// Choosing a setting to sweep leaves the study, and asks for the setting's usual values. That is
// put in the form at once: Dash drops a reply when the next change comes, and the choice would go too.
document.addEventListener("change", ({ target }) => {
  if (target.id !== "sweep-setting") return;
  window.dash_clientside.set_props("sweep-preset", { value: "own" });
  window.dash_clientside.set_props("sweep-values", { value: "" });
});
