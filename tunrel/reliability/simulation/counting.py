"""From counted failures to pf and its interval, with nothing hidden about failed runs or no failures."""

from typing import Any

from tunrel.reliability.ledger import Ledger
from tunrel.reliability.result import Result

_FEW = 10
_NEGLIGIBLE = 0.1


def binomial_interval(least: int, most: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval, for between `least` and `most` failures in `count` samples.

    With no failure, or nothing else, it is one-sided.
    """
    from scipy.special import betaincinv

    tail = 0.05 if most == 0 or least == count else 0.025
    low = betaincinv(least, count - least + 1, tail) if least else 0.0
    high = betaincinv(most + 1, count - most, 1 - tail) if most < count else 1.0
    return float(low), float(high)


def counted_result(
    ledger: Ledger, failures: int, unknown: int, count: int, *, trouble: str = "", **evidence: Any
) -> Result:
    """`unknown` samples are those whose run failed."""
    interval = binomial_interval(failures, failures + unknown, count)
    message = f"{failures:,} of {count:,} samples fail."
    if not unknown and failures in (0, count):
        bound = "lower" if failures else "upper"
        message += f" So pf is only a 95% {bound} bound. "
        has_field = any(variable.is_seed for variable in ledger.joint.variables.values())
        cure = "" if has_field else ", or use auto or importance-sampling"
        message += trouble or f"Take more samples{cure}."
        pf = interval[0] if failures else interval[1]
        return ledger.result(message, pf=pf, converged=False, bound=bound, pf_interval=interval, **evidence)
    rarer = min(failures, count - failures)
    if 0 < rarer < _FEW:
        ledger.warnings.append(
            f"{message} That is too few on one side for more than a rough pf. A checked one needs {_FEW}."
        )
    bounds = (failures / count, (failures + unknown) / count)
    return bounded_result(
        ledger, message, bounds, interval, is_sampled=rarer >= _FEW, trouble=trouble, **evidence
    )


def bounded_result(
    ledger: Ledger,
    message: str,
    bounds: tuple[float, float],
    interval: tuple[float, float],
    *,
    is_sampled: bool,
    trouble: str = "",
    **evidence: Any,
) -> Result:
    """`bounds` are pf with the failed runs taken as safe, and as failures. `trouble` denies convergence.

    `is_sampled` says that the estimate is a count of enough runs of the model itself.
    """
    low, high = float(bounds[0]), float(bounds[1])
    evidence["pf_interval"] = (max(float(interval[0]), 0.0), min(float(interval[1]), 1.0))
    if low < high:
        evidence.update(bound="upper", pf_bounds=(low, high))
        message += f" Failed runs leave pf between {low:.3g} and {high:.3g}; the greater is reported."
        if high - low > _NEGLIGIBLE * min(low, 1 - high):
            trouble = trouble or "Mend the failed runs to narrow that."
    evidence.update(converged=not trouble, checked=is_sampled and not trouble)
    return ledger.result(f"{message} {trouble}".strip(), pf=high, **evidence)
