// The run: its light and registers at any time. timeline.py makes the data. Times are picoseconds.
const NO_LED = -1;
const FULL = 4094, UNKNOWN = 4095;

async function unpack(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = letters.charCodeAt(n);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

// The index of the last of some sorted times that is not after `time`, or else 0.
function indexAt(times, time) {
  let low = 0, high = times.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle; else high = middle;
  }
  return low;
}

async function loadRun() {
  const run = JSON.parse(byId("timeline").textContent);
  Object.assign(run, await (await unpack(run.details)).json());
  const codes = new Uint16Array(await (await unpack(run.codes)).arrayBuffer());
  const { steps, look } = run;
  const outputs = run.shape.reduce((a, b) => a * b), leds = run.rows * outputs;
  const linear = Float64Array.from({ length: UNKNOWN + 1 }, (_, code) =>
    code === UNKNOWN ? NaN : (code / FULL) ** look.gamma);

  // Each LED's mean light from one time to another, or its light at one. NaN is unknown.
  function light(since, until = since) {
    const mean = new Float64Array(leds);
    if (!steps.length) return mean.fill(NaN);
    let step = indexAt(steps, since);
    do {
      const overlap = Math.min(until, steps[step + 1] ?? until) - Math.max(since, steps[step]);
      const share = until > since ? overlap / (until - since) : 1;
      for (let led = 0, at = step * leds; led < leds; led++) mean[led] += share * linear[codes[at++]];
    } while (steps[++step] < until);
    return mean;
  }

  const snapshotTimes = run.snapshots.map(([since]) => since);
  // For each LED of a coloured pixel, that pixel's red, green and blue LED.
  const pixels = [];
  for (const pixel of run.panel?.flat().filter(Array.isArray) ?? []) {
    for (const led of pixel) pixels[led] = pixel;
  }
  return {
    ...run, pixels, outputs, leds, light, snapshotTimes,
    checked: steps.length > 0,
    readOutId: "pointed",
    valueText: (shares, led) => percent(shares[led]),
  };
}
