// Reference dates and a second series. The twin of app/web/reference_replies.py and trendlab/figures/shading.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};
  const READ_AS = "many-read-";
  let asked = null;

  const ask = (request) => {
    asked = request;
    document.body.dataset.reading = "true";
    lab.send("reference", asked);
  };

  lab.actions["reference-file"] = (kind) =>
    lab.chooseFile((blob) =>
      lab.base64Of(blob, (content) => ask({ kind, file: { name: blob.name.slice(0, 1000), content } })),
    );

  lab.actions["second-from-file"] = () => {
    const held = lab.heldFile();
    if (!held?.content) return lab.actions["reference-file"]("second");
    const corrections = Object.entries(lab.settings).filter(([name]) => name.startsWith(READ_AS));
    const options = Object.fromEntries(corrections.map(([name, text]) => [name.slice(READ_AS.length), text]));
    ask({ kind: "second", file: { name: held.name, content: held.content, options } });
  };

  lab.actions["second-choose"] = () =>
    ask({ ...asked, number: Number(document.getElementById("second-choice").value) });

  lab.actions["second-point"] = () => lab.checkFile(asked.file, "second");

  lab.reference = (reply) => {
    if (reply.check) return lab.actions["second-point"]();
    delete document.body.dataset.reading;
    if (reply.changes) lab.update(reply.changes);
    if (reply.data) {
      lab.keepUpload(reply.key, reply.data);
      lab.setProps("dialog", { opened: false });
      lab.update({ against: reply.key, "against-is": null, invert: null, "max-lead": null });
    }
    lab.export(reply);
  };
})();
