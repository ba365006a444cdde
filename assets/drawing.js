// Asks the server what the page should show, and changes only what differs. The twin of app/web/drawing.py.
(() => {
  const lab = (window.trendlab ??= {});
  const POLL_MS = 300;
  const REST_MS = 200;
  const RETRY_MS = 3000;
  const mounted = (lab.mounted = {});
  const applied = new Map();
  let serial = 0;
  let inFlight = false;
  let stale = false;
  let jobs = [];
  let pollTimer;
  let restTimer;
  let drawnSettings;
  let drawnWidth = 0;

  lab.controls = {};
  lab.idKey = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));
  lab.setProps = (id, props) => {
    if ("value" in props) lab.noteGiven(id, props.value);
    if (props.figure) {
      if (Object.keys(props).length === 1 && lab.retraced(id, props.figure)) return;
      lab.noteFigure(id, props.figure);
    }
    window.dash_clientside.set_props(id, props);
  };

  lab.request = () => ({ serial, workspace: lab.workspace(), width: lab.chartWidth() });

  const undated = () => JSON.stringify({ ...lab.settings, asof: undefined, then: undefined });

  // The charts to draw first. One that is slow to make waits for the others, unless only the date moves.
  const inSight = (stepping) => {
    const seen = [...document.querySelectorAll("#view > .charted")].filter(({ id }) => lab.inSight(id.slice(6)));
    const quick = seen.filter((panel) => stepping || !panel.matches(".slow"));
    return (quick.length ? quick : seen).map(({ id }) => id.slice(6));
  };

  lab.drawingRequest = (sight = inSight(true)) =>
    ({ ...lab.request(), mounted: { ...mounted }, sight, jobs, uploads: lab.uploadNames(), file: lab.fileForDrawing() });
  lab.isDrawing = () => inFlight;

  // One request at a time: a drag draws as often as the server can answer, and no queue builds up.
  lab.redraw = () => {
    stale = true;
    lab.dropFilm();
    document.body.dataset.busy = "true";
    if (inFlight) return;
    const stepping = undated() === drawnSettings;
    [inFlight, stale, drawnWidth, drawnSettings] = [true, false, lab.chartWidth(), undated()];
    serial += 1;
    clearTimeout(pollTimer);
    clearTimeout(restTimer);
    if (!stepping) lab.forgetAhead();
    const request = lab.drawingRequest(inSight(stepping));
    const early = lab.takeAhead(request);
    if (!early) return lab.send("draw", request);
    early.then((reply) => (reply ? lab.draw({ ...reply, serial }) : lab.send("draw", request)));
  };

  // The charts that were left behind. This request holds up no other: a newer drawing makes it void.
  const drawRest = () => {
    if (lab.isPlaying()) restTimer = setTimeout(drawRest, POLL_MS);
    else lab.send("draw", lab.drawingRequest(null));
  };

  // The props that a component was last given or, for a control, that the user last left it with.
  lab.shown = (id) => applied.get(lab.idKey(id)) ?? {};
  lab.remember = (id, props) => applied.set(lab.idKey(id), { ...lab.shown(id), ...props });

  lab.show = (id, props) => {
    const before = lab.shown(id);
    const changed = Object.entries(props).filter(([name, value]) => {
      const differs = JSON.stringify(value) !== JSON.stringify(before[name]);
      return differs && !(name === "value" && lab.leavesAlone(id));
    });
    if (!changed.length) return;
    const fresh = Object.fromEntries(changed);
    lab.remember(id, fresh);
    if ("children" in fresh && reworded(id, before.children, fresh.children)) delete fresh.children;
    if (Object.keys(fresh).length) lab.setProps(id, lab.themed(fresh));
  };

  // Plain words in the view are changed in place, which spares a pass of Dash's renderer. Before React
  // is given anything else for the element, it gets back the words that it believes to be there.
  const believed = new WeakMap();
  const reworded = (id, before, after) => {
    const element = document.getElementById(lab.idKey(id));
    const words = element?.firstChild;
    if (!(words instanceof Text) || words.nextSibling || words.data !== before || !element.closest("#view, #as-of")) return false;
    if (!believed.has(words)) believed.set(words, before);
    const plain = typeof after === "string";
    words.data = plain ? after : believed.get(words);
    if (!plain) believed.delete(words);
    return plain;
  };

  // Gives a new tree of components its props before Dash sees it.
  const furnish = (node, updates) => {
    if (Array.isArray(node)) return node.forEach((child) => furnish(child, updates));
    if (!node?.props) return;
    furnish(node.props.children, updates);
    const key = node.props.id && lab.idKey(node.props.id);
    if (!updates.has(key)) return;
    applied.set(key, updates.get(key).props);
    Object.assign(node.props, lab.themed(updates.get(key).props));
    if (node.props.figure) lab.noteFigure(node.props.id, node.props.figure);
    updates.delete(key);
  };

  const showView = ({ key, title, sidePanel }) => {
    document.body.dataset.sidePanel = sidePanel;
    if (document.body.dataset.view === key) return;
    // The root is marked too: with a :has() on it, the root is restyled for each label that Plotly measures.
    document.body.dataset.view = document.documentElement.dataset.showing = key;
    document.title = `${title} · Trendlab`;
    scrollTo(0, 0);
    for (const tab of document.querySelectorAll(".tabs a")) {
      tab.setAttribute("aria-current", tab.dataset.argument === key ? "page" : "false");
      if (tab.dataset.argument === key) tab.scrollIntoView({ block: "nearest", inline: "center" });
    }
  };

  const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  // A tab in the background paints nothing.
  lab.painted = () => Promise.race([afterPaint(), new Promise((resolve) => setTimeout(resolve, 200))]);

  // The charts in sight are painted before anything else is touched. The other charts come last, and
  // give way to a newer drawing.
  const showAll = async (updates) => {
    const charts = updates.filter(({ id }) => id.type === "chart");
    const seen = charts.filter(({ id }) => lab.inSight(id.id));
    for (const { id, props } of seen) lab.show(id, props);
    if (seen.length) await lab.painted();
    for (const { id, props } of updates) if (id.type !== "chart") lab.show(id, props);
    const unseen = charts.filter((chart) => !seen.includes(chart));
    if (unseen.length && !stale) await lab.painted();
    for (const { id, props } of unseen) if (!stale || lab.inSight(id.id)) lab.show(id, props);
  };

  // Builds the regions that have changed shape, and returns the updates that are left to show.
  lab.mount = (reply) => {
    const updates = new Map(reply.updates.map(([id, props]) => [lab.idKey(id), { id, props }]));
    Object.assign(lab.controls, reply.controls);
    for (const { id, signature, children } of reply.regions ?? []) {
      mounted[id] = signature;
      furnish(children, updates);
      lab.setProps(id, { children });
    }
    return [...updates.values()];
  };

  lab.draw = (reply) => {
    if (reply.serial !== serial) return;
    inFlight = true;
    const focused = lab.noteFocus();
    const behind = reply.behind ?? [];
    lab.clicks = reply.clicks ?? {};
    lab.subject = reply.subject ?? "";
    lab.credit = reply.credit ?? "";
    jobs = reply.jobs ?? [];
    if (lab.mustSendFile(reply.file)) stale = true;
    if (reply.view) showView(reply.view);
    showAll(lab.mount(reply)).finally(() => {
      inFlight = false;
      requestAnimationFrame(() => lab.restoreFocus(focused));
      for (const panel of document.querySelectorAll("#view > .charted")) {
        panel.toggleAttribute("data-behind", behind.includes(panel.id.slice(6)));
      }
      if (stale) return lab.redraw();
      afterPaint().then(lab.passFocus).then(lab.reveal);
      document.body.dataset.busy = lab.isMoving() || behind.length ? "true" : jobs.length ? "jobs" : "false";
      lab.usePlayer(reply.player);
      if (behind.length) restTimer = setTimeout(drawRest, REST_MS);
      else schedulePoll();
    });
  };

  const schedulePoll = () => {
    clearTimeout(pollTimer);
    if (jobs.length) pollTimer = setTimeout(() => lab.send("poll", { jobs }), POLL_MS);
  };

  lab.poll = ({ progress }) => {
    if (inFlight) return;
    if (Object.values(progress).includes(null)) return lab.redraw();
    for (const bar of document.querySelectorAll("progress[data-job]")) {
      bar.value = progress[bar.dataset.job] ?? bar.value;
    }
    schedulePoll();
  };

  lab.failed = (channel, status) => {
    const away = [0, 502, 503, 504].includes(status);
    const cause = away ? "The server is not answering." : "The server could not take that request.";
    lab.toast(`${cause} Your work is kept in this tab.`);
    delete document.body.dataset.reading;
    if (channel === "move") lab.moveFailed(away);
    if (channel === "draw") inFlight = false;
    if (away && (channel === "draw" || channel === "poll")) pollTimer = setTimeout(lab.redraw, RETRY_MS);
    else document.body.dataset.busy = "false";
  };

  let resizeTimer;
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(() => lab.opening && Math.abs(lab.chartWidth() - drawnWidth) > 60 && lab.redraw(), 200);
  });
})();
