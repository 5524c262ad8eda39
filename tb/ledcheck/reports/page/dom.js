// Small helpers for the other scripts.
const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

function add(parent, tag, attributes = {}, text = "") {
  const element = tag === "svg" || parent instanceof SVGElement
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function setText(element, text) {
  if (element.textContent !== `${text}`) element.textContent = text;
}

// A time, in the unit that suits `scale` and with the digits that tell `resolution` apart.
function timeText(time, resolution, scale = time) {
  const power = clamp(Math.floor(Math.log10(Math.abs(scale) || 1) / 3), 1, 4);
  const digits = clamp(Math.ceil(3 * power - Math.log10(resolution) - 1e-9), 0, 3 * power);
  return `${(time / 1000 ** power).toFixed(digits)} ${["ns", "us", "ms", "s"][power - 1]}`;
}

function percent(share) {
  if (Number.isNaN(share)) return "?";
  if (share > 0 && share < 0.001) return "<.1%";
  return `${(100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}%`;
}
