project(
  'ddisk', 'c', 'cython',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=gnu11,c11'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')
openmp = dependency('openmp', required: get_option('openmp'))

directives = [
  'language_level=3', 'cdivision=True', 'wraparound=False', 'initializedcheck=False',
  'autotestdict=False', 'binding=False',
  'boundscheck=' + (get_option('boundscheck') ? 'True' : 'False'),
]
cython_args = ['-X', ','.join(directives), '-I', meson.project_source_root()]

# These let loops with a square root or a select vectorize, and change no result.
c_args = cc.get_supported_arguments('-fno-math-errno', '-fno-trapping-math')

# Each kernel is built once per instruction set; ddisk._core picks one when it is imported.
instruction_sets = {'baseline': []}
if get_option('dispatch') and host_machine.cpu_family() == 'x86_64' and cc.get_argument_syntax() == 'gcc'
  avx2 = ['-mavx2', '-mfma', '-mtune=skylake', '-ffp-contract=fast']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512']
  foreach name, flags : {'avx2': avx2, 'avx512': avx512}
    if cc.has_multi_arguments(flags)
      instruction_sets += {name: flags}
    endif
  endforeach
endif

subdir('ddisk/_core')

install_subdir(
  'ddisk',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_files: ['_core/meson.build'],
)
