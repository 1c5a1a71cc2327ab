"""TSPLIB's files, and files of points and of distances."""

import itertools
import json
import math

import numpy as np
import pytest

import mist

POINTS = [(0.4, 1.5, 7), (10.3, -4.55, 2.5), (38.24, 20.42, 0), (-5.21, 355.1, 9), (0.4, 1.5, 7)]
TABLE = np.array([[9, 1, 2, 3], [1, 9, 4, 5], [2, 4, 9, 0], [3, 5, 0, 9]])
SQUARE = (
    "NAME: square\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 3 0\n3 3 4\n4 0 4\nEOF\n"
)


def nint(x):
    return int(x + 0.5)


def geographical(p, q):
    (a, b), (c, d) = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in each] for each in (p, q)
    )
    q1, q2, q3 = math.cos(b - d), math.cos(a - c), math.cos(a + c)
    return int(6378.388 * math.acos(min(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), 1)) + 1)


def gaps(p, q):
    return [abs(x - y) for x, y in zip(p, q, strict=True)]


def pseudo_euclidean(p, q):
    exact = math.sqrt(sum(gap * gap for gap in gaps(p, q)) / 10)
    return nint(exact) + (nint(exact) < exact)


def slowest_motor(p, q, speeds):
    turn, *others = gaps(p, q)
    return nint(100 * max(np.divide([min(turn, abs(turn - 360)), *others], speeds)))


FORMULAS = {
    "EUC_2D": lambda p, q: nint(math.dist(p, q)),
    "EUC_3D": lambda p, q: nint(math.dist(p, q)),
    "MAN_2D": lambda p, q: nint(sum(gaps(p, q))),
    "MAN_3D": lambda p, q: nint(sum(gaps(p, q))),
    "MAX_2D": lambda p, q: max(map(nint, gaps(p, q))),
    "MAX_3D": lambda p, q: max(map(nint, gaps(p, q))),
    "CEIL_2D": lambda p, q: math.ceil(math.dist(p, q)),
    "ATT": pseudo_euclidean,
    "GEO": geographical,
    "XRAY1": lambda p, q: slowest_motor(p, q, (1, 1, 1)),
    "XRAY2": lambda p, q: slowest_motor(p, q, (1.25, 1.5, 1.15)),
}


def weights(graph):
    return [link.data["weight"] for link in graph.links]


def explicit(layout, numbers):
    return (
        f"DIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout} \n"
        f"EDGE_WEIGHT_SECTION\n{numbers[0]}\n {' '.join(map(str, numbers[1:]))}\n"
    )


@pytest.mark.parametrize("kind", FORMULAS)
def test_weight_types(write, kind):
    points = [point[: 3 if "3D" in kind or "XRAY" in kind else 2] for point in POINTS]
    rows = [" ".join(map(str, (i, *point))) for i, point in enumerate(points, 1)]
    head = f"TYPE : TSP (by me)\nDIMENSION : 5\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n"
    graph = mist.read(write("a.tsp", head + "\n".join(reversed(rows))))
    assert graph.vertices == [1, 2, 3, 4, 5]
    assert weights(graph) == [FORMULAS[kind](*pair) for pair in itertools.combinations(points, 2)]
    assert {type(weight) for weight in weights(graph)} == {int}


@pytest.mark.parametrize("by", ["ROW", "COL"])
@pytest.mark.parametrize("part", ["UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG", "FULL"])
def test_layouts(write, part, by):
    cells = [(i, j) if by == "ROW" else (j, i) for i in range(4) for j in range(4)]
    if part != "FULL":
        cells = [
            (i, j) for i, j in cells if ("DIAG" in part if i == j else (i < j) == ("UP" in part))
        ]
    layout = "FULL_MATRIX" if part == "FULL" else f"{part}_{by}"
    graph = mist.read(write("a.tsp", explicit(layout, [TABLE[cell] for cell in cells])))
    assert weights(graph) == [1, 2, 3, 4, 5, 0]


def test_fixed_edges_bind_designs_and_tours(write):
    path = write("a.tsp", SQUARE.replace("NODE_C", "FIXED_EDGES_SECTION\n1 3\n-1\nNODE_C"))
    assert mist.tour(write("free.tsp", SQUARE)).cost == 14
    assert mist.tour(path).cost == 16
    assert mist.design(path, edge_cost="weight").cost == 11
    assert mist.design(path, edge_cost="weight", directed=True, root=3).cost == 11
    assert next(mist.alternatives(path, edge_cost="weight")).cost == 11


