site_name: Trendlab
site_description: See what a trend filter would have said at the time.
strict: true
hooks: [docs/site/hooks.py]
exclude_docs: |
  *.py
  __pycache__/

# The site opens from a folder and asks no other host, so it has no web fonts, and its own stand-in for a worker.
theme:
  name: material
  font: false
  icon:
    logo: material/chart-bell-curve-cumulative
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: white, accent: blue}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: black, accent: blue}
plugins: [search, offline]
extra:
  generator: false
  polyfills: [site/iframe-worker.js]
extra_css: [site/manual.css]

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# index.md is the README. A name with * stands for the pages that match it and are not listed elsewhere.
nav:
  - Home: index.md
  - Tour: tour.md
  - How to:
      - how-to/statistician.md
      - how-to/release-day.md
      - how-to/economist.md
      - how-to/lecturer.md
      - deploying.md
  - Reference:
      - The dashboard:
          - Controls and views: reference/dashboard.md
          - reference/gain-and-phase.md
          - reference/history.md
          - reference/sweeps.md
          - reference/learn.md
      - The command line:
          - Conventions: reference/command-line.md
          - reference/commands.md
      - Python:
          - Conventions: reference/python.md
          - reference/api.md
      - Data:
          - reference/files.md
          - reference/examples.md
          - reference/preparation.md
          - reference/combining.md
          - reference/many-series.md
          - reference/workspaces.md
      - Filters:
          - reference/parameters.md
          - reference/methods/core.md
          - reference/methods/*.md
      - Judging filters:
          - reference/measures.md
          - reference/odds.md
          - reference/advice.md
          - reference/pooling.md
          - reference/economics.md
      - Telling people:
          - reference/brief.md
          - reference/updates.md
          - reference/presenting.md
      - bibliography.md
  - Evidence:
      - replication.md
      - performance.md
      - evidence/*.md
  - The project:
      - contributing.md
      - architecture.md
