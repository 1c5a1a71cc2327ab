from Cython.Build import cythonize
from setuptools import setup

# Cython finds mist/native.pxd in the installed package. Nothing needs to be linked.
setup(ext_modules=cythonize("resilience.pyx"), py_modules=[])
