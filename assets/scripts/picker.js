// Searching and choosing in "Add a filter". The twin of app/ui/filter_picker.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};

  lab.actions["pick-filter"] = (name, { dataset: { question } }) => {
    const before = lab.cards.asked();
    lab.setProps("dialog", { opened: false });
    if (question === before) return lab.cards.add(name);
    lab.toast(`Now showing the ${question}. Your ${before} filters are kept.`);
    lab.cards.use(name, question);
  };

  const isSearch = (element) => element.matches?.(".filter-search input");

  document.addEventListener("input", ({ target }) => {
    if (!isSearch(target)) return;
    const words = target.value.toLowerCase().split(/[\s-]+/);
    for (const entry of document.querySelectorAll(".filter-entry")) {
      const text = [entry.parentNode.firstChild.textContent, entry.textContent, entry.dataset.names].join(" ");
      entry.hidden = !words.every((word) => text.toLowerCase().includes(word));
    }
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !isSearch(event.target) || !event.target.value.trim()) return;
    event.preventDefault();
    document.querySelector(".filter-entry:not([hidden])")?.click();
  });
})();
