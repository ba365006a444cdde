// Files: chosen, dropped or pasted. The browser keeps the file; the server only caches it.
(() => {
  const lab = (window.trendlab ??= {});
  const MOST_BYTES = 50 * 2 ** 20;
  let file = null;
  let chosen = null;
  let asked = {};

  // `purpose` says that the file is `fresh`, or that the user would `accept` it as an update.
  const ask = (purpose = {}, withContent = false) => {
    [chosen, asked] = [null, purpose];
    document.body.dataset.reading = "true";
    const described = file && { name: file.name, key: file.key, options: { ...file.options } };
    if (file && (withContent || !file.key)) described.content = file.content;
    const current = file?.use ? null : lab.workspace();
    const pointing = { use: file?.use, pointing: file?.pointing, corner: file?.corner };
    lab.send("file", { file: described, workspace: Boolean(file?.workspace), current, ...pointing, ...purpose, mounted: { ...lab.mounted } });
  };

  const tooLarge = async (blob) => {
    const saved = (await blob.slice(0, 400).text()).includes('"trendlab-workspace"');
    const way = saved ? "Make a new workspace from its data file, with fewer series." : "Zip it, or keep fewer series.";
    lab.toast(`That ${saved ? "workspace" : "file"} has ${Math.ceil(blob.size / 2 ** 20)} MB; the limit is 50 MB. ${way}`);
  };

  // Whether the series on screen is one of a whole file that is kept as one, and not a series beside it.
  const ofWholeFile = ({ member, owner, "many-release": release }) => member || (release && !owner?.endsWith("-alone"));

  lab.base64Of = (blob, done) => {
    if (blob.size > MOST_BYTES) return tooLarge(blob);
    const reader = new FileReader();
    reader.onload = () => done(reader.result.slice(reader.result.indexOf(",") + 1).replace(/^data:$/, ""));
    reader.onerror = () => lab.toast("The browser could not read that file. Close it in other programs and try again.");
    reader.readAsDataURL(blob);
  };

  const take = (blob, workspace = false) =>
    lab.base64Of(blob, (content) => {
      const given = { name: blob.name ?? "", content };
      if (!workspace && ofWholeFile(lab.settings) && lab.updateWhole(given)) return;
      lab.readFile(given, workspace);
    });

  lab.readFile = (given, workspace = false) => {
    file = { ...given, key: "", options: {}, workspace };
    ask({ fresh: true });
  };

  // A new input each time, so that choosing the same file twice is heard twice.
  lab.chooseFile = (done) => {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => input.files[0] && done(input.files[0]);
    input.click();
  };

  lab.fileOptionsChanged = (changes) => {
    for (const [name, text] of Object.entries(changes)) {
      if (text === null || text === "guess") delete file.options[name];
      else file.options[name] = text;
    }
    file.edited = true;
    ask();
  };
  lab.fileOptionChanged = (name, text) => lab.fileOptionsChanged({ [name]: text });

  lab.showCellsFrom = (corner) => {
    file.corner = corner.slice(0, 20);
    ask();
  };

  // The dialog for a file with another `use`: as the "many" series, their next "release", or the "second" series.
  lab.checkFile = ({ name, content, key = "", options = {} }, use) => {
    file = { name, content, key, options: { ...options }, use, pointing: true };
    ask({ fresh: true });
  };

  const READ_AS = "many-read-";
  const corrections = () => Object.keys(lab.settings).filter((name) => name.startsWith(READ_AS));
  const USES = {
    many: () => lab.update({ ...Object.fromEntries(corrections().map((name) => [name, null])), ...lab.holdFile(file) }),
    release: ({ name, content, options }) => lab.updateWhole({ name, content, options: { dates: "", values: "", names: "", ...options } }),
    second: () => lab.reference(chosen),
  };

  lab.file = (reply) => {
    if (reply.needed) return ask(asked, true);
    delete document.body.dataset.reading;
    if (reply.problem) return lab.toast(reply.problem);
    // An option that was changed while this reply was on its way is kept for the next.
    if (file && reply.key) Object.assign(file, { key: reply.key, several: reply.several }, file.edited ? {} : { options: reply.options });
    if (reply.updated) {
      lab.toast(reply.told);
      if (file.several) lab.renewFile(file);
      return lab.openWorkspace(reply.open, { view: "trend" });
    }
    if (reply.open) {
      file = null;
      if (reply.told) lab.toast(reply.told);
      return lab.openWorkspace(reply.open);
    }
    chosen = reply.chosen;
    // In this order: Dash renews a component's children only if they came with its latest change.
    lab.setProps("dialog", { title: reply.title, opened: true });
    for (const { id, props } of lab.mount(reply)) lab.show(id, props);
    if (reply.cells) file.pointing = true;
    lab.showCells(reply.cells, file?.options, asked.fresh);
  };

  Object.assign((lab.actions ??= {}), {
    upload: () => {
      if (lab.workspace().data === null || file?.workspace || file?.use) file = null;
      ask();
    },
    "choose-file": () => lab.chooseFile(file?.use ? (blob) => lab.base64Of(blob, (content) => lab.checkFile({ name: blob.name, content }, file.use)) : take),
    "open-workspace": () => lab.chooseFile((blob) => take(blob, true)),
    "file-option": (argument) => lab.fileOptionChanged(...argument.split(/=(.*)/s)),
    point: () => {
      file.pointing = true;
      ask();
    },
    "stop-pointing": () => {
      file.pointing = false;
      lab.showCells(null);
      lab.fileOptionsChanged({ dates: null, values: null, names: null, date_format: null });
    },
    "point-many": () => {
      const options = Object.fromEntries(corrections().map((name) => [name.slice(READ_AS.length), lab.settings[name]]));
      if (!lab.heldFile().content) return lab.toast("The file was too large to keep through a reload. Choose it again.");
      lab.checkFile({ ...lab.heldFile(), options: Object.fromEntries(Object.entries(options).filter(([, text]) => text !== "guess")) }, "many");
    },
    "accept-update": () => ask({ accept: true }),
    "close-dialog": () => lab.setProps("dialog", { opened: false }),
    "use-file": () => {
      if (!chosen) return;
      lab.setProps("dialog", { opened: false });
      if (file.use) return USES[file.use](file);
      if (file.several) lab.toast("For another series of this file, press Upload again. Many series shows them all.");
      lab.useSeries(chosen.key, chosen.data, file.several ? lab.holdFile(file) : {});
    },
  });

  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const { length } = event.dataTransfer.files;
    if (length > 1) return lab.toast(`${length} files were dropped, and none was read. Drop one at a time, the oldest release first.`);
    (lab.fileTakers?.[lab.settings.view] ?? take)(event.dataTransfer.files[0]);
  });

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const invited = event.target.matches?.(".paste");
    if (!invited && (event.target.matches?.("input, textarea") || !text.trim().includes("\n"))) return;
    event.preventDefault();
    take(event.clipboardData.files[0] && !text ? event.clipboardData.files[0] : new Blob([text]));
  });
})();
