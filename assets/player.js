// The "as of" slider and play. Frames are cut from a film in the browser; the twin of trendlab/figures/film.py.
(() => {
  const lab = (window.trendlab ??= {});
  const IDLE_MS = 350;
  const REWIND = 60;
  let player = null;
  let film = null;
  let filmTimer;
  let playing = false;
  let playTimer;

  const sliderId = () => ({ type: "control", key: player.key, role: "frame" });
  const lastFrame = () => player.dates.length - 1;

  lab.dropFilm = () => {
    film = null;
    clearTimeout(filmTimer);
    delete document.body.dataset.film;
  };

  lab.usePlayer = (described) => {
    player = described;
    if (player) filmTimer = setTimeout(() => lab.send("film", lab.request()), IDLE_MS);
    else lab.stopPlaying();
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
    const frame = Math.min(Math.max(asked, 0), lastFrame());
    const changes = { [player.key]: frame === lastFrame() && !player.past ? null : player.dates[frame] };
    // Older links give the brief a date of its own, which lasts until the shared one is moved.
    if (player.key === "asof") changes["then"] = null;
    if (!bySlider) {
      lab.remember(sliderId(), { value: frame });
      lab.painted().then(() => player && lab.setProps(sliderId(), { value: lab.shown(sliderId()).value }));
    }
    lab.update(changes, { byControl: sliderId(), quiet: Boolean(film) });
    if (!film) return;
    const id = { type: "chart", id: player.chart };
    const { data, layout } = lab.shown(id).figure;
    const traces = frameTraces(frame);
    lab.show(id, { figure: { data: data.map((trace, index) => ({ ...trace, ...traces[index] })), layout: lab.reshaded(layout, traces) } });
    lab.show("player-date", { children: film.labels[frame] });
    for (const [part, texts] of Object.entries(film.texts)) lab.show(part, { children: texts[frame] });
  };

  lab.stepFrame = (step) => player && lab.showFrame(lab.shown(sliderId()).value + step);
  lab.showLatest = () => player && (lab.stopPlaying(), lab.showFrame(lastFrame()));

  // An arrow key moves the chart first and the slider after it, as play does.
  const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
  document.addEventListener("keydown", (event) => {
    if (!film || !(event.key in ARROWS) || !event.target.matches(".player [role=slider]")) return;
    event.preventDefault();
    event.stopPropagation();
    lab.stepFrame(ARROWS[event.key]);
  }, true);

  lab.stopPlaying = () => {
    playing = false;
    clearTimeout(playTimer);
    delete document.body.dataset.playing;
  };

  const advance = () => {
    if (!player || lab.shown(sliderId()).value >= lastFrame()) return lab.stopPlaying();
    if (film) lab.stepFrame(1);
    playTimer = setTimeout(advance, player.frameMs);
  };

  lab.togglePlaying = () => {
    if (playing || !player) return lab.stopPlaying();
    playing = true;
    document.body.dataset.playing = "true";
    if (lab.shown(sliderId()).value >= lastFrame()) lab.showFrame(lastFrame() - REWIND);
    playTimer = setTimeout(advance, player.frameMs);
  };
})();
