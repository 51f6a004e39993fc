# Python and make are enough: postBuild installs the libraries.
name: harepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
