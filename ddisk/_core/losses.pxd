# The right-hand side's costly part: each population's loss rate, sum_j rates[j, i] number[j].
#
# The loops run along the targets, so every sum is taken in the order of the impactors whatever
# the vector width or the thread count.

from ddisk._core.vector cimport output, pieces, source

cdef enum:
    STAGES = 5   # sets of abundances that one pass over the matrix serves
    THREADED = 256   # populations below which threads cost more than they save
    PANEL = 16   # targets whose sums stay in registers
    TILE = 512   # targets whose sums stay in the nearest cache


cdef inline Py_ssize_t share_start(Py_ssize_t part, int parts, Py_ssize_t count) noexcept nogil:
    # Shares begin on whole vectors, so an element meets the same instructions in any share.
    return count if part == parts else count * part // parts // PANEL * PANEL


cdef inline float single(double x) noexcept nogil:
    # For factors up to 1. The least are dropped, since their products would be subnormal.
    return <float>(x if x * x > 1e-36 else 0)


cdef inline void sum_losses(
    source rates, Py_ssize_t count, source number, Py_ssize_t start, Py_ssize_t stop, output loss,
) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(start, stop):
        loss[i] = 0
    for j in range(count):
        for i in range(start, stop):
            loss[i] += rates[j * count + i] * number[j]


cdef inline void sum_stage_losses(
    const double* rates, Py_ssize_t count, const double* number,
    Py_ssize_t start, Py_ssize_t stop, double* loss,
) noexcept nogil:
    # number and loss are [stage, population]. Reading the matrix is the cost, so five stages
    # take little longer than one.
    cdef double total[STAGES][TILE + 104]   # rows 4 kB apart would stall each other
    cdef double weight[STAGES][4]
    cdef const double* row[4]
    cdef Py_ssize_t tile, first, used, group, i, j, k, s
    for tile in range(pieces(stop - start, TILE)):
        first = start + tile * TILE
        used = min(<Py_ssize_t>TILE, stop - first)
        for s in range(STAGES):
            for i in range(used):
                total[s][i] = 0
        for group in range(pieces(count, 4)):
            for k in range(4):
                j = 4 * group + k
                row[k] = rates + min(j, count - 1) * count + first
                for s in range(STAGES):
                    weight[s][k] = number[s * count + j] if j < count else 0
            for i in range(used):
                for s in range(STAGES):
                    total[s][i] = (
                        total[s][i] + row[0][i] * weight[s][0] + row[1][i] * weight[s][1]
                        + row[2][i] * weight[s][2] + row[3][i] * weight[s][3]
                    )
        for s in range(STAGES):
            for i in range(used):
                loss[s * count + first + i] = total[s][i]


cdef inline void add_stage_changes(
    const float* panels, Py_ssize_t count, const float* change, double scale,
    Py_ssize_t start, Py_ssize_t stop, double* loss,
) noexcept nogil:
    # Adds scale × what `sum_stage_losses` would give. It is for small changes of the abundances,
    # so single precision loses nothing. panels is [panel, impactor, PANEL], so that a panel's sums
    # stay in registers. `start` is a panel's.
    cdef float total[STAGES][PANEL]
    cdef Py_ssize_t panel, i, s
    for panel in range(start // PANEL, pieces(stop, PANEL)):
        sum_panel(panels + panel * count * PANEL, change, count, &total[0][0])
        for s in range(STAGES):
            for i in range(min(<Py_ssize_t>PANEL, stop - panel * PANEL)):
                loss[s * count + panel * PANEL + i] += scale * total[s][i]


cdef inline void sum_panel(
    const float* panel, const float* change, Py_ssize_t count, float* out
) noexcept nogil:
    cdef float a[PANEL]
    cdef float b[PANEL]
    cdef float c[PANEL]
    cdef float d[PANEL]
    cdef float e[PANEL]
    cdef Py_ssize_t i, j
    for i in range(PANEL):
        a[i] = b[i] = c[i] = d[i] = e[i] = 0
    for j in range(count):
        for i in range(PANEL):
            a[i] += panel[i] * change[j]
            b[i] += panel[i] * change[count + j]
            c[i] += panel[i] * change[2 * count + j]
            d[i] += panel[i] * change[3 * count + j]
            e[i] += panel[i] * change[4 * count + j]
        panel += PANEL
    for i in range(PANEL):
        out[i], out[PANEL + i], out[2 * PANEL + i] = a[i], b[i], c[i]
        out[3 * PANEL + i], out[4 * PANEL + i] = d[i], e[i]
