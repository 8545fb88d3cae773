"""Write the values of SciPy, statsmodels and pingouin that the tests of dormouse-analysis compare with.

Run from the project's root: python scripts/statistics_reference.py
"""

import json
from collections.abc import Callable
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pingouin
from numpy.typing import NDArray
from scipy import linalg, stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests

Array = NDArray[np.float64]
Case = dict[str, object]
Factors = dict[str, int]
Effects = dict[str, list[float]]

OUT = Path("crates/dormouse-analysis/src/stats/reference.json")


def independent(groups: list[Array]) -> Case:
    """Welch's t test for two groups; one-way ANOVA with Tukey's pairs for more."""
    if len(groups) == 2:
        welch = stats.ttest_ind(*groups, equal_var=False)
        overall = [welch.statistic**2, 1, welch.df, welch.pvalue]
        pairs, upper = [welch.pvalue], [welch.confidence_interval().high]
    else:
        anova, tukey = stats.f_oneway(*groups), stats.tukey_hsd(*groups)
        within = sum(map(len, groups)) - len(groups)
        overall = [anova.statistic, len(groups) - 1, within, anova.pvalue]
        pairs = [tukey.pvalue[a, b] for a, b in combinations(range(len(groups)), 2)]
        upper = [tukey.confidence_interval().high[a, b] for a, b in combinations(range(len(groups)), 2)]
    a, b = groups[:2]
    effect, _ = effectsize_smd(a.mean(), a.std(ddof=1), len(a), b.mean(), b.std(ddof=1), len(b))
    values = [group.tolist() for group in groups]
    return {"values": values, "f_df_p": overall, "pairs": pairs, "upper": upper, "hedges_g": [effect]}


def repeated(values: Array) -> Case:
    """A row for each subject. Neither library has epsilon, so it comes from orthonormal contrasts."""
    subjects, conditions = values.shape
    rows = [(subject, condition, value) for (subject, condition), value in np.ndenumerate(values)]
    frame = pd.DataFrame(rows, columns=["subject", "condition", "value"])
    f, over, under, _ = AnovaRM(frame, "value", "subject", ["condition"]).fit().anova_table.iloc[0]
    contrasts = linalg.helmert(conditions)
    roots = np.linalg.eigvalsh(contrasts @ np.cov(values.T) @ contrasts.T)
    epsilon = roots.sum() ** 2 / ((conditions - 1) * (roots**2).sum())
    paired = [stats.ttest_rel(a, b).statistic for a, b in combinations(values.T, 2)]
    critical = stats.studentized_range.ppf(0.95, conditions, subjects - 1) / 2**0.5
    return {
        "values": values.tolist(),
        "upper": [(a - b).mean() + critical * stats.sem(a - b) for a, b in combinations(values.T, 2)],
        "f_df_p": [f, over, under, stats.f.sf(f, over * epsilon, under * epsilon)],
        "pairs": [stats.studentized_range.sf(abs(t) * 2**0.5, conditions, subjects - 1) for t in paired],
    }


def long_form(between: Factors, within: Factors, cells: list[int], values: Array) -> pd.DataFrame:
    groups, conditions = (list(product(*map(range, own.values()))) for own in (between, within))
    rows = [(own, *groups[cells[own]], *conditions[at], value) for (own, at), value in np.ndenumerate(values)]
    return pd.DataFrame(rows, columns=["subject", *between, *within, "value"])


def corrected(f: float, over: float, under: float, epsilon: float) -> list[float]:
    return [f, float(over), float(under), stats.f.sf(f, over * epsilon, under * epsilon)]


def two_between(frame: pd.DataFrame) -> Effects:
    table = anova_lm(ols("value ~ C(a, Sum) * C(b, Sum)", frame).fit(), typ=3)
    rows = zip(["a", "b", "a × b"], table.iloc[1:4].itertuples())
    return {name: corrected(row.F, row.df, table.df["Residual"], 1) for name, row in rows}


def two_within(frame: pd.DataFrame) -> Effects:
    table = pingouin.rm_anova(frame, "value", ["a", "b"], "subject")
    rows = zip(["a", "b", "a × b"], table.itertuples())
    return {name: corrected(row.F, row.ddof1, row.ddof2, row.eps) for name, row in rows}


