#!/usr/bin/env python3
"""Works out the NumPy values that the tests cite, from the printed formulas and with none of the project's code.

Each value is held against the literal in its test, to that literal's digits. It needs NumPy alone.
"""
import itertools
import pathlib
import sys
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
TESTS = pathlib.Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Loop:
    """A plant of one input behind paths, each a (delay, loss)."""

    a: Matrix
    b: Matrix
    paths: tuple[tuple[int, float], ...]
    weight: Matrix
    effort: float = 1

    @property
    def size(self) -> int:
        return len(self.a) + sum(delay for delay, _ in self.paths)

    def due(self, path: int) -> int:
        return len(self.a) + sum(delay for delay, _ in self.paths[:path])

    def padded(self, matrix: Matrix) -> Matrix:
        return np.pad(matrix, [(0, self.size - length) for length in matrix.shape])

    def transition(self, arrived: tuple[int, ...]) -> Matrix:
        a = self.padded(self.a)
        for path, (delay, _) in enumerate(self.paths):
            a[: len(self.a), self.due(path)] = arrived[path] * self.b
            for slot in range(self.due(path), self.due(path) + delay - 1):
                a[slot, slot + 1] = 1
        return a

    def patterns(self) -> list[tuple[float, Matrix]]:
        return [
            (float(np.prod([1 - loss if got else loss for got, (_, loss) in zip(arrived, self.paths)])), self.transition(arrived))
            for arrived in itertools.product((0, 1), repeat=len(self.paths))
        ]

    def entry(self, mask: int = -1) -> Matrix:
        b = np.zeros((self.size, len(self.paths)))
        for path, (delay, _) in enumerate(self.paths):
            b[self.due(path) + delay - 1, path] = mask >> path & 1
        return b


def sampled(a: list[list[float]], b: list[float], period: float) -> tuple[Matrix, Matrix]:
    whole = np.pad(np.column_stack([a, b]), [(0, 1), (0, 0)]) * period / 1024
    series = sum(np.linalg.matrix_power(whole, k) / np.prod(range(1, k + 1)) for k in range(12))
    step = np.linalg.matrix_power(series, 1024)
    return step[:-1, :-1], step[:-1, -1]


def recursion(loop: Loop, schedule: list[int], steps: int = 300) -> list[tuple[Matrix, Matrix]]:
    """Theorem 1: (K, P) for each step from k = 0."""
    p, found, patterns = loop.padded(loop.weight), [], loop.patterns()
    for k in reversed(range(steps)):
        b = loop.entry(schedule[k % len(schedule)])
        g = b.T @ p @ sum(share * a for share, a in patterns)
        gain = -np.linalg.solve(loop.effort * np.eye(len(loop.paths)) + b.T @ p @ b, g)
        p = loop.padded(loop.weight) + sum(share * a.T @ p @ a for share, a in patterns) + g.T @ gain
        found.append((gain, p := (p + p.T) / 2))
    return found[::-1]


def cost_of(loop: Loop, gains: list[Matrix]) -> float:
    """From a plant state of ones."""
    p, patterns = loop.padded(loop.weight), loop.patterns()
    for gain in reversed(gains):
        closed = [(share, a + loop.entry() @ gain) for share, a in patterns]
        p = loop.padded(loop.weight) + loop.effort * gain.T @ gain + sum(share * f.T @ p @ f for share, f in closed)
    return float(p[: len(loop.a), : len(loop.a)].sum())


def radius(matrix: Matrix) -> float:
    return float(abs(np.linalg.eigvals(matrix)).max())


def bursty_radius(loop: Loop, gain: Matrix, again: float) -> float:
    """The first path is a two-state chain, and any other is lossless."""
    lost, arrived = (np.kron(f, f) for got in (0, 1) for f in [loop.transition((got, 1)) + loop.entry() @ gain])
    first = loop.paths[0][1] * (1 - again) / (1 - loop.paths[0][1])
    return radius(np.block([[again * lost, first * arrived], [(1 - again) * lost, (1 - first) * arrived]]))


