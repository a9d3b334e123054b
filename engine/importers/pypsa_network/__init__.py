"""A PyPSA network as a case.

`reading` lets PyPSA open the files, and `snapshots` picks the day. Every component then becomes a
`Part`, which records what is read from it. The other modules map the parts, and `accounting` names
all that they did not read.
"""

from engine.importers.pypsa_network.network import convert

__all__ = ["convert"]
