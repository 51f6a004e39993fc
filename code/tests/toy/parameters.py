from dataclasses import dataclass
from typing import Literal

from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    interest_rate: float = parameter(0.05, "r", above=0, at_most=1)
    years: int = parameter(10, "length of the annuity", at_least=1, at_most=10**12)
    deferral: int = parameter(0, "years before it starts", at_least=0, at_most=100)
    solver: Literal["sound", "broken"] = parameter("sound", "whether the solver converges")
    remark: str = parameter("", "free text")

    def check(self):
        if self.deferral >= self.years:
            raise InputError("deferral must be below years")

    def memory_bytes(self):
        return 8.0 * self.years
