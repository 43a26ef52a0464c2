"""The type of an option that takes a number."""

import math
from typing import Any

import click


class Finite(click.FloatRange):
    """A range that also refuses NaN, which lies outside no limits, and infinity."""

    name = "float"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number

    def _describe_range(self) -> str:
        """With no limits, Click's help would show ``x<=None``."""
        return "" if self.min is None and self.max is None else super()._describe_range()
