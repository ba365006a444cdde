// Drawings asked for ahead of time: those of the dates next to "As of", so that a step only has to paint.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const MOST = 4;
  const asked = new Map();

  const keyOf = ({ workspace, width, mounted, sight }) =>
    JSON.stringify([Object.entries(workspace.settings).sort(), width, mounted, sight]);

  // A reply that waits for other work is of no use later.
  const fetched = async (request) => {
    const { reply } = await lab.post("draw", { ...request, jobs: [] });
    return reply?.view && !reply.jobs.length ? reply : null;
  };

  lab.askAhead = (request) => {
    const key = keyOf(request);
    if (!asked.has(key)) asked.set(key, fetched(request));
    if (asked.size > MOST) asked.delete(asked.keys().next().value);
  };

  // The reply to come, if this drawing was asked for ahead. Showing a reply changes it, so each serves once.
  lab.takeAhead = (request) => {
    const key = keyOf(request);
    const reply = asked.get(key);
    asked.delete(key);
    return reply;
  };

  lab.forgetAhead = () => asked.clear();
})();
