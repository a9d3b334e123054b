"""Cases from the field's formats: RTS-GMLC, pglib-uc, Egret, MATPOWER, PSS/E and PyPSA.

`sources` tells the format, its module fills a `Conversion`, and that passes the same checks as any
other case. Whatever is assumed or left out on the way is said in the notes.
"""

from engine.importers.importing import import_files, import_source
from engine.importers.request import DateNeededError, Extras, Imported

__all__ = ["DateNeededError", "Extras", "Imported", "import_files", "import_source"]
