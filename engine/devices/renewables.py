"""Solar, hydro and other plants that need no commitment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Term, Terms
from engine.case import Case
from engine.devices.device import Device
from engine.devices.parts import Algebra, Charge, Market, Piece, Port

_NOTHING_MW = 1e-6


class Plants(Device):
    """Like plants on one bus, a *site*, are dispatched together, and share what it is given."""

    table = "renewables"
    title = "Other plant"
    label = "Other"
    series = ("renewable_mw",)
    scheduled = False

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        most_mw = case.renewable_output.to_numpy(dtype=float).reshape(self.hours, len(self))
        least = case.renewable_minimum.reindex(columns=self.names, fill_value=0.0)
        self.inertia_mws = self.column("inertia_mws")
        self.may_be_on = most_mw > 0
        bus, roles = self.locate(), np.array(["", "converter"])
        converter = (self.inertia_mws == 0) & (case.settings.snsp_limit is not None)
        least_mw, role = least.to_numpy(dtype=float), roles[converter * 1]
        self._plants = Port("renewable_mw", bus, least_mw, most_mw, role=role)
        price = self.column("energy_cost") * self.step_h
        kinds = np.column_stack([bus, converter, price])
        _, site, self._site_of = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        self._price = price[site]
        self.charges = [Charge("generation", "site_mw", self._price)]
        member = csr_array(
            (np.ones(len(self)), (np.arange(len(self)), self._site_of)), (len(self), len(site))
        )
        self._sites = Port(
            "site_mw", bus[site], least_mw @ member, most_mw @ member, role=role[site]
        )

    @property
    def ports(self) -> list[Port]:
        """Each plant's output."""
        return [self._plants]

    @property
    def model_ports(self) -> list[Port]:
        """Each site's."""
        return [self._sites]

    def add_dispatch(
        self, model: Algebra, given: Mapping[str, Terms], weight: Term
    ) -> dict[str, Terms]:
        """Anything from what must be taken to what is available."""
        sites = self._sites
        output = model.variables("renewable", sites.most_mw.shape)
        must_take = (output >= sites.least_mw * weight).where(sites.least_mw != 0)
        model.require("renewable_range", [output <= sites.most_mw * weight, must_take])
        return {"site_mw": output}

    def results(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        """Each plant goes as far up its own range as its site does."""
        plants, sites, site = self._plants, self._sites, self._site_of
        span_mw = np.maximum((sites.most_mw - sites.least_mw)[:, site], _NOTHING_MW)
        share = (plants.most_mw - plants.least_mw) / span_mw
        above_mw = (values["site_mw"] - sites.least_mw)[..., site]
        return {"renewable_mw": plants.least_mw + above_mw * share}

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """All that is available at a price above its own, and otherwise only what must be taken."""
        sites = self._sites
        paid = market.price["site_mw"] - self._price
        yield Piece(-paid * np.where(paid > 0, sites.most_mw, sites.least_mw))
