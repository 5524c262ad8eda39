// A wrong picture: what was meant, what was shown, and their difference. mismatch.py makes the data.
function addMismatch(whole) {
  const { meant, shown, wrong, white, ...drawing } = whole.mismatch;
  const isWrong = new Set(wrong), look = { ...whole.look, gain: 1 };
  const run = {
    ...whole, ...drawing, look,
    readOutId: "compared",
    valueText: (_, led) => `meant ${meant[led]}, shown ${shown[led]}`,
  };
  const difference = meant.map((value, led) => (isWrong.has(led) ? Math.abs(value - shown[led]) : 0));
  for (const [id, values] of Object.entries({ meant, shown, difference })) {
    const isMarked = (led) => id === "difference" && isWrong.has(led);
    addPanel(run, byId(id), isMarked)(values.map((value) => value / white));
  }
}
