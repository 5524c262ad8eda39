name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, python: "3.11" }  # Icarus 11
          - { os: ubuntu-24.04, python: "3.13" }  # Icarus 12
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements*.txt
      - name: Install the programs that some tests need
        run: sudo apt-get update && sudo apt-get install -y ghdl verilator zlib1g-dev gtkwave xvfb sigrok-cli
      - run: make lint
      - run: make formal
        if: ${{ !cancelled() }}
      - run: make test
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: results-${{ matrix.os }}
          path: |
            build/test.xml
            build/runs/*/*/sim.log
