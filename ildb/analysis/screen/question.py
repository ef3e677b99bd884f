"""What a screen is asked."""

from dataclasses import dataclass

RANKINGS = ("cautious", "value")
TASK_NAMES = ("capture", "distillation", "extraction", "heat-transfer", "electrolyte")


@dataclass(frozen=True)
class Question:
    """The fields are the options of `ildb screen`."""

    where: tuple[str, ...] = ()
    maximize: tuple[str, ...] = ()
    minimize: tuple[str, ...] = ()
    show: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    task: str | None = None
    separate: str | None = None
    temperature_k: float | None = None
    rank: str = RANKINGS[0]
    combinations: bool = False
    evaluated_only: bool = False
    out_of_domain: bool = False
    any_salt: bool = False
    allow_solid: bool = False
    allow_unstable: bool = False
