// The workspace: settings mirrored in the address bar, and uploaded series kept for this tab.
(() => {
  const lab = (window.trendlab ??= {});
  const URL_PAUSE_MS = 350;
  const STORAGE_PREFIX = "trendlab:";
  const STORAGE_LIMIT = 2_000_000;
  const uploads = new Map();
  let urlTimer;

  lab.settings = {};

  const query = () =>
    "?" + new URLSearchParams(lab.settings).toString().replace(/%(3A|2C|3D|28|29)/g, decodeURIComponent);

  const writeUrl = (method = "pushState") => {
    clearTimeout(urlTimer);
    urlTimer = undefined;
    if (location.search !== query()) history[method](null, "", query());
  };

  // An address without a version is a bare or hand-typed one: it starts from the opening set-up.
  const readUrl = () => {
    const given = Object.fromEntries(new URLSearchParams(location.search));
    const opening = Object.entries(lab.opening.settings).filter(([key]) => {
      const question = key.match(/^(trend|cycle)\d$/)?.[1];
      return !question || !Object.keys(given).some((other) => other.startsWith(question));
    });
    lab.settings = "v" in given ? given : { ...Object.fromEntries(opening), ...given };
    writeUrl("replaceState");
  };

  // `changes` maps settings to text, or to null to remove them. A run of changes `byControl` makes one
  // step of the browser's history. A `quiet` change is already on screen.
  lab.update = (changes, options = {}) => {
    if (lab.mustWait(changes, options)) return;
    const { byControl = null, quiet = false } = options;
    if (!byControl && urlTimer) writeUrl();
    for (const [key, value] of Object.entries(changes)) {
      if (value === null) delete lab.settings[key];
      else lab.settings[key] = value;
    }
    lab.editing = byControl;
    clearTimeout(urlTimer);
    if (byControl) urlTimer = setTimeout(writeUrl, URL_PAUSE_MS);
    else writeUrl();
    if (!quiet) lab.redraw();
  };

  lab.replaceSettings = (settings) => {
    lab.dropMove();
    lab.releaseBox();
    const cleared = Object.fromEntries(Object.keys(lab.settings).map((key) => [key, null]));
    lab.update({ ...cleared, v: lab.opening.settings.v, ...settings });
  };

  lab.link = () => location.origin + location.pathname + query();

  lab.workspace = () => ({
    version: Number(lab.settings.v) || 1,
    settings: { ...lab.settings },
    data: uploads.get(lab.settings.series) ?? null,
    second: uploads.get(lab.settings.against) ?? null,
  });

  // Releases of one series are told apart by their last dates.
  lab.uploadNames = () => {
    const names = [...uploads.values()].map(({ name }) => name);
    const named = ({ name, dates }) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (to ${dates.at(-1)})`);
    return Object.fromEntries([...uploads].map(([key, data]) => [key, named(data)]));
  };

  // `workspace` comes from the server: its settings, and any series and whole file.
  lab.openWorkspace = ({ settings, data, second, file }, changes = {}) => {
    if (data) lab.keepUpload(settings.series, data);
    if (second) lab.keepUpload(settings.against, second);
    if (file) lab.holdWhole(file);
    lab.setProps("dialog", { opened: false });
    lab.replaceSettings({ ...settings, ...changes });
  };

  lab.keepUpload = (key, data) => {
    uploads.set(key, data);
    const text = JSON.stringify(data);
    try {
      if (text.length > STORAGE_LIMIT) throw new RangeError();
      sessionStorage.setItem(STORAGE_PREFIX + key, text);
    } catch {
      lab.toast("This series is too large to survive a reload. Use Share, Save workspace to keep it.");
    }
  };

  const restoreUploads = () => {
    try {
      for (const name of Object.keys(sessionStorage).filter((key) => key.startsWith(STORAGE_PREFIX))) {
        uploads.set(name.slice(STORAGE_PREFIX.length), JSON.parse(sessionStorage.getItem(name)));
      }
    } catch {
      // Storage is blocked or damaged. The server then asks for the file again.
    }
  };

  (window.dash_clientside ??= {}).trendlab = lab;
  lab.start = (opening) => {
    lab.opening = opening;
    restoreUploads();
    // The study that the server was started on.
    if (opening.study?.data) uploads.set(opening.study.settings.series, opening.study.data);
    if (opening.study?.second) uploads.set(opening.study.settings.against, opening.study.second);
    if (opening.study?.file) lab.holdWhole(opening.study.file, Boolean(location.search));
    if (opening.study && !location.search) {
      lab.settings = { v: opening.settings.v, ...opening.study.settings };
      writeUrl("replaceState");
    }
    readUrl();
    addEventListener("popstate", () => {
      clearTimeout(urlTimer);
      lab.dropMove();
      lab.releaseBox();
      lab.editing = null;
      lab.stopPlaying();
      readUrl();
      lab.redraw();
    });
    lab.redraw();
  };
})();
