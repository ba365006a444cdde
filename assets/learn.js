// Moving between lessons, and showing an answer in the picture.
(() => {
  const lab = (window.trendlab ??= {});

  Object.assign((lab.actions ??= {}), {
    // From the foot of a lesson, the reader and the keyboard both go to the title of the next.
    lesson: (lesson, button) => {
      if (!button.closest(".lessons")) lab.focusOnceDrawn = "idea-title";
      lab.update({ lesson });
      scrollTo(0, 0);
    },
    "lesson-show": (query) => {
      lab.update(Object.fromEntries(new URLSearchParams(query)));
      document.getElementById("panel-picture").scrollIntoView({ block: "nearest" });
    },
  });
})();
