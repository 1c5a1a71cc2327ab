"""Seeded graph families. Each function returns a connected graph as an (m, 2) array."""

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, csgraph
from scipy.spatial import Delaunay, KDTree


def matrix_of(edges, weights=None):
    n = int(edges.max()) + 1
    weights = np.ones(len(edges)) if weights is None else weights
    return coo_array((weights, tuple(edges.T.astype(np.int32))), shape=(n, n)).tocsr()


def largest_component(edges):
    """Simple, and numbered from 0."""
    edges = np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)
    owner = csgraph.connected_components(matrix_of(edges), directed=False)[1]
    edges = edges[owner[edges[:, 0]] == np.bincount(owner).argmax()]
    return np.unique(edges, return_inverse=True)[1].reshape(-1, 2)


def points(n, seed):
    """Random points in a square, numbered along strips as a survey would."""
    xy = np.random.default_rng(seed).random((n, 2))
    return xy[np.lexsort((xy[:, 0], np.floor(xy[:, 1] * np.sqrt(n) / 8)))]


def roads(n, seed=0, edges_per_vertex=1.3):
    """The shortest spanning tree of random points, and more short edges of their triangulation."""
    xy = points(n, seed)
    triangles = Delaunay(xy).simplices.astype(np.int64)
    sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys = np.unique(sides[:, 0] * n + sides[:, 1])
    edges = np.column_stack(np.divmod(keys, n))
    lengths = np.linalg.norm(xy[edges[:, 0]] - xy[edges[:, 1]], axis=1)
    u, v = csgraph.minimum_spanning_tree(matrix_of(edges, lengths)).nonzero()
    in_tree = np.isin(keys, np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v))
    scores = np.where(in_tree, 0, lengths * np.random.default_rng(seed).random(len(edges)))
    return edges[np.sort(np.argsort(scores)[: int(edges_per_vertex * n)])]


def radio(n, seed=0):
    """Random points, joined within a range that gives them about seven neighbours."""
    pairs = KDTree(points(n, seed)).query_pairs(np.sqrt(7 / np.pi / n), output_type="ndarray")
    return largest_component(pairs)


def grid(rows, columns):
    v = np.arange(rows * columns).reshape(rows, columns)
    across, down = np.c_[v[:, :-1].ravel(), v[:, 1:].ravel()], np.c_[v[:-1].ravel(), v[1:].ravel()]
    return np.vstack((across, down))


def holes(n, seed=0):
    edges = grid(int(n**0.5), int(n**0.5))
    return largest_component(edges[np.random.default_rng(seed).random(len(edges)) < 0.85])


def sparse(n, seed=0):
    return largest_component(np.random.default_rng(seed).integers(n, size=(2 * n, 2)))


def bipartite(n, seed=0):
    rng, left = np.random.default_rng(seed), 2 * n // 5
    return largest_component(np.c_[rng.integers(left, size=2 * n), rng.integers(left, n, 2 * n)])


def cubic(n, seed=0):
    while not nx.is_connected(graph := nx.random_regular_graph(3, n, seed)):
        seed += 1000
    return np.array(graph.edges)


def scale_free(n, seed=0):
    return np.array(nx.barabasi_albert_graph(n, 2, seed).edges)


FAMILIES = [roads, radio, holes, sparse, bipartite, cubic, scale_free]
