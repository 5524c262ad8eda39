"""Describes all that a user's program can depend on, in any checkout of this project.

To record a release, run this file with the Python of that release's checkout:

    CHECKOUT/.venv/bin/python tb/tests/released/surface.py CHECKOUT

So it uses nothing but released names. The records go in a folder named after the commit.
"""

import enum
import importlib
import inspect
import json
import re
import subprocess
import sys
import typing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from vcd import VCDWriter

from ledmodels import CHIPS, NS, RULES, US, Layout, Waveform, as1105, as1121, as1122

RECORDS = Path(__file__).parent
PACKAGES = (
    *("ledmodels", "ledmodels.as1122", "ledmodels.as1121", "ledmodels.as1105", "ledmodels.pwm"),
    *("ledmodels.electrical", "cocotbext.led", "ledcheck"),
)
REPORTED_CHIPS = ("as1122", "as1121", "as1112", "as1105")
REQUIRED, OPTIONAL = "required", "optional"

# One file of each form that users may have stored. Expected pictures are for `digit_traffic`.
PICTURE_FILES = (
    "1,2,3,4\n5,2,3,4\n",
    "My clock\ndig0;dig1;dig2;dig3\n0x01;0x02;0x03;0x04\n\n0x05;2;3;4\n",
    "a,b,c,d\n1,2,3,4\n1,2,3,4\n5,2,3,4\n",
    "intensity,7\nscan limit,3\nshutdown,false\n1,2,3,4\n5,2,3,4\n",
    "intensity,8\n1,2,3,4\n5,2,3,4\n",
    "1,2,3,4\n6,2,3,4\n",
)
LAYOUT_FILES = (
    "x,y,device,channel,colour\n0,0,0,2,red\n0,0,0,1,green\n1,1,1,11,white\n",
    "x;y;channel\n0;0;40\n2;1;3\n",
    "x,y,device,digit,bit,note\n0,0,0,1,7,left\n1,0,1,0,0,right\n",
    "column,row,device,channel\n0,0,0,2\n1,2,1,3\n",
)


def members(kind):
    """What this project's part of a class defines, annotates or assigns to `self`."""
    for base in kind.__mro__:
        if base.__module__.startswith(("ledmodels", "cocotbext.led", "ledcheck")):
            yield from vars(base)
            yield from inspect.get_annotations(base)
            yield from re.findall(r"self\.(\w+)(?:: [^=\n]+)? = ", inspect.getsource(base))


def public_members(kind):
    """All but those that a base named `...Internals` declares for the kit's own use."""
    internals = [base for base in kind.__mro__ if base.__name__.endswith("Internals")]
    names = set(members(kind)).difference(*map(members, internals))
    return sorted(name for name in names if not name.startswith("_"))


def python_names(members_of=public_members):
    """Each public name and member, with its arguments or its value."""
    found = {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = describe(thing)
            for member in members_of(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    found[f"{path}.{member}"] = describe(getattr(thing, member, None))
    return found


def describe(thing):
    if isinstance(thing, int | float | str):
        return {"value": thing}
    if (inspect.isclass(thing) and issubclass(thing, enum.Enum | Exception)) or not callable(thing):
        return {}
    positional, defaults = [], {}
    for argument in inspect.signature(thing).parameters.values():
        if argument.kind is argument.VAR_KEYWORD and typing.get_origin(argument.annotation) is (
            typing.Unpack
        ):
            keywords = inspect.get_annotations(typing.get_args(argument.annotation)[0])
            defaults |= dict.fromkeys([*keywords, "**"], OPTIONAL)
        elif argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            defaults["*" if argument.kind is argument.VAR_POSITIONAL else "**"] = OPTIONAL
        elif argument.name != "self":
            positional += [argument.name] * (argument.kind is not argument.KEYWORD_ONLY)
            default = argument.default
            is_plain = isinstance(default, int | float | str | None) or default == ()
            defaults[argument.name] = (
                REQUIRED if default is argument.empty else repr(default) if is_plain else OPTIONAL
            )
    call = {"positional": positional, "defaults": defaults}
    if inspect.iscoroutinefunction(thing):
        call["awaited"] = True
    if hasattr(thing, "_fields"):  # users unpack a named tuple, so it cannot grow
        call["fields"] = list(thing._fields)
    return call


def ledcheck(*arguments):
    command = [sys.executable, "-m", "ledcheck", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300).stdout


def words(root):
    """What users type. A flag that takes a value ends in `=`."""
    makefile = (root / "Makefile").read_text()
    flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)( \S)?", ledcheck("--help"), re.M)
    return {
        "rules": [f"{chip} {name}" for name, rule in RULES.items() for chip in sorted(rule.chips)],
        "flags": [flag + "=" * bool(value) for flag, value in flags],
        "make targets": re.findall(r"^([a-z]+):", makefile, re.M),
        "make variables": re.search(r"^VARIABLES := (.*)", makefile, re.M)[1].split(),
    }


def public_modules():
    chips = [chip + suffix for chip in CHIPS for suffix in ("", "_sim", "_chain")]
    controllers = [f"{chip}_controller" for chip in ("as1122", "as1121", "as1105")]
    return [*chips, *controllers, "led_classic_pwm", "led_scrambled_pwm"]


def verilog_module(root, name):
    """Its ports and its parameters' defaults, in order, as Icarus elaborates them."""
    (file,) = root.glob(f"rtl/*/{name}.v")
    library = [f"-y{folder}" for folder in root.glob("rtl/*")]
    command = ["iverilog", "-g2005", *library, "-s", name, "-o", "/dev/stdout", file]
    compiled = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300)
    scopes = compiled.stdout.split(" .scope ")
    top = next(scope for scope in scopes if scope.startswith(f'module, "{name}" "{name}"'))
    values = dict(re.findall(r'\.param/\w+ "(\w+)" .*?, \+?(?:C4<)?(.*?)>?;', top))
    source = re.sub(r"//.*", "", file.read_text())
    declared = re.findall(r"\bparameter\b[^=]*?(\w+)\s*=", source)
    ports = re.findall(r'\.port_info \d+ /(\w+) (\d+) "(\w+)"', top)
    return {
        "ports": [f"{direction.lower()} {width} {port}" for direction, width, port in ports],
        # BY_SLOT is documented as internal.
        "parameters": [f"{p}={_number(values[p])}" for p in declared if p != "BY_SLOT"],
    }


