"""One pass of the cascade, from the largest size to the smallest, in a fixed field of impactors.

For each size: its debris is put on orbits; each orbit's mass follows from what comes in, collisions
and drag; and what collisions take is handed to the smaller sizes. Mass is conserved to rounding.
Each size needs all the larger ones, so this is the one kernel that runs on a single thread.
"""

from libc.math cimport exp, sqrt
from libc.stdint cimport int64_t

from ddisk._core.births cimport Debris, Grid, launch, linger
from ddisk._core.functions cimport exponential_less_one
from ddisk._core.vector cimport larger, output, pieces, smaller, source

cdef enum:
    LANES = 4

cdef double NOTHING = 1e-40   # of the supply: less is dropped, before it can become subnormal


cdef struct Size:   # the one being worked on
    const double* gravity
    const double* leaving[4]
    const double* before
    double drag, inverse_step
    double* mass
    double* after
    double* field[3]
    double* struck[3]   # by shell: the mass that the shell's blows act on, and its x and x^2 + y^2


cdef struct Paths:
    const double* visits
    const int64_t* visited
    const double* drift
    Py_ssize_t row   # the length of each row of `visits`


def work_size(Py_ssize_t sizes, Py_ssize_t shapes, Py_ssize_t shells):
    """How many numbers `sweep` needs as work space."""
    return (shells + 2 * LANES) * (6 * (sizes + 1) + 2 * shapes + 7) + shapes


