# POSTGRES_PASSWORD=... docker compose -f docker/compose.yaml up --build
name: callplan

x-callplan: &callplan
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-connections: &connections
  DATABASE_URL: postgres://callplan@postgres/callplan
  # Apart from the URL, so that it may hold any character.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
  REDIS_URL: redis://redis

services:
  api:
    <<: *callplan
    environment:
      <<: *connections
      CALLPLAN_ADMIN_EMAIL: ${CALLPLAN_ADMIN_EMAIL:-}
      CALLPLAN_ADMIN_PASSWORD: ${CALLPLAN_ADMIN_PASSWORD:-}
      CALLPLAN_PUBLIC_URL: ${CALLPLAN_PUBLIC_URL:-}
      CALLPLAN_PROXIES: ${CALLPLAN_PROXIES:-}
      # Daily backups, and a restore's safety copy, go in the volume. Copy them off this machine.
      CALLPLAN_BACKUP_DIR: /data/backups
    # Only on loopback: put a proxy with TLS in front of it.
    ports: ['127.0.0.1:3000:3000']
    volumes: ['data:/data']

  worker:
    <<: *callplan
    command: [worker]
    environment: *connections
    healthcheck: { disable: true }

  postgres:
    image: postgres:17-bookworm
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: callplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, callplan]
      interval: 5s
      retries: 20

  # It carries only the ids of jobs, which are offered again if lost, so it keeps nothing.
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: [redis-server, --save, '']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
