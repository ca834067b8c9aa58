"""Prints what NetworkX finds in some graphs. The argument is a glob of TLC's green trips, whose routes make two of them."""

import collections
import glob
import json
import random
import sys

import networkx as nx
import pyarrow.parquet as pq


def answers(graph, sources):
    simple = nx.Graph(graph)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    component = {vertex: min(part) for part in nx.weakly_connected_components(graph) for vertex in part}
    rank = lambda **options: nx.pagerank(graph, tol=1e-15, max_iter=1000, **options)
    lengths = lambda paths, weight: [nx.single_source_dijkstra_path_length(paths, source, weight=weight) for source in sources]
    both_ways = nx.MultiGraph()
    both_ways.add_nodes_from(graph)
    both_ways.add_edges_from(graph.edges(data=True))
    by_vertex = {
        "inDegree": graph.in_degree,
        "outDegree": graph.out_degree,
        "pagerank": rank(weight=None),
        "weightedRank": rank(weight="weight", alpha=0.7),
        "component": component,
        "triangles": nx.triangles(simple),
    }
    by_source = {"hops": lengths(graph, lambda *_: 1), "distances": lengths(graph, "weight"), "undirected": lengths(both_ways, "weight")}
    ids = sorted(graph)
    return {
        "ids": ids,
        "sources": sources,
        **{name: [values[vertex] for vertex in ids] for name, values in by_vertex.items()},
        **{name: [[values.get(vertex) for vertex in ids] for values in found] for name, found in by_source.items()},
    }


def made_up(seed, ids, count):
    """With loops, repeated edges, weights of 0 and lone vertices."""
    draw, graph = random.Random(seed), nx.MultiDiGraph()
    graph.add_nodes_from(ids)
    edges = [(draw.choice(ids), draw.choice(ids), draw.choice([0, 0.5, 1, 2, 7.25])) for _ in range(count)]
    graph.add_weighted_edges_from(edges)
    return {"edges": edges, **answers(graph, sorted({edges[0][0], edges[1][1]}))}


routes = collections.Counter()
for path in glob.glob(f"{sys.argv[1]}/*.parquet"):
    routes.update(zip(*pq.ParquetFile(path).read(["PULocationID", "DOLocationID"]).to_pydict().values()))


def of_routes(least):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(1, 266))
    graph.add_weighted_edges_from((*route, trips) for route, trips in routes.items() if trips >= least)
    return {"least": least, **answers(graph, [74, 130])}


print(json.dumps({
    "networkx": nx.__version__,
    "madeUp": [made_up(1, list(range(-5, 55)), 55), made_up(2, [f"v{number}" for number in range(14)], 70)],
    "routes": [of_routes(1), of_routes(1000)],
}))
