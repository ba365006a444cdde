// The "as of" slider and play. The Brief's frames are cut from a film in the browser, the twin of
// trendlab/figures/film.py. A whole view's dates are drawn by the server, one step ahead.
(() => {
  const lab = (window.trendlab ??= {});
  const IDLE_MS = 350;
  const REWIND = 60;
  let player = null;
  let film = null;
  let filmTimer;
  let playing = false;
  let playTimer;
  let due = false;
  let heading = -1;
  const barDates = new WeakMap();

  const sliderId = () => ({ type: "control", key: player.slider, role: "frame" });
  const lastFrame = () => dates().length - 1;

  lab.dropFilm = () => {
    film = null;
    clearTimeout(filmTimer);
    delete document.body.dataset.film;
  };

  const bar = () => document.querySelector("#as-of .player");
  const datesOfBar = () => {
    const text = bar()?.getAttributeNode("data-dates");
    if (text && barDates.get(text)?.text !== text.value) barDates.set(text, { text: text.value, dates: JSON.parse(text.value) });
    return barDates.get(text)?.dates ?? [];
  };
  const dates = () => player.dates ?? datesOfBar();
  const clamped = (frame) => Math.min(Math.max(frame, lab.shown(sliderId()).min ?? 0), lastFrame());

  // Older links give the brief a date of its own, which lasts until the shared one is moved.
  const changesFor = (frame) => ({ [player.key]: frame === lastFrame() && !player.past ? null : dates()[frame], then: null });

  const askAhead = () => {
    if (!player || player.chart || !bar() || lab.isDrawing()) return;
    const now = lab.shown(sliderId()).value;
    const frame = [now + heading, now - heading].find((each) => each === clamped(each));
    if (frame === undefined) return;
    const request = lab.drawingRequest();
    const changed = Object.entries({ ...request.workspace.settings, ...changesFor(frame) });
    request.workspace.settings = Object.fromEntries(changed.filter(([, value]) => value !== null));
    lab.askAhead(request);
  };
  for (const type of ["focusin", "pointerover"]) {
    document.addEventListener(type, ({ target }) => target.closest?.("#as-of .dates") && askAhead());
  }

  lab.usePlayer = (described) => {
    player = described;
    if (!player) return lab.stopPlaying();
    if (player.chart) return (filmTimer = setTimeout(() => lab.send("film", lab.request()), IDLE_MS));
    const date = document.getElementById("as-of-date")?.textContent;
    if (date) bar().querySelector("[role=slider]")?.setAttribute("aria-valuetext", date);
    if (due) return advance();
    if (playing || bar()?.querySelector(".dates:is(:hover, :focus-within)")) askAhead();
  };

  lab.film = (reply) => {
    if (reply.serial !== lab.request().serial || document.body.dataset.busy === "true") return;
    for (const reel of reply.reels) {
      const bytes = Uint8Array.from(atob(reel.differences), (character) => character.charCodeAt(0));
      reel.differences = new Float32Array(bytes.buffer);
    }
    film = reply;
    document.body.dataset.film = "ready";
  };

  const frameTraces = (frame) => {
    const end = film.dates.length - film.frames + frame;
    const start = Math.max(end + 1 - film.window, 0);
    return film.reels.flatMap((reel) =>
      reel.stretches.map(([oldest, newest]) => {
        const first = oldest === null ? start : Math.max(end - oldest, start);
        const x = film.dates.slice(first, Math.max(end + 1 - newest, first));
        const y = x.map((_, offset) => {
          const age = end - first - offset;
          const difference = age < reel.depth ? reel.differences[frame * reel.depth + age] * reel.scale : 0;
          return Number.isNaN(difference) ? null : reel.latest[first + offset] + difference;
        });
        return { x, y };
      }),
    );
  };

  // Until the film has come, the server draws the frame.
  lab.showFrame = (asked, bySlider = null) => {
    if (!player) return;
    const frame = clamped(asked);
    const changes = changesFor(frame);
    if (!bySlider) {
      lab.remember(sliderId(), { value: frame });
      lab.painted().then(() => player && lab.setProps(sliderId(), { value: lab.shown(sliderId()).value }));
    }
    lab.update(changes, { byControl: sliderId(), quiet: Boolean(film) });
    if (!film) return;
    const id = { type: "chart", id: player.chart };
    const { data, layout } = lab.shown(id).figure;
    const traces = frameTraces(frame);
    lab.show(id, { figure: { data: data.map((trace, index) => ({ ...trace, ...traces[index] })), layout } });
    lab.show("player-date", { children: film.labels[frame] });
    for (const [part, texts] of Object.entries(film.texts)) lab.show(part, { children: texts[frame] });
  };

  lab.stepFrame = (step) => player && ((heading = step), lab.showFrame(lab.shown(sliderId()).value + step));
  (lab.actions ??= {}).step = (by) => (lab.stopPlaying(), lab.stepFrame(Number(by)));
  lab.showLatest = () => player && (lab.stopPlaying(), lab.showFrame(lastFrame()));

  // An arrow key moves the chart first and the slider after it, as play does.
  const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
  document.addEventListener("keydown", (event) => {
    if (!player || !(event.key in ARROWS) || !event.target.matches(".player [role=slider]")) return;
    event.preventDefault();
    event.stopPropagation();
    lab.stepFrame(ARROWS[event.key]);
  }, true);

  lab.stopPlaying = () => {
    playing = due = false;
    clearTimeout(playTimer);
    delete document.body.dataset.playing;
  };

  lab.isPlaying = () => playing;

  // A step that falls due while the last is being drawn is taken as soon as that is done.
  const advance = () => {
    if (!player || lab.shown(sliderId()).value >= lastFrame()) return lab.stopPlaying();
    due = !player.chart && lab.isDrawing();
    if (due) return;
    if (film || !player.chart) lab.stepFrame(1);
    playTimer = setTimeout(advance, player.frameMs);
  };

  lab.togglePlaying = () => {
    if (playing || !player) return lab.stopPlaying();
    [playing, heading] = [true, 1];
    document.body.dataset.playing = "true";
    if (lab.shown(sliderId()).value >= lastFrame()) lab.showFrame(lastFrame() - REWIND);
    playTimer = setTimeout(advance, player.frameMs);
  };
})();
