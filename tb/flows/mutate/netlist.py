"""Makes a target's netlist and its mutants with Yosys, as Verilog that stands in for the RTL.

The netlist keeps its hierarchy and its word-wide cells, so it simulates about as fast as the RTL.
Each module is replaced wherever its parameters are those that the netlist was made for. A mutant in
shared logic thus meets the tests of the _sim chips and of other variants too.
"""

import hashlib
import inspect
import json
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cocotbext.led.verilog import module_files, rtl_folders, with_dependencies
from flows.mutate.targets import Target
from flows.native_yosys import run_yosys
from flows.yosys_text import elaborate, parameter_literals

# Each netlist module prints this and its name, so a test's log says which of them it has.
MARKER = "mutate: running "
_EVEN_OVER_MODULES = " ".join(f"-cfg weight_pq_m{kind} 0" for kind in "wbcs")


@dataclass(frozen=True)
class Mutant:
    """One changed bit at one port of one cell.

    Attributes:
        command: The Yosys command that makes it.
        module: The netlist module that it is in.
        line: The file and line of the RTL that the cell comes from.
        name: Says what it is, as in ``as1122_serial.v:57.17 $eq.A[3] const0``.
        file: The mutated module.
    """

    command: str
    module: str
    line: str
    name: str
    file: Path


class Netlist:
    """A target's unmutated netlist, in a folder that is named after all that went into it."""

    def __init__(self, target: Target, build: Path) -> None:
        folders = rtl_folders()
        self.target = target
        self._files = with_dependencies([module_files(folders)[target.top]], folders)
        makers = (Path(__file__), Path(inspect.getfile(elaborate)))
        recipe = [target, *(file.read_text() for file in (*self._files, *makers))]
        digest = hashlib.sha256(repr(recipe).encode()).hexdigest()[:12]
        self.folder = build / f"{target.top}-{digest}"
        self.overlay = self.folder / "overlay"
        if not (self.folder / "done").exists():
            self._make()
            (self.folder / "done").touch()
        self._modules = json.loads((self.folder / "netlist.json").read_text())["modules"]

    def mutants(self, seed: int, count: int) -> list[Mutant]:
        """Return `count` mutants, the same ones for the same seed and RTL."""
        folder = self.folder / f"seed{seed}-{count}"
        folder.mkdir(exist_ok=True)
        spared = "".join(f" {name}_netlist* %d" for name in self.target.spared)
        # Most bits of a memory's ports are not wires but settings.
        cells = f"t:* t:$mem* %d{spared}"
        listing = f"mutate -list {count} -seed {seed} {_EVEN_OVER_MODULES} -o list.txt {cells}"
        run_yosys(folder, "list", ["read_rtlil ../netlist.il", listing])
        commands = (folder / "list.txt").read_text().splitlines()
        mutants = [self._describe(text, folder / f"{n}.v") for n, text in enumerate(commands)]
        if not (folder / "done").exists():
            script = ["read_rtlil ../netlist.il", "design -save unmutated"]
            for mutant in mutants:
                script += ["design -load unmutated", mutant.command]
                script += _write_module(mutant.module, mutant.file.name)
            run_yosys(folder, "mutants", script)
            for mutant in mutants:
                _mark(mutant.file, mutant.module)
            (folder / "done").touch()
        return mutants

    def _make(self) -> None:
        top = self.target.top
        shutil.rmtree(self.folder, ignore_errors=True)
        self.overlay.mkdir(parents=True)
        for file in self._files:
            shutil.copy(file, self.folder)
        script = [
            *elaborate(top, self._files, self.target.parameters),
            "proc -norom",
            "tribuf",
            "opt -noff -fine",
            "wreduce",
            "memory_collect",
            "setundef -zero",
            "opt -noff -purge",
            "write_json elaborated.json",
            "write_rtlil elaborated.il",
        ]
        run_yosys(self.folder, "elaborate", script)

        found = json.loads((self.folder / "elaborated.json").read_text())["modules"]
        script = ["read_rtlil elaborated.il"]
        variants: dict[str, dict[str, Any]] = {}
        for old, module in found.items():
            source = module["attributes"]["src"].partition(".v:")[0]
            siblings = variants.setdefault(source, {})
            new = f"{source}_netlist{len(siblings)}"
            siblings[new] = module
            script += [f"rename {old} {new}", f"chtype -map {old} {new}"]
        script += ["write_json netlist.json", "write_rtlil netlist.il"]
        names = [name for siblings in variants.values() for name in siblings]
        script += [line for name in names for line in _write_module(name, f"overlay/{name}.v")]
        run_yosys(self.folder, "netlist", script)

        for name in names:
            _mark(self.overlay / f"{name}.v", name)
        for source, siblings in variants.items():
            text = (self.folder / f"{source}.v").read_text()
            renamed = re.sub(rf"^module {source}\b", f"module {source}_rtl", text, flags=re.M)
            (self.overlay / f"{source}_rtl.v").write_text(renamed)
            (self.overlay / f"{source}.v").write_text("\n".join(_chooser(source, text, siblings)))

    def _describe(self, command: str, file: Path) -> Mutant:
        option = dict(re.findall(r" -(\w+) (\S+)", command))
        cell = self._modules[option["module"]]["cells"][option["cell"]]
        places = re.findall(r"\w+\.v:[1-9]\d*\.\d+", cell["attributes"].get("src", ""))
        place = places[-1] if places else option["module"]
        change = option["mode"] + (f" by [{option['ctrlbit']}]" if "ctrlbit" in option else "")
        wire = f" ({option['wire']})" if "wire" in option else ""
        name = f"{place} {cell['type']}.{option['port']}[{option['portbit']}] {change}{wire}"
        return Mutant(command, option["module"], place.rpartition(".")[0], name, file)


def _write_module(module: str, file: str) -> list[str]:
    return [f"select {module}", f"write_verilog -noattr -selected {file}", "select -clear"]


def _mark(file: Path, module: str) -> None:
    announce = f'  initial $display("{MARKER}{module}");\nendmodule'
    file.write_text("`timescale 1ns/1ps\n" + file.read_text().replace("endmodule", announce))


def _chooser(source: str, text: str, netlists: dict[str, Any]) -> Iterator[str]:
    """Yield a module like `source`: the netlist made for its parameters, or else the RTL."""
    code = re.sub(r"//.*", "", text)
    header = code[code.index(f"module {source}") : code.index("\n);")]
    yield "`timescale 1ns/1ps"
    yield re.sub(r"output\s+reg\b([^=,\n]*)(=[^,\n]*)?", r"output wire\1", header) + "\n);"
    yield "generate"
    for name, module in netlists.items():
        values = parameter_literals(module)
        ports = ", ".join(f".{port}({port})" for port in module["ports"])
        same = " && ".join(f"{key} == {value}" for key, value in values.items())
        yield f"if ({same or 1}) {name} netlist ({ports}); else"
    passed_on = ", ".join(f".{key}({key})" for key in values)
    yield f"{source}_rtl {f'#({passed_on})' if values else ''} rtl ({ports});"
    yield "endgenerate"
    yield "endmodule\n"
