kernels = ['pixels', 'sightlines', 'parcel_rates', 'deposit', 'midplane', 'kepler', 'crossings', 'streamline_rates', 'stepper']
headers = files('losses.pxd', 'lookup.pxd', 'orbits.pxd', 'vector.pxd')

cython = find_program('cython')
common = {'dependencies': openmp, 'limited_api': '3.11', 'install': true, 'subdir': 'ddisk/_core'}

# Cython's memoryview support is most of a module's compile time, so all share one copy.
views = custom_target(
  output: 'views.c',
  command: [cython, '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module('views', views, override_options: ['optimization=1'], kwargs: common)

modules = {'machine': ['machine', []]}
foreach kernel : kernels
  foreach name, flags : instruction_sets
    modules += {kernel + '_' + name: [kernel, flags]}
  endforeach
endforeach

foreach module, recipe : modules
  source = custom_target(
    input: recipe[0] + '.pyx',
    output: module + '.c',
    depend_files: headers,
    command: [
      cython, cython_args, '--shared=ddisk._core.views', '--module-name=ddisk._core.' + module,
      '@INPUT@', '-o', '@OUTPUT@',
    ],
  )
  py.extension_module(module, source, c_args: c_args + recipe[1], kwargs: common)
endforeach
