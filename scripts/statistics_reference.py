"""Write the values of SciPy and statsmodels that the tests of dormouse-analysis compare with.

Run from the project's root: python scripts/statistics_reference.py
"""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg, stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests

Array = NDArray[np.float64]
Case = dict[str, object]

OUT = Path("crates/dormouse-analysis/src/stats/reference.json")


def independent(groups: list[Array]) -> Case:
    """Welch's t test for two groups; one-way ANOVA with Tukey's pairs for more."""
    if len(groups) == 2:
        welch = stats.ttest_ind(*groups, equal_var=False)
        overall = [welch.statistic**2, 1, welch.df, welch.pvalue]
        pairs = [welch.pvalue]
    else:
        anova, tukey = stats.f_oneway(*groups), stats.tukey_hsd(*groups)
        within = sum(map(len, groups)) - len(groups)
        overall = [anova.statistic, len(groups) - 1, within, anova.pvalue]
        pairs = [tukey.pvalue[a, b] for a, b in combinations(range(len(groups)), 2)]
    a, b = groups[:2]
    effect, _ = effectsize_smd(a.mean(), a.std(ddof=1), len(a), b.mean(), b.std(ddof=1), len(b))
    values = [group.tolist() for group in groups]
    return {"values": values, "f_df_p": overall, "pairs": pairs, "hedges_g": [effect]}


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
    return {
        "values": values.tolist(),
        "f_df_p": [f, over, under, stats.f.sf(f, over * epsilon, under * epsilon)],
        "pairs": [stats.studentized_range.sf(abs(t) * 2**0.5, conditions, subjects - 1) for t in paired],
    }


def main() -> None:
    rng = np.random.default_rng(5)

    def groups(*sizes: int) -> list[Array]:
        return [rng.normal(0.6 * index, 1 + index / 3, size).round(3) for index, size in enumerate(sizes)]

    def subjects(count: int, conditions: int) -> Array:
        steps = np.arange(conditions)
        own = rng.normal(0.5 * steps, 0.3 + steps / 2, (count, conditions))
        return np.round(own + rng.normal(0, 5, (count, 1)), 3)

    p_values = [(rng.random(30) ** 4).round(6).tolist(), [0.01, 0.01, 0.04, 0.9, 1.0], [0.2]]
    ranges = [(q, k, df) for q in (0.3, 3.5, 9) for k in (2, 3, 8) for df in (1, 4, 19, 20_000)]
    cases: dict[str, list[Case]] = {
        "independent": [
            independent(groups(*sizes)) for sizes in [(6, 9), (2, 2), (40, 55, 7), (5, 4, 6, 3, 8)]
        ],
        "repeated": [repeated(subjects(*shape)) for shape in [(20, 3), (2, 3), (7, 2), (12, 5)]],
        "range": [{"q_means_df": case, "p": [stats.studentized_range.sf(*case)]} for case in ranges],
        "fdr": [{"p": p, "q": multipletests(p, method="fdr_bh")[1].tolist()} for p in p_values],
    }
    OUT.write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