def test_listed_edges_are_the_only_links(write):
    edges = "EDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 3\n3 2\n2 4\n4 1\n-1\nEOF"
    graph = mist.read(write("a.tsp", SQUARE.replace("EOF", edges)))
    assert (graph.m, weights(graph), mist.tour(graph).cost) == (4, [5, 4, 5, 4], 18)


def test_cities_are_drawn_where_the_file_puts_them(write):
    shown = explicit("UPPER_ROW", range(6)) + "DISPLAY_DATA_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 5 6\n"
    on_earth = SQUARE.replace("EUC_2D", "GEO").replace("4 0 4", "4 6.30 -5.15")
    for content, place in (shown, (5, 6)), (on_earth, (-5.25, 6.5)):
        assert mist.tour(write("a.tsp", content)).to_networkx().nodes[4]["pos"] == pytest.approx(
            place
        )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SQUARE.replace("4 0 4\n", ""), "line 5: .* 4 cities, but the file has 3; is it cut short"),
        (SQUARE.replace(": 4", ": 200000000"), "200,000,000 cities, but the file has 4"),
        (SQUARE.replace("3 3 4", "3 3"), "line 8: the city 3 needs 2 coordinates, and has 1"),
        (SQUARE.replace("3 3 4", "3 3 4 5"), "line 8: the city 3 needs 2 coordinates, and has 3"),
        (SQUARE.replace("3 3 4", "3 3 nan"), "line 8: .* not the coordinates"),
        (SQUARE.replace("3 3 4", "2 3 4"), "line 8: the city 2 has coordinates already"),
        (SQUARE.replace("1 0 0", "0 0 0"), "line 6: '0' is not a vertex"),
        (SQUARE.replace("EUC_2D", "SPECIAL"), "line 4: the weight type 'SPECIAL'"),
        (SQUARE.replace("EDGE_WEIGHT_TYPE: EUC_2D\n", ""), "no EDGE_WEIGHT_TYPE"),
        (SQUARE.replace(": TSP", ": CVRP"), "line 2: .* of the type CVRP"),
        (SQUARE + SQUARE, "line 13: DIMENSION comes twice"),
        (SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 3"), "do not end in -1"),
        ("DIMENSION: 2\nTOUR_SECTION\n1 2 -1\n", "a tour, and no graph"),
        (explicit("FULL_MATRIX", range(16)), "not symmetric: 1 to 2 is 1, and 2 to 1 is 4"),
        (explicit("UPPER_ROW", range(5)), "6 distances, but the file has 5"),
        (explicit("UPPER_ROW", [1, 2, 3, 4, 5, "x"]), "line 6: 'x' is not a distance"),
        (explicit("UPPER_ROW", [1, 2, 3, 4, 5, -6]), "between 3 and 4 is -6"),
        (explicit("SPIRAL", range(6)), "line 3: the format 'SPIRAL'"),
    ],
)
def test_bad_files(write, content, message):
    with pytest.raises(mist.FormatError, match=message):
        mist.read(write("a.tsp", content))


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("x,y\n0,0\n3,4\n3,0\n", [0, 1, 2]),
        ("0 0\n3 4\n3 0\n", [0, 1, 2]),
        ("# x y\n0 0\n3 4\n3 0\n", [0, 1, 2]),
        ("1 0 0\n2 3 4\n3 3 0\n", [1, 2, 3]),
        ("0.0 0 0\n3.0 0 4\n3.0 0 0\n", [0, 1, 2]),
        ("a,0,0\nb,3,4\nc,3,0\n", ["a", "b", "c"]),
        ("turbine,x,y\nT1,0,0\nT2,3,4\nT3,3,0\n", ["T1", "T2", "T3"]),
        ("ports,x,y\n4,0,0\n5,3,4\n7,3,0\n", [0, 1, 2]),
        (",x,y\n4,0,0\n5,3,4\n7,3,0\n", [4, 5, 7]),
        ("My sites\n\nY;Name;X\nm;;m\n0,5;a;0\n4,5;b;3\n0,5;c;3\n", ["a", "b", "c"]),
        ("id,x,y\n01,0,0\n1,3,4\n001,3,0\nTotal,6,4\n", ["01", "1", "001"]),
        ("id,x,y\na,0,0\nb,3,4\nc,3,0\nTotal,,4\n", ["a", "b", "c"]),
        ("id,x,y\na,0,0\nb,3,4\nc,3,0\nTotal,2,1.333\n", ["a", "b", "c"]),
        ("station,x,y\nEsso,0,0\nShell,3,4\nTotal,3,0\n", ["Esso", "Shell", "Total"]),
        ('{"7": [0, 0], "8": [3, 4], "9": [3, 0]}', [7, 8, 9]),
        ("[[0, 0], [3, 4], [3, 0]]", [0, 1, 2]),
    ],
)
def test_files_of_points(write, content, labels):
    graph = mist.from_points(write("sites.txt", content))
    assert (graph.vertices, weights(graph)) == (labels, [5, 3, 4])


