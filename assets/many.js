// The Many series view's file. The browser holds it, and sends it whenever the server's cache has lost it.
(() => {
  const lab = (window.trendlab ??= {});
  const STORAGE_KEY = "trendlab-many";
  const STORAGE_LIMIT = 1_500_000;
  const RETRY_MS = 700;
  const KEPT_SETTINGS = ["many-measure", "many-show"];
  const SPAN_SETTINGS = ["start", "end", "adjust", "to", "how", "shocks", "score-from", "score-to"];
  const RELEASE = "many-release";
  const BESIDE = "many-beside";
  // The whole files that this page has held, by their `release`, so that Back undoes an update.
  const releases = new Map();
  let held = null;
  let newer = null;
  let afterSwap = null;
  let drawnWith = null;
  let wanted = false;
  let wish = null;
  let retryTimer;

  try {
    held = JSON.parse(sessionStorage.getItem(STORAGE_KEY));
  } catch {
    // Storage is blocked or damaged, so the view opens on the examples.
  }

  // A large file outlives a reload only by its key, for as long as the server's cache has it.
  const hold = (file) => {
    held = file;
    try {
      sessionStorage.removeItem(STORAGE_KEY);
      const kept = file?.content?.length > STORAGE_LIMIT ? { ...file, content: null } : file;
      if (file?.workspace && !kept.content) lab.toast("This file and its releases are too large to survive a reload. Use Share, Save workspace to keep them.");
      if (kept?.key || kept?.content) sessionStorage.setItem(STORAGE_KEY, JSON.stringify(kept));
    } catch {
      // Then it does not outlive a reload at all.
    }
  };

  const described = (withContent) =>
    held && { name: held.name, key: held.key, workspace: Boolean(held.workspace), content: withContent || !held.key ? held.content : null };

  lab.heldFile = () => held;

  const cleared = () => {
    const names = Object.keys(lab.settings).filter((name) => /^(many|own)-/.test(name) && !KEPT_SETTINGS.includes(name));
    return Object.fromEntries(names.map((name) => [name, null]));
  };

  // Returns the changes of settings that go with the file: its corrections, and a fresh table.
  lab.holdFile = ({ name, content, key = "", options = {} }) => {
    if (held?.workspace) releases.set(held.release, held);
    hold({ name: name.slice(0, 1000), content, key });
    releases.set("", held);
    const corrections = Object.entries(options).filter(([option]) => !["series", "from", "to"].includes(option));
    return { ...cleared(), ...Object.fromEntries(corrections.map(([option, text]) => [`many-read-${option}`, text])) };
  };

  // A whole file from a workspace. If `spare`, it waits until the address asks for it.
  lab.holdWhole = (file, spare = false) => {
    if (held) releases.set(held.release ?? "", held);
    releases.set(file.release, { ...file, key: "", workspace: true });
    if (!spare) hold(releases.get(file.release));
  };

  const followAddress = () => {
    const asked = releases.get(lab.settings[RELEASE] ?? "");
    if (asked && (asked.release ?? "") !== (held?.release ?? "")) hold(asked);
    else if (!asked && held?.workspace && held.release !== lab.settings[RELEASE]) {
      // Another workspace has been opened since.
      releases.set(held.release, held);
      hold(null);
    }
  };

  // One of its series has been updated, so the rest should not lag behind.
  lab.renewFile = ({ name, content, key }) => held?.workspace || hold({ name: name.slice(0, 1000), content, key });

  const isWorkspace = (content) => /^\W*\{.*"trendlab-workspace"/s.test(atob(content.slice(0, 400)));
  const replace = (file) => (isWorkspace(file.content) ? lab.readFile(file) : lab.update(lab.holdFile(file)));
  const useAfresh = () => (lab.settings.view === "many" ? replace(newer) : lab.readFile(newer));
  const reading = (use) => (blob) => lab.base64Of(blob, (content) => use({ name: blob.name.slice(0, 1000), content }));
  const take = reading((file) => lab.updateWhole(file) || replace(file));

  // Whether the file is being tried as the next release of the one that is held.
  lab.updateWhole = (file, accept = false) => {
    if (!held || isWorkspace(file.content)) return false;
    newer = file;
    ask({ ...lab.request(), kind: "update", newer, accept });
    return true;
  };

  // What was set while one series of the file was open becomes its own before the page moves on, and holds
  // again when the page comes back to it. Returns whether the changes must wait for that.
  lab.mustSwapSettings = (changes) => {
    const { member, view, series } = lab.settings;
    const another = (changes.series ?? series) !== series;
    if ("v" in changes) return false;
    if (another) changes[BESIDE] = null;
    const leaving = member && (another || changes.view === "many");
    const returning = !member && !another && lab.settings[BESIDE] && view === "many" && (changes.view ?? view) !== view;
    if (!leaving && !returning) return false;
    afterSwap = changes;
    ask({ ...lab.request(), kind: "swap" });
    return true;
  };

  const forget = () => {
    if (held?.workspace) releases.set(held.release, held);
    releases.delete("");
    hold(null);
    lab.update(cleared());
  };

  const lost = () => {
    lab.toast(`${held.name || "The file"} was too large to keep through a reload. Choose it again.`);
    hold(null);
  };

  lab.fileForDrawing = () => {
    followAddress();
    drawnWith = lab.settings.view === "many" ? held : null;
    const file = drawnWith && described(wanted);
    wanted = false;
    return file;
  };

  // The content travels with the repeated request itself, so it reaches whichever process answers that.
  lab.mustSendFile = (state) => {
    if (!state || drawnWith !== held) return false;
    if (!held.key) hold(Object.assign(held, { key: state.key }));
    if (state.needed && held.content === null) lost();
    wanted = state.needed;
    return state.needed;
  };

  const ask = (request, withContent = false) => {
    clearTimeout(retryTimer);
    wish = request;
    document.body.dataset.reading = "true";
    lab.send("many", { ...wish, file: described(withContent) });
  };

  lab.many = ({ needed, pending, problem, download, dialog, open, told, unrelated, entered, swapped, series, data, view }) => {
    if (needed && held?.content) return ask(wish, true);
    if (pending) return void (retryTimer = setTimeout(() => ask(wish), RETRY_MS));
    delete document.body.dataset.reading;
    if (needed && held) (lost(), lab.redraw());
    lab.export({ problem, download, dialog });
    if (told) lab.toast(told);
    if (open) lab.openWorkspace(open);
    if (unrelated) useAfresh();
    if (entered) lab.openWorkspace({ settings: entered, data });
    if (swapped) lab.replaceSettings({ ...swapped, ...afterSwap });
    if (!series) return;
    // The series opens as it was scored, so the span and the preparation stay.
    const more = { ...Object.fromEntries(SPAN_SETTINGS.map((name) => [name, lab.settings[name] ?? null])), view };
    lab.useSeries(series, data, more);
  };

  // A long run's bar hardly moves, so its percentage stands beside it.
  new MutationObserver(() => {
    const bar = document.querySelector("#panel-many progress");
    if (bar) bar.previousSibling.dataset.done = `${Math.floor(100 * bar.value)}%`;
  }).observe(document.body, { subtree: true, attributeFilter: ["value"] });

  // A workspace holds the whole file once the user has worked with it as one.
  const exportOne = lab.actions.export;
  const isWhole = () => held && (lab.settings.view === "many" || Object.keys(lab.settings).some((name) => /^(own-|member$|many-release$)/.test(name)));

  (lab.fileTakers ??= {}).many = take;
  Object.assign((lab.actions ??= {}), {
    export: (kind) => (kind === "workspace" && isWhole() ? ask({ ...lab.request(), kind }) : exportOne(kind)),
    "many-choose": () => lab.chooseFile(reading(replace)),
    "many-update": () => lab.chooseFile(take),
    "many-accept": () => lab.updateWhole(newer, true),
    "many-replace": () => (lab.actions["close-dialog"](), useAfresh()),
    "many-enter": (number) => ask({ ...lab.request(), kind: "enter", number: Number(number) }),
    "many-forget": forget,
    "many-open": (number) => ask({ ...lab.request(), kind: "open", number: Number(number) }),
    "many-download": (kind) => ask({ ...lab.request(), kind }),
  });
})();
