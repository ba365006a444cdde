// What buttons do. A button carries `data-set` (settings to change) or `data-action`.
(() => {
  const lab = (window.trendlab ??= {});
  const TOAST_MS = 6000;
  let toastTimer;

  lab.toast = (text) => {
    let toast = document.getElementById("toast");
    if (!toast) {
      toast = Object.assign(document.createElement("div"), { id: "toast", role: "status" });
      document.body.append(toast);
    }
    toast.textContent = text;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (toast.textContent = ""), TOAST_MS);
  };

  const asked = () => (lab.settings.question === "cycle" ? "cycle" : "trend");
  const turningTo = (question) => (question === asked() ? {} : { question });

  const addCard = (spec, question = asked()) => {
    const slot = [1, 2, 3, 4, 5, 6, 7, 8].find((number) => !lab.settings[question + number]);
    if (!slot) return lab.toast(`Eight ${question} filters is the limit. Remove one to add another.`);
    const key = question + slot;
    lab.update({ ...turningTo(question), [key]: spec, [`${key}-hidden`]: null, [`${key}-paused`]: null });
    reveal(document.getElementById(`card-${slot}`));
  };

  // A filter that is there already is shown, and not added twice.
  const useCard = (spec, question = asked()) => {
    const slot = [1, 2, 3, 4, 5, 6, 7, 8].find((number) => lab.settings[question + number] === spec);
    if (!slot) return addCard(spec, question);
    if (question === asked()) lab.toast("That filter is already in the side panel.");
    lab.update({ ...turningTo(question), [`${question}${slot}-hidden`]: null });
    document.getElementById(`card-${slot}`).scrollIntoView({ block: "nearest" });
  };

  lab.cards = { asked, add: addCard, use: useCard };

  const reveal = (holder) =>
    new MutationObserver((_, observer) => {
      observer.disconnect();
      holder.scrollIntoView({ block: "nearest" });
    }).observe(holder, { childList: true });

  // The clipboard is closed to pages served over plain HTTP from another machine.
  lab.copy = (text, done, otherwise) =>
    Promise.resolve()
      .then(() => navigator.clipboard.writeText(text))
      .then(() => lab.toast(done), () => lab.toast(otherwise));

  Object.assign((lab.actions ??= {}), {
    view: (view) => (lab.stopPlaying(), lab.update({ view })),
    add: (spec) => useCard(spec),
    duplicate: (key) => addCard(lab.settings[key]),
    "choose-turns": (slot) => {
      lab.showOnceDrawn = `panel-turns-${slot}`;
      lab.update({ "choose-turns": "true", view: lab.settings.view === "turns" ? "turns" : "trend" });
    },
    "card-set": (argument) => lab.update(lab.cardChanges(...JSON.parse(argument))),
    open: (query) => lab.replaceSettings(Object.fromEntries(new URLSearchParams(query))),
    reset: () => lab.replaceSettings(lab.opening.settings),
    play: () => lab.togglePlaying(),
    latest: () => lab.showLatest(),
    skip: () => document.getElementById("main").focus(),
    "side-panel": (_, button) => button.setAttribute("aria-expanded", button.ariaExpanded !== "true"),
    "chart-png": (id) => lab.saveImage(id, "png"),
    "chart-svg": (id) => lab.saveImage(id, "svg"),
    "chart-csv": (id) => lab.saveNumbers(id),
    export: (kind) => lab.send("export", { kind, ...lab.request() }),
    "copy-link": () => {
      const note = lab.workspace().data ? " It holds the settings but not your data: save the workspace for that." : "";
      // A lesson is passed on as a question: the sender's guess would give its answer away.
      const guesses = Object.keys(lab.settings).filter((key) => /^lesson-.*-guess$/.test(key));
      const withoutGuesses = () => lab.update(Object.fromEntries(guesses.map((key) => [key, null])));
      if (guesses.length && !navigator.clipboard) withoutGuesses();
      const address = new URL(lab.link());
      // What was typed for a series that is off screen is no part of the view.
      const others = lab.settings.view === "many" ? [] : Object.keys(lab.settings).filter((key) => /^own-(?!all-)/.test(key));
      for (const key of [...guesses, ...others]) address.searchParams.delete(key);
      lab.copy(guesses.length || others.length ? address.href : lab.link(), `Link copied.${note}`, `Copy the link from the address bar.${note}`);
    },
    "copy-text": (id) => lab.copy(document.getElementById(id).textContent, "Copied.", "Select the text and copy it."),
  });

  lab.export = ({ problem, download, dialog }) => {
    if (problem) lab.toast(problem);
    if (download) lab.setProps("download", { data: download });
    if (dialog) {
      delete lab.mounted.dialog;
      lab.setProps("dialog", { ...dialog, opened: true });
    }
  };

  // Captured, because a menu stops the clicks on its items from rising.
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-set], [data-action]");
    if (!button) return;
    if (button.dataset.action === "view" && (event.ctrlKey || event.metaKey || event.shiftKey)) {
      const address = new URL(lab.link());
      address.searchParams.set("view", button.dataset.argument);
      button.href = address;
      return;
    }
    event.preventDefault();
    if (button.dataset.set) lab.update(JSON.parse(button.dataset.set));
    else lab.actions[button.dataset.action](button.dataset.argument, button);
  }, true);
})();