def mixed(frame: pd.DataFrame) -> Effects:
    """Groups of one size. pingouin's epsilon is taken after the groups' means are removed, as SPSS pools it."""
    table = pingouin.mixed_anova(frame, "value", "time", "subject", "a")
    centred = frame.assign(value=frame.value - frame.groupby(["a", "time"]).value.transform("mean"))
    epsilon = pingouin.epsilon(centred, dv="value", within="time", subject="subject")
    rows = zip(["a", "time", "a × time"], [1, epsilon, epsilon], table.itertuples())
    return {name: corrected(row.F, row.DF1, row.DF2, own) for name, own, row in rows}


def by_contrasts(frame: pd.DataFrame) -> Effects:
    """Groups a of any size, with b and time within: statsmodels' type III sums over orthonormal contrasts."""
    wide = frame.pivot(index=["subject", "a"], columns=["b", "time"], values="value")
    effects = {}
    for term in [(), ("b",), ("time",), ("b", "time")]:
        helmerts = [linalg.helmert(frame[name].nunique(), full=True) for name in ("b", "time")]
        parts = [own[1:] if name in term else own[:1] for name, own in zip(("b", "time"), helmerts)]
        scores = wide.to_numpy() @ np.kron(*parts).T
        data = [{"score": score, "a": wide.index.get_level_values("a")} for score in scores.T]
        fits = [ols("score ~ C(a, Sum)", pd.DataFrame(own)).fit() for own in data]
        total = pd.concat([anova_lm(fit, typ=3) for fit in fits]).groupby(level=0).sum()
        roots = np.linalg.eigvalsh(np.atleast_2d(np.cov([fit.resid for fit in fits])))
        epsilon = roots.sum() ** 2 / (len(roots) * (roots**2).sum())
        squares = total.sum_sq / total.df
        for row, names in [("Intercept", term), ("C(a, Sum)", ("a", *term))]:
            if names:
                f = squares[row] / squares["Residual"]
                effects[" × ".join(names)] = corrected(f, total.df[row], total.df["Residual"], epsilon)
    return effects


def main() -> None:
    rng = np.random.default_rng(5)

    def groups(*sizes: int) -> list[Array]:
        return [rng.normal(0.6 * index, 1 + index / 3, size).round(3) for index, size in enumerate(sizes)]

    def subjects(count: int, conditions: int) -> Array:
        steps = np.arange(conditions)
        own = rng.normal(0.5 * steps, 0.3 + steps / 2, (count, conditions))
        return np.round(own + rng.normal(0, 5, (count, 1)), 3)

    def factorial(
        oracle: Callable[[pd.DataFrame], Effects], between: Factors, within: Factors, sizes: list[int]
    ) -> Case:
        cells = [cell for cell, size in enumerate(sizes) for _ in range(size)]
        values = subjects(len(cells), int(np.prod(list(within.values())))) + np.array(cells)[:, None]
        return {
            "between": list(between.items()),
            "within": list(within.items()),
            "cells": cells,
            "values": values.tolist(),
            "f_df_p": oracle(long_form(between, within, cells, values)),
        }

    p_values = [(rng.random(30) ** 4).round(6).tolist(), [0.01, 0.01, 0.04, 0.9, 1.0], [0.2]]
    ranges = [(q, k, df) for q in (0.3, 3.5, 9) for k in (2, 3, 8) for df in (1, 4, 19, 20_000)]
    cases: dict[str, list[Case]] = {
        "independent": [
            independent(groups(*sizes)) for sizes in [(6, 9), (2, 2), (40, 55, 7), (5, 4, 6, 3, 8)]
        ],
        "repeated": [repeated(subjects(*shape)) for shape in [(20, 3), (2, 3), (7, 2), (12, 5)]],
        "range": [{"q_means_df": case, "p": [stats.studentized_range.sf(*case)]} for case in ranges],
        "fdr": [{"p": p, "q": multipletests(p, method="fdr_bh")[1].tolist()} for p in p_values],
        "factorial": [
            factorial(two_between, {"a": 2, "b": 2}, {}, [5, 5, 5, 5]),
            factorial(two_between, {"a": 2, "b": 3}, {}, [3, 7, 4, 6, 2, 5]),
            factorial(two_within, {}, {"a": 2, "b": 2}, [6]),
            factorial(two_within, {}, {"a": 2, "b": 4}, [9]),
            factorial(mixed, {"a": 2}, {"time": 2}, [4, 4]),
            factorial(mixed, {"a": 3}, {"time": 6}, [7, 7, 7]),
            factorial(by_contrasts, {"a": 3}, {"b": 2, "time": 4}, [4, 8, 5]),
        ],
    }
    OUT.write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
