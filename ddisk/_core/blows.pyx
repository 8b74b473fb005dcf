"""The cascade's collisions: what a field of impactors does to each size in each shell.

A blow of damage phi leaves a remnant of 1/(1 + phi) of the mass. The rest is fragments, up to a
largest of 0.2 phi/(1 + phi)^2. Both are shared between the two nearest sizes, linearly in ln R.
That keeps the mean fall in ln R, and so the flux of mass, however weak the blows.
"""

from cython.parallel cimport prange, threadid
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from ddisk._core.functions cimport logarithm
from ddisk._core.vector cimport larger, output, pieces, smaller, source

cdef enum:
    LANES = 4
    ROWS = 10

# The relative variance of the squared speed in the plane. A two-dimensional Gaussian has 1, and
# orbits, whose speeds are bounded, have less. This value best matches tests/data/cascade.json.
cdef double VARIANCE = 0.8

# Rows of [size + LANES] that each thread needs as work space; and the spare columns of its inputs.
WORK_ROWS = ROWS
PADDING = LANES


cdef struct Target:
    double energy, speed   # the means of v^2 and of v_theta, in units of the circular speed
    double lift            # 1 + I^2
    double inverse_radius, crowding
    double inverse_gap     # in ln R, to the size below


cdef struct Slots:
    const double* height
    const int64_t* guide
    double steps   # of the guide, per unit of ln R


