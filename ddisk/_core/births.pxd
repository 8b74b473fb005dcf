# The orbits that a cascade's debris is born on.
#
# An orbit's shape is z = 1 - periapse/apoapse, which is 2 beta from a circle and passes 1 smoothly
# as the orbit becomes unbound. Debris keeps its parents' place and velocity, given as the means of
# x = v_theta^2 - 1 and y^2 = (v_theta v_r)^2, in units of the circular speed. The variance
# of x counts in y^2, or each rebirth would cool the dust.

from libc.math cimport sqrt

from ddisk._core.functions cimport logarithm
from ddisk._core.vector cimport clamp, larger, smaller


cdef struct Grid:
    Py_ssize_t shapes, rings
    const double* shape
    const double* height
    const double* radius
    const double* linger   # of each shape
    double farthest


cdef struct Debris:
    double lower, upper   # the mass per unit time, on each side of its size
    double x, y2
    double beta[3]        # of the size below, its own, and the size above


cdef inline double linger(double shape) noexcept nogil:
    # Mass is shared between two shapes linearly in this. It goes as the squared speed of impacts
    # on a round orbit and as the period on a long one, which are what set a grain's lifetime.
    return shape * shape / ((1 - shape) * sqrt(1 - shape))


cdef inline double swing(double beta, const Debris* d) noexcept nogil:
    # The eccentricity, times 1 - beta.
    return sqrt((beta + d.x) * (beta + d.x) + d.y2)


cdef inline double shape_of(double beta, const Debris* d) noexcept nogil:
    cdef double s = swing(beta, d)
    return 2 * s / (1 - beta + s)


cdef inline double launch(
    const Grid* grid, Py_ssize_t shell, const Debris* d, double* born, double* blown
) noexcept nogil:
    # Adds to born[ring, shape] and fills blown. Returns what has its periapse within the sink.
    cdef double own = shape_of(d.beta[1], d), share, inside = 0, gap
    cdef double nearest = smaller((1 + d.x) / (1 - d.beta[1] + swing(d.beta[1], d)), 1)
    cdef double height = grid.height[shell] + logarithm(nearest)
    cdef double limit = smaller(
        1 - nearest * grid.radius[shell] / grid.farthest, grid.shape[grid.shapes - 1]
    )
    cdef Py_ssize_t ring = shell
    while ring > 0 and grid.height[ring] > height:
        ring -= 1
    if grid.height[ring] > height:
        gap = grid.height[1] - grid.height[0]
        inside, share = smaller((grid.height[0] - height) / gap, 1), 0
    elif ring < shell:
        share = (height - grid.height[ring]) / (grid.height[ring + 1] - grid.height[ring])
    else:
        share = 0
    born += ring * grid.shapes
    blown[0] = blown[1] = 0
    blown[2], blown[3] = nearest * grid.radius[shell], (1 + d.x) * grid.radius[shell]
    if d.lower > 0:
        spread(grid, own, shape_of(d.beta[0], d), limit, d.lower * (1 - inside), share, born, blown)
    if d.upper > 0:
        spread(grid, own, shape_of(d.beta[2], d), limit, d.upper * (1 - inside), share, born, blown)
    return inside * (d.lower + d.upper)


cdef inline void spread(
    const Grid* grid, double own, double other, double limit, double mass, double outer,
    double* born, double* blown,
) noexcept nogil:
    # The mass per unit of shape falls linearly from `own` to nothing at `other`. The share `outer`
    # of it goes to the next ring.
    cdef double low = smaller(own, other), high = larger(larger(own, other), low + 1e-9)
    cdef double inverse = 1 / (high - low), start = low, stop, first, last, part, mean, upper
    cdef Py_ssize_t k = 0
    while k < grid.shapes - 2 and grid.shape[k + 1] <= low:
        k += 1
    while start < high:
        stop = high if start >= limit else smaller(smaller(grid.shape[k + 1], limit), high)
        first, last = (start - low) * inverse, (stop - low) * inverse
        part = mass * (last - first)
        if own <= other:
            first, last = 1 - first, 1 - last
        first, last = larger(first, 0), larger(last, 0) + 1e-300
        part *= first + last
        if start >= limit:
            blown[0] += part
            blown[1] += part * (start + (stop - start) * (first + 2 * last) / (3 * (first + last)))
            return
        mean = (   # by Simpson's rule
            first * linger(start) + 2 * (first + last) * linger((start + stop) / 2)
            + last * linger(stop)
        ) / (3 * (first + last))
        upper = part * clamp((mean - grid.linger[k]) / (grid.linger[k + 1] - grid.linger[k]), 0, 1)
        born[k] += (part - upper) * (1 - outer)
        born[k + 1] += upper * (1 - outer)
        if outer > 0:
            born[grid.shapes + k] += (part - upper) * outer
            born[grid.shapes + k + 1] += upper * outer
        start, k = stop, min(k + 1, grid.shapes - 2)
