// Clicks that choose a value: a cycle's length on the gain or the phase, and a parameter on a sweep.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};
  lab.pointActions ??= {};

  // `turn` is the frequency of a cycle of one period, on an axis that is not the length itself.
  lab.pointActions.wave = ({ x }, { turn }) => {
    const length = turn ? turn / x : x;
    if (!Number.isFinite(length)) return;
    // The points lie about 2% apart, so the nearest whole length stands for any that is as close as that.
    const whole = Math.abs(Math.round(length) / length - 1) < 0.0125;
    lab.update({ wave: String(whole ? Math.round(length) : Number(length.toPrecision(3))) });
  };

  lab.pointActions.sweep = ({ customdata }, { card }) => {
    if (customdata) lab.update({ [card]: customdata, [`${card}-paused`]: null });
  };

  // `key` names a card's parameter, as in "trend2.length".
  lab.actions.sweep = (key) => {
    const [card, parameter] = key.split(".");
    const shown = { [`${card}-hidden`]: null, [`${card}-paused`]: null };
    const sweep = { sweep: parameter, "sweep-filter": card.replace(/\D/g, ""), "sweep-values": null };
    lab.stopPlaying?.();
    lab.update({ view: "compare", ...shown, ...sweep });
    // On a phone the cards stand above the view.
    if (innerWidth > 900) scrollTo(0, 0);
    else document.getElementById("main").scrollIntoView();
  };
})();