def strike(pairs, shells, const double[:, :, ::1] field, blows, double[:, :, ::1] work):
    """Fill `blows`. field is [shell, 3, size]: the mass, and the means of v^2 and of v_theta.

    It and the pairs have PADDING more columns. work is [thread, WORK_ROWS, size + PADDING].
    """
    cdef const double[:, ::1] area = pairs.area
    cdef const double[:, ::1] damage = pairs.damage
    cdef const double[::1] height = pairs.slots
    cdef const int64_t[::1] guide = pairs.guide
    cdef const double[::1] radius = shells.radius
    cdef const double[::1] crowding = shells.crowding
    cdef double[:, :, ::1] leaving = blows.leaving
    cdef double[:, ::1] grinding = blows.grinding
    cdef double[:, :, :, ::1] debris = blows.debris
    cdef double lift = 1 + shells.thickness ** 2
    cdef Py_ssize_t shell, size, first, last, k, sizes = area.shape[0], row = field.shape[2]
    cdef int threads = work.shape[0]
    cdef double* sums
    cdef Slots slots
    slots.height, slots.guide = &height[0], &guide[0]
    slots.steps = (guide.shape[0] - 1) / (height[sizes] - height[0])
    for shell in prange(field.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        sums = &work[threadid(), 0, 0]
        first, last = 0, sizes
        while first < last and field[shell, 0, first] == 0:
            first = first + 1
        while first < last and field[shell, 0, last - 1] == 0:
            last = last - 1
        for size in range(sizes):
            for k in range(5):
                sums[k] = 0
            if field[shell, 0, size] > 0:
                weigh(
                    target(
                        field[shell, 1, size], field[shell, 2, size], lift, radius[shell],
                        crowding[shell], height[size + 1] - height[size],
                    ),
                    last - first, &area[size, first], &damage[size, first],
                    &field[shell, 0, first], row, sums + row,
                )
                add_up(last - first, row, sums + row, sums)
                share_out(
                    &slots, size + 1, last - first, row, sums + row, &debris[shell, size, 0, 0],
                    &debris[shell, size, 1, 0],
                )
            for k in range(4):
                leaving[k, size, shell] = sums[k]
            grinding[shell, size] = sums[4]


cdef inline Target target(
    double energy, double speed, double lift, double radius, double crowding, double gap
) noexcept nogil:
    cdef Target t
    t.energy, t.speed, t.lift = energy, speed, lift
    t.inverse_radius, t.crowding, t.inverse_gap = 1 / radius, crowding, 1 / gap
    return t


cdef inline void weigh(
    Target t, Py_ssize_t count, const double* area, const double* damage, const double* field,
    Py_ssize_t row, double* out,
) noexcept nogil:
    # For each impactor, the rows of out get the five terms of `add_up`; the rate of remnants; and
    # the falls in ln R of the largest fragment and of the remnant.
    count = pieces(count, LANES) * LANES
    meet(t, count, area, damage, field, field + row, field + 2 * row, out, out + row, out + 2 * row)
    fall(count, out + 2 * row, out + 6 * row, out + 7 * row)
    rates(
        t, count, field + row, field + 2 * row, out + 7 * row, out, out + row, out + 2 * row,
        out + 3 * row, out + 4 * row, out + 5 * row,
    )


cdef inline void meet(
    Target t, Py_ssize_t count, source area, source damage, source mass, source energy,
    source speed, output rate, output square, output phi,
) noexcept nogil:
    # The speeds in the plane have a spread, which makes blows rarer and harder than they would be
    # at the rms. With s the relative variance of v^2, the mean of v^n is 1 + n (n - 2) s/8 of that.
    cdef Py_ssize_t n
    cdef double spread
    for n in range(count):
        square[n] = larger(t.lift * (t.energy + energy[n]) - 2 * t.speed * speed[n], 1e-14)
        spread = larger(1 - (t.lift - 1) * (t.energy + energy[n]) / square[n], 0)
        spread = VARIANCE * spread * spread
        rate[n] = mass[n] * area[n] * t.crowding * sqrt(square[n]) * (1 - 0.125 * spread)
        phi[n] = damage[n] * square[n] * t.inverse_radius * (1 + 0.5 * spread) + 1e-100


cdef inline void fall(Py_ssize_t count, source phi, output top, output remnant) noexcept nogil:
    cdef Py_ssize_t n
    cdef double grown
    for n in range(count):
        grown = logarithm(1 + phi[n])
        grown = phi[n] * (1 - 0.5 * phi[n]) if phi[n] < 1e-5 else grown
        remnant[n] = grown * (1.0 / 3)
        top[n] = (2 * grown - logarithm(0.2 * phi[n])) * (1.0 / 3)


cdef inline void rates(
    Target t, Py_ssize_t count, source energy, source speed, source remnant, output first,
    output second, output third, output fourth, output broken, output kept,
) noexcept nogil:
    # first, second and third come in as the rate of blows, the squared speed and phi.
    cdef Py_ssize_t n
    cdef double inverse, whole, share, leaving, slope, linear
    for n in range(count):
        inverse = 1 / ((1 + third[n]) * second[n])
        whole = inverse * second[n]
        share = third[n] * whole
        broken[n], kept[n] = first[n] * share, first[n] * whole
        leaving = broken[n] + kept[n] * smaller(remnant[n] * t.inverse_gap, 1)
        # The rate goes as the speed where every blow shatters. Where none does it goes as the
        # cube, for which the square stands in, since that keeps it positive on every orbit.
        slope = 1 - 0.5 * share * share
        linear = leaving * slope * inverse * (1 + third[n])
        first[n] = leaving
        second[n] = leaving * (1 - slope) + linear * t.lift * energy[n]
        third[n], fourth[n] = linear * t.lift, -2 * linear * speed[n]


cdef inline void add_up(
    Py_ssize_t count, Py_ssize_t row, source terms, output sums
) noexcept nogil:
    cdef double lanes[LANES]
    cdef Py_ssize_t k, piece, n
    for k in range(5):
        for n in range(LANES):
            lanes[n] = 0
        for piece in range(pieces(count, LANES)):
            for n in range(LANES):
                lanes[n] += terms[k * row + piece * LANES + n]
        sums[k] = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])


cdef inline void share_out(
    const Slots* slots, Py_ssize_t own, Py_ssize_t count, Py_ssize_t row, source terms,
    output fragments, output remnants,
) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(own + 1):
        fragments[n] = remnants[n] = 0
    for n in range(count):
        place(slots, own, terms[6 * row + n], terms[4 * row + n], fragments)
        place(slots, own, terms[7 * row + n], terms[5 * row + n], remnants)
    # Only on a very coarse grid does a fragment come as near as its parent's slot.
    fragments[own - 1] += fragments[own]
    fragments[own] = remnants[own] = 0


cdef inline void place(
    const Slots* slots, Py_ssize_t own, double fall, double rate, double* out
) noexcept nogil:
    cdef const double* height = slots.height
    cdef double there = larger(height[own] - fall, height[0]), lower
    cdef Py_ssize_t below = slots.guide[<Py_ssize_t>((there - height[0]) * slots.steps)]
    below = min(below + (there >= height[below + 1]), own - 1)
    lower = (height[below + 1] - height[own] + fall) / (height[below + 1] - height[below])
    lower = rate * smaller(lower, 1)
    out[below] += lower
    out[below + 1] += rate - lower
