# The official Debian 12 base, pinned by digest. Its package snapshot pins everything that apt installs.
ARG BASE_IMAGE=docker.io/library/debian:bookworm-20260803-slim@sha256:abd67ffcfa541b485a3dff59865ab629aa048a6c613e639d36e7456b0b229241
FROM --platform=linux/amd64 ${BASE_IMAGE}

WORKDIR /harepro

COPY docker/install-packages docker/packages.txt docker/
RUN docker/install-packages

# The libraries come before the code, so that an edit does not reinstall them. Behind a proxy that re-signs
# certificates, pass its bundle as the optional secret `ca`.
COPY requirements/run.txt requirements/
RUN --mount=type=secret,id=ca \
    if [ -s /run/secrets/ca ]; then export PIP_CERT=/run/secrets/ca; fi \
    && python3 -m venv .venv \
    && .venv/bin/pip install --no-cache-dir --no-deps --no-compile --require-hashes --requirement requirements/run.txt \
    && .venv/bin/python -m compileall -q -j 0 -x /tests/ .venv/lib

COPY . .
RUN HAREPRO_INSTALLER=pip python3 ci/environment.py run \
    && .venv/bin/python -m compileall -q code/harepro \
    && chmod -R a+rX code paper benchmarks ci docker requirements Makefile pyproject.toml \
    && chmod 1777 outputs data benchmarks/results

ENV PATH=/harepro/.venv/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    PYTHONNOUSERSITE=1 \
    LANG=C.UTF-8 \
    HAREPRO_LAUNCHER=/harepro/docker/entrypoint
ENTRYPOINT ["/harepro/docker/entrypoint"]
CMD ["make", "help"]
