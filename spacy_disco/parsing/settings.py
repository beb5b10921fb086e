"""How to search and what to choose."""

from typing import Literal

from pydantic import Field

from .._util.settings import Settings

__all__ = ["ParserSettings"]

LONGEST, LONGEST_IN_A_CHART = 2_000, 500


class ParserSettings(Settings):
    """See docs/settings.md for what each of these does."""

    objective: Literal["mcp", "mpp", "mpd", "max-rule-sum", "max-rule-product", "shortest"] = "mcp"
    n_best: int = Field(1, ge=1)
    raise_punctuation: bool = False
    max_length: int = Field(200, ge=1, le=LONGEST)

    pruning: Literal["posterior", "k-best", "none"] = "posterior"
    threshold: float = Field(3e-3, gt=0, lt=1)
    split_k: int = Field(10_000, ge=1, le=1_000_000)
    lcfrs_k: int = Field(5_000, ge=1, le=1_000_000)
    derivations: int = Field(1_000, ge=1, le=1_000_000)
    mcp_lambda: float = Field(1.0, ge=0)
    scorer_power: float = Field(0.3, ge=0, le=4)
    scorer_share: float = Field(0.3, ge=0, le=1)
    scorer_alone: bool = False
    max_edges: int = Field(5_000_000, ge=1_000, le=100_000_000)

    def unused(self) -> dict[str, str]:
        reasons = {}
        if self.pruning != "posterior":
            reasons["threshold"] = "it is only for pruning=posterior"
        if self.pruning != "k-best":
            reasons |= dict.fromkeys(("split_k", "lcfrs_k"), "it is only for pruning=k-best")
        if self.objective != "mcp":
            reasons["mcp_lambda"] = "it is only for objective=mcp"
        if self.objective != "mpp" and self.n_best == 1:
            reasons["derivations"] = "it is only for objective=mpp and for n_best"
        return reasons

    @property
    def forest_threshold(self) -> float:
        """The posterior below which an edge is dropped before a finer model sees the forest."""
        return 0.3 * self.threshold if self.pruning == "posterior" else 0
