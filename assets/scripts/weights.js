// Handles on the weights chart, with which one's own weights are dragged or moved by keyboard.
// The figure's `meta.editable` describes them: see `_editable` in trendlab/views/gain.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
  const hooked = new WeakSet();
  // By card, the numbers last written and their spec: keys can come faster than the server answers.
  const written = new Map();
  let drag = null;

  const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
  const editable = (graph) => graph.layout?.meta?.editable ?? [];

  const numbersOf = (filter) => {
    const last = written.get(filter.card);
    return last && last.spec === lab.settings[filter.card] ? last.numbers : filter.numbers;
  };

  const weightsOf = (filter) => {
    const numbers = numbersOf(filter);
    const total = filter.scaled ? sum(numbers) : 1;
    return numbers.map((each) => each / total);
  };

  // Under scaling, the number at which the weight is `wanted` while the other numbers stay as they are.
  const numberFor = (filter, numbers, places, wanted) => {
    const others = sum(numbers.filter((_, place) => !places.has(place)));
    if (!filter.scaled || Math.abs(others) < 1e-9) return wanted;
    const left = 1 - places.size * wanted;
    const kept = others * sum(numbers) > 0 ? Math.max(left, 0.02) : Math.min(left, -0.02);
    return (((1 - kept) / places.size) * others) / kept;
  };

  const move = (filter, place, wanted, mirrored) => {
    const numbers = [...numbersOf(filter)];
    const places = new Set(mirrored ? [place, numbers.length - 1 - place] : [place]);
    const number = Number(numberFor(filter, numbers, places, wanted).toPrecision(4));
    for (const each of places) numbers[each] = Math.abs(number) < 1e-9 ? 0 : number;
    if (!numbers.some(Boolean)) return;
    const spec = filter.spec.replace("()", `(${numbers.join(" ")})`);
    written.set(filter.card, { spec, numbers });
    lab.update({ [filter.card]: spec }, { byControl: { key: filter.card, role: "handle" } });
  };

  const attend = (graph, handle, card, place) => {
    const filter = () => editable(graph).find((each) => each.card === card);
    handle.addEventListener("pointerdown", (event) => {
      const { xaxis, yaxis } = graph._fullLayout;
      drag = {
        across: [...xaxis.range],
        range: [...yaxis.range],
        // A chart that fills the screen is magnified.
        height: (yaxis._length * graph.getBoundingClientRect().height) / graph.offsetHeight,
        y: event.clientY,
        weight: weightsOf(filter())[place],
      };
      handle.setPointerCapture(event.pointerId);
    });
    handle.addEventListener("pointermove", (event) => {
      if (!drag || !handle.hasPointerCapture(event.pointerId)) return;
      const [low, high] = drag.range;
      const wanted = drag.weight + ((drag.y - event.clientY) * (high - low)) / drag.height;
      move(filter(), place, Math.min(Math.max(wanted, low), high), event.shiftKey);
      position(graph);
    });
    handle.addEventListener("lostpointercapture", () => {
      drag = null;
      const id = { type: "chart", id: "weights" };
      lab.setProps(id, lab.themed({ figure: lab.shown(id).figure }));
    });
    handle.addEventListener("focus", () => {
      for (const other of handle.parentNode.children) other.tabIndex = other === handle ? 0 : -1;
    });
    handle.addEventListener("keydown", (event) => {
      const { previousSibling, nextSibling, parentNode } = handle;
      const ways = {
        ArrowLeft: previousSibling,
        ArrowRight: nextSibling,
        Home: parentNode.firstChild,
        End: parentNode.lastChild,
      };
      if (event.key in STEPS) {
        const wanted = weightsOf(filter())[place] + STEPS[event.key] * filter().step;
        move(filter(), place, wanted, event.shiftKey);
        position(graph);
      } else if (event.key in ways) ways[event.key]?.focus();
      else return;
      event.preventDefault();
    });
  };

  const handlesFor = (graph, filter) => {
    const group = Object.assign(document.createElement("div"), { className: `handles slot-${filter.slot}` });
    group.dataset.shape = `${filter.card} ${filter.numbers.length}`;
    filter.numbers.forEach((_, place) => {
      const handle = Object.assign(document.createElement("span"), { role: "slider", ariaOrientation: "vertical" });
      handle.tabIndex = filter.first + place === 0 ? 0 : -1;
      group.append(handle);
      attend(graph, handle, filter.card, place);
    });
    return group;
  };

  const position = (graph) => {
    const holder = graph.closest(".chart");
    if (!holder) return;
    const { xaxis: x, yaxis: y } = graph._fullLayout;
    const stale = new Set(holder.querySelectorAll(".handles"));
    for (const filter of editable(graph)) {
      const shape = `${filter.card} ${filter.numbers.length}`;
      const group =
        [...stale].find((each) => each.dataset.shape === shape) ?? holder.appendChild(handlesFor(graph, filter));
      stale.delete(group);
      group.style.setProperty("--room", `${x.l2p(1) - x.l2p(0)}px`);
      weightsOf(filter).forEach((weight, place) => {
        const handle = group.children[place];
        const top = Math.min(Math.max(y.l2p(weight), 0), y._length);
        Object.assign(handle.style, {
          left: `${x._offset + x.l2p(filter.first + place)}px`,
          top: `${y._offset + top}px`,
        });
        Object.assign(handle, {
          ariaLabel: `${filter.label}: weight at ${filter.first + place}`,
          ariaValueNow: weight.toFixed(4),
          ariaValueMin: Math.min(y.range[0], weight),
          ariaValueMax: Math.max(y.range[1], weight),
        });
      });
    }
    for (const group of stale) group.remove();
  };

  // The axes must not move under the hand.
  lab.steadied = (figure) => {
    if (drag && figure.layout.meta?.editable) {
      figure.layout.xaxis.range = [...drag.across];
      figure.layout.yaxis.range = [...drag.range];
    }
    return figure;
  };

  new MutationObserver(() => {
    const graph = document.querySelector("#panel-weights .js-plotly-plot");
    if (!graph?.on || !graph._fullLayout || hooked.has(graph)) return;
    hooked.add(graph);
    graph.on("plotly_afterplot", () => position(graph));
    position(graph);
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
