"""For each condition that the checker tests, a proof that only this condition stops."""

import gzip
import io
from dataclasses import dataclass

from oracle import clique

from mist._check.proof import Question, confirm, fingerprint

TRIANGLE = [(0, 1), (0, 2), (1, 2)]
PATH = [(0, 1), (1, 2)]
SQUARE = [(0, 1), (0, 3), (1, 2), (2, 3)]
STAR = [(0, 1), (0, 2), (0, 3)]

# What the checker does with a forgery once its condition is waived.
LIES, ACCEPTS, CRASHES = "confirms a false claim", "accepts it", "fails with another error"


def question_of(edges, weights=None, required=(), forbidden=()):
    weights = list(weights or [1] * (max(map(max, edges)) + 1))
    return Question(
        weights, *({(min(e), max(e)) for e in some} for some in (edges, required, forbidden))
    )


def confirmed(question, data):
    return confirm(question, io.BufferedReader(io.BytesIO(data)))


def spelled(*numbers):
    return " ".join(str(number) for each in numbers for number in each)


@dataclass
class Forgery:
    """`steps` has semicolons for line ends. `edit` changes the finished text."""

    fault: str
    outcome: str
    steps: str
    edges: list
    tree: list
    weights: tuple = None
    required: tuple = ()
    forbidden: tuple = ()
    edit: object = None

    @property
    def question(self):
        return question_of(self.edges, self.weights, self.required, self.forbidden)

    @property
    def data(self):
        opening = f"mist-proof 1;leaves {spelled(fingerprint(self.question))}"
        text = f"{opening};tree {spelled(*self.tree)};{self.steps};".replace(";", "\n").encode()
        return self.edit(text) if self.edit else text


def edited(fault, outcome, old, new):
    return Forgery(
        fault, outcome, "blocks;part 0 1;ring;end 1 1", TRIANGLE, PATH, edit=swap(old, new)
    )


def swap(old, new):
    return lambda text: text.replace(old, new)


def on_triangle(fault, outcome, steps, goal=3):
    """Every tree of a triangle costs 2. Rows: 0-2 edges, 3-8 arcs, 9-11 leaves, 12-14 parents,
    15-17 children."""
    steps = f"blocks;part 0 1;piece {goal} 0 1 0 2 1 2;{steps};end 1 {3 - goal}"
    return Forgery(fault, outcome, steps, TRIANGLE, PATH)


def by_rule(fault, edges, weights, tree, rule, claim):
    steps = f"components;part 0 1;{rule};ends;end {claim}"
    return Forgery(fault, LIES, steps, edges, tree, weights)


def by_table(fault, work=9999):
    """A true claim, by a programme that passes a limit, perhaps once the test has lowered it."""
    table = f"table 1 {spelled([0] * 5, range(5))} {work}"
    steps = f"blocks;part 0 1;piece 2 {spelled(*clique(5))};{table};end 3 3"
    return Forgery(fault, ACCEPTS, steps, clique(5), path(5))


def path(n):
    return [(v, v + 1) for v in range(n - 1)]


# No tree gives all three vertices of a triangle degree 2.
CLUSTER = "cluster 0 1 2;case 0 0;degree 0;case 1 0;degree 0;case 2 0;degree 1;cycle 0 1 2"
FULL_PRICES = "prices 1 1 1 1"
# This shows that no tree of a triangle has all three edges.
TOO_MANY = "sum 0 0 1 1 1 2 1 12 -1 13 -1 14 -1"
HALF_PRICES = "prices 2 1 1 1"

