name: benchmarks
on:
  pull_request:
    paths: ["benchmarks/**"]
permissions:
  contents: read
jobs:
  records:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - run: make environment
      - run: .venv/bin/harepro benchmark check benchmarks/results/*
