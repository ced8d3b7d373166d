# The school and its PostgreSQL. Settings come from .env beside this file: see docs/deploy.md.
name: darsxona

x-service: &service
  restart: unless-stopped
  logging:
    driver: local # rotates, unlike the default

services:
  school:
    <<: *service
    build: ..
    init: true
    env_file: .env
    environment:
      DATA_DIR: /data
      DATABASE_URL: postgres://darsxona:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/darsxona?sslmode=disable
    ports:
      # IPv4 only: Docker relays IPv6 through a proxy, which hides the learner's address.
      - 0.0.0.0:80:80
      - 0.0.0.0:443:443
      - 127.0.0.1:8080:8080
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    sysctls:
      net.ipv4.ip_unprivileged_port_start: 0
    stop_grace_period: 45s
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    <<: *service
    image: postgres:17
    environment:
      POSTGRES_USER: darsxona
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256m
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, darsxona]
      interval: 5s
      retries: 24

volumes:
  data:
  postgres:
