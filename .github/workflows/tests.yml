name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install
        run: |
          python -m pip install --editable ".[dev]"
          python -m playwright install --with-deps chromium
      - name: Find Chromium
        shell: python
        run: |
          import os
          from playwright.sync_api import sync_playwright

          with sync_playwright() as playwright, open(os.environ["GITHUB_ENV"], "a", encoding="utf-8") as file:
              print(f"TRENDLAB_CHROMIUM={playwright.chromium.executable_path}", file=file)
      - name: Install Redis
        if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq redis-server
      - name: Test
        # With CI set, the tests that need ../shared or Redis would fail instead of skipping.
        run: env -u CI python -m pytest -n auto --dist worksteal
        env:
          # The tests themselves read the manual and write their files as UTF-8.
          PYTHONUTF8: "1"

  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install --editable ".[dev]"
      - run: ruff check . && ruff format --check .
      - run: mypy
      - run: lint-imports --no-cache
      - run: npx --yes @biomejs/biome@2.6.11 check
      - run: mkdocs build --strict

  resolve:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install uv && .ci/resolve

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag trendlab .
      - name: Start the image, and ask after its health
        run: |
          docker run --detach --name trendlab --publish 127.0.0.1:8050:8050 trendlab
          curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-all-errors http://127.0.0.1:8050/health
          docker exec trendlab trendlab run example:us-drinks-sales --filter x13 >/dev/null
