"use strict";
// Draws the LEDs at the slider's frame. timeline.py makes the data.
const byId = (id) => document.getElementById(id);
const { digits, frames, shared, stops } = JSON.parse(byId("timeline").textContent);
const slider = byId("slider");

function add(parent, tag, attributes = {}) {
  const element = tag === "svg" || parent instanceof SVGElement
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

// One LED. The function that it returns sets its brightness, 0 to 1, as the eye sees it.
function addLed(svg, tag, shape) {
  add(svg, tag, { ...shape, class: "unlit" });
  const lit = add(svg, tag, { ...shape, class: "lit" });
  return (level) => lit.setAttribute("opacity", level && Math.max(0.12, level ** 0.45).toFixed(2));
}

function addChannels(svg, [, firstGs]) {
  svg.setAttribute("viewBox", `0 0 ${shared[firstGs].length * 32} 70`);
  const channels = shared[firstGs].map((_, channel) => {
    const x = 16 + 32 * channel;
    add(svg, "text", { x, y: 8 }).textContent = channel;
    const light = addLed(svg, "circle", { cx: x, cy: 27, r: 11 });
    return [light, add(svg, "text", { x, y: 54, class: "gs" }), add(svg, "text", { x, y: 66 })];
  });
  return ([, gs, dc, on]) => channels.forEach(([light, gsText, dcText], channel) => {
    gsText.textContent = shared[gs][channel];
    dcText.textContent = shared[dc][channel];
    light(on * (shared[gs][channel] / 4095) * (shared[dc][channel] / 63));
  });
}

function addDigits(svg, [, firstSegments]) {
  const across = (y) => `M8 ${y}l3-3h18l3 3-3 3h-18z`;
  const down = (x, y) => `M${x} ${y}l3 3v20l-3 3-3-3v-20z`;
  const point = "M38 62a3 3 0 1 0 6 0a3 3 0 1 0-6 0";
  // From bit 7 down: DP, then A to G.
  const shapes = [point, across(6), down(33, 7), down(33, 35), across(62), down(7, 35), down(7, 7), across(34)];
  svg.setAttribute("viewBox", `0 0 ${shared[firstSegments].length * 48 + 4} 70`);
  const lights = shared[firstSegments].map((_, digit) => shapes.map((d) =>
    addLed(svg, "path", { d, transform: `translate(${6 + 48 * digit}) skewX(-5)` })));
  return ([, segments, level]) => lights.forEach((digit, index) => digit.forEach((light, bit) =>
    light(shared[segments][index] & (0x80 >> bit) ? shared[level] : 0)));
}

function addDevice(first, number) {
  const figure = add(byId("devices"), "figure", { class: digits ? "digits" : "channels" });
  const draw = (digits ? addDigits : addChannels)(add(figure, "svg"), first);
  const caption = add(figure, "figcaption");
  add(caption, "b").textContent = `Device ${number}`;
  const settings = add(caption, "span");
  return (picture) => {
    settings.textContent = shared[picture[0]];
    draw(picture);
  };
}

function start() {
  const devices = stops[0][3].map(addDevice);
  const count = (number) => number.toLocaleString("en");
  let timer = 0;

  function show(index) {
    const [number, time, about, pictures] = stops[index];
    slider.value = index;
    byId("position").textContent = `frame ${count(number + 1)} of ${count(frames)} at ${time}`;
    byId("frame").textContent = shared[about];
    pictures.forEach((picture, device) => devices[device](picture));
  }

  function play(playing) {
    clearInterval(timer);
    const step = () => (+slider.value < stops.length - 1 ? show(+slider.value + 1) : play(false));
    timer = playing ? setInterval(step, Math.min(400, Math.max(30, 8000 / stops.length))) : 0;
    byId("play").textContent = playing ? "Pause" : "Play";
    if (playing && +slider.value === stops.length - 1) show(0);
  }

  slider.max = stops.length - 1;
  slider.addEventListener("input", () => show(+slider.value));
  byId("play").addEventListener("click", () => play(!timer));
  for (const link of document.querySelectorAll("[data-frame]")) {
    link.addEventListener("click", () => {
      play(false);
      show(stops.findIndex(([number]) => number >= +link.dataset.frame));
    });
  }
  byId("sampled").textContent = [
    digits ? "" : "Each LED has its channel above it, and its greyscale and dot correction below.",
    stops.length < frames ? `The slider stops at ${count(stops.length)} of the frames.` : "",
  ].join(" ").trim();
  show(stops.length - 1);
}

if (stops.length) start();
else byId("leds").replaceChildren("No frame was latched.");
