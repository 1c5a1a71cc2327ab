"""Which pipe's loss costs most? Forbid each pipe of the best tree in turn, and solve again.

python examples/costliest_pipe.py examples/town.inp
"""

import sys

import mist


def main(path):
    network = mist.read(path)
    best = mist.solve(network)
    leaves, bridges = {}, 0
    # A pipe outside the best tree can be lost for nothing.
    for u, v, pipe in best.to_networkx().edges(data="id"):
        try:
            leaves[pipe or (u, v)] = len(mist.solve(network, forbidden=[(u, v)], start=best).leaves)
        except mist.InfeasibleError:
            bridges += 1
    print(f"With every pipe: {len(best.leaves)} leaves. {bridges} pipes cannot be lost at all.")
    for pipe in sorted(leaves, key=leaves.get, reverse=True)[:5]:
        print(f"Without {pipe}: {leaves[pipe]} leaves")


if __name__ == "__main__":
    main(sys.argv[1])
