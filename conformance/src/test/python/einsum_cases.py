"""Prints seeded random calls of numpy.einsum, with NumPy's answers, as one JSON object a line.

Usage: einsum_cases.py SEED COUNT
"""

import json
import sys

import numpy as np

from numpy_cases import describe, numbers, random_view

TYPES = [np.float32, np.float64, np.float16]


def random_term(rng, letters, dots):
    """Returns some of the letters, with or without an ellipsis, as a list."""
    term = [str(letter) for letter in rng.choice(letters, rng.integers(4))]
    if dots is not None and rng.random() < 0.8:
        term.insert(rng.integers(len(term) + 1), "...")
    return term


def random_shape(rng, term, sizes, dots):
    """Returns a shape that fits a term, though a repeated index may get two sizes."""
    shape = []
    for part in term:
        shape += dots[rng.integers(len(dots) + 1) :] if part == "..." else [sizes[part]]
    return [1 if rng.random() < 0.08 else size for size in shape]


def random_equation(rng):
    """Returns an equation and its operands' shapes; one time in four, one of them is spoilt."""
    letters = rng.choice(list("abzABZ"), rng.integers(1, 6), replace=False)
    sizes = {letter: 0 if rng.random() < 0.02 else int(rng.integers(1, 5)) for letter in letters}
    sizes[letters[0]] = int(rng.integers(1, 10))
    dots = rng.integers(1, 4, rng.integers(3)).tolist() if rng.random() < 0.4 else None
    count = rng.integers(10, 14) if rng.random() < 0.03 else rng.integers(1, 5)
    terms = [random_term(rng, letters, dots) for _ in range(count)]
    shapes = [random_shape(rng, term, sizes, dots) for term in terms]
    parts = [part for term in terms for part in [*term, ","]][:-1]
    if rng.random() < 0.7:
        used = sorted(set(parts) - {","})
        kept = [part for part in used if rng.random() < (0.95 if part == "..." else 0.6)]
        parts += ["->", *rng.permutation(kept)]
    if rng.random() < 0.12:
        wrong = rng.choice([*letters, "q", ",", "...", ".", "..", "->", "-", ">", "1", "\t", "_"])
        parts.insert(rng.integers(len(parts) + 1), wrong)
    elif rng.random() < 0.15:
        shape = shapes[rng.integers(count)]
        if shape and rng.random() < 0.7:
            shape[rng.integers(len(shape))] += 1
        else:
            shape.append(2)
    return "".join(part + " " * (rng.random() < 0.1) for part in parts), shapes


def random_case(rng):
    dtype = TYPES[rng.integers(len(TYPES))]
    equation, shapes = random_equation(rng)
    operands = [random_view(rng, shape, dtype, True) for shape in shapes]
    case = {"type": np.dtype(dtype).name, "equation": equation}
    case["operands"] = [describe(*operand) for operand in operands]
    # NumPy sums half in half, so it is asked in double.
    wide = [view.astype(np.float64) for _, view in operands]
    try:
        result = np.einsum(equation, *wide)
    except ValueError as error:
        return case | {"refusal": str(error)}
    scale = np.einsum(equation, *map(np.abs, wide))
    return case | {"shape": result.shape, "values": numbers(result), "scale": numbers(scale)}


def main():
    rng = np.random.default_rng(int(sys.argv[1]))
    for _ in range(int(sys.argv[2])):
        print(json.dumps(random_case(rng), default=int))


if __name__ == "__main__":
    main()
