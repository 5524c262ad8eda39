// Each LED's light over time, one to a row, with the findings above and the time below.
const MOST_ROWS = 320;

// The LEDs in the order of the chain, with those of a coloured pixel as one lamp.
function stripLamps(run) {
  return [...new Set(Array.from({ length: run.leds }, (_, led) => run.pixels[led] ?? [led]))];
}

function addStrip(run, seek) {
  const canvas = byId("light"), lamps = stripLamps(run);
  const merged = Math.ceil(lamps.length / MOST_ROWS), rows = Math.ceil(lamps.length / merged);
  const height = run.checked ? rows * clamp(Math.floor(200 / rows), 1, Math.max(9, Math.ceil(48 / rows))) : 24;
  canvas.style.height = `${height}px`;
  canvas.height = rows;
  let view;

  // The labels name the scan's rows, or a chain's devices, or a single device's digits or outputs.
  const [name, size] = run.rows > 1 ? ["Row ", run.outputs]
    : run.shape[0] > 1 ? ["Device ", run.leds / run.shape[0]]
    : run.shape.length === 3 ? ["Digit ", 8] : ["OUT", 1];
  let labelled = -Infinity, last = -1;
  lamps.forEach((lamp, row) => {
    const number = Math.floor(Math.min(...lamp.filter((led) => led !== NO_LED)) / size);
    const top = height * row / lamps.length;
    if (run.checked && number > last && top >= labelled + 15 && top < height - 8) {
      add(byId("rows"), "span", { style: `top: ${labelled = top}px` }, name + number);
    }
    last = number;
  });

  const timeAt = (event) => view.start + view.span * clamp(event.offsetX / canvas.clientWidth, 0, 1);
  canvas.addEventListener("pointerdown", (event) => seek(timeAt(event)));
  canvas.addEventListener("pointermove", (event) => {
    const time = timeAt(event), row = Math.floor(event.offsetY / height * lamps.length);
    if (event.buttons) seek(time);
    const lamp = lamps[clamp(row, 0, lamps.length - 1)];
    readOut(run, run.light(time), lamp, `At ${timeText(time, view.span / 1000)}, `);
  });

  // Where lamps have to share a row, it shows the brightest. Unknown light is left transparent.
  function drawLight() {
    const width = canvas.width = Math.max(1, canvas.clientWidth), column = view.span / width;
    const image = new ImageData(width, rows), pixels = new DataView(image.data.buffer);
    for (let x = 0; x < width; x++) {
      const light = run.light(view.start + x * column, view.start + (x + 1) * column);
      for (let row = 0; row < rows; row++) {
        let best = row * merged, most = 0;
        for (let n = best; n < Math.min(lamps.length, (row + 1) * merged); n++) {
          for (const led of lamps[n]) if (light[led] > most) { best = n; most = light[led]; }
        }
        const rgb = colour(run, light, lamps[best]);
        if (rgb) pixels.setUint32(4 * (row * width + x), rgb[0] << 24 | rgb[1] << 16 | rgb[2] << 8 | 255);
      }
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  const place = (time) => `left: ${100 * (time - view.start) / view.span}%`;

  function drawMarks() {
    const taken = new Set();
    byId("marks").replaceChildren();
    for (const [rule, severity, times] of run.marks) {
      for (const time of times) {
        const spot = Math.round(150 * (time - view.start) / view.span);
        if (spot < 0 || spot > 150 || taken.has(spot)) continue;
        taken.add(spot);
        const title = `${severity}: ${rule} at ${timeText(time, view.span / 1000)}`;
        add(byId("marks"), "button", { class: severity, style: place(time), title, "aria-label": title })
          .addEventListener("click", () => seek(time));
      }
    }
  }

  function drawAxis() {
    const least = view.span / Math.max(2, canvas.clientWidth / 100), end = view.start + view.span;
    const power = 10 ** Math.floor(Math.log10(least));
    const pitch = power * [1, 2, 5, 10].find((factor) => power * factor >= least);
    byId("axis").replaceChildren();
    for (let time = Math.ceil(view.start / pitch) * pitch; time <= end - 0.6 * least; time += pitch) {
      const text = timeText(time, pitch, Math.max(end, -view.start));
      add(byId("axis"), "span", { style: place(time) }, text);
    }
  }

  return {
    draw(next) {
      view = next;
      drawLight();
      drawMarks();
      drawAxis();
    },
    point: (time) => byId("cursor").style.cssText = place(time),
  };
}
