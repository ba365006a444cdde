// Buttons whose effect the server works out, and the form that sets an exercise. The twin of app/web/tool_replies.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  lab.actions ??= {};
  let opensExercise = false;

  const ask = (details) => lab.send("tool", { ...lab.request(), ...details });
  const field = (holder, name) => holder.querySelector(`[name=${name}]`).value.trim();
  const number = (text) => text.replace(",", ".").replace("−", "-").replace(/\s/g, "");

  const condition = (row) => {
    const measure = field(row, "measure");
    const cycle = /gain|delay/.test(measure) ? `(${number(field(row, "length"))})` : "";
    return measure && measure + cycle + field(row, "relation") + number(field(row, "limit"));
  };

  lab.actions.tool = (details) => ask(JSON.parse(details));

  lab.actions.exercise = (wanted) => {
    const form = document.getElementById("exercise-form");
    const all = (selector, read) => [...form.querySelectorAll(selector)].map(read).filter(Boolean).join(" ");
    const texts = Object.fromEntries(["question", "judged", "answer"].map((name) => [name, field(form, name)]));
    const moves = all(".moves input:checked", (box) => box.value);
    opensExercise = wanted === "open";
    ask({ kind: "exercise", exercise: { ...texts, moves, goal: all(".condition", condition) } });
  };

  const paragraph = (textContent, className) => Object.assign(document.createElement("p"), { textContent, className });

  const showExercise = ({ problem, query, said }) => {
    const holder = document.getElementById("exercise-link");
    if (problem) return holder?.replaceChildren(paragraph(problem, "message problem"));
    if (opensExercise) {
      lab.setProps("dialog", { opened: false });
      if (said) lab.toast(said);
      return lab.actions.open(query);
    }
    const address = location.origin + location.pathname + query;
    holder?.replaceChildren(paragraph(address, "address"), ...(said ? [paragraph(said, "message")] : []));
    lab.copy(address, "Link copied.", "Select the link and copy it.");
  };

  lab.tool = (reply) => {
    if (reply.kind === "exercise") return showExercise(reply);
    if (reply.changes) lab.update(reply.changes);
    if (reply.said) lab.toast(reply.said);
    lab.export(reply);
  };
})();
