// Small charts in a saved picture stand side by side, however they were stacked on the screen.
(() => {
  window.trendlab ??= {};
  const lab = window.trendlab;
  const MOST_ACROSS = 4;
  const GAP = 0.03;
  // In pixels: a cell's name, the labels under it, and the least that its lines need.
  const [ABOVE, BELOW, LEAST] = [26, 46, 110];

  const suffix = (index) => (index ? index + 1 : "");
  const cellCount = (layout) => {
    let count = 1;
    while (layout[`xaxis${count + 1}`]?.matches === "x" && layout[`yaxis${count + 1}`]?.matches === "y") count += 1;
    return count;
  };

  // The layout for `room` pixels of height, and the height that it takes; null unless it is of small charts.
  lab.sideBySide = (layout, room) => {
    const count = cellCount(layout);
    if (count === 1 || !(layout.annotations?.length >= count)) return null;
    const rows = Math.ceil(count / MOST_ACROSS);
    const columns = Math.ceil(count / rows);
    const height = Math.max(room, rows * (ABOVE + LEAST + BELOW) - BELOW);
    const cell = (height + BELOW) / rows;
    const laid = { ...layout, annotations: [...layout.annotations] };
    for (let index = 0; index < count; index += 1) {
      const [row, column] = [Math.floor(index / columns), index % columns];
      const [x, y] = [`xaxis${suffix(index)}`, `yaxis${suffix(index)}`];
      const left = (column * (1 + GAP)) / columns;
      const top = 1 - (row * cell + ABOVE) / height;
      const across = [left, Math.min(left + (1 + GAP) / columns - GAP, 1)];
      const down = [Math.max(1 - ((row + 1) * cell - BELOW) / height, 0), top];
      laid[x] = { ...layout[x], domain: across, nticks: 5, ticklabeloverflow: "hide past domain" };
      laid[y] = {
        ...layout[y],
        domain: down,
        showticklabels: !column,
        title: column ? { text: "" } : layout.yaxis.title,
      };
      laid.annotations[index] = { ...layout.annotations[index], x: left, y: top };
    }
    return { layout: laid, height };
  };
})();
