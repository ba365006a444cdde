// The form of Share's "Methods note". The user's words become settings, so a link or a workspace keeps them.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};

  lab.actions["methods-note"] = (kind) => {
    const boxes = [...document.querySelectorAll("#note-form textarea")];
    lab.update(Object.fromEntries(boxes.map((box) => [box.name, box.value.trim() || null])), { quiet: true });
    lab.actions[lab.settings.view === "many" ? "many-download" : "export"](kind);
    lab.actions["close-dialog"]();
    lab.toast("Writing the note. It is downloaded when it is ready.");
  };
})();
