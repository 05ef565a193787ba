"""Places on a drawing for nodes that have no coordinates."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from analytics.arrays import Floats, floats

# The first layout uses the distances from this many nodes only.
_PIVOT_COUNT = 30
# Refining takes the distance between every two nodes, so a larger network goes without.
_MAX_NODES_REFINED = 300
_REFINING_STEPS = 200
_GOLDEN_ANGLE_RAD = 2.39996


def lay_out(
    given: Sequence[tuple[float, float] | None], links: Sequence[tuple[int, int]], top: int = 0
) -> Floats:
    """A row of x and y for each node.

    Args:
        given: Each node's x and y, or None. Those that are given are kept.
        links: Pairs of joined nodes, by their positions in `given`.
        top: The node to put near the top, if no coordinates are given at all.

    >>> print(lay_out([None] * 3, [(0, 1), (1, 2)]).round(1)[:, 1] + 0)
    [ 1.  0. -1.]
    """
    node_count = len(given)
    link_ends = np.array(links, dtype=np.int32).reshape(-1, 2)
    places = floats([place or (np.nan, np.nan) for place in given])
    if node_count < 2 or not np.isnan(places).all():
        return _place_beside_neighbours(places, link_ends)

    pivots = np.unique(np.linspace(0, node_count - 1, _PIVOT_COUNT).astype(int)).tolist()
    places = _classical_scaling(_links_apart(link_ends, node_count, pivots))
    places += 0.1 * _nudges(node_count)
    if node_count <= _MAX_NODES_REFINED:
        places = _refined(places, _links_apart(link_ends, node_count, range(node_count)))
    places = _upright(places)
    return places if places[top, 1] >= 0 else -places


def _nudges(node_count: int) -> Floats:
    """A unit step in a different direction for each node, to part nodes that would coincide.

    Unlike random steps, these give the same drawing each time.
    """
    angles_rad = _GOLDEN_ANGLE_RAD * np.arange(node_count)
    return np.column_stack([np.cos(angles_rad), np.sin(angles_rad)])


def _links_apart(link_ends: NDArray[np.int32], node_count: int, origins: Sequence[int]) -> Floats:
    """The fewest links from each origin, a row each, to every node.

    A node that cannot be reached counts as one link further than the furthest that can.
    """
    starts, ends = link_ends.T
    graph = coo_array((np.ones(len(link_ends)), (starts, ends)), shape=(node_count, node_count))
    distances = shortest_path(graph.tocsr(), directed=False, unweighted=True, indices=origins)
    furthest = distances[np.isfinite(distances)].max()
    return floats(np.minimum(distances, furthest + 1))


def _classical_scaling(distances: Floats) -> Floats:
    """A first layout from the distances to a few nodes, after Brandes and Pich."""
    squares = distances.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, singular_values, _axes = np.linalg.svd(centred, full_matrices=False)
    places = vectors[:, :2] * np.sqrt(singular_values[:2])
    return floats(places * distances.max() / np.ptp(places))


def _refined(places: Floats, distances: Floats) -> Floats:
    """Stress majorisation: distances on paper come to match the number of links between nodes."""
    weights = np.where(distances > 0, np.maximum(distances, 1) ** -2.0, 0)
    laplacian = np.diag(weights.sum(axis=1)) - weights
    inverse = np.linalg.pinv(laplacian)
    for _ in range(_REFINING_STEPS):
        offsets = places[:, None] - places
        on_paper = np.maximum(np.linalg.norm(offsets, axis=2), 1e-9)
        pull = weights * distances / on_paper
        places = inverse @ (pull[..., None] * offsets).sum(axis=1)
    return places


def _upright(places: Floats) -> Floats:
    """The layout centred on the origin, and turned so that its long side is vertical."""
    centred = places - places.mean(axis=0)
    _vectors, _singular_values, axes_longest_first = np.linalg.svd(centred, full_matrices=False)
    return floats(centred @ axes_longest_first[::-1].T)


def _place_beside_neighbours(places: Floats, link_ends: NDArray[np.int32]) -> Floats:
    """Put each node that has no place next to a neighbour that has one, or else in a corner."""
    nudges = _nudges(len(places))
    known = places[~np.isnan(places[:, 0])]
    if not known.size:
        return nudges
    extent = float(np.ptp(known, axis=0).max()) or 1.0
    step = extent / np.sqrt(len(places))
    nodes, neighbours = np.r_[link_ends, link_ends[:, ::-1]].T  # each link, in both directions
    while True:
        ready = np.isnan(places[nodes, 0]) & ~np.isnan(places[neighbours, 0])
        if not ready.any():
            break
        places[nodes[ready]] = places[neighbours[ready]] + step * nudges[nodes[ready]]
    in_corner = known.min(axis=0) - step * (1.5 + nudges)
    return floats(np.where(np.isnan(places), in_corner, places))
