"""Runs a file of constraints in a real Tcl, with commands that only note what they are told."""

from dataclasses import dataclass, field

import pytest

# Each command's options that take a value, and its flags.
COMMANDS = {
    "create_clock": ("-name -period", ""),
    "set_input_delay": ("-clock -max -min", ""),
    "set_max_delay": ("-from -to", "-datapath_only"),
    "set_min_delay": ("-from -to", ""),
    "set_max_skew": ("-to", ""),
    "set_property": ("", ""),
    "get_ports": ("", ""),
    "get_pins": ("", "-hierarchical -compatibility_mode"),
    "get_clocks": ("", ""),
    "all_registers": ("", ""),
}
ONLY_IN = {
    ".xdc": {"-datapath_only", "-hierarchical", "set_property"},
    ".sdc": {"-compatibility_mode", "set_max_skew"},
}


@dataclass
class Constraints:
    """The names that a file uses, its (from, to) paths with a longest delay, and its mistakes."""

    ports: set = field(default_factory=set)
    pins: set = field(default_factory=set)
    clocks: set = field(default_factory=set)
    bounded: set = field(default_factory=set)
    mistakes: list = field(default_factory=list)


def read_constraints(path):
    """Raises `tkinter.TclError` unless the file is Tcl with no command but those above."""
    tcl = pytest.importorskip("tkinter").Tcl()
    found = Constraints()
    foreign = set().union(*(words for kind, words in ONLY_IN.items() if kind != path.suffix))

    def run(command, *words):
        valued, flags = (text.split() for text in COMMANDS[command])
        found.mistakes += [f"{word} is another tool's" for word in foreign & {command, *words}]
        options, rest, words = {}, [], iter(words)
        for word in words:
            if word in valued:
                options[word] = next(words, "")
            elif word not in flags:
                rest.append(word)
        found.mistakes += [f"{command} has no {w}" for w in rest if w[:1] == "-" and w[1].isalpha()]
        if command == "create_clock":
            found.clocks.add(options["-name"])
        elif command == "set_max_delay":
            found.bounded.add((options.get("-from"), options.get("-to")))
        elif command in ("get_ports", "get_pins"):
            getattr(found, command.removeprefix("get_")).update(rest[0].split())
        clock = rest[0] if command == "get_clocks" else options.get("-clock")
        if clock and clock not in found.clocks:
            found.mistakes.append(f"there is no clock {clock}")
        return " ".join(rest) or command

    for command in COMMANDS:
        tcl.createcommand(command, lambda *words, command=command: run(command, *words))
    tcl.eval(path.read_text())
    return found
