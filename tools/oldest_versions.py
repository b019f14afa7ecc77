"""Prints pip constraints that hold each dependency in pyproject.toml to its oldest version."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def constraints(pyproject: str) -> list[str]:
    project = tomllib.loads(pyproject)["project"]
    extras = [each for extra in project["optional-dependencies"].values() for each in extra]
    pins = set()
    for requirement in project["dependencies"] + extras:
        specifier, semicolon, marker = requirement.partition(";")
        name = re.split(r"[^\w.-]", specifier)[0]
        if floor := re.search(r"[>~=]=\s*([\w.]+)", specifier):
            pins.add(f"{name}=={floor[1]}{semicolon}{marker}")
        elif requirement in project["dependencies"]:
            raise SystemExit(f"{name} needs an oldest version in pyproject.toml, as in {name}>=1.2")
    return sorted(pins)


if __name__ == "__main__":
    print(*constraints(PYPROJECT.read_text("utf-8")), sep="\n")
