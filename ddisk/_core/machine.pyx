"""What the processor and the OpenMP runtime offer."""

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define CPU_HAS(name) __builtin_cpu_supports(name)
    #else
    #define CPU_HAS(name) 0
    #endif
    #define HAS_AVX2 (CPU_HAS("avx2") && CPU_HAS("fma"))
    #define HAS_AVX512 (CPU_HAS("avx512f") && CPU_HAS("avx512dq") && CPU_HAS("avx512vl"))

    #ifdef _OPENMP
    #include <omp.h>
    #define HAS_OPENMP 1
    #define DEFAULT_THREADS omp_get_max_threads()
    #else
    #define HAS_OPENMP 0
    #define DEFAULT_THREADS 1
    #endif

    /* LLVM's runtime survives a fork by itself. GNU's has had this call since gcc 9. */
    #if defined(_OPENMP) && !defined(__clang__) && defined(__GNUC__) && __GNUC__ >= 9
    #define RELEASE_THREADS() omp_pause_resource_all(omp_pause_soft)
    #else
    #define RELEASE_THREADS() ((void)0)
    #endif
    """
    bint HAS_AVX2, HAS_AVX512, HAS_OPENMP
    int DEFAULT_THREADS
    void RELEASE_THREADS()


def instruction_sets():
    """Those that this processor runs, slowest first."""
    names = ["baseline"]
    if HAS_AVX2:
        names.append("avx2")
        if HAS_AVX512:
            names.append("avx512")
    return names


def has_openmp():
    """Whether the kernels were built with OpenMP."""
    return HAS_OPENMP


def default_threads():
    """OMP_NUM_THREADS if it is set, or else the cores that this process may use."""
    return DEFAULT_THREADS


def release_threads():
    """End the calling thread's OpenMP workers. They start again when next needed."""
    RELEASE_THREADS()
