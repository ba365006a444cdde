// For a projector: the side panel folds away, and one chart fills the screen. See assets/projector.css.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};
  // A chart that fills the screen is laid out for at least this much room, and then magnified.
  const ROOM = { width: 960, height: 560 };
  const page = document.documentElement;
  let projected = null;
  let ownsFullScreen = false;

  // When a new width changes the number of a legend's rows, Plotly leaves the legend where it was.
  const watched = new WeakSet();
  const keepLegend = (graph) => {
    if (watched.has(graph) || !graph.on) return;
    watched.add(graph);
    graph.on("plotly_relayout", ({ autosize }) => autosize && window.Plotly.redraw(graph));
  };
  const resized = () => {
    for (const graph of document.querySelectorAll(".js-plotly-plot")) keepLegend(graph);
    dispatchEvent(new Event("resize"));
  };
  const panel = () => document.getElementById(`panel-${projected.id}`);

  lab.actions["fold-side"] = (_, button) => {
    button.ariaExpanded = String(!page.toggleAttribute("data-folded"));
    resized();
  };

  const times = () => Math.max(1, Math.min(innerWidth / ROOM.width, innerHeight / ROOM.height));
  const magnify = () => page.style.setProperty("--magnified", times().toFixed(3));

  // Worked out from the window, since measuring the page would lay it out at each request.
  lab.chartWidth = () => {
    if (projected) return Math.round(innerWidth / times() - 40);
    return innerWidth - (innerWidth <= 900 ? 40 : page.hasAttribute("data-folded") ? 70 : 400);
  };

  // A control may build the view anew, and the panel with it, or change the chart's height.
  const mark = () => {
    if (!panel() || document.body.dataset.view !== projected.view) return leave();
    panel().toggleAttribute("data-projected", true);
    // Rows of small charts cannot be squeezed far; what does not fit is scrolled to.
    const height = Number(lab.shown({ type: "chart", id: projected.id }).style?.height) || 0;
    panel().style.setProperty("--least-height", `${height > 480 ? 0.8 * height : 220}px`);
  };
  const rebuilt = new MutationObserver(mark);

  const enter = (id) => {
    projected = { id, view: document.body.dataset.view, scrolled: scrollY };
    magnify();
    page.toggleAttribute("data-projecting", true);
    mark();
    rebuilt.observe(document.getElementById("view"), { childList: true });
    rebuilt.observe(document.body, { attributeFilter: ["data-busy"] });
    resized();
    ownsFullScreen = !document.fullscreenElement;
    // Where the browser refuses, the chart still fills the window.
    if (ownsFullScreen) page.requestFullscreen?.().catch(() => {});
  };

  const leave = () => {
    const { scrolled } = projected;
    rebuilt.disconnect();
    for (const each of document.querySelectorAll("[data-projected]")) each.removeAttribute("data-projected");
    page.removeAttribute("data-projecting");
    projected = null;
    if (ownsFullScreen && document.fullscreenElement) document.exitFullscreen();
    scrollTo(0, scrolled);
    resized();
  };

  lab.actions.project = (id) => (projected ? leave() : enter(id));

  addEventListener("resize", () => projected && magnify());
  document.addEventListener("fullscreenchange", () => projected && !document.fullscreenElement && leave());
  document.addEventListener("keydown", ({ key, target }) => {
    const closesAList = target.matches("[data-expanded], [aria-expanded=true]");
    if (projected && key === "Escape" && !closesAList) leave();
  });
})();
