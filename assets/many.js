// The Many series view's file. The browser holds it, and sends it whenever the server's cache has lost it.
(() => {
  const lab = (window.trendlab ??= {});
  const STORAGE_KEY = "trendlab-many";
  const EARLIER_KEY = "trendlab-many-earlier";
  const STORAGE_LIMIT = 1_500_000;
  const RETRY_MS = 700;
  const KEPT_SETTINGS = ["many-measure", "many-show", "many-beside", "many-owner"];
  const RELEASE = "many-release";
  // The whole files that this page has held, by their `release`, so that Back undoes an update.
  const releases = new Map();
  let held = null;
  let newer = null;
  let drawnWith = null;
  let wanted = false;
  let wish = null;
  let retryTimer;

  try {
    held = JSON.parse(sessionStorage.getItem(STORAGE_KEY));
    for (const [release, file] of JSON.parse(sessionStorage.getItem(EARLIER_KEY)) ?? []) releases.set(release, file);
    if (held) releases.set(held.release ?? "", held);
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
    keepEarlier();
  };

  // The files from before an update outlive a reload too, newest first, as far as there is room.
  const keepEarlier = () => {
    let room = STORAGE_LIMIT;
    const kept = [...releases].reverse().flatMap(([release, file]) => {
      if (file === held) return [];
      const fits = (room -= file.content?.length ?? 0) >= 0;
      return fits || file.key ? [[release, fits ? file : { ...file, content: null }]] : [];
    });
    try {
      sessionStorage.setItem(EARLIER_KEY, JSON.stringify(kept.reverse()));
    } catch {
      // Then Back reaches them only until the next reload.
    }
  };

  const described = (withContent) =>
    held && { name: held.name, key: held.key, workspace: Boolean(held.workspace), content: withContent || !held.key ? held.content : null };

  lab.heldFile = () => held;

  const removed = (names) => Object.fromEntries(names.map((name) => [name, null]));
  const cleared = () => removed(Object.keys(lab.settings).filter((name) => name.startsWith("many-") && !KEPT_SETTINGS.includes(name)));

  // The settings that series of a file have for themselves.
  const owned = () =>
    Object.keys(lab.settings).filter((name) => {
      const owner = name.match(/^own-([0-9a-f]{10})-/)?.[1];
      return owner && !lab.opening.exampleOwners.includes(owner);
    });

  // Returns the changes of settings that go with the file: its corrections, and a fresh table. Each series
  // keeps its own settings, and a file that is chosen again keeps all.
  lab.holdFile = ({ name, content, key = "", options = {} }) => {
    const again = held ? held.content === content : RELEASE in lab.settings || owned().length > 0;
    if (held?.workspace) releases.set(held.release, held);
    hold({ name: name.slice(0, 1000), content, key, fresh: !again });
    releases.set("", held);
    const corrections = Object.entries(options).filter(([option]) => !["series", "from", "to"].includes(option));
    const given = Object.fromEntries(corrections.map(([option, text]) => [`many-read-${option}`, text]));
    return { ...(again ? {} : cleared()), [RELEASE]: null, ...given };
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
  const replace = (file, afresh = false) => {
    if (isWorkspace(file.content)) return lab.readFile(file);
    if (!afresh && owned().length) lab.toast("Series with the same names as before keep their own settings.");
    lab.update({ ...lab.holdFile(file), ...(afresh ? removed(owned()) : {}) });
  };
  const useAfresh = () => (lab.settings.view === "many" ? replace(newer, true) : lab.readFile(newer));
  const reading = (use) => (blob) => lab.base64Of(blob, (content) => use({ name: blob.name.slice(0, 1000), content }));
  const take = reading((file) => lab.updateWhole(file) || replace(file));

  // Whether the file is being tried as the next release of the one that is held.
  lab.updateWhole = (file, accept = false) => {
    if (!held || isWorkspace(file.content)) return false;
    newer = file;
    ask({ ...lab.request(), kind: "update", newer, accept });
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

  lab.many = ({ needed, pending, problem, download, dialog, open, told }) => {
    if (needed && held?.content) return ask(wish, true);
    if (pending) return void (retryTimer = setTimeout(() => ask(wish), RETRY_MS));
    delete document.body.dataset.reading;
    if (needed && held) (lost(), lab.redraw());
    lab.export({ problem, download, dialog });
    if (told) lab.toast(told);
    if (open) lab.openWorkspace(open);
  };

  // A long run's bar hardly moves, so its percentage stands beside it.
  new MutationObserver(() => {
    const bar = document.querySelector("#panel-many progress");
    if (bar) bar.previousSibling.dataset.done = `${Math.floor(100 * bar.value)}%`;
  }).observe(document.body, { subtree: true, attributeFilter: ["value"] });

  // A workspace holds the whole file once the user has worked with it as one.
  const exportOne = lab.actions.export;
  const isWhole = () => held && (lab.settings.view === "many" || owned().length > 0 || "member" in lab.settings || RELEASE in lab.settings);

  (lab.fileTakers ??= {}).many = take;
  Object.assign((lab.actions ??= {}), {
    export: (kind) => (kind === "workspace" && isWhole() ? ask({ ...lab.request(), kind }) : exportOne(kind)),
    "many-choose": () => lab.chooseFile(reading(replace)),
    "many-update": () => lab.chooseFile(take),
    "many-point": () => lab.checkFile(newer, "release"),
    "many-accept": () => lab.updateWhole(newer, true),
    "many-replace": () => (lab.actions["close-dialog"](), useAfresh()),
    "many-enter": (number) => ask({ ...lab.request(), kind: "enter", number: Number(number) }),
    "many-combine": () => ask({ ...lab.request(), kind: "combine" }),
    "many-forget": forget,
    "many-open": (number) => ask({ ...lab.request(), kind: "open", number: Number(number) }),
    "many-download": (kind) => ask({ ...lab.request(), kind }),
  });
})();
