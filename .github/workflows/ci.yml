name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # .ci/run installs Debian's packages; Ubuntu has Chromium only as a snap
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
        env:
          # The repository may not hold the public data sets, so the tests that read them skip here.
          SIRLAB_WITHOUT_SHARED: "1"
