name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        # In containers, since no runner image has Icarus 11 and a GHDL that cocotb supports.
        include:
          - { icarus: 11, image: "python:3.11-bookworm" }
          - { icarus: 12, image: "python:3.13-trixie" }
    runs-on: ubuntu-24.04
    container:
      image: ${{ matrix.image }}
      options: --init
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - name: Let the tests clone a checkout that another user owns
        run: git config --global --add safe.directory '*'
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: results-icarus-${{ matrix.icarus }}
          path: |
            build/test.xml
            build/runs/*/*/sim.log
