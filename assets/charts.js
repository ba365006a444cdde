// Colours for figures, clicks on them, and their downloads.
(() => {
  const lab = (window.trendlab ??= {});
  const colours = new Map();

  const colour = (token) => {
    if (!colours.has(token)) {
      colours.set(token, getComputedStyle(document.documentElement).getPropertyValue(token.slice(4, -1)).trim());
    }
    return colours.get(token);
  };

  // A copy of a figure in which the style sheet's variables have their present values.
  lab.coloured = (node, key = "") => {
    if (typeof node === "string") return /color$/.test(key) && node.startsWith("var(--") ? colour(node) : node;
    if (node === null || typeof node !== "object" || key === "x" || key === "y") return node;
    if (Array.isArray(node)) return node.map((item) => lab.coloured(item, key));
    return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, lab.coloured(value, name)]));
  };

  // A zoom, and the lines hidden in a legend, outlast changes to the filters' parameters and to the dates picked.
  const PICKED = /^(asof|then|later|date|turn|revision-path)$/;
  const framing = () =>
    JSON.stringify(
      Object.entries(lab.settings)
        .filter(([key]) => !PICKED.test(key))
        .map(([key, value]) => (/^((trend|cycle)\d|q|wave)$/.test(key) ? key : [key, value])),
    );

  lab.themed = (props) => {
    if (!props.figure) return props;
    const figure = lab.steadied(lab.coloured(props.figure));
    figure.layout.uirevision = framing();
    return { ...props, figure };
  };

  const panelOf = (id) => document.getElementById(`panel-${id}`);

  lab.inSight = (id) => {
    const box = panelOf(id)?.querySelector(".chart")?.getBoundingClientRect();
    return Boolean(box) && box.bottom > 0 && box.top < innerHeight;
  };

  new MutationObserver(() => {
    colours.clear();
    for (const graph of document.querySelectorAll(".chart > [id]")) {
      const id = JSON.parse(graph.id);
      lab.setProps(id, lab.themed({ figure: lab.shown(id).figure }));
    }
  }).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });

  // A chart's target is "add", a setting that takes the date, or a card's list of dates to toggle it in.
  lab.clicked = () => {
    for (const { id, value } of lab.triggered()) {
      const [target, point] = [lab.clicks[id.id], value?.points?.[0]];
      if (!target || !point) continue;
      lab.setProps(id, { clickData: null });
      if (target === "add") lab.actions.add(point.customdata);
      else if (lab.pointActions?.[target]) lab.pointActions[target](point, lab.shown(id).figure.layout.meta);
      else if (!target.includes(".")) lab.update({ [target]: String(point.x).slice(0, 10) });
      else toggleDate(target, lab.shown(id).figure.layout.meta, String(point.x).slice(0, 10));
    }
  };

  // A click that opens a panel brings it into sight once it is drawn.
  let opened = null;
  const open = (panel, changes) => ((opened = panel), lab.stopPlaying(), lab.update(changes));
  lab.reveal = () => {
    if (opened) panelOf(opened)?.scrollIntoView({ block: "nearest" });
    opened = null;
  };
  Object.assign((lab.pointActions ??= {}), {
    date: (point) => open("path", { date: String(point.x).slice(0, 10), "revision-path": "true" }),
    turn: ({ customdata }) => customdata && open("turn-vintages", JSON.parse(customdata)),
  });

  document.addEventListener("focusin", ({ target }) => {
    const key = target.matches("input") && target.closest("[data-kept-by]")?.dataset.keptBy;
    if (key && !lab.settings[key]) lab.update({ [key]: "true" }, { quiet: true });
  });

  // A click near a listed date takes it out; anywhere else puts one in.
  const toggleDate = (target, { dates, nearDays }, date) => {
    const kept = dates.filter((other) => Math.abs(Date.parse(other) - Date.parse(date)) > nearDays * 864e5);
    const toggled = kept.length < dates.length ? kept : [...dates, date].sort();
    lab.update(lab.cardChanges(target, toggled.join(" ") || "none"));
  };

  const escaped = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

  // In CSS pixels: a 16:9 slide, the text width of an A4 page, and a link's preview. Type keeps its size.
  const SIZES = {
    slide: { width: 960, height: 540, scale: 2 },
    page: { width: 640, height: 480, scale: 3 },
    web: { width: 800, height: 420, scale: 1.5 },
  };
  const LEAST_PLOT = 170;

  const wrapped = (text, letters) => text.match(new RegExp(`\\S.{0,${letters}}(?=\\s|$)|\\S{1,${letters}}`, "g")) ?? [];

  // A chart that was drawn to be read across a room goes back to a picture's type.
  const smallType = (node, key = "") => {
    if (node === null || typeof node !== "object" || Array.isArray(node)) return node;
    if (/font$/.test(key) && node.size > 14) return { ...node, size: 14 };
    return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, smallType(value, name)]));
  };

  // The picture carries its subject, its finding and its source, which on the page are outside the chart.
  lab.saveImage = (id, format) => {
    const graph = panelOf(id).querySelector(".js-plotly-plot");
    const size = SIZES[panelOf(id).querySelector(".picture-size")?.value];
    const width = size?.width ?? Math.max(graph.clientWidth, 640);
    const [subject, note] = [lab.subject, lab.credit];
    const own = (selector) => panelOf(id).querySelector(selector)?.textContent;
    const lines = (text, letter, most) => {
      const all = wrapped(text ?? "", Math.floor(width / letter));
      return all.slice(0, most).map((line, at) => escaped(line) + (at === most - 1 && all.length > most ? "…" : ""));
    };
    const head = [...lines(own(".chart-subject") ?? subject, 10, 2), ...lines(own("h2"), 10.5, 4).map((line) => `<b>${line}</b>`)];
    const foot = lines(own(".chart-note") ?? note, 6.2, 4);
    const [above, below] = [22 * head.length + 20, foot.length && 15 * foot.length + 10];
    // The page's own font does not travel with a picture, so words are measured in one that every system has.
    const font = { ...graph.layout.font, family: "Arial, Helvetica, sans-serif" };
    let layout = { ...(size ? smallType(graph.layout) : graph.layout), font };
    const titled = Object.entries(layout).some(([name, axis]) => name.startsWith("xaxis") && axis.title?.text);
    const labels = Math.max(titled ? 56 : 42, size ? 0 : layout.margin.b);
    const margin = { ...layout.margin, t: layout.margin.t + above, b: foot.length || size ? labels + below : layout.margin.b };
    const cells = size && lab.sideBySide(layout, size.height - margin.t - margin.b);
    layout = cells?.layout ?? layout;
    // Rows of small charts cannot be squeezed: the gaps that hold their labels would shrink with them.
    const rows = new Set(Object.keys(layout).filter((name) => name.startsWith("yaxis")).map((name) => layout[name].domain?.[0]));
    const least = cells ? cells.height : rows.size > 1 || layout.meta?.rows ? graph.clientHeight - layout.margin.t - layout.margin.b : LEAST_PLOT;
    const height = size ? Math.max(size.height, margin.t + margin.b + least) : graph.clientHeight + above + below;
    const title = { text: head.join("<br>"), x: 12 / width, y: 1 - 26 / height, font: { size: 17 } };
    const place = { xref: "paper", yref: "paper", x: 1, y: 0, xanchor: "right", yanchor: "bottom", yshift: 6 - margin.b };
    const credit = { ...place, text: foot.join("<br>"), align: "right", showarrow: false, font: { size: 11 } };
    const annotations = [...(layout.annotations ?? []), ...(foot.length ? [credit] : [])];
    const figure = { data: graph.data, layout: { ...layout, title, margin, annotations } };
    const scale = format === "png" ? (size?.scale ?? 2) : 1;
    window.Plotly.downloadImage(figure, { format, width, height, scale, filename: `trendlab-${id}` });
  };

  lab.saveNumbers = (id) => {
    const { data, layout } = lab.shown({ type: "chart", id }).figure;
    lab.send("export", { kind: "chart", chart: id, figure: { data, layout } });
  };
})();
