// The menu of countries in a notice. The twin of app/ui/adjusting.py.
document.addEventListener("change", ({ target }) => {
  if (target.matches(".country-menu") && target.value) window.trendlab.update({ holidays: target.value });
});
