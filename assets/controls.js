// Writes what the user does to a control back to its setting. The twin of app/ui/controls.py.
(() => {
  const lab = (window.trendlab ??= {});

  // The same reading of a spec as filters/spec.py: commas inside brackets or numbers belong to the value.
  const splitSpec = (spec) => {
    const [name, rest = ""] = spec.split(/:(.*)/s);
    const parts = [""];
    let depth = 0;
    for (const character of rest.replace(/(?<=\d),(?=\d{3}(?![\w=]))/g, "")) {
      depth = Math.max(depth + (character === "(") - (character === ")"), 0);
      if (character === "," && !depth) parts.push("");
      else parts[parts.length - 1] += character;
    }
    const pairs = parts.filter((part) => part.includes("=")).map((part) => part.split(/=(.*)/s));
    return [name, new Map(pairs.map(([key, value]) => [key.trim().toLowerCase(), value.trim()]))];
  };

  // Text typed into one box must stay one value: close its brackets, and blank its loose commas.
  const oneValue = (text) => {
    let depth = 0;
    const kept = [...text].map((character) => {
      depth = Math.max(depth + (character === "(") - (character === ")"), 0);
      return character === "," && !depth ? " " : character;
    });
    return kept.join("") + ")".repeat(depth);
  };

  // `key` is "trend2.length" for a parameter, or "trend2." for the method itself.
  lab.cardChanges = (key, text, replaces = []) => {
    const [card, parameter] = key.split(".");
    const resumed = { [`${card}-paused`]: null };
    if (!parameter) return { [card]: text, ...resumed };
    if (!lab.settings[card]) return {};
    const [name, values] = splitSpec(lab.settings[card]);
    for (const other of replaces) values.delete(other);
    if (text === null) values.delete(parameter);
    // Bare weights are bracketed, which keeps their decimal commas.
    else values.set(parameter, oneValue(parameter === "weights" && /^[^(a-df-z]*$/i.test(text) ? `(${text})` : text));
    const given = [...values].map((pair) => pair.join("=")).join(",");
    return { [card]: given ? `${name}:${given}` : name, ...resumed };
  };

  const settingText = ({ key, role }, value) => {
    if (role === "log-slider") return String(Number((10 ** value).toPrecision(3)));
    const text = String(value ?? "").trim();
    if (!text) return null;
    if (!lab.controls[key]?.numeric) return text;
    const grouped = /^[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/.test(text);
    return grouped ? text.replace(/[, ]/g, "") : text.replace(",", ".").replace("−", "-");
  };

  // Each input of the callback that fired, if the user changed it and not the page.
  lab.triggered = () =>
    window.dash_clientside.callback_context.triggered
      .filter(({ prop_id }) => prop_id.startsWith("{"))
      .map(({ prop_id, value }) => {
        const dot = prop_id.lastIndexOf(".");
        return { id: JSON.parse(prop_id.slice(0, dot)), prop: prop_id.slice(dot + 1), value };
      });

  // A widget reports the values that the page gives it as if the user had, and on a busy machine it
  // does so late. These are the values that each has been given since the user last touched it.
  const given = new Map();
  lab.noteGiven = (id, value) => given.set(lab.idKey(id), [...(given.get(lab.idKey(id)) ?? []), value].slice(-20));
  for (const type of ["pointerdown", "keydown", "input"]) {
    document.addEventListener(type, (event) => event.composedPath().forEach((node) => given.delete(node.id)), true);
  }

  lab.edited = () => {
    for (const { id, prop, value } of lab.triggered()) {
      if (value === undefined || value === lab.shown(id)[prop] || given.get(lab.idKey(id))?.includes(value)) continue;
      write(id, prop, value);
    }
  };

  const write = (id, prop, value) => {
    lab.remember(id, { [prop]: value });
    if (id.role === "frame") lab.showFrame(value, id);
    else if (id.key.startsWith("file:")) lab.fileOptionChanged(id.key.slice(5), settingText(id, value));
    else lab.update(changesFor(id.key, settingText(id, value)), { byControl: id });
  };

  const changesFor = (key, text) => {
    const replaces = lab.controls[key]?.replaces ?? [];
    if (key.includes(".")) return lab.cardChanges(key, text, replaces);
    return { ...Object.fromEntries(replaces.map((other) => [other, null])), ...lab.controls[key]?.brings?.[text], [key]: text };
  };

  // The text box that the user is in: whether they have typed in it, and whether it is behind a reply.
  let used = null;
  lab.releaseBox = () => (used = null);

  // A reply must not move the slider in the user's hand, or rewrite the box that they are in.
  lab.leavesAlone = (id) => {
    if (used?.box === document.activeElement && used.box.id === lab.idKey(id)) return (used.behind = true);
    return lab.editing !== null && lab.editing?.key === id.key && lab.editing?.role === id.role;
  };

  for (const type of ["focusin", "pointerdown", "input"]) {
    document.addEventListener(type, ({ target }) => {
      if (!target.matches?.(".control:not(.menu) input:is([type=text], :not([type]))")) return;
      if (used?.box !== target) used = { box: target };
      used.typed ||= type === "input";
    });
  }

  // What was typed counts at once, before a click elsewhere can bring another series. A box that was left
  // empty shows its default again.
  document.addEventListener("focusout", ({ target }) => {
    if (used?.box !== target) return;
    const { typed, behind } = used;
    used = null;
    if (target.closest("[role=dialog]")) return;
    const [id, value] = [JSON.parse(target.id), target.value];
    if (typed && value !== lab.shown(id).value) {
      lab.setProps(id, { value });
      write(id, "value", value);
    } else if (behind) lab.redraw();
    if (typed && !value.trim()) setTimeout(() => lab.update({}), 450);
  });

  // When the focused element is replaced, focus goes to the one that took its place.
  const FOCUSABLE = "button, a[href], input, summary, [tabindex='0']";
  lab.noteFocus = () => {
    const element = document.activeElement;
    const holder = element?.closest("#view, #series, #notices, #adding, [id^=card-]");
    return holder && { element, holder: holder.id, index: [...holder.querySelectorAll(FOCUSABLE)].indexOf(element) };
  };

  // `lab.focusOnceDrawn` names a heading that takes the focus when the page is up to date, and
  // `lab.showOnceDrawn` a panel that is then scrolled to.
  lab.passFocus = () => {
    const heading = document.getElementById(lab.focusOnceDrawn ?? "");
    document.getElementById(lab.showOnceDrawn ?? "")?.scrollIntoView({ block: "center" });
    delete lab.focusOnceDrawn;
    delete lab.showOnceDrawn;
    if (heading) Object.assign(heading, { tabIndex: -1 }).focus({ preventScroll: true });
  };

  lab.restoreFocus = (noted) => {
    if (!noted || noted.element.isConnected || document.activeElement !== document.body) return;
    const candidates = document.getElementById(noted.holder).querySelectorAll(FOCUSABLE);
    const same = noted.element.id && document.getElementById(noted.element.id);
    const fallback = document.querySelector(noted.holder.startsWith("card-") ? "#adding button" : "#main");
    (same || candidates[noted.index] || fallback)?.focus({ preventScroll: true });
  };
})();
