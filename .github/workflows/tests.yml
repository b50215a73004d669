# The quick tests on the three systems. .ci/run has all the others. This workflow has not yet run.
name: Quick tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # some tests take the releases from the history
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python start.py demo
      - run: python start.py test
        env:
          CI: "" # which would make a failure of each test that is skipped as being for another system
          PYTHONUTF8: "1" # the tests write their files as UTF-8
