"""The jobs of race.py, with NumPy and SciPy."""

import numpy as np
from job_files import SWEPT, Array, both_ways, node_columns, order_of, run
from scipy.sparse import csr_array


def links() -> csr_array:
    ends = both_ways()
    return csr_array((np.ones(len(ends[0])), ends))


def social(dt: float, steps: int) -> Array:
    theta, omega = node_columns()
    matrix = 0.01 * links()
    for _ in range(steps):
        sines, cosines = np.sin(theta), np.cos(theta)
        theta += dt * (omega + cosines * (matrix @ sines) - sines * (matrix @ cosines))
    return theta


def sweep(dt: float, steps: int) -> Array:
    """All runs side by side, as one dense product."""
    start, omega = node_columns()
    matrix = links().toarray()
    theta = np.tile(start, (len(SWEPT), 1))
    for _ in range(steps):
        sines, cosines = np.sin(theta), np.cos(theta)
        pull = cosines * (sines @ matrix) - sines * (cosines @ matrix)
        theta += dt * (omega + SWEPT[:, None] * pull)
    return order_of(theta)


def epidemic(dt: float, steps: int) -> Array:
    x = node_columns()[0]
    matrix = 0.05 * links()
    for _ in range(steps):
        x += dt * ((1 - x) * (matrix @ x) - x)
    return x


def connectome(dt: float, steps: int) -> Array:
    """The history is written twice over, so that a step is one sparse product with a part of it."""
    x, y = node_columns()
    z, size = x + 1j * y, len(x)
    weights = np.loadtxt("network")
    targets, sources = weights.nonzero()
    lags = np.floor(np.loadtxt("lengths")[targets, sources] / 12.5 / dt + 0.5).astype(int)
    slots = lags.max() + 1
    matrix = csr_array((weights[targets, sources] + 0j,
                        (targets, (slots - 1 - lags) * size + sources)), (size, slots * size))
    strengths = weights.sum(axis=1)
    past = np.tile(z, (2 * slots, 1))
    for step in range(steps):
        now = step % slots
        past[now] = past[now + slots] = z
        heard = matrix @ past[now + 1:now + 1 + slots].ravel()
        z = z + dt * ((0.25 + 0.2j - abs(z)**2) * z + 0.5 * (heard - strengths * z))
    return np.column_stack((z.real, z.imag))


def chimera(dt: float, steps: int) -> Array:
    from scipy import fft

    theta, omega = node_columns().reshape(2, 256, 256)
    away = np.minimum(np.arange(256), 256 - np.arange(256))
    kernel = np.exp(-np.hypot(away[:, None], away) / 8)
    kernel[0, 0] = 0
    spectrum = fft.fft2(kernel / kernel.sum()) * np.exp(-0.6j)
    for _ in range(steps):
        points = np.exp(1j * theta)
        field = fft.ifft2(fft.fft2(points) * spectrum, overwrite_x=True)
        theta += dt * (omega + (field * points.conj()).imag)
    return theta


def flock(dt: float, steps: int) -> Array:
    """A few rows at a time, which stay in the cache. The squared distances are a matrix product."""
    state = node_columns().T.copy()
    place, velocity, ones = state[:, :2], state[:, 2:], np.ones(len(state))
    phi, sums = np.empty((16, len(state))), np.empty((len(state), 3))
    for _ in range(steps):
        squares = (place**2).sum(axis=1)
        left = np.column_stack((-2 * place, squares + 1, ones))
        right = np.vstack((place.T, ones, squares))
        sent = np.column_stack((velocity, ones))
        for m in range(0, len(state), len(phi)):
            np.sqrt(np.matmul(left[m:m + len(phi)], right, out=phi), out=phi)
            sums[m:m + len(phi)] = np.reciprocal(phi, out=phi) @ sent
        place += dt * velocity
        velocity += dt * (sums[:, :2] - sums[:, 2:] * velocity) / len(state)
    return state


run(social, sweep, epidemic, connectome, chimera, flock)
