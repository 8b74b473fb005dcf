"""The published scheme's collision rates: the sum of alpha_ijk over longitudes and sites."""

from cython.parallel cimport prange
from libc.math cimport M_PI, sqrt

from ddisk._core.orbits cimport (
    Crossing, Impacts, Orbit, Turn, crossing, discriminant, disruption_threshold,
    impact_speed_squared, inverse_distance, orbit, speed_squared, sweep,
)
from ddisk._core.vector cimport pieces, side_root

cdef enum:
    LANES = 8    # doubles in the widest vector
    BLOCK = 64   # partner orbits worked on together

# Partner orbits, one array to a field, so that the loops over them vectorize.
cdef struct Block:
    double mean[BLOCK]
    double swing[BLOCK]
    double momentum[BLOCK]
    double pull[BLOCK]
    double binding[BLOCK]
    double nearest[BLOCK]
    double threshold[BLOCK]
    double u[2][BLOCK]
    double weight[2][BLOCK]
    double own_speeds[BLOCK]
    double partner_speeds[BLOCK]


cdef struct Streams:
    const double* beta
    const double* birth
    const double* size
    const double* frequency
    Py_ssize_t count


def fill(
    streams, const double[:, ::1] turns, Impacts impacts, rows, double[:, ::1] rates, int threads
):
    """Fill rates[impactor, target] for the pairs whose lower index is in a range of `rows`.

    turns[k] holds the cosine, sine, versine and weight of a relative longitude, in order of rising
    versine. One geometry serves both orders of a pair, and each pair belongs to one thread, so no
    sum depends on the thread count.
    """
    cdef const double[::1] beta = streams.beta
    cdef const double[::1] birth = streams.birth
    cdef const double[::1] size = streams.size
    cdef const double[::1] frequency = streams.frequency
    cdef Streams listed = Streams(&beta[0], &birth[0], &size[0], &frequency[0], beta.shape[0])
    cdef Py_ssize_t i, start = rows[0], stop = rows[1]
    for i in prange(start, stop, nogil=True, num_threads=threads, schedule="dynamic", chunksize=4):
        fill_row(i, &listed, &turns[0, 0], turns.shape[0], impacts, &rates[0, 0])


cdef void fill_row(
    Py_ssize_t i, const Streams* streams, const double* turns, Py_ssize_t longitudes,
    Impacts impacts, double* rates,
) noexcept nogil:
    cdef const double* beta = streams.beta
    cdef const double* birth = streams.birth
    cdef const double* size = streams.size
    cdef const double* frequency = streams.frequency
    cdef Py_ssize_t count = streams.count
    cdef double thickness = impacts.thickness, strength = impacts.strength
    cdef Block block
    cdef Orbit own = orbit(beta[i], birth[i]), other
    cdef Py_ssize_t piece, first, used, padded, j, n, k
    cdef double scale
    for piece in range(pieces(count - i, BLOCK)):
        first = i + piece * BLOCK
        used = min(<Py_ssize_t>BLOCK, count - first)
        padded = pieces(used, LANES) * LANES
        for n in range(padded):
            j = first + min(n, used - 1)
            other = orbit(beta[j], birth[j])
            block.mean[n], block.swing[n] = other.mean, other.swing
            block.momentum[n], block.pull[n] = other.momentum, other.pull
            block.binding[n], block.nearest[n] = other.binding, other.nearest
            block.threshold[n] = disruption_threshold(size[i], size[j], strength)
            block.own_speeds[n] = 0
            block.partner_speeds[n] = 0
        for k in range(first_crossing(own, &block, used, turns, longitudes), longitudes):
            add_longitude(own, &block, padded, turn_at(turns, k), turns[4 * k + 3], thickness)
        for n in range(used):
            j = first + n
            scale = (
                M_PI * (size[i] + size[j]) * (size[i] + size[j]) * frequency[i] * frequency[j]
                / (2 * thickness * sweep(own, partner(&block, n), 1))
            )
            rates[j * count + i] = scale * block.own_speeds[n]
            rates[i * count + j] = scale * block.partner_speeds[n]


cdef inline Orbit partner(const Block* block, Py_ssize_t n) noexcept nogil:
    cdef Orbit o
    o.mean, o.swing, o.momentum = block.mean[n], block.swing[n], block.momentum[n]
    o.pull, o.binding, o.nearest = block.pull[n], block.binding[n], block.nearest[n]
    return o


cdef inline Turn turn_at(const double* turns, Py_ssize_t k) noexcept nogil:
    cdef Turn w
    w.cosine, w.sine, w.versine = turns[4 * k], turns[4 * k + 1], turns[4 * k + 2]
    return w


cdef inline Py_ssize_t first_crossing(
    Orbit own, const Block* block, Py_ssize_t used, const double* turns, Py_ssize_t longitudes,
) noexcept nogil:
    # The discriminant rises with the versine, so the longitudes that miss all come first.
    cdef Py_ssize_t n, k = longitudes
    for n in range(used):
        while k > 0 and discriminant(own, partner(block, n), turn_at(turns, k - 1)) > 0:
            k -= 1
    return k


cdef inline void add_longitude(
    Orbit own, Block* block, Py_ssize_t padded, Turn w, double weight, double thickness,
) noexcept nogil:
    # Two short loops, because one long chain of dependent steps would leave the processor idle.
    cdef Py_ssize_t n
    cdef Orbit other
    cdef Crossing x
    cdef double share, near, far
    for n in range(padded):
        other = partner(block, n)
        x = crossing(own, other, w)
        share = weight * x.inverse_root if x.twice else 0
        near = inverse_distance(own, x, 1)
        far = inverse_distance(own, x, -1)
        block.u[0][n], block.u[1][n] = near, far
        block.weight[0][n] = (
            share if impact_speed_squared(own, other, w, near, thickness) > block.threshold[n]
            else 0
        )
        block.weight[1][n] = (
            share if impact_speed_squared(own, other, w, far, thickness) > block.threshold[n]
            else 0
        )
    for n in range(padded):
        other = partner(block, n)
        near, far = block.u[0][n], block.u[1][n]
        block.own_speeds[n] += (
            block.weight[0][n] * sqrt(speed_squared(own, near))
            + block.weight[1][n] * side_root(speed_squared(own, far))
        )
        block.partner_speeds[n] += (
            block.weight[0][n] * side_root(speed_squared(other, near))
            + block.weight[1][n] * side_root(speed_squared(other, far))
        )