def sweep(grades, orbits, blows, step, outcome, double[::1] work):
    """Fill `outcome`, from the supply, the mass that was there before, and the blows."""
    cdef const double[::1] beta = grades.beta
    cdef const double[::1] drag = grades.drag
    cdef const double[:, ::1] gravity = grades.gravity
    cdef const double[:, ::1] intervals = grades.intervals
    cdef const double[::1] shape = orbits.shape
    cdef const double[::1] height = orbits.height
    cdef const double[:, :, :, ::1] visits = orbits.visits
    cdef const int64_t[:, :, ::1] visited = orbits.visited
    cdef const double[:, :, ::1] drift = orbits.drift
    cdef const double[:, :, ::1] leaving = blows.leaving
    cdef const double[:, :, :, ::1] debris = blows.debris
    cdef const double[::1] supply = step.supply
    cdef const double[:, :, ::1] before = step.before
    cdef double[:, :, ::1] mass = outcome.mass
    cdef double[:, :, ::1] after = outcome.after
    cdef double[:, :, ::1] field = outcome.field
    cdef double[:, :, ::1] blown = outcome.blown
    cdef double[::1] lost = outcome.lost
    cdef Py_ssize_t sizes = beta.shape[0], shapes = shape.shape[0], shells = height.shape[0]
    cdef Py_ssize_t size, shell, k, slots = sizes + 1, row = shells + 2 * LANES
    # For the smaller sizes, as [shell, (mass, x, x^2 + y^2), (fragments, remnants), slot].
    cdef double* waiting = &work[0]
    cdef double* born = waiting + 6 * slots * row    # [ring, shape]
    cdef double* drifted = born + shapes * row       # [ring, shape]
    cdef double* falling = drifted + shapes * row    # [shell, 3]: fragments below this size
    cdef double* radius = falling + 6 * row
    cdef double* lingers = radius + row
    cdef Grid grid = Grid(shapes, shells, &shape[0], &height[0], radius, lingers, orbits.farthest)
    cdef Paths paths = Paths(
        &visits[0, 0, 0, 0], &visited[0, 0, 0], &drift[0, 0, 0], visits.shape[3]
    )
    cdef Size s
    cdef Debris d
    s.inverse_step = step.inverse
    with nogil:
        clear(work.shape[0], waiting)
        clear(3 * sizes * field.shape[2], &field[0, 0, 0])
        lost[0] = lost[1] = 0
        for shell in range(shells):
            radius[shell] = exp(height[shell])
            waiting[6 * slots * shell + sizes] = supply[shell]
        for k in range(shapes):
            lingers[k] = linger(shape[k])
        for size in range(sizes - 1, -1, -1):
            clear(2 * shapes * row, born)
            for k in range(3):
                d.beta[k] = beta[min(max(size - 1 + k, 0), sizes - 1)]
                s.field[k], s.struck[k] = &field[k, size, 0], falling + (3 + k) * row
            for shell in range(shells):
                gather(
                    &d, size, sizes, &intervals[0, 0], waiting + 6 * slots * shell + size + 1,
                    falling + 3 * shell,
                )
                blown[size, shell, 0] = 0
                if d.lower + d.upper > NOTHING:
                    lost[0] += launch(&grid, shell, &d, born, &blown[size, shell, 0])
            for k in range(4):
                s.leaving[k] = &leaving[k, size, 0]
            s.gravity, s.drag, s.before = &gravity[size, 0], drag[size], &before[size, 0, 0]
            s.mass, s.after = &mass[size, 0, 0], &after[size, 0, 0]
            clear(3 * row, s.struck[0])
            lost[0] += settle(&s, &grid, &paths, born, drifted)
            for shell in range(shells):
                if s.struck[0][shell] > 0 and s.leaving[0][shell] > 0:
                    for k in range(6):
                        add(
                            size + 1, s.struck[k // 2][shell], &debris[shell, size, k % 2, 0],
                            waiting + (6 * shell + k) * slots,
                        )
        for shell in range(shells):
            lost[1] += (
                falling[3 * shell] + waiting[6 * slots * shell] + waiting[(6 * shell + 1) * slots]
            )


cdef inline void clear(Py_ssize_t count, double* values) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(count):
        values[n] = 0


cdef inline void add(Py_ssize_t count, double factor, source values, output out) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(count):
        out[n] += factor * values[n]


cdef inline void gather(
    Debris* d, Py_ssize_t size, Py_ssize_t sizes, const double* intervals, const double* waiting,
    double* falling,
) noexcept nogil:
    # A power law of fragments is a running sum over the sizes. `waiting` is at this size's slot.
    cdef Py_ssize_t k, slots = sizes + 1
    cdef double sums[3]
    cdef double above = (1 - intervals[size]) * (1 - intervals[sizes + size])
    cdef double below = (1 - intervals[size - 1]) * intervals[sizes + size - 1] if size else 0
    cdef double gap = intervals[2 * sizes + size - 1] if size else 0
    cdef double lower, upper, remnants
    for k in range(2, -1, -1):
        upper, remnants = falling[k] * above, waiting[(2 * k + 1) * slots]
        falling[k] = falling[k] * intervals[size] + waiting[2 * k * slots]
        lower = falling[k] * below
        sums[k] = lower + upper + remnants
    d.lower = lower + remnants * gap / (gap + intervals[2 * sizes + size])
    d.upper = sums[0] - d.lower
    d.x = sums[1] / (sums[0] + 1e-300)
    d.y2 = larger(sums[2] / (sums[0] + 1e-300) - d.x * d.x, 0)


cdef double settle(
    const Size* s, const Grid* grid, const Paths* paths, double* born, double* drifted
) noexcept nogil:
    # Drag only lowers an orbit's ring and shape. Returns what drifts out of the innermost ring.
    cdef Py_ssize_t ring, shape, orbit, cell
    cdef double dragged = 0, old, inward, rounder, leaving
    for ring in range(grid.rings - 1, -1, -1):
        for shape in range(grid.shapes - 1, -1, -1):
            orbit, cell = shape * grid.rings + ring, ring * grid.shapes + shape
            old = s.before[orbit] if s.inverse_step > 0 else 0
            if born[cell] + drifted[cell] + old * s.inverse_step <= NOTHING:
                s.mass[orbit] = s.after[orbit] = 0
                continue
            inward, rounder = s.drag * paths.drift[2 * orbit], s.drag * paths.drift[2 * orbit + 1]
            leaving = follow(
                s, paths, orbit, s.gravity[shape], born[cell], drifted[cell], old, inward + rounder
            ) / (inward + rounder)
            if shape > 0:
                drifted[cell - 1] += leaving * rounder
            if ring > 0:
                drifted[cell - grid.shapes] += leaving * inward
            else:
                dragged += leaving * inward
    return dragged


cdef inline double follow(
    const Size* s, const Paths* paths, Py_ssize_t orbit, double gravity, double born,
    double drifted, double old, double drift,
) noexcept nogil:
    # Finds one orbit's mass and adds it to the shells. Returns what drifts on.
    cdef Py_ssize_t first = paths.visited[2 * orbit], row = paths.row
    cdef Py_ssize_t count = pieces(paths.visited[2 * orbit + 1] - first, LANES) * LANES
    cdef const double* visits = paths.visits + 6 * row * orbit + first
    cdef double root = sqrt(gravity), acting
    cdef double rate = larger(loss_rate(s, first, count, row, visits, gravity, root, &acting), 0)
    cdef double held = 0, implicit = 1, x, passing, even, mass, onward
    rate = rate if acting > 0 else 0
    if s.inverse_step > 0:
        # From the midpoint rule for a slow change to Euler's for a fast one; never negative.
        x = (rate + 2 * drift) / s.inverse_step
        implicit = (1 + x) / (2 + x)
        held = s.inverse_step / implicit
    # What drifts in must cross the whole cell, and what is born in it half as much. Both are
    # attenuated exactly on the way, so that none leaks through a bright belt.
    born += old * held
    x = (rate + held) / drift
    passing = -exponential_less_one(-smaller(x, 600)) / x if x > 1e-9 else 1
    even = (1 - passing) / x if x > 1e-4 else 0.5 - x / 6
    mass = (drifted * passing + born * even) / drift
    onward = born * passing + (drifted * (1 - x * passing) if x < 36 else 0)
    s.mass[orbit], s.after[orbit] = mass, larger(old + (mass - old) / implicit, 0)
    deposit(
        count, row, visits, mass, mass * gravity, mass * root, s.field[0] + first,
        s.field[1] + first, s.field[2] + first,
    )
    if rate > 0:
        strike(
            count, row, visits + 3 * row, mass * rate / acting, gravity, s.struck[0] + first,
            s.struck[1] + first, s.struck[2] + first,
        )
    return larger(onward, 0)


cdef inline double loss_rate(
    const Size* s, Py_ssize_t first, Py_ssize_t count, Py_ssize_t row, source visits,
    double gravity, double root, double* acting,
) noexcept nogil:
    # The orbit's own rate. `acting` gets the one that its debris is placed by.
    cdef double own[LANES]
    cdef double usual[LANES]
    cdef source mean = s.leaving[0] + first
    cdef source constant = s.leaving[1] + first
    cdef source by_energy = s.leaving[2] + first
    cdef source by_speed = s.leaving[3] + first
    cdef Py_ssize_t piece, lane, n
    for lane in range(LANES):
        own[lane] = usual[lane] = 0
    for piece in range(count // LANES):
        for lane in range(LANES):
            n = piece * LANES + lane
            own[lane] += (
                visits[n] * constant[n] + gravity * visits[row + n] * by_energy[n]
                + root * visits[2 * row + n] * by_speed[n]
            )
            usual[lane] += visits[3 * row + n] * mean[n]
    acting[0] = (usual[0] + usual[1]) + (usual[2] + usual[3])
    return (own[0] + own[1]) + (own[2] + own[3])


cdef inline void deposit(
    Py_ssize_t count, Py_ssize_t row, source visits, double mass, double energy, double speed,
    output masses, output energies, output speeds,
) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(pieces(count, LANES) * LANES):
        masses[n] += mass * visits[n]
        energies[n] += energy * visits[row + n]
        speeds[n] += speed * visits[2 * row + n]


cdef inline void strike(
    Py_ssize_t count, Py_ssize_t row, source visits, double mass, double gravity, output masses,
    output x, output y2,
) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(pieces(count, LANES) * LANES):
        masses[n] += mass * visits[n]
        x[n] += mass * (gravity * visits[row + n] - visits[n])
        y2[n] += mass * (
            gravity * (gravity * visits[2 * row + n] - 2 * visits[row + n]) + visits[n]
        )