def test_degrees_in_files(write):
    points = [{"type": "Point", "coordinates": [x, 60]} for x in (0, 180)]
    features = [{"type": "Feature", "geometry": point, "properties": None} for point in points]
    layer = write("a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    table = write("a.csv", "lat,lon\n60\xb0,0\xb0\n60\xb0,180\xb0\n")
    over_the_pole = pytest.approx([6371008.8 * math.pi / 3])
    assert weights(mist.from_points(layer)) == over_the_pole
    assert weights(mist.from_points(table)) == over_the_pole
    assert weights(mist.read(table, "points", columns=("lat", "lon"))) == over_the_pole
    assert weights(mist.from_points(table, "manhattan")) == [180]
    with pytest.raises(mist.FormatError, match="format='points'"):
        mist.read(layer)


def test_columns_pick_the_coordinates(write):
    named, bare = write("a.csv", "p,q,r\n9,0,0\n8,3,4\n"), write("b.csv", "9,0,0\n8,3,4\n")
    for path, columns in (named, ("q", "r")), (named, (1, 2)), (bare, (1, 2)):
        assert weights(mist.read(path, "points", columns=columns)) == [5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x,y\na,0,0\nb,3,\n", "line 3: a coordinate is missing"),
        ("id,x,y\na,0,0\nb,3\n", "line 3: a coordinate is missing"),
        ("id,x,y\na,0,0\nb,3,N/A\n", "line 3: the coordinate 'N/A' is no number"),
        ("id,x,y\na,0,0\na,3,4\n", "line 3: the label 'a' is repeated"),
        ("x,y\n0,0\n3,4,5\n", "line 3: this row has more cells"),
        ("x;y\n1.000;500\n2.000;0\n", "line 2: has '1.000' a decimal mark"),
        ("x,y\n", "no points"),
        ("p,q\n0,0\n", "line 1: which of 'p', 'q' are the coordinates"),
        ("7 0 0\n9 3 4\n", "a label or a coordinate"),
        ("lon,lat\n0,0\n35,139\n", "line 3 .* no longitude and latitude"),
    ],
)
def test_bad_files_of_points(write, content, message):
    with pytest.raises(mist.FormatError, match=message):
        mist.from_points(write("sites.csv", content))


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0 0 1.5\n0 0 inf\n1.5 inf 0\n", [0, 1, 2]),
        ("0\n0 0\n1.5 inf 0\n", [0, 1, 2]),
        ("a 0\nb 0 0\nc 1.5 inf 0\n", ["a", "b", "c"]),
        (",a,b,c\na,-,0,1.5\nb,0,-,inf\nc,1.5,inf,-\n", ["a", "b", "c"]),
        (",a,b,c\na,,0,1.5\nb,,,inf\nc,,,\n", ["a", "b", "c"]),
        ("km;c;b;a\na;1,5;0;0\nb;inf;0;0\nc;0;inf;1,5\n", ["a", "b", "c"]),
        ("[[0, 0, 1.5], [0, 0, Infinity], [1.5, Infinity, 0]]", [0, 1, 2]),
    ],
)
def test_files_of_distances(write, content, labels):
    graph = mist.from_distances(write("table.csv", content))
    assert (graph.vertices, weights(graph)) == (labels, [0, 1.5, math.inf])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b\na,0,1\nb,2,0\n", "not symmetric: 'a' to 'b' is 1"),
        (",a,b,c\na,0,1,\nb,1,0,2\nc,,2,0\n", "between 'a' and 'c' is missing"),
        (",a,b\na,0,far\nb,far,0\n", "line 2: 'far' is no distance"),
        (";a;b;c\na;0;1.200;500\nb;1.200;0;7\nc;500;7;0\n", "line 2: has '1.200' a decimal mark"),
        ("0 1 2 4\n1 0 3 5\n", "must be square"),
    ],
)
def test_bad_files_of_distances(write, content, message):
    with pytest.raises(mist.FormatError, match=message):
        mist.from_distances(write("table.csv", content))
