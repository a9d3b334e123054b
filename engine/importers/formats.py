"""The formats that are imported, and what each takes besides its own files."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.case.limits import Allowance
from engine.importers import matpower, pglib, pypsa_network, rts
from engine.importers.conversion import Conversion
from engine.importers.request import Extras
from engine.importers.sources import Format, SourceFiles


@dataclass(frozen=True)
class Importer:
    """`options` are the fields of `Extras` that it reads itself, and `tables` the user's tables."""

    convert: Callable[[SourceFiles, Extras], Conversion]
    options: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()


def _text(source: SourceFiles) -> tuple[str, bytes]:
    Allowance().take_text(source.name, data := source.files[source.name])
    return source.name, data


IMPORTERS: dict[Format, Importer] = {
    "RTS-GMLC": Importer(
        lambda source, extras: rts.convert(source.name, source.files, extras),
        options=("date", "scenarios", "seed"),
    ),
    "PyPSA": Importer(
        lambda source, extras: pypsa_network.convert(source.name, source.files, extras),
        options=("date",),
    ),
    "pglib-uc": Importer(lambda source, _: pglib.convert(*_text(source))),
    "MATPOWER": Importer(
        lambda source, extras: matpower.convert(*_text(source), extras),
        tables=("load", "wind", "wind_farms"),
    ),
}
