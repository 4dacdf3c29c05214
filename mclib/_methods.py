"""Step 1 of the engine: from the name of a method to a plan for drawing its points."""

from typing import Any

from ._arguments import shown
from ._designs import Design, Latin, Sobol, Stratified
from ._engine import Options, Plan
from ._independent import Antithetic, IndependentPlan, Plain
from ._integrand import Integrand
from ._replicated import ReplicatedPlan

METHODS: dict[str, type[Plain] | type[Design]] = {
    "plain": Plain,
    "antithetic": Antithetic,
    "stratified": Stratified,
    "latin": Latin,
    "sobol": Sobol,
}


def plan_for(method: Any, integrand: Integrand, n: float, options: Options) -> Plan[Any]:
    if not isinstance(method, str) or method not in METHODS:
        names = ", ".join(map(repr, METHODS))
        raise ValueError(
            f"method must be one of {names}, got {shown(method)}. Importance sampling is "
            "proposal=, and control variates are controls="
        )
    kind = METHODS[method]
    if kind is not Plain:
        integrand.sampler.require_quantile(f"method={method!r}", "use method='plain'")
    if issubclass(kind, Design):
        return ReplicatedPlan(method, kind, integrand, n, options)
    return IndependentPlan(kind(integrand), n, options, integrand.known, integrand.hit_value)