def fourth_moment_radius(loop: Loop, gain: Matrix) -> float:
    closed = [(share, a + loop.entry() @ gain) for share, a in loop.patterns() if share > 0]
    form, growth = np.multiply.outer(np.eye(loop.size), np.eye(loop.size)), 0.0
    for _ in range(1500):
        after = np.zeros_like(form)
        for share, f in closed:
            turned = form
            for _ in range(4):
                turned = np.tensordot(turned, f, (0, 0))
            after += share * turned
        # Half of the old form damps any oscillation, and moves the root by a known amount.
        after = (after + form) / 2
        growth, form = 2 * np.linalg.norm(after) / np.linalg.norm(form) - 1, after / np.linalg.norm(after)
    return float(growth)


def with_sensors(loop: Loop, c: Matrix, w: Matrix, v: Matrix, together: bool) -> tuple[float, float]:
    """The cost a sample and the radius, from the second moment of the plant and the controller as one."""
    n, patterns, b, r = len(loop.a), loop.patterns(), loop.entry(), loop.effort * np.eye(len(loop.paths))
    mean = sum(share * a for share, a in patterns)
    scatter = [(share, (a - mean)[:n]) for share, a in patterns]
    p, s, e, x = loop.padded(loop.weight), 0 * w, w + 1e-9 * np.eye(n), np.zeros((loop.size, loop.size))
    for _ in range(2000):
        l = e @ c.T @ np.linalg.inv(c @ e @ c.T + v)
        j = np.eye(n) - l @ c
        k = -np.linalg.solve(r + b.T @ p @ b, b.T @ p @ mean)
        f, price = mean + b @ k, together * j.T @ s @ j
        s = k[:, :n].T @ (r + b.T @ p @ b) @ k[:, :n] + loop.a.T @ j.T @ s @ j @ loop.a
        p = loop.padded(loop.weight) + k.T @ r @ k + f.T @ p @ f + sum(share * d.T @ (p[:n, :n] + price) @ d for share, d in scatter)
        x = f @ x @ f.T + loop.padded(l @ c @ e)
        e = loop.a @ j @ e @ loop.a.T + w + together * sum(share * d @ x @ d.T for share, d in scatter)
        p, s, e, x = ((each + each.T) / 2 for each in (p, s, e, x))

    # The columns are the augmented state, the prediction and the sensor noise.
    true = np.eye(loop.size, loop.size + n + len(c))
    seen = true.copy()
    seen[:n] = np.hstack([l @ c, np.zeros((n, loop.size - n)), j, l])
    steps = [(share, np.vstack([a @ true + b @ k @ seen, (mean @ seen)[:n]])) for share, a in patterns]
    size = loop.size + n
    moments = sum(share * np.kron(step[:, :size], step[:, :size]) for share, step in steps)
    noise = np.pad(w, (0, size - n)) + steps[0][1][:, size:] @ v @ steps[0][1][:, size:].T
    steady = np.pad(np.linalg.solve(np.eye(size * size) - moments, noise.ravel()).reshape(size, size), (0, len(c)))
    steady[size:, size:] = v
    return float(np.trace((true.T @ loop.padded(loop.weight) @ true + seen.T @ k.T @ r @ k @ seen) @ steady)), radius(moments)


