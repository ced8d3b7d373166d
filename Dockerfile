FROM golang:1.26-trixie AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
# Without VERSION, Go takes it from .git, if the build context has that.
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath \
    -ldflags "-s -w -X github.com/darsxona/darsxona/internal/release.version=${VERSION}" -o /darsxona .

FROM debian:trixie-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl ffmpeg \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin darsxona \
    && install -d -o darsxona -g darsxona -m 700 /data
COPY --from=build /darsxona /usr/local/bin/darsxona
USER 10001:10001
WORKDIR /data
ENV DATA_DIR=/data LISTEN_ADDR=:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=1m CMD ["curl", "--fail", "--silent", "--max-time", "5", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["darsxona"]
CMD ["serve"]
