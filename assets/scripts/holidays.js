// The menu of countries in a notice, and a file of holidays. The twin of app/ui/adjusting.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};

  document.addEventListener("change", ({ target }) => {
    if (target.matches(".country-menu") && target.value) lab.update({ holidays: target.value });
  });

  lab.actions["holidays-file"] = () =>
    lab.chooseFile((blob) =>
      lab.base64Of(blob, (content) => {
        const file = { name: blob.name.slice(0, 1000), content };
        document.body.dataset.reading = "true";
        lab.send("reference", { kind: "holidays", file, holidays: lab.settings.holidays ?? "" });
      }),
    );
})();
