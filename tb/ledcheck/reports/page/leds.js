// Draws the panel and each device. Every `add...` returns the function that brings it up to date.
const UNLIT = [32, 37, 47], WHITE = [255, 255, 255];
const MOST_CARDS = 128;
const SEGMENT_NAMES = ["G", "F", "E", "D", "C", "B", "A", "DP"];
const SEGMENTS = (() => {
  const across = (y) => `M8 ${y}l3-3h18l3 3-3 3h-18z`;
  const down = (x, y) => `M${x} ${y}l3 3v20l-3 3-3-3v-20z`;
  const point = "M38 62a3 3 0 1 0 6 0a3 3 0 1 0-6 0";
  return [across(34), down(7, 7), down(7, 35), across(62), down(33, 35), down(33, 7), across(6), point];
})();

function ledName(run, led) {
  const each = run.outputs / run.shape[0], own = led % each;
  const row = run.rows > 1 ? `row ${Math.floor(led / run.outputs)} ` : "";
  const pin = run.shape.length === 2 ? `OUT${own}` : `DIG${own >> 3} SEG ${SEGMENT_NAMES[own & 7]}`;
  return `${row}device ${Math.floor(led % run.outputs / each)} ${pin}`;
}

// How bright a share of full light is drawn, from 0 to 1. This is `Look.seen` of leds.py.
function seen({ faintest, gain, gamma }, share) {
  return share > 0 ? Math.max(faintest, Math.min(1, share * gain) ** (1 / gamma)) : share;
}

// A lamp is one LED in the chip's tint, or a red, a green and a blue one. Null if unknown.
function colour(run, light, lamp) {
  const level = (led) => (led === NO_LED ? 0 : seen(run.look, light[led]));
  const mono = lamp.length === 1, tint = mono ? run.look.tint : WHITE;
  const red = level(lamp[0]), green = mono ? red : level(lamp[1]), blue = mono ? red : level(lamp[2]);
  const dark = 1 - Math.max(red, green, blue);
  const mix = (part, plane) => Math.round(UNLIT[plane] * dark + tint[plane] * part);
  return Number.isNaN(dark) ? null : [mix(red, 0), mix(green, 1), mix(blue, 2)];
}

function readOut(run, light, lamp, where) {
  const leds = [...new Set(lamp)].filter((led) => led !== NO_LED);
  const parts = leds.map((led) => `${ledName(run, led)}: ${run.valueText(light, led)}`);
  setText(byId(run.readOutId), where + parts.join(", "));
}

function addLamp(run, group, tag, shape, lamp, where = "") {
  const element = add(group, tag, { class: "lamp", ...shape });
  let latest, fill;
  element.addEventListener("pointermove", () => readOut(run, latest, lamp, where));
  return (light) => {
    const rgb = colour(run, latest = light, lamp), next = rgb ? `rgb(${rgb})` : "url(#unknown)";
    if (next !== fill) element.setAttribute("fill", fill = next);
  };
}

const lampClass = (leds, isMarked) => (leds.some(isMarked) ? "lamp marked" : "lamp");
const together = (parts) => (...values) => parts.forEach((part) => part(...values));

// `places` has the eight LEDs of each digit, from the left.
function addDigits(run, svg, places, inRow, isMarked = () => false) {
  const columns = Math.min(inRow, places.length), rows = Math.ceil(places.length / inRow);
  svg.setAttribute("viewBox", `0 0 ${columns * 48 + 4} ${rows * 76 - 6}`);
  const group = add(svg, "g", { filter: "url(#glow)" });
  return together(places.flatMap((leds, place) => leds.map((led, bit) => {
    const transform = `translate(${6 + 48 * (place % inRow)} ${76 * Math.floor(place / inRow)}) skewX(-5)`;
    return addLamp(run, group, "path", { d: SEGMENTS[bit], transform, class: lampClass([led], isMarked) }, [led]);
  })));
}

