# Use `make image`, which passes the commit and a proxy's certificates.
# The official Debian 12 base, pinned by digest. Its package snapshot pins everything that apt installs.
ARG BASE_IMAGE=@BASE_IMAGE@
# hadolint ignore=DL3029
FROM --platform=linux/amd64 ${BASE_IMAGE} AS system
WORKDIR /harepro
ARG PACKAGES=snapshot
COPY docker/install-packages docker/packages.txt docker/
RUN sh docker/install-packages "$PACKAGES"

# A stage of its own, so that the certificates stay out of the image. The pattern makes their file optional.
# The libraries come before the paper, so that an edit does not reinstall them.
FROM system AS build
COPY requirements requirements
COPY ci/environment.py ci/pythons.py .build-ca.pe[m] ci/
RUN if [ -s ci/.build-ca.pem ]; then export PIP_CERT="$PWD/ci/.build-ca.pem" GIT_SSL_CAINFO="$PWD/ci/.build-ca.pem"; fi \
    && PIP_NO_CACHE_DIR=1 HAREPRO_INSTALLER=pip python3 ci/environment.py run \
    && (.venv/bin/python -m compileall -q -j 0 -x /tests/ .venv/lib || true)
COPY . .
RUN rm -f .build-ca.pem ci/.build-ca.pem \
    && mkdir -p outputs data \
    && chmod -R a+rX ./* \
    && chmod 755 docker/entrypoint reproduce*.sh \
    && chmod 1777 outputs data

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
