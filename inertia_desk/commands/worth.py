"""Show a saved schedule's marginal prices, and what its virtual inertia draws from storage."""

import argparse
import json
import math
from dataclasses import asdict
from typing import Any

from inertia_desk.commands.shared import inputs, outputs
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser, with_result=True)
    outputs.configure(parser, "--json", "every value and each bus's price")


def run(arguments: argparse.Namespace) -> Exit:
    """Price the schedule, print the summary and write the file."""
    from engine.review.farm_storage import storage_draws
    from engine.studies.marginal_values import marginal_values_of
    from inertia_desk.commands.summaries.worth import summary

    try:
        outputs.check({"--json": arguments.json}, arguments.case, arguments.result)
        review = inputs.read_review(arguments)
        worth = marginal_values_of(review)
    except ValueError as error:
        return refuse(error)
    draws = storage_draws(review.system, review.schedule)
    if arguments.json != outputs.STANDARD_OUTPUT:
        print(summary(review.system, worth, draws))
    storage = [asdict(draw, dict_factory=_null_for_no_bound) for draw in draws]
    text = json.dumps(worth.to_dict() | {"storage": storage}, allow_nan=False)
    return outputs.deliver("--json", arguments.json, text + "\n")


def _null_for_no_bound(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: None if value == math.inf else value for key, value in items}
