// What the editor's grids make of typed text.
window.dashAgGridFunctions = window.dashAgGridFunctions || {};

// Anything but a number is kept as typed, for the case's checks to explain.
window.dashAgGridFunctions.numberIfItIsOne = (typed) => {
  const text = String(typed ?? "").trim();
  if (!text) return null;
  return Number.isFinite(Number(text)) ? Number(text) : text;
};
