"""The methods that the scorecard compares. Each learns from a run's first rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA
from sklearn.ensemble import IsolationForest

from analytics.arrays import Bools, Floats
from assetapp.gateways.imports.screening import screen_file
from assetapp.gateways.imports.source import Options


@dataclass
class Run:
    """Readings under the product's headers, and beside them the labels, which no method sees."""

    time: pd.Series
    readings: pd.DataFrame
    labels: pd.Series | None = None
    baseline_rows: int = 400

    @cached_property
    def _file(self) -> bytes:
        return str(self.readings.assign(time=self.time).to_csv(index=False)).encode()

    def findings(self) -> list[str]:
        """What `assetapp screen` says of each row."""
        rows, outcome = screen_file(self._file, Options(), self.baseline_rows)
        if outcome.problems:
            raise SystemExit("\n".join(outcome.problem_lines))
        return [row[-1] for row in rows]

    @property
    def scaled(self) -> Floats:
        values: Floats = self.readings.to_numpy(float)
        values = values[:, np.ptp(values[: self.baseline_rows], axis=0) > 0]
        healthy = values[: self.baseline_rows]
        return np.asarray((values - healthy.mean(axis=0)) / healthy.std(axis=0))

    @property
    def scored_labels(self) -> Floats:
        return np.asarray(self.labels, dtype=float)[self.baseline_rows :]


Method = Callable[[Run], Bools]


def shipped(run: Run) -> Bools:
    return np.array([bool(finding) for finding in run.findings()])


def isolation_forest(run: Run) -> Bools:
    """scikit-learn's defaults."""
    values = run.scaled
    forest = IsolationForest(random_state=0).fit(values[: run.baseline_rows])
    return np.asarray(forest.predict(values) < 0)


def pca(run: Run) -> Bools:
    """T² on the components that hold 85 % of the variance, or Q, over its 99.9th percentile."""
    values = run.scaled
    model = PCA(0.85, svd_solver="full").fit(values[: run.baseline_rows])
    scores = model.transform(values)
    t_squared = (scores**2 / model.explained_variance_).sum(axis=1)
    q = ((values - model.inverse_transform(scores)) ** 2).sum(axis=1).round(9)
    over = [one > np.quantile(one[: run.baseline_rows], 0.999) for one in (t_squared, q)]
    return np.asarray(over[0] | over[1])


METHODS: dict[str, Method] = {
    "assetapp": shipped,
    "IsolationForest": isolation_forest,
    "PCA T²+Q": pca,
}


def scored(method: Method, run: Run) -> Bools:
    return method(run)[run.baseline_rows :]
