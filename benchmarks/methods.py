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

# A row of the scorecard: what was measured, and the result as it is printed.
Row = tuple[str, str]


@dataclass
class Run:
    """One recording of a machine, whose first `baseline_rows` are taken as healthy.

    The readings have the headers of an import. The labels are for scoring, and no method sees them.
    """

    time: pd.Series
    readings: pd.DataFrame
    labels: pd.Series | None = None
    baseline_rows: int = 400

    @cached_property
    def _csv(self) -> bytes:
        return str(self.readings.assign(time=self.time).to_csv(index=False)).encode()

    def findings(self) -> list[str]:
        """What `assetapp screen` says of each row."""
        rows, outcome = screen_file(self._csv, Options(), self.baseline_rows)
        if outcome.problems:
            raise SystemExit("\n".join(outcome.problem_lines))
        return [row[-1] for row in rows]

    @property
    def standardised(self) -> Floats:
        """The readings as z-scores against the baseline, without columns that are flat there."""
        values: Floats = self.readings.to_numpy(float)
        varies = np.ptp(values[: self.baseline_rows], axis=0) > 0
        values = values[:, varies]
        healthy = values[: self.baseline_rows]
        return np.asarray((values - healthy.mean(axis=0)) / healthy.std(axis=0))

    @property
    def scored_labels(self) -> Floats:
        """The labels of the rows after the baseline."""
        return np.asarray(self.labels, dtype=float)[self.baseline_rows :]


# A method says, for each row of a run, whether it is flagged.
Method = Callable[[Run], Bools]


def shipped(run: Run) -> Bools:
    """The product's own checks."""
    return np.array([bool(finding) for finding in run.findings()])


def isolation_forest(run: Run) -> Bools:
    """An isolation forest with scikit-learn's defaults."""
    values = run.standardised
    forest = IsolationForest(random_state=0).fit(values[: run.baseline_rows])
    return np.asarray(forest.predict(values) < 0)


def pca(run: Run) -> Bools:
    """Principal components: a row is flagged if T² or Q is over the baseline's 99.9th percentile.

    T² is taken on the components that hold 85 % of the variance, and Q is the squared residual.
    """
    values = run.standardised
    model = PCA(0.85, svd_solver="full").fit(values[: run.baseline_rows])
    scores = model.transform(values)
    t_squared = (scores**2 / model.explained_variance_).sum(axis=1)
    q_residual = ((values - model.inverse_transform(scores)) ** 2).sum(axis=1).round(9)

    def is_unusual(statistic: Floats) -> Bools:
        return np.asarray(statistic > np.quantile(statistic[: run.baseline_rows], 0.999))

    return is_unusual(t_squared) | is_unusual(q_residual)


METHODS: dict[str, Method] = {
    "assetapp": shipped,
    "IsolationForest": isolation_forest,
    "PCA T²+Q": pca,
}


def scored(method: Method, run: Run) -> Bools:
    """A method's flags for the rows after the baseline."""
    return method(run)[run.baseline_rows :]