FORGERIES = [
    # Reading
    edited("the line is too long for this graph", ACCEPTS, b"ring", b"ring".ljust(66_136)),
    edited("the proof is cut short", ACCEPTS, b"end 1 1\n", b"end 1 1"),
    edited("a step must begin with a word", CRASHES, b"ring", b"r\xffng"),
    edited("no such step can stand here", ACCEPTS, b"tree", b"bush"),
    edited("not integers of at most 40 digits", ACCEPTS, b"part 0 1", b"part 0 +0_1"),
    edited("too many or too few numbers", ACCEPTS, b"blocks", b"blocks 7"),
    Forgery(
        "it unpacks too far",
        ACCEPTS,
        "blocks;part 0 1;" + ("spare".ljust(60_000) + ";") * 30 + "ring;end 1 1",
        TRIANGLE,
        PATH,
        edit=gzip.compress,
    ),
    Forgery(
        "an index is out of range",
        LIES,
        "components;part 0 1;piece 3 0 1 1 2;root -1;sum 0 0 -1 1 -1 9 1 10 1 11 1;end 1 0",
        PATH,
        PATH,
    ),
    # The frame
    edited("this version of the format is unknown", ACCEPTS, b"proof 1", b"proof 2"),
    edited(
        "the proof is for another graph, other weights or other fixed edges",
        ACCEPTS,
        b"leaves 3 3",
        b"leaves 3 2",
    ),
    edited("the steps give another value or bound", ACCEPTS, b"end 1 1", b"end 1 0"),
    edited("the proof goes on past its end", ACCEPTS, b"end 1 1\n", b"end 1 1\nend 1 0\n"),
    edited("no such part is waiting", CRASHES, b"ring", b"ring\npart 0 1\nring"),
    # The tree
    Forgery("the tree has an edge that the graph lacks", LIES, "blocks;end 2 1", STAR, path(4)),
    Forgery(
        "the tree has a forbidden edge",
        LIES,
        "blocks;end 2 1",
        [*STAR, (1, 2)],
        [(0, 3), (0, 1), (1, 2)],
        forbidden=[(1, 2)],
    ),
    Forgery(
        "the tree lacks a required edge",
        LIES,
        "blocks;end 2 3",
        [*STAR, (1, 2)],
        [(0, 3), (0, 1), (1, 2)],
        required=[(0, 1), (0, 2)],
    ),
    Forgery("the tree has a cycle", LIES, "blocks;end 3 3", TRIANGLE, TRIANGLE),
    Forgery("the tree does not span the graph", ACCEPTS, "blocks;end 0 3", TRIANGLE, PATH[:1]),
    # The model
    Forgery(
        "the edge is not required",
        LIES,
        "middle 0 1 9;blocks;part 0 1;ring;end 5 1",
        TRIANGLE,
        [(0, 2), (1, 2)],
        (1, 1, 5),
    ),
    Forgery(
        "the edge has a middle vertex already",
        ACCEPTS,
        "middle 0 1 3;middle 0 1 3;blocks;end 1 3",
        TRIANGLE,
        PATH,
        required=[(0, 1)],
    ),
    Forgery(
        "the cost is negative",
        ACCEPTS,
        "middle 0 1 -3;blocks;part 0 1;ring;end 1 5",
        TRIANGLE,
        PATH,
        required=[(0, 1)],
    ),
    # Rules
    by_rule(
        "that is no vertex of degree 2 in this part",
        [(0, 1), (0, 3), (1, 2), (1, 3)],
        (2, 1, 1, 1),
        [(0, 1), (1, 3), (1, 2)],
        "series 3 1",
        "1 2",
    ),
    by_rule(
        "the two are not adjacent",
        [(0, 3), (1, 2), (1, 3), (2, 4)],
        (1, 1, 2, 2, 1),
        [(0, 3), (1, 2), (1, 3), (2, 4)],
        "series 3 2",
        "5 4",
    ),
    by_rule("the two differ in cost", TRIANGLE, (1, 0, 0), PATH, "series 0 2", "0 0"),
    by_rule("both neighbours cost more", TRIANGLE, (1, 1, 2), PATH, "series 0 1", "1 1"),
    by_rule("the vertex is not a dearest one", SQUARE, (2, 0, 0, 0), path(4), "link 2 2", "0 0"),
    by_rule(
        "the vertex to keep is none of the three",
        [(0, 4), (1, 2), (1, 3), (2, 4)],
        (1, 2, 0, 0, 2),
        [(0, 4), (1, 2), (1, 3), (2, 4)],
        "link 4 3",
        "4 3",
    ),
    edited("that is no edge between free vertices", ACCEPTS, b"ring", b"spare 0 -1\nring"),
    Forgery(
        "the part falls apart",
        LIES,
        "components;part 0 1;spare;piece 3 0 1 2 3 3 4;table 1 0 0 0 0 0 0 1 2 3 4 99;end 1 0",
        path(5),
        path(5),
        (1, 0, 0, 1, 1),
    ),
    # Pieces and cases
    Forgery(
        "a piece needs an edge",
        CRASHES,
        "blocks;part 0 1;link 0 0;piece 3;prices 1;end 1 0",
        TRIANGLE,
        PATH,
    ),
    Forgery(
        "not the edges of the part",
        LIES,
        "blocks;part 0 1;piece 6 0 1 1 2;prices 1 1 0 5;end 1 1",
        TRIANGLE,
        PATH,
        (1, 1, 5),
    ),
    on_triangle("the scale is negative", LIES, "root 0;sum -1", goal=5),
    on_triangle("one of the two cases is empty", ACCEPTS, "root 0;case 0 -1;sum 1;sum 1", goal=0),
    on_triangle("an edge is still open", LIES, "root 0;decided"),
    on_triangle(
        "this tree costs less than the goal",
        LIES,
        "root 0;case 0 0" + ";case 1 0;case 2 0;decided;decided;case 2 0;decided;decided" * 2,
    ),
    # Prices and clusters. At half prices a triangle's bound is 1, and each cluster adds a half.
    on_triangle("the prices fall short of the goal", LIES, FULL_PRICES),
    on_triangle("a price is above its vertex's cost", LIES, "prices 1 2 2 2"),
    Forgery(
        "a price is negative",
        LIES,
        "components;part 0 1;piece 4 0 1 0 2 0 3;prices 1 -1 1 1 1;end 1 0",
        STAR,
        STAR,
    ),
    on_triangle("a vertex is in two clusters", LIES, f"{CLUSTER};" * 3 + HALF_PRICES),
    on_triangle(
        "the vertex can still have degree 2",
        LIES,
        "".join(f"cluster {v};degree {v};" for v in range(3)) + HALF_PRICES,
    ),
    on_triangle(
        "the vertex is not in the cluster",
        LIES,
        "".join(CLUSTER.replace("0 1 2", str(v), 1) + ";" for v in range(3)) + HALF_PRICES,
    ),
    on_triangle(
        "an edge is not known to be in the tree",
        LIES,
        "".join(f"cluster {v};cycle 0 1 2;" for v in range(3)) + HALF_PRICES,
    ),
    on_triangle(
        "the edges hold no cycle",
        LIES,
        "".join(
            f"cluster {v};case {e} 0;degree {v};cycle {e} {e};" for v, e in enumerate((0, 0, 1))
        )
        + HALF_PRICES,
    ),
    # Rows
    on_triangle("the sum falls short of the goal", LIES, f"root 0;{TOO_MANY}"),
    on_triangle("the root has a way round these arcs", LIES, "root 0;enter 1;sum 0 18 1"),
    on_triangle("a row is named twice", ACCEPTS, "root 0;sum 1 9 0 9 0", goal=0),
    on_triangle(
        "the divisor is not positive",
        LIES,
        "root 0;cut -1 9 -1;cut -1 10 -1;cut -1 11 -1;sum 1 18 1 19 1 20 1",
    ),
    on_triangle(
        "the sum is too large",
        ACCEPTS,
        f"root 0;cut 1 9 {10**39};cut 1 18 {10**39};sum 1",
        goal=0,
    ),
    # Tables
    on_triangle("a tree costs less than the goal", LIES, "table 1 0 0 0 0 1 2 99"),
    on_triangle("the order needs each vertex once", CRASHES, "table 1 0 0 0 0 0 2 99"),
    by_table("a bag is too wide"),
    by_table("the tables are too large"),
    by_table("the programme needs more work than the step says", 20),
    by_table("the step asks for too much work", 20_000_001),
]
