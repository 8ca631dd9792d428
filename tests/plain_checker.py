"""docs/certificates.md, read literally and slowly: an oracle for the verifier, over prime fields and in the
latest format. It takes a problem and the JSON document of a well-formed certificate."""

import math
from itertools import accumulate, pairwise, product

import brute_force


def rank(vectors, prime):
    pivots = []
    for vector in vectors:
        if any(vector := reduced(vector, pivots, prime)):
            pivots.append(vector)
    return len(pivots)


def reduced(vector, pivots, prime):
    for pivot in pivots:
        row = next(row for row, value in enumerate(pivot) if value)
        factor = vector[row] * pow(pivot[row], -1, prime)
        vector = [(a - factor * b) % prime for a, b in zip(vector, pivot, strict=True)]
    return vector


def instance(problem, goal):
    """The columns and costs of the lines that matter, the cost of every line, and the ceiling."""
    exact = [brute_force.exact(weight) for weight in problem.weights]
    scale = math.lcm(*(weight.denominator for weight in exact)) * (-1 if goal["maximize"] else 1)
    costs, most = [int(weight * scale) for weight in exact], min(problem.shape[0] // 2, len(exact))
    if goal["size"] == "max":
        costs = [cost - 1 - max(costs) - most * (max(costs) - min(costs)) for cost in costs]
    spread = most * max(map(abs, costs), default=0)
    costs = [
        c + (2 * spread + 1) * ((i in goal["forbid"]) - (i in goal["require"])) for i, c in enumerate(costs)
    ]
    kept = [i for i, cost in enumerate(costs) if cost < 0 or goal["size"] not in ("any", "max")]
    every = brute_force.dense_columns(problem)[1]
    columns = [every[2 * i + side] for i in kept for side in (0, 1)]
    used = [row for row in range(problem.shape[0]) if any(column[row] for column in columns)]
    columns = [[int(column[row]) for row in used] for column in columns]
    return (
        len(used),
        columns,
        [costs[i] for i in kept],
        costs,
        spread - (2 * spread + 1) * len(goal["require"]),
    )


def relations(proof, prefix):
    entries = list(zip(proof[prefix + "rows"], proof[prefix + "values"], strict=True))
    ends = list(accumulate(proof[prefix + "column_lengths"], initial=0))
    return [dict(entries[start:stop]) for start, stop in pairwise(ends)]


def passes(problem, document):
    """Whether a certificate with one complete proof proves its claim."""
    goal, (proof,), prime = document["objective"], document["proofs"], problem.field.order
    rows, columns, costs, all_costs, ceiling = instance(problem, goal)
    costs = [0] * len(costs) if proof["ray"] else costs
    units = [[int(row == one) for row in range(rows)] for one in range(rows)]
    awake = proof["awake"] if proof["sleep"] else range(len(costs))
    vectors = [columns[2 * i + side] for i in awake for side in (0, 1)] + units * (goal["size"] != "base")
    width, p, q, star = len(vectors), proof["potentials"], proof["blossom_duals"], set(proof["base"])
    base, tableau, extra = star & set(range(width)), relations(proof, ""), set(range(width, len(p)))

    def around(blossom):
        return {blossom} | around(proof["parents"][blossom]) if blossom >= 0 else set()

    def crossing(first, second):
        return sum(q[blossom] for blossom in around(first) ^ around(second))

    def combined(relation):
        return [sum(factor * images[u][row] for u, factor in relation.items()) % prime for row in range(rows)]

    images = dict(enumerate(vectors)) | {v: [0] * rows for v in extra - star}
    for _, v in product(extra, extra - star):  # substitution
        if len(unknown := set(tableau[v]) - set(images)) == 1:
            (u,) = unknown
            rest = combined({w: factor for w, factor in tableau[v].items() if w != u})
            images[u] = [-value * pow(tableau[v][u], -1, prime) % prime for value in rest]
    if len(images) < len(p) or rank([vectors[u] for u in base], prime) < len(base):
        return False
    home = proof["innermost"]
    free = max(p[u] + crossing(home[u], -1) for u in base) if len(base) == rows > 0 else None

    def obeys(vector, potential, blossom, relation, multiples=(1,)):
        """(BT1) and (DF2), for one column."""
        true = any(combined(relation) == [k * value % prime for value in vector] for k in multiples)
        spared = not relation and free is not None and potential - crossing(blossom, -1) >= free
        return spared or (true and all(potential - p[u] >= crossing(home[u], blossom) for u in relation))

    holds = all(obeys(images[v], p[v], home[v], tableau[v]) for v in set(range(len(p))) - star)
    holds &= all(p[2 * k] + p[2 * k + 1] == 4 * costs[i] for k, i in enumerate(awake))
    if proof["sleep"]:
        proxies = list(
            zip(*(proof[f"proxy_{key}"] for key in ("vectors", "potentials", "innermost")), strict=True)
        )
        for (name, *place), relation in zip(proxies, relations(proof, "proxy_"), strict=True):
            holds &= obeys((units + columns)[name], *place, relation, range(1, prime if name < rows else 2))

        def choices(j):
            support = [row for row in range(rows) if columns[j][row]]
            own = [
                place for name, *place in proxies if name == (support[0] if len(support) == 1 else rows + j)
            ]
            return own + [(free, -1)] * (free is not None) if support else [(-(10**99), -1)]

        for i in set(range(len(costs))) - set(awake):
            pairs = product(choices(2 * i), choices(2 * i + 1))
            holds &= any(pa + pb + crossing(a, b) <= 4 * costs[i] for (pa, a), (pb, b) in pairs)

    odd = [h for h in range(len(q)) if sum(h in around(home[v]) for v in star | extra) % 2]
    bound = sum(p[v] for v in star) - sum(p[v] for v in extra - star) + sum(q[h] for h in odd)
    size, lines = goal["size"], document["lines"]
    if size == "base":
        holds &= not proof["ray"] or bound > 0 or len(base) % 2 == 1
        bounds = [] if proof["ray"] or len(base) % 2 else [bound]
    else:
        holds &= not proof["ray"]
        unit = max((p[v] + crossing(home[v], -1) for v in range(width - rows, width)), default=0)
        sizes = [k for k in range(min(rows // 2, len(costs)) + 1) if size in (k, "any", "max")]
        bounds = [bound - (rows - 2 * k) * unit for k in sizes]
    if lines is None:
        return holds and all(bound > 4 * ceiling for bound in bounds)
    return (
        holds
        and brute_force.is_independent(problem, lines)
        and set(goal["require"]) <= set(lines) <= set(range(len(all_costs))) - set(goal["forbid"])
        and (2 * len(lines) == len(base) if size == "base" else size in ("any", "max", len(lines)))
        and bool(bounds)
        and min(bounds) > 4 * (sum(all_costs[i] for i in lines) - 1)
    )
