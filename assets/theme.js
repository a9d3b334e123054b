// Bootstrap's controls take their theme from an attribute, which this keeps as the system's is.
(() => {
  const dark = matchMedia("screen and (prefers-color-scheme: dark)");
  const follow = () => (document.documentElement.dataset.bsTheme = dark.matches ? "dark" : "light");
  dark.addEventListener("change", follow);
  follow();
})();
