"""Every public name is in the docs."""

import importlib
import inspect
import re

import pytest

from harness.sim import ROOT
from tests.project.pages import prose
from tests.released.surface import public_members

REFERENCE = {
    "ledmodels": ["models", "rules"],
    "ledmodels.as1122": ["models", "as1122"],
    "ledmodels.as1121": ["models"],
    "ledmodels.as1105": ["models", "as1105"],
    "ledmodels.pwm": ["models"],
    "ledmodels.electrical": ["electrical"],
    "cocotbext.led": ["check-your-controller", "bench", "rtl"],
    "ledcheck": ["ledcheck"],
}


@pytest.mark.parametrize("package", REFERENCE)
def test_every_public_name_is_documented(package):
    module = importlib.import_module(package)
    classes = filter(inspect.isclass, (getattr(module, public) for public in module.__all__))
    names = {*module.__all__, *(member for kind in classes for member in public_members(kind))}
    text = "".join(prose(ROOT / f"docs/{page}.md") for page in REFERENCE[package])
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]*`", text))))
    missing = sorted(names - documented)
    assert missing == [], f"document these in {REFERENCE[package]}, or make them private"
