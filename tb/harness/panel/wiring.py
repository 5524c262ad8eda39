"""How a user would describe a panel to a stand-in on traffic_pins.v, and to ledcheck."""

from typing import Any

from harness.builder.build import Build
from harness.panel.traffic import PIN_NAMES, Panel


def host_for(panel: Panel) -> Build:
    """Return the design that only plays a run's pins."""
    widths = {"LANES": panel.lanes, "ROW_LINES": max(panel.row_lines, 1)}
    return Build("traffic_pins", parameters=widths)


def wiring(panel: Panel) -> dict[str, list[str]]:
    """Return the traffic's pins for each pin of the chip and of the rows, lowest bit first."""
    names = PIN_NAMES[panel.chip]
    pins = {name: [pin] for pin, name in names.items()}
    pins[names["data"]] = [f"data{lane}" for lane in range(panel.lanes)]
    lines = [f"row{line}" for line in range(panel.row_lines)]
    if panel.row_coding in ("shift", "latched"):
        register = ("row_data", "row_clock", "row_latch")
        pins |= {pin: [line] for pin, line in zip(register, lines, strict=False)}
    elif lines:
        pins["row_address" if panel.row_coding == "address" else "row"] = lines
    return pins | ({"row_enable": ["row_enable"]} if panel.row_enable else {})


def bus_pins(panel: Panel) -> dict[str, str]:
    """Return the keywords of a bus on traffic_pins.v, where data and row are vectors."""
    pins = {}
    for pin, (first, *others) in wiring(panel).items():
        vector = first.rstrip("0123456789")
        is_one_bit = vector == "row" and panel.row_lines > 1 and not others
        pins[pin] = f"row[{first[3:]}]" if is_one_bit else vector
    return pins | ({"row": "~row"} if panel.row_coding == "inverted" else {})


def ledcheck_pins(panel: Panel) -> dict[str, str]:
    """Return ledcheck's `pins` for a dump of the traffic's edges in the scope "tb"."""
    pins = {pin: ",".join(f"tb.{name}" for name in names) for pin, names in wiring(panel).items()}
    if panel.row_coding == "inverted":
        pins["row"] = pins["row"].replace("tb.", "~tb.")
    return pins


def panel_options(panel: Panel) -> dict[str, Any]:
    """Return the keywords that the stand-in, ledcheck and the model have in common."""
    options = {"chain": panel.chain}
    if panel.row_coding:
        options |= {"rows": panel.rows, "row_off_time": panel.row_off_time}
    if panel.cycle_clocks != 4096:
        options["cycle_clocks"] = panel.cycle_clocks
    return options
