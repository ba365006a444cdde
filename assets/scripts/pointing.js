// The upload dialog's sheet, on which the user points at dates, values and names. See trendlab/reading/pointing.py.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const ROLES = { dates: ["Dates", "date"], values: ["Values", "value"], names: ["Names", "label"] };
  const PROMPTS = {
    dates: "Drag over the first few dates. They may take several columns or rows.",
    values: "Now drag over the first few values, across all the series that you want.",
    names: "Now drag over the series' names, if they have any.",
  };
  const NEXT = { dates: "values", values: "names" };
  const STEPS = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    PageUp: [-10, 0],
    PageDown: [10, 0],
  };
  const OPEN = Number.POSITIVE_INFINITY;

  const make = (tag, properties = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  const letters = (column) =>
    (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
  const cellName = (row, column) => (column === OPEN ? "" : letters(column)) + (row === OPEN ? "" : row + 1);
  const written = ({ top, left, bottom, right }) =>
    top === bottom && left === right ? cellName(top, left) : `${cellName(top, left)}:${cellName(bottom, right)}`;

  // Blocks count from 0 and include their ends.
  const parsed = (text = "") =>
    text
      .toUpperCase()
      .replace(/[\s$]/g, "")
      .split(/[,;]/)
      .flatMap((part) => {
        const found = part.match(/^(?=\w)([A-Z]*)(\d*)(?:(:)([A-Z]*)(\d*))?$/);
        if (!found) return [];
        const number = (name) => [...name].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
        const side = (first, last) => [(first || 1) - 1, (last || OPEN) - 1].sort((a, b) => a - b);
        const [top, bottom] = side(Number(found[2]), Number(found[found[3] ? 5 : 2]));
        const [left, right] = side(number(found[1]), number(found[found[3] ? 4 : 1]));
        return [{ top, left, bottom, right }];
      });

  const holds = (block, row, column) =>
    row >= block.top && row <= block.bottom && column >= block.left && column <= block.right;

  let sheet = null;
  let options = {};
  let role = "dates";
  // The role that was last given cells, to which a further range is added.
  let taken = role;
  let cursor = [0, 0];
  let anchor = null;
  let dragging = false;
  let everySheet = false;
  // What was dragged over for each role, before its end was left open.
  let dragged = {};

  const prompt = make("p", { className: "remark", id: "pointing-prompt", ariaLive: "polite" });
  const toEnd = make("input", { type: "checkbox", checked: true });
  const sheets = make("select", { ariaLabel: "Sheet to point at" });
  const corner = make("input", {
    type: "text",
    size: 6,
    ariaLabel: "Go to cell",
    placeholder: "Go to cell",
    spellcheck: false,
  });
  const extent = make("span");
  const table = make("table", {
    role: "grid",
    tabIndex: 0,
    ariaLabel: "Cells to point at",
    ariaMultiSelectable: "true",
  });
  const frame = make("div", { className: "cell-grid" }, table);
  const buttons = Object.entries(ROLES).map(([name, [label, tint]]) =>
    make(
      "button",
      { type: "button", className: "button", value: name },
      make("span", { className: `tint cell-${tint}` }),
      label,
    ),
  );
  const keys = "Keys: arrows move, Shift and arrows select, Enter confirms. Ctrl or ⌘ adds a further range.";
  const root = make(
    "div",
    { className: "pointing" },
    make("div", { className: "row" }, ...buttons, make("label", {}, toEnd, " To the end of the table"), sheets),
    prompt,
    frame,
    make("div", { className: "row remark" }, corner, extent, make("span", { id: "pointing-keys" }, keys)),
  );
  table.setAttribute("aria-describedby", "pointing-prompt pointing-keys");

  const selection = () => {
    const [row, column] = anchor ?? cursor;
    return {
      top: Math.min(row, cursor[0]),
      bottom: Math.max(row, cursor[0]),
      left: Math.min(column, cursor[1]),
      right: Math.max(column, cursor[1]),
    };
  };

  const paint = () => {
    const blocks = Object.entries(ROLES).flatMap(([name, [, tint]]) =>
      parsed(options[name]).map((block) => ({ ...block, tint })),
    );
    const chosen = anchor && selection();
    for (const cell of table.querySelectorAll("tbody td")) {
      const [row, column] = cell.place;
      const selected = Boolean(chosen) && holds(chosen, row, column);
      const tint = selected ? ROLES[role][1] : blocks.find((block) => holds(block, row, column))?.tint;
      const name = `${tint ? `cell-${tint}` : ""}${row === cursor[0] && column === cursor[1] ? " cursor" : ""}`;
      if (cell.className !== name) cell.className = name;
      if (cell.ariaSelected !== String(selected)) cell.ariaSelected = String(selected);
    }
    table.setAttribute("aria-activedescendant", `cell-${cellName(...cursor)}`);
    for (const button of buttons) button.ariaPressed = String(button.value === role);
    const done = options.dates && options.values && dragged[role];
    prompt.textContent = done ? `Drag again to change the ${role}.` : PROMPTS[role];
  };

  const build = () => {
    const { top, left, cells, height, width } = sheet;
    const head = cells[0].map((_, at) => make("th", { scope: "col" }, letters(left + at)));
    const rows = cells.map((texts, down) =>
      make(
        "tr",
        {},
        make("th", { scope: "row" }, String(top + down + 1)),
        ...texts.map((text, along) =>
          make(
            "td",
            { id: `cell-${cellName(top + down, left + along)}`, place: [top + down, left + along], title: text },
            text,
          ),
        ),
      ),
    );
    table.replaceChildren(
      make("thead", {}, make("tr", {}, make("th", { ariaLabel: "Row" }, "#"), ...head)),
      make("tbody", {}, ...rows),
    );
    const shown = { top, left, bottom: top + cells.length - 1, right: left + cells[0].length - 1 };
    corner.hidden = cells.length === height && cells[0].length === width;
    extent.textContent = corner.hidden ? "" : `Showing ${written(shown)} of A1:${cellName(height - 1, width - 1)}.`;
    if (!holds(shown, ...cursor)) cursor = [top, left];
    anchor = null;
    frame.scrollTo(0, 0);
  };

  // The dates run down if they lie beside the values. Until there are values, their own shape tells.
  const runsDown = (dates, values) => {
    const [date, value] = [dates[0], values[0]];
    if (date && value) return date.right < value.left || date.left > value.right;
    return !date || date.bottom - date.top >= date.right - date.left - 1;
  };

  const send = () => {
    const blocks = Object.fromEntries(Object.keys(ROLES).map((name) => [name, dragged[name] ?? parsed(options[name])]));
    const down = runsDown(blocks.dates, blocks.values);
    const [first, last] = down ? ["top", "bottom"] : ["left", "right"];
    const start = blocks.values[0];
    const changes = { sheet: everySheet ? null : sheet.sheet || null };
    for (const [name, own] of Object.entries(dragged)) {
      // Names stand over the values and end there, unless they run along them as in a long table.
      const along = (block) =>
        start ? block[last] >= start[first] || (name === "dates" && block === own[0]) : name !== "names";
      changes[name] = own
        .map((block) => written(toEnd.checked && along(block) ? { ...block, [last]: OPEN } : block))
        .join(",");
    }
    options = { ...options, ...changes };
    lab.fileOptionsChanged(changes);
    paint();
  };

  const take = (adding) => {
    if (!adding) taken = role;
    const before = adding ? (dragged[taken] ?? parsed(options[taken])) : [];
    dragged[taken] = [...before, selection()];
    anchor = null;
    if (!adding) role = NEXT[role] && !dragged[NEXT[role]] ? NEXT[role] : role;
    send();
  };

  const placeAt = (event) =>
    document.elementFromPoint(event.clientX, event.clientY)?.closest(".pointing tbody td")?.place;

  // A finger scrolls, so it selects by tapping the first cell and then the last.
  table.addEventListener("pointerup", (event) => {
    const place = event.pointerType === "touch" && placeAt(event);
    if (!place) return;
    cursor = place;
    if (anchor) return take(false);
    anchor = place;
    paint();
    prompt.textContent = "Now tap the last cell, or this one again.";
  });

  table.addEventListener("pointerdown", (event) => {
    const place = event.pointerType !== "touch" && event.button === 0 && placeAt(event);
    if (!place) return;
    [anchor, cursor, dragging] = [event.shiftKey ? cursor : place, place, true];
    paint();
  });

  document.addEventListener("pointermove", (event) => {
    if (!dragging) return;
    const box = frame.getBoundingClientRect();
    const beyond = (at, low, high) => Math.max(at - high + 20, 0) + Math.min(at - low, 0);
    frame.scrollBy(beyond(event.clientX, box.left, box.right), beyond(event.clientY, box.top, box.bottom));
    const place = placeAt(event);
    if (!place || place === cursor) return;
    cursor = place;
    paint();
  });

  document.addEventListener("pointerup", (event) => {
    if (!dragging) return;
    dragging = false;
    take(event.ctrlKey || event.metaKey);
  });

  table.addEventListener("keydown", (event) => {
    const step = { ...STEPS, Home: [0, -OPEN], End: [0, OPEN] }[event.key];
    if (!step && event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    if (!step) return take(event.ctrlKey || event.metaKey);
    anchor = event.shiftKey ? (anchor ?? cursor) : null;
    const within = (at, first, count) => Math.min(Math.max(at, first), first + count - 1);
    cursor = [
      within(cursor[0] + step[0], sheet.top, sheet.cells.length),
      within(cursor[1] + step[1], sheet.left, sheet.cells[0].length),
    ];
    paint();
    table.querySelector(".cursor").scrollIntoView({ block: "nearest", inline: "nearest" });
  });

  for (const button of buttons) {
    button.addEventListener("click", () => {
      [role, taken, anchor] = [button.value, button.value, null];
      paint();
      table.focus({ preventScroll: true });
    });
  }
  toEnd.addEventListener("change", () => Object.keys(dragged).length && send());
  corner.addEventListener("change", () => lab.showCellsFrom(corner.value));
  sheets.addEventListener("change", () => {
    everySheet = sheets.value === "";
    lab.fileOptionsChanged({ sheet: sheets.value || null });
  });

  // The dialog is rebuilt as the reading changes, and the sheet must keep its scroll and its focus.
  let scrolled = [0, 0];
  let focused = null;
  frame.addEventListener("scroll", () => {
    if (root.isConnected) scrolled = [frame.scrollLeft, frame.scrollTop];
  });
  for (const type of ["focusin", "pointerdown"]) {
    document.addEventListener(type, ({ target }) => {
      if (!target.matches?.("[role=dialog]"))
        focused = root.contains(target) ? (table.contains(target) ? table : target) : null;
    });
  }
  const attach = () => {
    const holder = document.getElementById("file-cells");
    if (!holder || holder.contains(root)) return;
    holder.append(root);
    frame.scrollTo(...scrolled);
    focused?.focus({ preventScroll: true });
  };
  const watcher = new MutationObserver(attach);

  // `cells` is an excerpt of the file's sheet, or null if none is on show. `fresh` says that the file is new.
  lab.showCells = (cells, given, fresh) => {
    if (!cells) {
      sheet = null;
      root.remove();
      return watcher.disconnect();
    }
    const opening = fresh || !sheet;
    if (opening) {
      [role, taken, dragged, cursor, scrolled] = ["dates", "dates", {}, [0, 0], [0, 0]];
      everySheet = Boolean(given.dates) && !given.sheet;
      if (!fresh) focused = table;
    }
    // A range that was typed replaces the one that was dragged.
    for (const name of Object.keys(dragged)) if (given[name] !== options[name]) delete dragged[name];
    const changed = JSON.stringify(cells) !== JSON.stringify(sheet);
    [sheet, options] = [cells, { ...given }];
    if (changed) build();
    sheets.hidden = cells.sheets.length < 2;
    sheets.replaceChildren(
      ...cells.sheets.map((name) => new Option(name, name)),
      new Option("The same cells in every sheet", ""),
    );
    sheets.value = everySheet ? "" : cells.sheet;
    paint();
    watcher.observe(document.body, { childList: true, subtree: true });
    attach();
  };
})();