function addPanel(run, parent, isMarked = () => false) {
  const svg = add(parent, "svg", { role: "img", "aria-label": "The panel" });
  if (run.digitsLayout) return addDigits(run, svg, run.panel, 32, isMarked);
  const [width, height] = [run.panel[0].length, run.panel.length];
  svg.setAttribute("viewBox", `-6 -6 ${24 * width + 12} ${24 * height + 12}`);
  // A long panel scrolls, rather than shrink to dust.
  svg.style.cssText = `min-width: calc(${width} * var(--least-pixel)); max-height: ${clamp(76 * height, 90, 400)}px`;
  const group = add(svg, "g", { filter: "url(#glow)" });
  return together(run.panel.flatMap((row, y) => row.flatMap((pixel, x) => {
    const leds = [pixel].flat();
    const shape = { cx: 24 * x + 12, cy: 24 * y + 12, r: 9, class: lampClass(leds, isMarked) };
    return leds.some((led) => led !== NO_LED)
      ? addLamp(run, group, "circle", shape, leds, `x ${x}, y ${y}: `) : [];
  })));
}

function addChannels(run, svg, first) {
  const channels = run.shape[1];
  svg.setAttribute("viewBox", `0 0 ${channels * 32 + 32} 82`);
  const group = add(svg, "g", { filter: "url(#glow)" });
  const column = (x, attributes, texts = []) => [9, 55, 67, 79].map((y, row) =>
    add(svg, "text", { x, y, class: ["", "light", "gs", "dc"][row], ...attributes }, texts[row]));
  column(0, { class: "key" }, ["OUT", "light", "GS", "DC"]);
  return together(Array.from({ length: channels }, (_, channel) => {
    const x = 48 + 32 * channel, led = first + channel;
    const own = run.pixels[led]?.map((other) => (other === led ? led : NO_LED)) ?? [led];
    const lamp = addLamp(run, group, "circle", { cx: x, cy: 28, r: 11 }, own);
    const [, lightText, gsText, dcText] = column(x, {}, [channel]);
    return (light, [, gs, dc]) => {
      lamp(light);
      setText(lightText, percent(light[led]));
      setText(gsText, gs[channel]);
      setText(dcText, dc[channel]);
    };
  }));
}

// On a scanned panel the registers hold one row at a time, so they stand without any LED.
function addRegisters(run, svg) {
  const channels = run.shape[1];
  svg.setAttribute("viewBox", `0 0 ${channels * 32 + 32} 36`);
  svg.style.maxHeight = "48px";
  const column = (x, attributes, texts) => ["", "gs", "dc"].map((name, line) =>
    add(svg, "text", { x, y: 9 + 12 * line, class: name, ...attributes }, texts[line]));
  column(0, { class: "key" }, ["OUT", "GS", "DC"]);
  return together(Array.from({ length: channels }, (_, channel) => {
    const [, gsText, dcText] = column(48 + 32 * channel, {}, [channel]);
    return (_, [, gs, dc]) => {
      setText(gsText, gs[channel]);
      setText(dcText, dc[channel]);
    };
  }));
}

function addDevice(run, device) {
  const scans = run.shape.length === 3, each = run.outputs / run.shape[0], first = device * each;
  const figure = add(byId("devices"), "figure", { class: scans ? "digits" : "channels" });
  let draw = () => {};
  if (run.rows > 1) draw = addRegisters(run, add(figure, "svg"));
  else if (!scans) draw = addChannels(run, add(figure, "svg"), first);
  else if (!run.panel) {
    const places = Array.from({ length: run.shape[1] }, (_, digit) =>
      SEGMENTS.map((_, bit) => first + 8 * digit + bit)).reverse();
    draw = addDigits(run, add(figure, "svg"), places, places.length);
  }
  const caption = add(figure, "figcaption");
  add(caption, "b", {}, `Device ${device}`);
  const settings = add(caption, "span");
  return (light, devices) => {
    const registers = devices[device].map((index) => run.shared[index]);
    const most = scans ? Math.max(...light.subarray(first, first + each).filter((x) => x > 0)) : 0;
    setText(settings, (most > 0 ? `light ${percent(most)}, ` : "") + registers[0]);
    draw(light, registers);
  };
}

function addLeds(run) {
  const cards = Math.min(run.shape[0], MOST_CARDS);
  const parts = Array.from({ length: cards }, (_, device) => addDevice(run, device));
  if (cards < run.shape[0]) add(byId("devices"), "p", { class: "quiet" }, "Further devices are left out.");
  return together(run.panel ? [addPanel(run, byId("panel")), ...parts] : parts);
}
