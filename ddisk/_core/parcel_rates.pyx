"""The continuum scheme's collision rates: n sigma v, summed over the cells of the disk.

A parcel is the part of a population that is in one cell with about one velocity. A family is the
populations that differ in birth radius alone. Parcels are sorted by cell, family and population.
"""

from cython.parallel cimport prange
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from ddisk._core.orbits cimport disruption_threshold
from ddisk._core.vector cimport clamp, larger, pieces

cdef enum:
    LANES = 8
    BLOCK = 256   # partner parcels worked on together

cdef struct Parcels:
    const double* weight
    const double* radial
    const double* tangential
    const int64_t* population
    const int64_t* family

cdef struct Block:
    double weight[BLOCK]
    double radial[BLOCK]
    double tangential[BLOCK]
    double vertical[BLOCK]   # its part of the squared impact speed
    double steepness[BLOCK]  # of the disruption test's ramp, per squared impact speed
    double total[BLOCK]


def add_rates(
    const double[:, ::1] parcels, const int64_t[:, ::1] owners, const int64_t[:, ::1] starts,
    const double[::1] size, const double[::1] radius, const double[::1] crowding,
    double thickness, double strength, double ramp, bint mirrored,
    Py_ssize_t start, Py_ssize_t stop, double[:, :, ::1] work, double[:, ::1] rates, int threads,
):
    """Add the rates between families start..stop and all later ones to their rows of `rates`.

    The result plus its transpose is the whole matrix. parcels holds the weights and the radial
    and tangential speeds times the root of the radius; owners the populations and families.
    starts[cell, family] is the first parcel. crowding is a cell's inverse volume over the root of
    its radius. The disruption test rises from 0 to 1 as the squared speed goes from 1 - ramp to
    1 + ramp of its threshold. If `mirrored`, half of each parcel moves inward.
    work is [stop - start, 2, family].
    """
    cdef Py_ssize_t own, other, cell, families = size.shape[0]
    cdef double* area
    cdef double* ease
    cdef Parcels p
    p.weight, p.radial, p.tangential = &parcels[0, 0], &parcels[1, 0], &parcels[2, 0]
    p.population, p.family = &owners[0, 0], &owners[1, 0]
    for own in prange(start, stop, nogil=True, num_threads=threads, schedule="dynamic"):
        area, ease = &work[own - start, 0, 0], &work[own - start, 1, 0]
        for other in range(families):
            area[other] = 3.141592653589793 * (size[own] + size[other]) ** 2
            ease[other] = 0.5 / (
                ramp * larger(disruption_threshold(size[own], size[other], strength), 1e-100)
            )
        area[own] *= 0.5
        for cell in range(starts.shape[0]):
            if starts[cell, own] < starts[cell, own + 1]:
                add_cell(
                    &p, starts[cell, own], starts[cell, own + 1], starts[cell, families], area,
                    ease, crowding[cell], 1 / radius[cell], thickness * thickness,
                    0.5 - 0.5 / ramp, mirrored, &rates[0, 0], rates.shape[1],
                )


cdef void add_cell(
    const Parcels* p, Py_ssize_t first, Py_ssize_t last, Py_ssize_t end, const double* area,
    const double* ease, double crowding, double inverse_radius, double lift, double offset,
    bint mirrored, double* rates, Py_ssize_t count,
) noexcept nogil:
    # Parcels first..last are the targets, and first..end their partners.
    cdef Block b
    cdef Py_ssize_t piece, base, used, padded, i, j, n
    cdef double radial, tangential, vertical, weight, common
    cdef double* row
    for piece in range(pieces(end - first, BLOCK)):
        base = first + piece * BLOCK
        used = min(<Py_ssize_t>BLOCK, end - base)
        padded = pieces(used, LANES) * LANES
        for n in range(padded):
            j = base + min(n, used - 1)
            b.weight[n] = p.weight[j] * area[p.family[j]] * crowding
            b.steepness[n] = ease[p.family[j]] * inverse_radius
            b.radial[n], b.tangential[n] = p.radial[j], p.tangential[j]
            b.vertical[n] = lift * (p.radial[j] ** 2 + p.tangential[j] ** 2)
            b.total[n] = 0
        for i in range(first, last):
            radial, tangential, weight = p.radial[i], p.tangential[i], p.weight[i]
            vertical = lift * (radial * radial + tangential * tangential)
            if mirrored:
                for n in range(padded):
                    common = vertical + b.vertical[n] + squared(tangential - b.tangential[n])
                    b.total[n] += 0.5 * weight * (
                        harm(common + squared(radial - b.radial[n]), b.steepness[n], offset)
                        + harm(common + squared(radial + b.radial[n]), b.steepness[n], offset)
                    )
            else:
                for n in range(padded):
                    common = vertical + b.vertical[n] + squared(tangential - b.tangential[n])
                    b.total[n] += weight * harm(
                        common + squared(radial - b.radial[n]), b.steepness[n], offset
                    )
            if i + 1 == last or p.population[i + 1] != p.population[i]:
                row = rates + p.population[i] * count
                for n in range(used):
                    row[p.population[base + n]] += b.total[n] * b.weight[n]
                for n in range(padded):
                    b.total[n] = 0


cdef inline double squared(double x) noexcept nogil:
    return x * x


cdef inline double harm(double speed_squared, double steepness, double offset) noexcept nogil:
    # The impact speed, times the share of such impacts that destroy.
    cdef double t = clamp(speed_squared * steepness + offset, 0, 1)
    return sqrt(speed_squared) * (t * t * (3 - 2 * t))
