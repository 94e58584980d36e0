"""Prints random calls of numpy.linalg, one JSON object a line, with NumPy's answer or refusal."""

import json
import sys

import numpy as np

CALLS = {
    "solve": np.linalg.solve,
    "inverse": np.linalg.inv,
    "determinant": np.linalg.det,
    "sign": lambda a: np.linalg.slogdet(a)[0],
    "logarithm": lambda a: np.linalg.slogdet(a)[1],
    "cholesky": np.linalg.cholesky,
    "eigenvalues": np.linalg.eigvalsh,
}

# These take tall matrices too. NumPy's lstsq takes no batch, so its pinv stands in.
RECTANGULAR = {
    "singular values": lambda a: np.linalg.svd(a, compute_uv=False),
    "q": lambda a: np.linalg.qr(a)[0],
    "r": lambda a: np.linalg.qr(a)[1],
    "full q": lambda a: np.linalg.qr(a, mode="complete")[0],
    "full r": lambda a: np.linalg.qr(a, mode="complete")[1],
    "least squares": lambda a, b: np.linalg.pinv(a, 1e-5) @ b,
}
CALLS.update(RECTANGULAR)


def stored(array: np.ndarray) -> dict:
    """Values are text, as JSON has no infinity."""
    text = [repr(float(x)).replace("inf", "Infinity") for x in np.ravel(array)]
    return {"shape": list(np.shape(array)), "values": text}


def inputs(random: np.random.Generator, name: str) -> list:
    """Returns well-conditioned operands, of which some have one fault."""
    n = int(random.integers(1, 9))
    batch = [int(size) for size in random.integers(1, 4, random.integers(0, 3))]
    fault = random.integers(12)
    a = random.uniform(-1, 1, batch + [n, n]) / n + 2 * np.eye(n)
    if name != "cholesky":
        a = a[..., random.permutation(n), :]
    if fault == 0:
        a[(-1,) * len(batch)][:, random.integers(n)] = 0
    elif fault == 1:
        a = -a
    elif fault == 2:
        a = np.concatenate([a, a], axis=-1)
    elif fault > 7 and name in RECTANGULAR:
        a = np.concatenate([a, a / 2], axis=-2)
    if name not in ("solve", "least squares"):
        return [a]
    # With the rank of A, every version of NumPy reads B as matrices.
    sides = [int(random.choice([1, size, size, 3])) for size in batch]
    rows = a.shape[-2] + int(fault == 3)
    return [a, random.uniform(-1, 1, sides + [rows, int(random.integers(1, 4))])]


def main() -> None:
    random = np.random.default_rng(int(sys.argv[1]))
    for number in range(int(sys.argv[2])):
        name = list(CALLS)[number % len(CALLS)]
        dtype = random.choice(["float32", "float64"])
        operands = [x.astype(dtype) for x in inputs(random, name)]
        case = {"name": name, "type": str(dtype), "inputs": [stored(x) for x in operands]}
        try:
            case["result"] = stored(CALLS[name](*operands))
        except (np.linalg.LinAlgError, ValueError) as refusal:
            case["refusal"] = str(refusal)
        print(json.dumps(case))


if __name__ == "__main__":
    main()
