// Moves through the run: the slider, the buttons, and playing in time.
const PS_IN_MS = 1e9;
const LEAST_PLAY = 1000 * PS_IN_MS;
const ZOOM = 4;

function startPlayer(run) {
  const slider = byId("slider"), speed = byId("speed"), whole = run.end - run.start;
  const drawLeds = addLeds(run), strip = addStrip(run, seek);
  if (run.mismatch) addMismatch(run);
  let view = { start: run.start, span: whole }, now = run.end, playing = 0;

  // While playing, `since` is the time last shown, so that no flash falls between two pictures.
  function show(time, since = time) {
    now = clamp(time, run.start, run.end);
    if (now < view.start || now > view.start + view.span) look(view.span, playing ? 0 : 0.5);
    const [, until, heading, about, devices] = run.snapshots[indexAt(run.snapshotTimes, now)];
    const stale = now >= until;
    slider.value = slider.max * (now - view.start) / view.span;
    strip.point(now);
    setText(byId("position"), timeText(now, view.span / slider.max, now || view.span));
    slider.setAttribute("aria-valuetext", byId("position").textContent);
    setText(byId("frame"), heading + (stale ? " (the page leaves out the frames just after it)" : ""));
    setText(byId("about"), about);
    byId("devices").classList.toggle("stale", stale);
    byId("final").hidden = now < run.end || !run.checked;
    drawLeds(now === run.end ? run.light(now) : run.light(since, now), devices);
  }

  function seek(time) {
    play(false);
    show(time);
  }

  // Show a span of the run, with the present this far along it.
  function look(span, along) {
    view = { span, start: clamp(now - along * span, run.start, run.end - span) };
    strip.draw(view);
  }

  function zoom(factor) {
    const least = Math.min(whole, 1e6);
    look(clamp(view.span / factor, least, whole), 0.5);
    byId("in").disabled = view.span === least;
    byId("out").disabled = view.span === whole;
    const options = [...speed.options].filter(({ value }) => value >= 1);
    speed.value = (options.find(({ value }) => view.span * value >= LEAST_PLAY) ?? options.at(-1)).value;
    show(now);
  }

  function play(on) {
    cancelAnimationFrame(playing);
    playing = 0;
    setText(byId("play"), on ? "Pause" : "Play");
    if (!on) return;
    let before;
    function tick(clock) {
      const passed = (clock - (before ?? clock)) * PS_IN_MS / speed.value;
      before = clock;
      playing = requestAnimationFrame(tick);
      show(now + passed, now);
      if (now === run.end) play(false);
    }
    playing = requestAnimationFrame(tick);
    if (now === run.end) show(run.start);
  }

  const on = (id, action) => byId(id).addEventListener("click", action);
  on("play", () => play(!playing));
  on("previous", () => seek(run.snapshotTimes.findLast((time) => time < now) ?? run.start));
  on("next", () => seek(run.snapshotTimes.find((time) => time > now) ?? run.end));
  on("in", () => zoom(ZOOM));
  on("out", () => zoom(1 / ZOOM));
  slider.addEventListener("input", () => seek(view.start + view.span * (slider.value / slider.max)));
  for (const link of document.querySelectorAll("[data-time]")) {
    link.addEventListener("click", () => seek(+link.dataset.time));
  }
  addEventListener("resize", () => strip.draw(view));
  zoom(1);
}

loadRun().then(startPlayer).then(
  () => byId("leds").removeAttribute("aria-busy"),
  (error) => byId("leds").replaceChildren(`This browser cannot draw the LEDs (${error}).`),
);