def values() -> list[tuple[str, str, float]]:
    """The test's file, its literal, and the value."""
    paper = Loop(
        np.array([[1.1062, -1.0535, 0.7944, -0.4543], [0.0202, -0.0654, 0.9697, -0.6888],
                  [0.1131, -0.5755, 1.7434, -0.7174], [0.0745, -0.2565, 0.2999, 0.7252]]),
        np.array([-0.188, 0.0182, 0.1223, 0.2066]), ((1, 0.25), (5, 0)), np.eye(4))
    short_only, lossless = replace(paper, paths=((1, 0.25),)), replace(paper, paths=((1, 0), (5, 0)))
    cart_pole = Loop(
        *sampled([[0, 1, 0, 0], [0, -0.0952380952, -1.4014285714, 0], [0, 0, 0, 1], [0, 0.1428571429, 16.8171428571, 0]],
                 [0, 0.9523809524, 0, -1.4285714286], 0.04),
        ((1, 0.2), (3, 0.02)), np.diag([10.0, 1, 50, 1]), 0.2)

    def best(schedule: list[int], designed_on: Loop = paper) -> float:
        return cost_of(paper, [gain for gain, _ in recursion(designed_on, schedule)])

    def priced(schedule: list[int]) -> float:
        steps = recursion(paper, schedule, 600)[: len(schedule)]
        return float(np.mean([50 * bin(paths).count("1") + 0.001 * np.trace(p[:4, :4]) for paths, (_, p) in zip(schedule, steps)]))

    def gain(loop: Loop, mask: int) -> Matrix:
        return recursion(loop, [mask])[0][0]

    two_of_four = (paper, np.eye(2, 4), 0.001 * np.eye(4), 0.001 * np.eye(2))
    noisy = (paper, np.eye(4), 0.001 * np.eye(4), 0.01 * np.eye(4))
    cart = (cart_pole, np.eye(4)[::2], np.diag([0, 1e-4, 0, 1e-4]), np.diag([6.25e-6, 5.625e-5]))
    by_file = {
        "Design/Static/FiniteHorizonTests.cs": {
            "49918.4088413234": best([1]), "80220.67306721347": best([2]), "36586.40646557252": best([3]), "44948.995212448506": best([1, 2])},
        "Design/Static/InfiniteHorizonTests.cs": {"289.0": priced([3]), "273.01552035707823": priced([1, 1, 3])},
        "Design/Comparing/ComparisonTests.cs": {
            "49_918.41": best([1]), "80_220.67": best([2]), "36_586.41": best([3]), "44_949": best([1, 2]),
            "117_597": best([1], lossless), "44_838": best([3], lossless),
            "0.2721": with_sensors(*cart, together=False)[0], "2.59": with_sensors(*two_of_four, together=False)[1]},
        "Cli/Commands/PaperCommandTests.cs": {"49_918.41": best([1]), "80_220.67": best([2]), "36_586.41": best([3])},
        "Design/Library/LibraryTests.cs": {"-41.856536": gain(paper, 3)[0, 0]},
        "Design/Analysis/ClosedLoopTests.cs": {
            "1.017089": fourth_moment_radius(short_only, gain(short_only, 1)), "0.847151": fourth_moment_radius(paper, gain(paper, 3))},
        "Design/Robustness/MarginsTests.cs": {
            literal: bursty_radius(loop, gain(loop, -1), again)
            for loop, literals in ((paper, "0.7998 0.8443 0.9271 1.0451"), (short_only, "0.9078 0.9513 1.0056 1.0755"))
            for literal, again in zip(literals.split(), (0.25, 0.4, 0.5, 0.6))},
        "Design/Estimation/CoDesignTests.cs": {
            literal: value
            for case, literals in ((two_of_four, "625.232 0.80289"), (noisy, "392.838 0.80005"), (cart, "0.245867 0.90377"))
            for literal, value in zip(literals.split(), with_sensors(*case, together=True))},
    }
    return [(file, literal, value) for file, found in by_file.items() for literal, value in found.items()]


def main() -> int:
    failed, found = 0, values()
    for file, literal, value in found:
        room = max(0.6 * 10 ** -len(literal.partition(".")[2]), 1e-10 * abs(value))
        cited = literal in (TESTS / file).read_text(encoding="utf-8")
        agrees = cited and abs(float(literal) - value) <= room
        failed += not agrees
        print(f"{file}: {value!r} {'is' if agrees else 'IS NOT'} {literal}{'' if cited else ', which the test no longer cites'}")
    print(f"{len(found) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
