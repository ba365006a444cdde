// Presenting the brief: keys, full screen, replays and the drawer of settings.
(() => {
  const lab = (window.trendlab ??= {});
  const showing = () => document.body.dataset.view === "brief";
  let playWhenReady = false;

  const toggleEditing = () => {
    const open = document.body.toggleAttribute("data-brief-editing");
    const opener = document.querySelector('.brief-actions [data-action="brief-edit"]');
    opener.setAttribute("aria-expanded", open);
    (open ? document.querySelector("#panel-brief-settings input") : opener).focus();
  };

  // The whole page goes full screen, since menus and messages are drawn outside the view.
  const toggleFullScreen = () => {
    if (document.fullscreenElement) return document.exitFullscreen();
    Promise.resolve()
      .then(() => document.documentElement.requestFullscreen())
      .then(() => document.getElementById("main").focus())
      .catch(() => lab.toast("This browser does not allow full screen here."));
  };

  // `span` is an episode's first and last date; without one the brief returns to today.
  const replay = (span) => {
    const [first = null, last = null] = span ? span.split(" ") : [];
    lab.stopPlaying();
    playWhenReady = Boolean(first) && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    lab.update({ "replay-from": first, "replay-to": last, asof: first, then: null });
    // So that space pauses the replay, and does not start it again.
    document.getElementById("main").focus({ preventScroll: true });
  };

  Object.assign((lab.actions ??= {}), {
    "brief-edit": toggleEditing,
    "brief-full-screen": toggleFullScreen,
    "brief-mark": () => (lab.stopPlaying(), lab.update({ shocks: document.getElementById("brief-marking").textContent })),
    "brief-replay": replay,
  });

  new MutationObserver(() => {
    if (!showing()) document.body.removeAttribute("data-brief-editing");
    if (showing() && document.body.dataset.film !== "ready") return;
    if (playWhenReady && showing() && !document.body.dataset.playing) lab.togglePlaying();
    playWhenReady = false;
  }).observe(document.body, { attributeFilter: ["data-film", "data-view"] });

  const step = (by) => {
    playWhenReady = false;
    lab.stopPlaying();
    lab.stepFrame(by);
  };

  // Presenters' remote controls send Page Up and Page Down.
  const KEYS = {
    ArrowLeft: () => step(-1),
    ArrowRight: () => step(1),
    PageUp: () => step(-1),
    PageDown: () => step(1),
    " ": () => lab.togglePlaying(),
    f: toggleFullScreen,
  };

  document.addEventListener("keydown", (event) => {
    if (!showing() || event.ctrlKey || event.metaKey || event.altKey) return;
    const within = (selector) => event.target.closest?.(selector);
    const editing = document.body.hasAttribute("data-brief-editing");
    if (event.key === "Escape" && editing && !within("[data-expanded]")) return toggleEditing();
    const taken = within("input, textarea, [role=menu], [role=listbox], [role=dialog], #panel-brief-settings");
    const own = within(event.key === " " ? "button, summary" : "[role=slider]") && event.key !== "f";
    const scrolls = event.key.startsWith("Page") && document.documentElement.scrollHeight > innerHeight;
    if (taken || own || scrolls || !Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    KEYS[event.key]();
  });
})();
