"""Aperiodic order on a line (section 4 of the paper)."""

from .projection import ChainProjection, project_chain
from .words import Rule, count_subword, fibonacci_number, fibonacci_word, subword_counts

__all__ = [
    "ChainProjection",
    "Rule",
    "count_subword",
    "fibonacci_number",
    "fibonacci_word",
    "project_chain",
    "subword_counts",
]
