# Builds with and without BuildKit. Use `make image`, which passes the commit and a proxy's certificates.
# The official Debian 12 base, pinned by digest. Its package snapshot pins everything that apt installs.
ARG BASE_IMAGE=docker.io/library/debian:bookworm-20260803-slim@sha256:abd67ffcfa541b485a3dff59865ab629aa048a6c613e639d36e7456b0b229241
# hadolint ignore=DL3029
FROM --platform=linux/amd64 ${BASE_IMAGE} AS system
WORKDIR /harepro
ARG PACKAGES=snapshot
COPY docker/install-packages docker/packages.txt docker/
RUN sh docker/install-packages "$PACKAGES"

# A stage of its own, so that the certificates stay out of the image. The pattern makes their file optional.
# The libraries come before the code, so that an edit does not reinstall them.
FROM system AS build
COPY requirements/run.txt .build-ca.pe[m] requirements/
RUN if [ -s requirements/.build-ca.pem ]; then export PIP_CERT=requirements/.build-ca.pem; fi \
    && python3 -m venv .venv \
    && .venv/bin/pip install --no-cache-dir --no-deps --no-compile --require-hashes --requirement requirements/run.txt \
    && .venv/bin/python -m compileall -q -j 0 -x /tests/ .venv/lib
COPY . .
RUN rm -f .build-ca.pem requirements/.build-ca.pem \
    && HAREPRO_INSTALLER=pip python3 ci/environment.py run \
    && .venv/bin/python -m compileall -q code/harepro \
    && chmod -R a+rX code paper benchmarks binder ci docker examples requirements template Dockerfile Makefile pyproject.toml \
    && chmod 755 docker/entrypoint reproduce*.sh \
    && chmod 1777 outputs data benchmarks/results

FROM system
COPY --from=build /harepro /harepro
ARG COMMIT=
ENV PATH=/harepro/.venv/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    PYTHONNOUSERSITE=1 \
    LANG=C.UTF-8 \
    HAREPRO_LAUNCHER=/harepro/docker/entrypoint \
    HAREPRO_IMAGE_COMMIT=${COMMIT}
# As process 1, make would ignore Ctrl-C. tini passes it on to every process, as a terminal does.
ENTRYPOINT ["tini", "-s", "-g", "--", "/harepro/docker/entrypoint"]
CMD ["make", "help"]
