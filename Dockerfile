# JupyterLab with the Go kernel and dsfkit. See docs/image.md.

# Any image with Go 1.26 in /usr/local/go.
ARG GO_IMAGE=docker.io/library/golang:1.26.8-bookworm
# Any Debian-like image with Python 3.9 or later, its venv module and CA certificates.
ARG PYTHON_IMAGE=docker.io/library/python:3.11.14-slim-bookworm

FROM ${GO_IMAGE} AS go

FROM ${PYTHON_IMAGE} AS base
COPY --from=go /usr/local/go /usr/local/go
ENV PATH=/usr/local/go/bin:$PATH \
    CGO_ENABLED=0 \
    GOTOOLCHAIN=local \
    GOCACHE=/var/cache/go/build \
    GOMODCACHE=/var/cache/go/modules \
    DSFKIT_HOME=/opt/dsfkit

# JupyterLab, GoNB, goimports, gopls and h5py, at their pinned versions.
FROM base AS tools
WORKDIR /src
COPY go.mod go.sum ./
COPY internal/support internal/support
COPY internal/formats/hdf5 internal/formats/hdf5
COPY internal/notebook/lab internal/notebook/lab
RUN --mount=type=cache,id=dsfkit-tools,target=/var/cache/go \
    --mount=type=cache,id=dsfkit-pip,target=/root/.cache/pip \
    go run ./internal/notebook/lab/installtools

# The command, and the caches that let a cell build at once and offline.
FROM base AS toolkit
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY --from=tools /opt/dsfkit /opt/dsfkit
COPY . .
# From / the command unpacks its own source, as it will in the container. Go
# drops what looks five days unused, so the cache is dated ahead. Any user may
# add to the caches, since --user can name anyone.
RUN go build -ldflags=-s -o /usr/local/bin/dsfkit ./cmd/dsfkit \
    && cd / && dsfkit lab --setup-only \
    && mkdir /unpacked && mv /opt/dsfkit/source-* /unpacked \
    && find "$GOCACHE" -type f -exec touch -d 2100-01-01 {} + \
    && chmod -R a+rwX /var/cache/go

FROM base
COPY --from=tools /opt/dsfkit /opt/dsfkit
RUN useradd --uid 1000 --user-group --home-dir /home/dsfkit --shell /bin/bash dsfkit \
    && install -d -m 1777 /home/dsfkit /work /opt/dsfkit
COPY --from=toolkit /var/cache/go /var/cache/go
COPY --from=toolkit /unpacked /opt/dsfkit
COPY --from=toolkit /usr/local/bin/dsfkit /usr/local/bin/dsfkit
ENV HOME=/home/dsfkit SHELL=/bin/bash
USER 1000:1000
WORKDIR /work
EXPOSE 8888
# It asks JupyterLab, if that runs. A batch run has no server, and is healthy.
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["dsfkit", "health"]
ENTRYPOINT ["dsfkit"]
CMD ["lab", "--ip=0.0.0.0", "--port=8888", "--no-browser"]
