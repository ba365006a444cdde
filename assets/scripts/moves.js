// Changes that move settings about, which the server works out. The twin of app/web/settings_replies.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const RETRY_MS = 3000;
  let asked = null;
  let waiting = [];

  const differs = (changes, key) => key in changes && (changes[key] ?? "") !== (lab.settings[key] ?? "");
  const moves = (changes) =>
    differs(changes, "series") ||
    (differs(changes, "view") && [changes.view, lab.settings.view].includes("many")) ||
    lab.opening.settingAside.some((key) => differs(changes, key));

  const ask = (request) => {
    asked = request;
    document.body.dataset.busy = "true";
    lab.send("move", { ...request, settings: lab.settings, held: Boolean(lab.heldFile()) });
  };

  lab.isMoving = () => asked !== null;

  // Whether the changes must wait for the server. Those that come meanwhile wait too, and keep their order.
  lab.mustWait = (changes, options) => {
    if (asked) waiting.push(() => lab.update(changes, options));
    else if (!("v" in changes) && (options.member || moves(changes))) ask({ changes, member: options.member });
    return asked !== null;
  };

  lab.move = ({ settings }) => {
    if (!asked) return;
    const later = waiting;
    lab.replaceSettings(settings);
    for (const update of later) update();
  };

  lab.dropMove = () => {
    asked = null;
    waiting = [];
  };

  lab.moveFailed = (away) => (away ? setTimeout(() => asked && ask(asked), RETRY_MS) : lab.dropMove());

  // `more` are the changes that `lab.holdFile` gave, if the series is one of a file of many.
  lab.useSeries = (key, data, more = {}) => {
    lab.keepUpload(key, data);
    const name = String(data.origin?.arguments.series ?? data.name);
    const member = "many-release" in more ? { frequency: data.frequency, name, fresh: lab.heldFile().fresh } : null;
    lab.update({ series: key, ...more }, { member });
  };
})();
