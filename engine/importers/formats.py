"""The formats that are imported, and what each takes besides its own files."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.importers import egret, matpower, pglib, psse, pypsa_network, rts
from engine.importers.conversion import Conversion
from engine.importers.request import Extras, File
from engine.importers.sources import Format, SourceFiles


@dataclass(frozen=True)
class Importer:
    """`options` are the fields of `Extras` that it reads itself, and `tables` the user's tables."""

    convert: Callable[[SourceFiles, Extras], Conversion]
    options: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()


def _file(source: SourceFiles) -> File:
    return source.name, source.files[source.name]


IMPORTERS: dict[Format, Importer] = {
    "RTS-GMLC": Importer(
        lambda source, extras: rts.convert(source.name, source.files, extras),
        options=("date", "scenarios", "seed"),
    ),
    "PyPSA": Importer(
        lambda source, extras: pypsa_network.convert(source.name, source.files, extras),
        options=("date",),
    ),
    "pglib-uc": Importer(lambda source, _: pglib.convert(*_file(source))),
    "Egret": Importer(lambda source, _: egret.convert(*_file(source))),
    "MATPOWER": Importer(
        lambda source, extras: matpower.convert(*_file(source), extras),
        options=("date",),
        tables=("load", "wind", "wind_farms", "costs"),
    ),
    "PSS/E": Importer(
        lambda source, extras: psse.convert(*_file(source), extras),
        options=("date",),
        tables=("load", "wind", "wind_farms", "costs", "dynamics"),
    ),
}
