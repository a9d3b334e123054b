"""The version of the stored format, and what keeps it open to additions."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from engine.options import Options

FORMAT_VERSION = 1


def known(kind: Any, content: Mapping[str, Any]) -> dict[str, Any]:
    """The entries that the dataclass has a field for. A later release may have added others."""
    return {field.name: content[field.name] for field in fields(kind) if field.name in content}


def fingerprint(case_zip: bytes, options: Options) -> str:
    """The same for the same question. Defaults are left out, so a new option changes none."""
    defaults = asdict(Options())
    chosen = {
        name: float(value) if isinstance(value, int) else value
        for name, value in asdict(options).items()
        if value != defaults[name]
    }
    return hashlib.sha256(case_zip + json.dumps(chosen, sort_keys=True).encode()).hexdigest()
