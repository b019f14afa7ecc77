"""Calls of procedures. Each is compiled once, and a label on the frame says where to return.

A caller pushes the label and the Words on the frame, and puts the other arguments on top of the
data tapes. Lists stay on the tapes where they are, so handing one over costs nothing.
"""

from collections.abc import Callable, Hashable, Sequence

import attrs

from tapesim.lang import graph
from tapesim.lang.procedures.kinds import Kind, parameter_kinds, promised_kinds
from tapesim.lang.procedures.path import DATA, FRAME, Path, Slot
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.routines.explorer import bind
from tapesim.lang.runtime import stacks
from tapesim.lang.source import error_at
from tapesim.lang.tapes import Tape
from tapesim.machine.table import Event

RETURN_LABEL = Slot("<label>", Kind.WORD)
_MAX_VERSIONS = 64


def share_tapes(
    wanted: Sequence[tuple[Kind, Tape | None]], taken: Sequence[Tape] = ()
) -> list[Tape]:
    """A data tape for each value, its own while they last. A list keeps the one it is on."""
    free = [tape for tape in DATA if tape not in taken]
    kept = {}
    for position, (kind, tape) in enumerate(wanted):
        if not kind.is_number and tape in free:
            free.remove(tape)
            kept[position] = tape
    return [
        kept.get(position)
        or (free.pop(0 if kind.is_number else -1) if free else DATA[position % 3])
        for position, (kind, _) in enumerate(wanted)
    ]


@attrs.frozen
class Signature:
    """What makes one compiled version of a procedure."""

    procedure: Procedure
    fixed: tuple[tuple[str, Hashable], ...]
    parameters: tuple[tuple[Slot, Tape], ...]
    borrowed: tuple[str, ...]
    """Lists that the caller still needs. They go back to their tapes, changes and all."""


@attrs.define
class Version:
    signature: Signature
    entry: graph.Label
    exit: Path
    return_sites: list[graph.Label] = attrs.Factory(list)
    _result_tapes: list[Tape] | None = None

    @property
    def lent(self) -> dict[Slot, Tape]:
        borrowed = self.signature.borrowed
        return {slot: tape for slot, tape in self.signature.parameters if slot.name in borrowed}

    def result_tapes(self, present: Sequence[Tape] = ()) -> list[Tape]:
        """Settled by the first to ask: a recursive call, or else the last `return`."""
        if self._result_tapes is None:
            kinds = promised_kinds(self.signature.procedure)
            wanted = list(zip(kinds, present or [DATA[0]] * len(kinds), strict=True))
            self._result_tapes = share_tapes(wanted, list(self.lent.values()))
        return self._result_tapes


class Linker:
    def __init__(
        self, choose: Callable[[Option], object], compile_body: Callable[["Linker", Version], None]
    ) -> None:
        self.choose, self.compile_body = choose, compile_body
        self.versions: dict[Signature, Version] = {}

    def version(self, signature: Signature) -> Version:
        if signature not in self.versions:
            source = signature.procedure.source
            place = source.place(source.tree)
            if (
                sum(other.procedure is signature.procedure for other in self.versions)
                > _MAX_VERSIONS
            ):
                raise error_at(
                    place,
                    f"{source.name} gets more fixed values than a finite control can hold",
                    "A number that varies belongs on a tape: annotate it as Word.",
                )
            self.versions[signature] = Version(signature, graph.Label(place), Path(place))
            self.compile_body(self, self.versions[signature])
        return self.versions[signature]

    def finish(self) -> None:
        """Writes each procedure's way back, now that all its callers are known."""
        for version in self.versions.values():
            sites = version.return_sites
            variables = bind(stacks.pop_label, FRAME, len(sites))
            version.exit.inline(stacks.pop_label, variables, sites.__getitem__)


class PendingCall:
    """Begun before the arguments are worked out, since its label lies beneath them."""

    def __init__(self, linker: Linker, path: Path, procedure: Procedure) -> None:
        self.linker, self.procedure = linker, procedure
        self.label_push = path.fork()
        path.end(self.label_push.label)
        self.after_push = path.label = graph.Label(path.place)
        self.label = path.add(FRAME, Kind.WORD)

    def make(
        self,
        path: Path,
        arguments: dict[str, Slot],
        fixed: dict[str, Hashable],
        tally: str | None,
    ) -> list[Slot]:
        """An argument that is a variable, not a temporary, is lent to the callee."""
        kinds = {name: kind for name, kind in parameter_kinds(self.procedure).items() if kind}
        bulk = [name for name, kind in kinds.items() if kind is not Kind.WORD]
        staying = path.lowest_on_each_tape(
            arguments[name] for name in bulk if not kinds[name].is_number
        )
        wanted = [(kinds[name], staying.get(arguments[name])) for name in bulk]
        tapes = dict.fromkeys(kinds, FRAME) | dict(zip(bulk, share_tapes(wanted), strict=True))
        path.bring_to_tops({self.label: FRAME} | {arguments[name]: tapes[name] for name in kinds})

        borrowed = tuple(name for name in kinds if not arguments[name].is_temporary)
        parameters = tuple((Slot(name, kind), tapes[name]) for name, kind in kinds.items())
        version = self.linker.version(
            Signature(self.procedure, tuple(fixed.items()), parameters, borrowed)
        )
        self.label_push.push_number(len(version.return_sites), FRAME)
        self.label_push.end(self.after_push)

        if tally:
            operands = [tapes[name].index for name in bulk if kinds[name] is Kind.BIG]
            # A lone operand is squared.
            path.note(Event("enter-tally", tally, tuple((operands * 2)[:2] if bulk else ())))
        path.end(version.entry)
        path.label = graph.Label(path.place)
        version.return_sites.append(path.label)
        if tally:
            path.note(Event("leave-tally", tally))
        path.forget(self.label, *(arguments[name] for name in kinds if name not in borrowed))
        promised = promised_kinds(self.procedure)
        return list(map(path.add, version.result_tapes(), promised))
