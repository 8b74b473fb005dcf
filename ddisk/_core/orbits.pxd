# Where two orbits cross, and whether grains that meet there are destroyed.
#
# A grain of size parameter beta, born on a circle of radius b, has inverse distance
# u = mean + swing cos(theta), with mean = (1 - beta)/b, swing = beta/b. Its angular momentum is
# sqrt(b). Orbit j's periapse is ahead of orbit i's by an angle w.

from libc.math cimport sqrt

from ddisk._core.vector cimport inverse_root, larger


cdef struct Orbit:
    double mean, swing, momentum
    double pull      # 2 (1 - beta), so that speed^2 = pull u - binding
    double binding   # (1 - 2 beta)/b, the inverse apoapse
    double nearest   # 1/b, the inverse periapse


cdef struct Impacts:
    double thickness, strength


cdef struct Turn:
    double cosine, sine
    double versine   # 1 - cos(w), kept apart for its precision at small w


cdef struct Crossing:
    bint twice       # false for orbits that touch, coincide or never meet
    double root, inverse_root   # of the discriminant
    double cosine, cosine_step  # cos(theta) = cosine ± cosine_step at the two sites
    double sine, sine_step      # likewise sin(theta)


cdef inline Orbit orbit(double beta, double birth) noexcept nogil:
    cdef Orbit o
    o.nearest = 1 / birth
    o.mean = (1 - beta) * o.nearest
    o.swing = beta * o.nearest
    o.momentum = sqrt(birth)
    o.pull = 2 * (1 - beta)
    o.binding = (1 - 2 * beta) * o.nearest
    return o


cdef inline double discriminant(Orbit i, Orbit j, Turn w) noexcept nogil:
    # A^2 + B^2 - C^2, in a form that is exactly zero for aligned orbits of one ring.
    return (
        (j.binding - i.binding) * (i.nearest - j.nearest) + 2 * i.swing * j.swing * w.versine
    )


cdef inline Crossing crossing(Orbit i, Orbit j, Turn w) noexcept nogil:
    # Solves A cos(theta) - B sin(theta) = -C without dividing by B.
    cdef Crossing x
    cdef double a = i.swing - j.swing * w.cosine
    cdef double b = j.swing * w.sine
    cdef double c = i.mean - j.mean
    cdef double square = discriminant(i, j, w)
    # Orbits that are tangent to within rounding count as tangent.
    cdef double tangent = 1e-13 * (i.swing + j.swing) * (i.swing + j.swing)
    cdef double scale
    x.twice = square > tangent
    square = larger(square, tangent)
    scale = 1 / (square + c * c)
    x.inverse_root = inverse_root(square)
    x.root = square * x.inverse_root
    x.cosine = -a * c * scale
    x.cosine_step = b * x.root * scale
    x.sine = b * c * scale
    x.sine_step = a * x.root * scale
    return x


cdef inline double inverse_distance(Orbit i, Crossing x, double side) noexcept nogil:
    return i.mean + i.swing * (x.cosine + side * x.cosine_step)


cdef inline double speed_squared(Orbit o, double u) noexcept nogil:
    return larger(o.pull * u - o.binding, 1e-100)


cdef inline double sweep(Orbit i, Orbit j, double root) noexcept nogil:
    # r |v_i x v_j| = r v_i v_j sin(phi), the same at both sites.
    return i.momentum * j.momentum * root


cdef inline double impact_speed_squared(
    Orbit i, Orbit j, Turn w, double u, double thickness
) noexcept nogil:
    # |v_i - v_j|^2 in the plane, plus the vertical part I^2 (v_i^2 + v_j^2).
    cdef double both = (i.pull + j.pull) * u - (i.binding + j.binding)
    cdef double dot = i.momentum * j.momentum * (
        (i.mean + j.mean) * u - i.mean * j.mean + i.swing * j.swing * w.cosine
    )
    return (1 + thickness * thickness) * both - 2 * dot


cdef inline double disruption_threshold(
    double size_i, double size_j, double strength
) noexcept nogil:
    # The squared impact speed above which both grains shatter: 2 Q* (m_i + m_j)^2/(m_i m_j).
    cdef double ratio = size_i / size_j
    ratio = ratio * ratio * ratio
    return 2 * strength * (2 + ratio + 1 / ratio)
