// Requests to the server. The twin of app/web/channels.py. A reply goes to the function of its channel's name.
(() => {
  const lab = (window.trendlab ??= {});
  const newest = {};

  lab.post = async (channel, data) => {
    try {
      const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(data) };
      const response = await fetch(lab.opening.channels + channel, options);
      return { status: response.status, reply: response.ok ? await response.json() : null };
    } catch {
      return { status: 0, reply: null };
    }
  };

  // Only the newest request of a channel is answered, but every download that was asked for arrives.
  lab.send = async (channel, data) => {
    const ticket = (newest[channel] = {});
    const { status, reply } = await lab.post(channel, data);
    if (newest[channel] !== ticket && channel !== "export") return;
    if (reply) lab[channel](reply);
    else lab.failed(channel, status);
  };
})();