def _number(value):
    """A parameter's value, whatever its width. Text is a number too."""
    if value.startswith('"'):
        return int.from_bytes(value.strip('"').replace("\\000", "").encode())
    return int(value, 2) if set(value) <= set("01") else value


def traffic(chip):
    """Good frames, a status read, a short frame and a fast clock: every part of a report."""
    wave = Waveform()
    if chip == "as1122":
        timing, fast = as1122.HostTiming(), as1122.HostTiming(high=20 * NS)
        wave.set("clki", 0).set("sdi", 0).wait(US)
        frames = [as1122.pack_greyscale([range(12)]), as1122.pack_dot_correction([[9] * 12])]
        frames += [as1122.pack_command([as1122.Command.READ_STATUS]), [0] * 16]
    elif chip == "as1105":
        timing, fast = as1105.HostTiming(), as1105.HostTiming(high=20 * NS)
        wave.set("clk", 0).set("din", 0).set("load", 0).wait(US)
        frames = [as1105.pack_writes([write]) for write in ((1, 5), (0xB, 3), (0xA, 7), (0xC, 1))]
    else:
        timing, fast = as1121.HostTiming(), as1121.HostTiming(high=5 * NS, setup=5 * NS)
        wave.set("clk", 0).set("sdi", 0).set("ld", 0).set("gsclk", 0).set("oen", 1).wait(US)
        frames = [as1121.pack_greyscale([range(16)])] * 2
    for bits in frames:
        wave.append(timing.frame(bits))
    wave.append(fast.frame(frames[0])).append(timing.frame(frames[0][:-1]))
    for _ in range(3 * (chip in ("as1121", "as1112"))):
        wave.set("oen", 0).wait(US).pulses("gsclk", 4096, 100 * NS, 100 * NS).set("oen", 1).wait(US)
    return wave.wait(3000 * US)


def checked(edges, end, *flags):
    """ledcheck's JSON for a dump of these edges."""
    changes = sorted((t, pin, level) for pin, trace in edges.items() for t, level in trace.pairs())
    with TemporaryDirectory() as folder, Path(folder, "dump.vcd").open("w") as file:
        with VCDWriter(file, timescale="1 ps") as writer:
            signals = {pin: writer.register_var("tb", pin, "wire", size=1) for pin in edges}
            for time, pin, level in changes:
                writer.change(signals[pin], time, level)
            writer.flush(end)
        return json.loads(ledcheck(file.name, "--chain", 1, "--json", *flags))


def report(chip):
    """ledcheck's JSON for that traffic, with the chip's serial output."""
    wave, model = traffic(chip), CHIPS[chip]()
    model.play(wave)
    output = "dout" if chip == "as1105" else "sdo"
    edges = wave.edges() | {output: model.trace(output, 0, wave.now)}
    return checked(edges, wave.now, "--chip", chip, "--frames", "--waive", "never-latched")


def digit_traffic():
    """An AS1105 at intensity 7 shows 1, 2, 3, 4 and then 5, 2, 3, 4."""
    wave = Waveform().set("clk", 0).set("din", 0).set("load", 0).wait(US)
    for writes in ([(0xA, 7), (0xB, 3), (1, 1), (2, 2), (3, 3), (4, 4), (0xC, 1)], [(1, 5)]):
        for write in writes:
            wave.append(as1105.HostTiming().frame(as1105.pack_writes([write])))
        wave.wait(30_000 * US)
    return wave


def meaning(text):
    """What a stored file is read as: a layout's LED numbers, or the verdict on the pictures."""
    with TemporaryDirectory() as folder:
        (file := Path(folder, "stored.csv")).write_text(text)
        if text in LAYOUT_FILES:
            return Layout(file).image(np.arange(1, 65).reshape(2, 4, 8)).tolist()
        wave = digit_traffic()
        return checked(wave.edges(), wave.now, "--chip", "as1105", "--expect", file)["passed"]


def store(folder, name, record):
    """One entry a line, so that the difference between two releases can be read."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    folder.mkdir(exist_ok=True)
    (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    checkout = Path(sys.argv[1])
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=checkout, text=True)
    release = RECORDS / commit[:7]
    store(release, "python", python_names())
    store(release, "words", words(checkout))
    store(release, "verilog", {name: verilog_module(checkout, name) for name in public_modules()})
    store(release, "reports", {chip: report(chip) for chip in REPORTED_CHIPS})
    store(release, "files", {text: meaning(text) for text in PICTURE_FILES + LAYOUT_FILES})
