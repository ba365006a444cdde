// Redraws a chart whose numbers alone have changed, without Plotly's laying out of the whole figure.
// It works on Plotly's own records of the chart, so it keeps to the version that its test compares it with.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const PLOTLY = "4.";
  const POINTS = ["x", "y", "text", "hovertext", "customdata"];
  const SCALE = ["range", "tickvals"];
  const AXIS = /^[xy]axis\d*$/;
  // By chart: the figure that Dash holds, which Plotly writes in, and a clean copy of it.
  const given = new Map();
  const emitters = new WeakMap();
  let failures = 0;

  const isObject = (value) => value !== null && typeof value === "object";
  const same = (a, b) => a === b || (isObject(a) && isObject(b) && !differences(a, b).length);
  const differences = (a, b) => {
    if (Array.isArray(a) && Array.isArray(b)) {
      return a.length === b.length && a.every((item, at) => same(item, b[at])) ? [] : ["length"];
    }
    return Object.keys({ ...a, ...b }).filter((key) => !same(a[key], b[key]));
  };

  const kind = (points) => Array.isArray(points) && points.length && typeof points.find((point) => point !== null);

  // Digits are all of one width, so such a change moves nothing else.
  const onlyDigitsDiffer = (a = "", b = "") => !/[<&]/.test(a) && a.replace(/\d/g, "0") === b.replace(/\d/g, "0");

  const rewrite = (element, text) => {
    if (!element) return;
    element.textContent = text;
    element.dataset.unformatted = text;
  };

  const axisOf = (graph, id) => graph._fullLayout[`${id[0]}axis${id.slice(1)}`];

  const canChange = (graph, full, key, before, after) => {
    if (POINTS.includes(key)) {
      // A trace of gaps alone can take numbers, and the reverse.
      const [was, is] = [kind(before), kind(after)].map((each) => (each === "undefined" ? "number" : each));
      return was && was === is;
    }
    if (!before || !after) return false;
    if (key === "name") return !full.showlegend || onlyDigitsDiffer(before, after);
    if (key === "meta") return !full.hovertemplate?.includes("meta");
    if (key === "hovertemplate") return typeof after === "string";
    const resized = key === "marker" && same(differences(before, after), ["size"]);
    return resized && kind(before.size) && kind(after.size) && graph._fullLayout.legend?.itemsizing === "constant";
  };

  const isPlain = (graph, layout, id) => {
    const { type, autorange, _name } = axisOf(graph, id);
    return !type.endsWith("category") && typeof autorange === "boolean" && !layout[_name]?.autorange;
  };

  const canRetrace = (graph, layout, full, before, after, keys) =>
    full.type === "scatter" &&
    after.mode &&
    full.x &&
    full.y &&
    !full.stackgroup &&
    full._arrayAttrs?.every((key) => POINTS.includes(key) || key === "marker.size") &&
    [full.xaxis, full.yaxis].every((id) => isPlain(graph, layout, id)) &&
    keys.every((key) => canChange(graph, full, key, before[key], after[key]));

  const retrace = (graph, index, after, keys) => {
    const full = graph._fullData[index];
    for (const key of keys) {
      graph.data[index][key] = after[key];
      full[key] = key === "marker" ? { ...full.marker, size: after.marker.size } : after[key];
    }
    if (keys.includes("name")) {
      const entries = [...graph.querySelectorAll(".legend .traces")];
      const entry = entries.find((each) => each.__data__[0].trace.index === index);
      rewrite(entry?.querySelector(".legendtext"), after.name);
    }
    // Plotly leaves the holder of an empty label behind, and would not fill it again.
    if (keys.includes("text")) for (const holder of graph.querySelectorAll(".textpoint:empty")) holder.remove();
    full._length = Math.min(full.x.length, full.y.length);
    if (full.visible !== true) return;
    full._extremes = {};
    const points = full._module.calc(graph, full);
    Object.assign(points[0], { t: points[0].t ?? {}, trace: full });
    graph.calcdata[index] = points;
  };

  const canRelabel = (before, after) =>
    before?.length === after?.length &&
    before.every(
      (label, at) =>
        same(label, after[at]) ||
        (same(differences(label, after[at]), ["text"]) && onlyDigitsDiffer(label.text, after[at].text)),
    );

  // Whether the user has neither zoomed nor hidden a line.
  const isUntouched = (graph, { data, layout }) =>
    data.every((trace, index) => (trace.visible ?? true) === (graph.data[index].visible ?? true)) &&
    Object.entries(graph._fullLayout)
      .filter(([name]) => AXIS.test(name))
      .every(([name, axis]) => (layout[name]?.range ? same(layout[name].range, axis.range) : axis.autorange));

  // What to do to the chart for each difference, or nothing if one of them needs a full drawing.
  const plan = (graph, before, after) => {
    if (before.data.length !== after.data.length) return null;
    const traces = after.data
      .map((trace, index) => ({ index, keys: differences(before.data[index], trace) }))
      .filter(({ keys }) => keys.length);
    const parts = differences(before.layout, after.layout);
    const possible =
      traces.every(({ index: at, keys }) =>
        canRetrace(graph, before.layout, graph._fullData[at], before.data[at], after.data[at], keys),
      ) &&
      parts.every((part) => {
        const [was, is] = [before.layout[part], after.layout[part]];
        if (part === "annotations") return canRelabel(was, is);
        if (part === "uirevision") return isUntouched(graph, before);
        const zoomed = Object.keys(graph._fullLayout._preGUI).some((edit) => edit.startsWith(`${part}.`));
        const moved = (key) => SCALE.includes(key) && was[key] && is[key];
        return AXIS.test(part) && was && is && differences(was, is).every(moved) && !zoomed;
      });
    return possible ? { traces, parts } : null;
  };

  const longestLabels = (graph) =>
    Object.entries(graph._fullLayout)
      .filter(([name, axis]) => AXIS.test(name) && axis.automargin)
      .map(([, axis]) => Math.max(...(axis._vals ?? []).map(({ text }) => text.length)));

  // Plotly fits the axes, and draws them and the lines. Dash must not take that for the user's zoom.
  // The margins are held meanwhile, or they would creep by a pixel each time; longer labels need new ones.
  const refit = (graph, ranges) => {
    const emit = emitters.get(graph) ?? graph.emit;
    emitters.set(graph, emit);
    graph.emit = (name, detail) => name === "plotly_relayout" || emit(name, detail);
    const { margin } = graph._fullLayout;
    const [{ autoexpand }, labels] = [margin, longestLabels(graph)];
    margin.autoexpand = false;
    try {
      window.Plotly.relayout(graph, ranges)
        .finally(() => Object.assign(graph, { emit }))
        .catch(() => window.Plotly.redraw(graph));
    } finally {
      margin.autoexpand = autoexpand;
    }
    if (!same(labels, longestLabels(graph))) window.Plotly.redraw(graph);
  };

  // The points that decide an axis's range: those that no other passes, with as much room round it.
  const reach = (graph, axis) => {
    const ids = Object.keys(axis._matchGroup ?? { [axis._id]: true });
    const extremes = graph._fullData.flatMap((trace) =>
      ids.map((id) => trace.visible === true && trace._extremes?.[id]),
    );
    return Object.entries({ min: -1, max: 1 }).map(([side, way]) => {
      const points = extremes.flatMap((each) => each?.[side] ?? []);
      const passes = (a, b) => way * a.val > way * b.val && a.pad >= b.pad && (a.extrapad || !b.extrapad);
      return points.filter((point) => !points.some((other) => passes(other, point)));
    });
  };

  const carryOut = (graph, { held, clean: before }, after, { traces, parts }) => {
    const full = graph._fullLayout;
    const ranges = {};
    const fitted = Object.entries(full).filter(([name, axis]) => AXIS.test(name) && axis.autorange);
    const reached = fitted.map(([, axis]) => reach(graph, axis));
    for (const { index, keys } of traces) retrace(graph, index, after.data[index], keys);
    fitted.forEach(([name, axis], at) => {
      if (!same(reached[at], reach(graph, axis))) ranges[`${name}.autorange`] = true;
    });
    for (const part of parts) {
      const value = after.layout[part];
      if (part === "annotations") {
        value.forEach(({ text }, at) => {
          for (const layout of [held.layout, graph.layout, full]) layout.annotations[at].text = text;
          rewrite(graph.querySelector(`.annotation[data-index="${at}"] .annotation-text`), text);
        });
      } else if (part === "uirevision") {
        const heirs = [held.layout, graph.layout, full, ...Object.values(full), ...graph._fullData];
        for (const heir of heirs.filter((each) => each?.uirevision === full.uirevision)) heir.uirevision = value;
      } else {
        for (const key of differences(before.layout[part], value)) {
          held.layout[part][key] = value[key];
          ranges[`${part}.${key}`] = [...value[key]];
        }
      }
    }
    if (Object.keys(ranges).length) return refit(graph, ranges);
    for (const module of full._basePlotModules) module.plot(graph);
    full._rehover?.();
    graph.emit("plotly_afterplot");
  };

  lab.noteFigure = (id, figure) => given.set(lab.idKey(id), { held: figure, clean: lab.coloured(figure) });

  // Whether the chart now shows `figure`. If not, Dash must be given the figure.
  lab.retraced = (id, figure) => {
    const last = given.get(lab.idKey(id));
    const graph = document.getElementById(lab.idKey(id))?.querySelector(".js-plotly-plot:not(.dash-graph--pending)");
    if (!last || graph?.data !== last.held.data || !graph.calcdata) return false;
    try {
      const changes = window.Plotly.version.startsWith(PLOTLY) && plan(graph, last.clean, figure);
      if (!changes) return false;
      carryOut(graph, last, figure, changes);
    } catch {
      // Plotly's records may be half changed, and a new revision of the data makes it work them out afresh.
      failures += 1;
      figure.layout.datarevision = failures;
      graph.emit = emitters.get(graph) ?? graph.emit;
      return false;
    }
    last.clean = lab.coloured(figure);
    return true;
  };
})();
