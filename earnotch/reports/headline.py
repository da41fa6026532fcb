"""A city's result in a few sentences."""

import polars as pl

from earnotch.evaluation.city import Tables
from earnotch.reports.language import Language


def headline_sentences(tables: Tables, month: int, t: Language) -> list[str]:
    """Plain text, most important first."""
    known = tables["estimates"].filter(pl.col("estimate").is_not_null(), level="city", group="all")
    if known.is_empty():
        return [t("The number of dogs cannot be estimated yet.")]
    row = known.row(-1, named=True)
    figures = {name: t.rounded(row[name]) for name in ("estimate", "lower", "upper")}
    return [t("About {estimate} adult dogs roam the city (likely between {lower} and {upper}).", **figures)]
