"""Tells a machine file's format from its content."""

import re
from typing import Literal

from tapesim.formats import bbchallenge, course, morphett, turingmachinesimulator
from tapesim.machine.errors import InputError

MachineFormat = Literal[
    "tapesim",
    "jflap",
    "turingmachinesimulator",
    "turingmachine.io",
    "course",
    "morphett",
    "bbchallenge",
]

_READ = (
    "tapesim reads its own machine file, JFLAP 4 to 7, turingmachinesimulator.com, "
    "turingmachine.io, Morphett's format, the #Q course format and bbchallenge text"
)
_NOT_READ = {
    "a JFLAP 8 file": r"\A<(?s:.*?)<structure\s+type\s*=\s*.(?:transition_set|state_set|\w+_alph)",
    "a JFLAP file, but of a finite automaton": r"\A<(?s:.*?)<type>\s*fa\s*<",
    "a JFLAP file, but of a pushdown automaton": r"\A<(?s:.*?)<type>\s*pda\s*<",
    "a JFLAP file, but not of a Turing machine": r"\A<(?s:.*?)<type>\s*+(?!turing)\w+\s*<",
    "an Automatarium project": r'\A\{(?s:.*?)"projectType"\s*:',
    "a snapshot from Morphett's site, not its program": r'\A\{(?s:.*?)"initialtape"\s*:',
    "a Tursi file": r"(?m)^[^\S\n]*+#![^\S\n]*+(?:start|end|fill|write|wildcard)\b",
    "a pushdown automaton in the #Q format": r"(?m)^[^\S\n]*+#z0[^\S\n]*+=",
    "a Graphviz drawing": r"\A(?:strict\s+)?digraph\b",
}
_YAML_KEY = re.compile(r"""(?m)(?:^|[{,])[^\S\n]*+["']?(blank|start state|table)["']?[ \t]*+:""")
_SAMPLE = 2**18
"""Only this many characters at each end of a file are looked at."""


def recognise(text: str, file: str) -> MachineFormat:
    if re.match(r"\s*\{", text) and "tapesim-machine" in text:
        return "tapesim"
    if len(text) > 2 * _SAMPLE:
        text = f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    text = text.lstrip()
    for name, pattern in _NOT_READ.items():
        if re.search(pattern, text):
            raise InputError(f"{file} is {name}; {_READ}")
    if format := _readable_format(text):
        return format
    raise InputError(f"{file} is not a machine in a known format; {_READ}")


def _readable_format(text: str) -> MachineFormat | None:
    if text.startswith("<"):
        return "jflap" if "<structure" in text else None
    keys = set(_YAML_KEY.findall(text))
    if len(keys) >= 2 or re.search(r"(?m)^source code: *\|", text):
        return "turingmachine.io"
    if text.startswith("{"):
        return "tapesim" if re.search(r'"tapes"\s*:', text) and '"rules"' in text else None
    if course.recognises(text):
        return "course"
    if turingmachinesimulator.recognises(text):
        return "turingmachinesimulator"
    if morphett.recognises(text):
        return "morphett"
    return "bbchallenge" if bbchallenge.recognises(text) else None
