kernels = [
  'crossings', 'deposit', 'kepler', 'midplane', 'parcel_rates', 'pixels', 'sightlines', 'stepper',
  'streamline_rates',
]
headers = files('losses.pxd', 'lookup.pxd', 'orbits.pxd', 'vector.pxd')

cython = find_program('cython')
common = {'dependencies': openmp, 'limited_api': '3.11', 'install': true, 'subdir': 'ddisk/_core'}

# Cython's memoryview support is most of a module's compile time, so all share one copy.
views = custom_target(
  output: 'views.c',
  command: [cython, '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module('views', views, override_options: ['optimization=1'], kwargs: common)

foreach module : ['machine'] + kernels
  source = custom_target(
    input: module + '.pyx',
    output: module + '.c',
    depend_files: headers,
    command: [
      cython, cython_args, '--shared=ddisk._core.views', '--module-name=ddisk._core.' + module,
      '@INPUT@', '-o', '@OUTPUT@',
    ],
  )
  if module == 'machine'
    py.extension_module(module, source, kwargs: common)
    continue
  endif
  foreach name, flags : instruction_sets
    # One C file serves every instruction set. Python finds each build by its entry point's name.
    variant = module + '_' + name
    entry = f'-DPyInit_@module@=PyInit_@variant@'
    py.extension_module(variant, source, c_args: c_args + flags + entry, kwargs: common)
  endforeach
endforeach
