"""Prints seeded random calls of numpy.matmul, with NumPy's answers, as one JSON object a line.

Usage: numpy_cases.py SEED COUNT
"""

import json
import sys

import numpy as np

TYPES = [np.float32, np.float64, np.complex64, np.complex128, np.float16]


def random_view(rng, shape, dtype, may_repeat):
    """Returns a buffer and a view of it: axes in any order, with offsets, steps and stride 0."""
    stored = [1 if may_repeat and size > 1 and rng.random() < 0.08 else size for size in shape]
    order = rng.permutation(len(shape)) if rng.random() < 0.5 else np.arange(len(shape))
    cuts = []
    for axis in order:
        start, step = (rng.integers(3), rng.integers(1, 3)) if rng.random() < 0.25 else (0, 1)
        cuts.append(slice(start, start + stored[axis] * step, step))
    whole = [max(1, cut.stop) for cut in cuts]
    values = rng.uniform(-1, 1, (2, int(np.prod(whole))))
    buffer = (values[0] + 1j * values[1] if np.dtype(dtype).kind == "c" else values[0]).astype(dtype)
    view = buffer.reshape(whole)[(*cuts, ...)].transpose(np.argsort(order))
    return buffer, np.broadcast_to(view, shape) if may_repeat else view


def random_shapes(rng):
    """Returns the shapes of A, B and the product, vectors among them; one time in four, one is spoilt."""
    largest = 20 if rng.random() < 0.2 else 6
    m, n, k = (0 if rng.random() < 0.02 else int(rng.integers(1, largest + 1)) for _ in range(3))
    batch = [0 if rng.random() < 0.02 else int(rng.integers(1, 4)) for _ in range(rng.integers(4))]
    if len(batch) == 1 and largest < 20 and rng.random() < 0.5:
        batch = [int(rng.integers(20, 70))]

    def broadcast():
        kept = batch[rng.integers(len(batch) + 1) :] if rng.random() < 0.3 else batch
        return [1 if rng.random() < 0.2 else size for size in kept]

    a, b = broadcast() + [m, k], broadcast() + [k, n]
    a, b = ([k] if rng.random() < 0.12 else shape for shape in (a, b))
    c = [*np.broadcast_shapes(a[:-2], b[:-2]), *a[-2:-1], *b[1:][-1:]]
    if rng.random() < 0.25:
        spoilt = [a, b, c][rng.integers(3)]
        if spoilt is not c and rng.random() < 0.1:
            spoilt.clear()
        elif spoilt:
            axis = rng.integers(len(spoilt))
            spoilt[axis] = 1 if rng.random() < 0.3 else spoilt[axis] + 1
    return a, b, c


def numbers(array):
    """Returns the entries in row-major order, a complex one as two."""
    flat = np.ravel(array)
    return flat.view(flat.real.dtype).tolist()


def describe(buffer, view):
    """Returns where a view lies in its buffer, in entries."""
    offset = (view.ctypes.data - buffer.ctypes.data) // buffer.itemsize if view.size else 0
    strides = [stride // buffer.itemsize for stride in view.strides]
    return {"buffer": numbers(buffer), "shape": view.shape, "strides": strides, "offset": offset}


def random_case(rng):
    dtype = TYPES[rng.integers(len(TYPES))]
    shapes = random_shapes(rng)
    a, b, c = (random_view(rng, shape, dtype, i < 2) for i, shape in enumerate(shapes))
    case = {"type": np.dtype(dtype).name, "a": describe(*a), "b": describe(*b)}
    out = c[1] if rng.random() < 0.5 else None
    if out is not None:
        case["c"] = describe(*c)
    try:
        result = np.matmul(a[1], b[1], out=out)
    except ValueError as error:
        return case | {"refusal": str(error)}
    # With an output, the whole buffer is compared: nothing outside the view may change.
    case["values"] = numbers(result if out is None else c[0])
    return case | {"shape": result.shape, "productShape": np.matmul(a[1], b[1]).shape}


def main():
    rng = np.random.default_rng(int(sys.argv[1]))
    for _ in range(int(sys.argv[2])):
        print(json.dumps(random_case(rng), default=int))


if __name__ == "__main__":
    main()
